import type { Constants } from '../constants.js';
import { PHYSICAL_PAGE_BYTES, Work, type Hal } from '../hal.js';
import type { CircularBuffer } from './circular-buffer.js';
import { LOG_FORMAT_VERSION, PAGE_TAG_BYTES, writePageTag } from './page.js';
import { RECORD_BYTES, RECORD_KINDS, RecordKind } from './records.js';
import { logPageCount, storedPages } from './stored-pages.js';

const ERASED = 0xff;
/** The rarer records get their room first, so that samples cannot starve them. */
const PRIORITY = [RecordKind.Header, RecordKind.Lap, RecordKind.Event, RecordKind.Sample];

/** Moves records from the buffers into flash. Kinds share a page, so that none is spent on a few bytes. */
export class FlashManager {
  pagesWritten = 0;
  samplesStored = 0;
  isFull = false;
  /** A page did not read back as written. Logging ends there, and the log is never marked ready. */
  hasFailed = false;
  private runId = 0;
  private operationsDone = 0;
  private samplesInPage = 0;
  private readonly page: Uint8Array;
  private readonly bodyBytes: number;

  constructor(
    private readonly hal: Hal,
    private readonly constants: Constants,
    /** Indexed by `RecordKind`. */
    private readonly buffers: CircularBuffer[],
  ) {
    this.page = new Uint8Array(constants.FLASH_PAGE_SIZE);
    this.bodyBytes = constants.FLASH_PAGE_SIZE - PAGE_TAG_BYTES;
  }

  get isWritable(): boolean {
    return !this.isFull && !this.hasFailed;
  }

  /** Clears the control byte before any page changes, so that it never vouches for a half-replaced log. */
  beginLog(): void {
    const { hal, constants } = this;
    if (hal.flashRead(constants.FLASH_CONTROL_BYTE) !== ERASED) hal.flashErase(constants.FLASH_CONTROL_BYTE);
    const [previous] = storedPages(hal, constants);
    this.runId = previous ? (previous.tag.runId + 1) & 0xffff : 0;
  }

  /** Whether a page is under way, or would be filled, or a buffer is about to refuse records. */
  hasWork(): boolean {
    if (!this.isWritable) return false;
    return this.operationsDone > 0 || this.waitingBytes() >= this.bodyBytes || this.buffers.some(isNearlyFull);
  }

  /** Writes all that waits. With `endsRun`, the last page says so and the log is then marked ready. */
  flush(endsRun: boolean): void {
    while (this.isWritable && (this.operationsDone > 0 || this.waitingBytes() > 0)) this.step(endsRun);
    if (endsRun && !this.hasFailed) {
      this.hal.flashWrite(this.constants.FLASH_CONTROL_BYTE, Uint8Array.of(this.constants.FLASH_LOG_READY));
    }
  }

  /**
   * One erase or one write, of one physical page. A whole log page at once would blind the robot for 18 ms,
   * which is longer than a mark takes to pass.
   */
  step(isRunOver: boolean): void {
    const { hal, page } = this;
    if (this.operationsDone === 0) this.preparePage(isRunOver);
    const address = this.constants.FLASH_LOG_START + this.pagesWritten * page.length;
    const erases = page.length / PHYSICAL_PAGE_BYTES;
    const offset = (this.operationsDone % erases) * PHYSICAL_PAGE_BYTES;
    if (this.operationsDone++ < erases) return hal.flashErase(address + offset);
    hal.spend(Work.PageHandling);
    hal.flashWrite(address + offset, page.subarray(offset, offset + PHYSICAL_PAGE_BYTES));
    if (this.operationsDone === 2 * erases) this.verify(address);
  }

  private get isLastPage(): boolean {
    return this.pagesWritten === logPageCount(this.constants) - 1;
  }

  private preparePage(isRunOver: boolean): void {
    const { constants } = this;
    const counts = this.fillBody();
    this.samplesInPage = counts[RecordKind.Sample];
    writePageTag(this.page, {
      version: LOG_FORMAT_VERSION,
      pageBytes: this.page.length,
      runId: this.runId,
      sequence: this.pagesWritten,
      endsRun: isRunOver && this.waitingBytes() === 0,
      fillsFlash: this.isLastPage,
      counts,
      controlAddress: constants.FLASH_CONTROL_BYTE,
      readyValue: constants.FLASH_LOG_READY,
    });
  }

  private waitingBytes(): number {
    let bytes = 0;
    for (const buffer of this.buffers) bytes += buffer.count * buffer.recordBytes;
    return bytes;
  }

  private fillBody(): number[] {
    const counts = [0, 0, 0, 0];
    let room = this.bodyBytes;
    for (const kind of PRIORITY) {
      counts[kind] = Math.min(this.buffers[kind].count, Math.floor(room / RECORD_BYTES[kind]));
      room -= counts[kind] * RECORD_BYTES[kind];
    }
    this.page.fill(ERASED);
    let offset = PAGE_TAG_BYTES;
    for (const kind of RECORD_KINDS) {
      for (let taken = 0; taken < counts[kind]; taken++, offset += RECORD_BYTES[kind]) {
        this.buffers[kind].popInto(this.page, offset);
      }
    }
    return counts;
  }

  private verify(address: number): void {
    this.operationsDone = 0;
    this.hasFailed = this.page.some((byte, offset) => this.hal.flashRead(address + offset) !== byte);
    if (this.hasFailed) return;
    this.isFull = this.isLastPage;
    this.pagesWritten++;
    this.samplesStored += this.samplesInPage;
  }
}

function isNearlyFull(buffer: CircularBuffer): boolean {
  return buffer.count * 4 >= buffer.capacity * 3;
}
