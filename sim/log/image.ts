import { FLASH_BYTES, PHYSICAL_PAGE_BYTES } from '../../src/hal.js';
import { isBodyIntact, LOG_FORMAT_VERSION, PAGE_TAG_BYTES, readPageTag, type PageTag } from '../../src/logging/page.js';
import { RECORD_BYTES, RECORD_KINDS } from '../../src/logging/records.js';
import { InputError } from '../input-error.js';
import { hexByte, plural, sum } from '../numbers.js';
import { emptyLog, type Log } from './log.js';
import { isIntact, unpackInto } from './unpack.js';

interface Page {
  offset: number;
  tag: PageTag;
}

const ERASED = 0xff;
const SENT = 0x00;

/** Null if the bytes hold no log page. */
export function decodeImage(dump: Uint8Array): Log | null {
  // avrdude leaves out the erased bytes at the end.
  const image = new Uint8Array(FLASH_BYTES).fill(ERASED);
  image.set(dump);
  const tagged = findPages(image);
  if (tagged.length === 0) return null;
  const newer = tagged.find(({ tag }) => tag.version > LOG_FORMAT_VERSION);
  if (newer) throw new InputError(`the log is format version ${newer.tag.version}; it needs a newer robotzero-sim.`);

  // Every run starts at the bottom of the log, so pages above the latest run's are left over from longer ones.
  const [first] = tagged;
  const { pageBytes, runId, controlAddress, readyValue } = first.tag;
  const logStart = first.offset - first.tag.sequence * pageBytes;
  const pages = tagged.filter(
    ({ offset, tag }) => tag.runId === runId && offset === logStart + tag.sequence * pageBytes,
  );
  const log = emptyLog('image');

  let expected = Math.max(logStart, first.offset % pageBytes);
  for (const page of pages) {
    for (; expected < page.offset; expected += pageBytes)
      log.damage.push({ offset: expected, message: 'A page is unreadable.' });
    readPage(log, image.subarray(page.offset, page.offset + pageBytes), page);
    expected = page.offset + pageBytes;
  }

  const control = image[controlAddress];
  const { tag: last } = pages[pages.length - 1];
  const wasClosed = control === readyValue || control === SENT;
  const isWhole = last.endsRun || last.fillsFlash;
  log.ready = control === readyValue;
  log.finished = last.endsRun || wasClosed;
  if (last.fillsFlash && !last.endsRun)
    log.warnings.push('Flash filled up before the run ended, so the rest was not logged.');
  if (control === SENT) log.warnings.push('The control byte is 0x00: the robot has already sent this log.');
  if (!wasClosed && control !== ERASED) {
    log.damage.push({
      offset: controlAddress,
      message: `The control byte is ${hexByte(control)}, which the firmware never writes.`,
    });
  }
  const isFollowedByScraps =
    !tagged.some(({ offset }) => offset === expected) &&
    image.subarray(expected, expected + PAGE_TAG_BYTES).some((byte) => byte !== ERASED);
  if (!isWhole && (wasClosed || isFollowedByScraps))
    log.damage.push({ offset: expected, message: 'The last page is unreadable.' });
  if (dump.length < FLASH_BYTES && (log.damage.length > 0 || dump.length <= expected - pageBytes)) {
    log.damage.push({ offset: dump.length, message: `The image ends here; flash is ${FLASH_BYTES} bytes.` });
  }
  return log;
}

function findPages(image: Uint8Array): Page[] {
  const pages: Page[] = [];
  for (let offset = 0; offset < image.length; offset += PHYSICAL_PAGE_BYTES) {
    const tag = readPageTag(image.subarray(offset));
    if (tag && tag.controlAddress < offset) pages.push({ offset, tag });
  }
  return pages;
}

function readPage(log: Log, bytes: Uint8Array, { offset, tag }: Page): void {
  let at = PAGE_TAG_BYTES;
  let lost = 0;
  let firstLostAt: number | undefined;
  for (const kind of RECORD_KINDS) {
    for (let index = 0; index < tag.counts[kind]; index++, at += RECORD_BYTES[kind]) {
      if (isIntact(bytes, at, kind)) {
        unpackInto(log, bytes, at, kind);
      } else {
        lost++;
        firstLostAt ??= at;
      }
    }
  }
  if (lost === 0 && isBodyIntact(bytes, tag)) return;
  const cost =
    lost > 0 ? `${lost} of its ${plural(sum(tag.counts), 'record')} lost` : 'its records pass their own checks';
  log.damage.push({
    offset: offset + (firstLostAt ?? 0),
    message: `Page ${tag.sequence} is damaged or half written: ${cost}.`,
  });
}
