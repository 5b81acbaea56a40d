import { TRACE_FRAME_BYTES } from '../../src/logging/trace-output.js';
import { decodeTransfer } from '../log/transfer.js';
import { plural } from '../numbers.js';
import { hasFrames } from '../replay/binary-trace.js';

export const BAUD_RATE = 115200;
/** About 25 minutes of a trace. */
export const CAPTURE_LIMIT_BYTES = 16 * 2 ** 20;
/** A robot sends nothing once it has stopped, and never pauses this long in a log or a trace. */
export const QUIET_MS = 1500;
/** Enough for the notes that come before a trace's first frames. */
const LATEST_BYTES = 4096;

/** What a robot has sent so far, and what that amounts to. */
export class Capture {
  private readonly buffer = new Uint8Array(CAPTURE_LIMIT_BYTES);
  private length = 0;
  private traceStart = -1;

  get bytes(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  get isFull(): boolean {
    return this.length === CAPTURE_LIMIT_BYTES;
  }

  add(chunk: Uint8Array): void {
    const [start, kept] = [this.length, chunk.subarray(0, CAPTURE_LIMIT_BYTES - this.length)];
    this.buffer.set(kept, start);
    this.length += kept.length;
    const overlap = 4 * TRACE_FRAME_BYTES;
    if (this.traceStart < 0 && hasFrames(this.bytes.subarray(Math.max(0, start - overlap)))) this.traceStart = start;
  }

  /** Slow for a long log, so ask when the port has gone quiet. Anything but a log or a trace may yet be followed by one. */
  examine(): { kind: 'trace' | 'log' | 'text' | 'nothing'; isWhole: boolean } {
    if (this.traceStart >= 0) return { kind: 'trace', isWhole: true };
    const log = decodeTransfer(this.bytes);
    if (log) return { kind: 'log', isWhole: log.ready };
    return { kind: this.length > 0 ? 'text' : 'nothing', isWhole: false };
  }

  describe(): string {
    const size = plural(this.length, 'byte');
    if (this.traceStart >= 0)
      return `${size}, about ${Math.round((this.length - this.traceStart) / TRACE_FRAME_BYTES)} loops of a trace`;
    const text = String.fromCharCode(...this.bytes.subarray(-LATEST_BYTES));
    const line = /(?:^|\n)([ -~]+)\r?\n$/.exec(text)?.[1];
    return line ? `${size}; the robot said "${line}"` : size;
  }
}
