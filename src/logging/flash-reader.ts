import { elapsedMs } from '../arithmetic.js';
import type { Constants } from '../constants.js';
import type { Led } from '../drivers/led.js';
import type { Hal } from '../hal.js';
import { PAGE_TAG_BYTES } from './page.js';
import { RECORD_BYTES, RECORD_KINDS, type RecordKind } from './records.js';
import { storedPages } from './stored-pages.js';

/** "$" and "#" */
export const TRANSFER_START = 0x24;
export const TRANSFER_END = 0x23;

/** The byte that opens a kind's section of the transfer. */
export function sectionMarker(kind: RecordKind): number {
  return kind + 1;
}

/** Sends a finished log over serial. */
export class FlashReader {
  private sum = 0;
  private startMs = 0;

  constructor(
    private readonly hal: Hal,
    private readonly constants: Constants,
    private readonly led: Led,
  ) {}

  isLogReady(): boolean {
    return this.hal.flashRead(this.constants.FLASH_CONTROL_BYTE) === this.constants.FLASH_LOG_READY;
  }

  sendLog(): void {
    this.sum = 0;
    this.startMs = this.hal.millis();
    this.send(TRANSFER_START);
    for (const kind of RECORD_KINDS) this.sendSection(kind);
    this.send(TRANSFER_END);
    for (const digit of this.sum.toString(16).toUpperCase().padStart(4, '0')) this.hal.serialWrite(digit.charCodeAt(0));
    this.led.set(false);
    // 0xAA to 0x00 only clears bits, so it needs no erase.
    this.hal.flashWrite(this.constants.FLASH_CONTROL_BYTE, Uint8Array.of(0));
  }

  private sendSection(kind: RecordKind): void {
    this.send(sectionMarker(kind));
    for (const { address, tag } of storedPages(this.hal, this.constants)) {
      let start = address + PAGE_TAG_BYTES;
      for (let earlier = 0; earlier < kind; earlier++) start += tag.counts[earlier] * RECORD_BYTES[earlier];
      const end = start + tag.counts[kind] * RECORD_BYTES[kind];
      for (let at = start; at < end; at++) this.send(this.hal.flashRead(at));
    }
  }

  private send(byte: number): void {
    this.led.showTransferPattern(elapsedMs(this.hal.millis(), this.startMs));
    this.sum = (this.sum + byte) & 0xffff;
    this.hal.serialWrite(byte);
  }
}
