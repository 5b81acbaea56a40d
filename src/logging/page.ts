/** The tag at the start of every log page. It makes a page readable without the config or any other page. */
import { PHYSICAL_PAGE_BYTES } from '../hal.js';

export const LOG_FORMAT_VERSION = 1;
export const PAGE_TAG_BYTES = 18;
/** "RZ" */
const MAGIC = 0x5a52;
const BODY_CRC_OFFSET = 14;
const TAG_CRC_OFFSET = 16;

enum PageFlag {
  HasHeader = 1,
  EndsRun = 2,
  FillsFlash = 4,
}

export interface PageTag {
  version: number;
  pageBytes: number;
  /** Tells this run's pages from those that a longer, earlier run left behind them. */
  runId: number;
  sequence: number;
  endsRun: boolean;
  fillsFlash: boolean;
  /** How many records of each kind follow the tag. */
  counts: number[];
  controlAddress: number;
  readyValue: number;
}

/** CRC-16/CCITT-FALSE. */
export function crc16(bytes: Uint8Array, start: number, end: number): number {
  let crc = 0xffff;
  for (let index = start; index < end; index++) crc = crc16Step(crc, bytes[index]);
  return crc;
}

export function crc16Step(crc: number, byte: number): number {
  let mixed = (crc >> 8) ^ byte;
  mixed ^= mixed >> 4;
  return ((crc << 8) ^ (mixed << 12) ^ (mixed << 5) ^ mixed) & 0xffff;
}

function readWord(bytes: Uint8Array, offset: number): number {
  return bytes[offset] | (bytes[offset + 1] << 8);
}

function writeWord(bytes: Uint8Array, offset: number, word: number): void {
  bytes[offset] = word;
  bytes[offset + 1] = word >> 8;
}

/** Tags a page whose body is already filled. */
export function writePageTag(page: Uint8Array, tag: PageTag): void {
  const [headers, samples, events, laps] = tag.counts;
  writeWord(page, 0, MAGIC);
  page[2] = tag.version;
  page[3] = tag.pageBytes / PHYSICAL_PAGE_BYTES;
  writeWord(page, 4, tag.runId);
  page[6] = tag.sequence;
  page[7] =
    (headers ? PageFlag.HasHeader : 0) |
    (tag.endsRun ? PageFlag.EndsRun : 0) |
    (tag.fillsFlash ? PageFlag.FillsFlash : 0);
  page[8] = samples;
  page[9] = events;
  page[10] = laps;
  writeWord(page, 11, tag.controlAddress);
  page[13] = tag.readyValue;
  writeWord(page, BODY_CRC_OFFSET, crc16(page, PAGE_TAG_BYTES, tag.pageBytes));
  writeWord(page, TAG_CRC_OFFSET, crc16(page, 0, TAG_CRC_OFFSET));
}

/** Null unless `page` starts with an undamaged tag. */
export function readPageTag(page: Uint8Array): PageTag | null {
  if (page.length < PAGE_TAG_BYTES || readWord(page, 0) !== MAGIC || page[3] === 0) return null;
  if (readWord(page, TAG_CRC_OFFSET) !== crc16(page, 0, TAG_CRC_OFFSET)) return null;
  return {
    version: page[2],
    pageBytes: page[3] * PHYSICAL_PAGE_BYTES,
    runId: readWord(page, 4),
    sequence: page[6],
    endsRun: (page[7] & PageFlag.EndsRun) !== 0,
    fillsFlash: (page[7] & PageFlag.FillsFlash) !== 0,
    counts: [page[7] & PageFlag.HasHeader, page[8], page[9], page[10]],
    controlAddress: readWord(page, 11),
    readyValue: page[13],
  };
}

export function isBodyIntact(page: Uint8Array, tag: PageTag): boolean {
  return page.length >= tag.pageBytes && readWord(page, BODY_CRC_OFFSET) === crc16(page, PAGE_TAG_BYTES, tag.pageBytes);
}
