import { debounceTime, filter, firstValueFrom, map, merge, share, tap, type Observable } from 'rxjs';
import { TRACE_FRAME_BYTES } from '../../src/logging/trace-output.js';
import { decodeTransfer } from '../log/transfer.js';
import { plural, present } from '../numbers.js';
import { hasFrames } from '../replay/binary-trace.js';
import { MEGABYTE, SIZE_LIMITS } from '../size-limits.js';

export const BAUD_RATE = 115200;
/** About 25 minutes of a trace. */
const CAPTURE_LIMIT_BYTES = SIZE_LIMITS.log;
/** A robot sends nothing once it has stopped, and never pauses this long in a log or a trace. */
const QUIET_MS = 1500;
/** Enough for the notes that come before a trace's first frames. */
const LATEST_BYTES = 4096;

/** A serial port, as Node or a browser gives it. */
export interface SerialLine {
  chunks$: Observable<Uint8Array>;
  interrupted$: Observable<unknown>;
  disconnected$: Observable<unknown>;
}

export interface Captured {
  kind: 'trace' | 'log' | 'text' | 'nothing';
  bytes: Uint8Array;
  isWhole: boolean;
  ended: 'complete' | 'interrupted' | 'disconnected' | 'full';
  summary: string;
  warnings: string[];
}

/** Listens until a whole log or trace has come, and otherwise keeps what there is. */
export async function capture(line: SerialLine, onProgress: (text: string) => void): Promise<Captured> {
  const sent = new Sent();
  const chunks$ = line.chunks$.pipe(
    tap((chunk) => (sent.add(chunk), onProgress(sent.describe()))),
    share(),
  );
  const ending = (name: Captured['ended']) => map(() => name);
  const ended = await firstValueFrom(
    merge(
      chunks$.pipe(
        debounceTime(QUIET_MS),
        filter(() => sent.examine().isWhole),
        ending('complete'),
      ),
      chunks$.pipe(
        filter(() => sent.isFull),
        ending('full'),
      ),
      line.interrupted$.pipe(ending('interrupted')),
      line.disconnected$.pipe(ending('disconnected')),
    ),
  );
  const { kind, isWhole } = sent.examine();
  const warnings = present([
    ended === 'disconnected' && 'The port went away, as when the cable is pulled.',
    ended === 'full' && `The capture ended at its limit of ${CAPTURE_LIMIT_BYTES / MEGABYTE} MB.`,
    kind === 'log' && !isWhole && 'The log was cut off. Its whole records can still be read.',
    kind === 'text' && 'This is neither a log, which needs debug 1 or 2, nor the trace that TRACE_OUTPUT=1 sends.',
  ]);
  const nothing = 'Nothing came, so nothing was saved. At debug 0 the sketch sends nothing, unless TRACE_OUTPUT is 1.';
  return {
    kind,
    isWhole,
    ended,
    bytes: sent.bytes.slice(),
    summary: kind === 'nothing' ? nothing : sent.describe(),
    warnings,
  };
}

/** What a robot has sent so far, and what that amounts to. */
class Sent {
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
  examine(): Pick<Captured, 'kind' | 'isWhole'> {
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
