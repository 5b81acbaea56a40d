/** The log's records: packed, little-endian, and each ending in the 8-bit sum of the bytes before it. */

import type { Constants } from '../constants.js';

export enum RecordKind {
  Header,
  Sample,
  Event,
  Lap,
}

/** In the order of a page's body and of a serial transfer. */
export const RECORD_KINDS = [RecordKind.Header, RecordKind.Sample, RecordKind.Event, RecordKind.Lap] as const;
export const RECORD_BYTES = [35, 14, 8, 18] as const;

/** The header alone keeps its sum in a 32-bit field, so it is not its last byte. */
export const HEADER_CHECKSUM_OFFSET = 31;

export enum EventType {
  RunStart = 1,
  LapStart,
  LapEnd,
  CurveEnter,
  CurveExit,
  ModeChange,
  SpeedChange,
  Error,
  RunEnd,
}

/** Records that each buffer holds, indexed by `RecordKind`. */
export function bufferCapacities(constants: Constants): number[] {
  return [1, constants.LOG_BUFFER_SIZE, 16, 8];
}

/** An error event's data is this code, one of `Halt`, or the flag below plus the number of records dropped. */
export const ERROR_LINE_LOST = 1;
export const ERROR_DROPPED_FLAG = 0x8000;

export enum StateBit {
  Precision = 1,
  Turning = 2,
  LeftReverse = 4,
  RightReverse = 8,
}

export interface HeaderRecord {
  startTimeMs: number;
  mode: number;
  plannedLaps: number;
  speed: number;
  kp: number;
  kd: number;
  alpha: number;
  /** Each line sensor's maximum minus its minimum. */
  calibration: number[];
}

export interface SampleRecord {
  timeMs: number;
  position: number;
  error: number;
  correction: number;
  /** Motor commands, negative in reverse. */
  left: number;
  right: number;
  precision: boolean;
  turning: boolean;
}

export interface LapRecord {
  startMs: number;
  durationMs: number;
  curves: number;
  maxDeviation: number;
  meanDeviation: number;
  maxSpeed: number;
}

export function byteSum(bytes: Uint8Array, start: number, end: number): number {
  let sum = 0;
  for (let index = start; index < end; index++) sum += bytes[index];
  return sum;
}

/** Packs one record at a time into a scratch block, which each method returns. */
export class RecordPacker {
  private readonly bytes = new Uint8Array(RECORD_BYTES[RecordKind.Header]);
  private readonly view = new DataView(this.bytes.buffer);

  header(header: HeaderRecord): Uint8Array {
    const { view } = this;
    view.setUint32(0, header.startTimeMs, true);
    view.setUint8(4, header.mode);
    view.setUint8(5, header.plannedLaps);
    view.setUint8(6, header.speed);
    view.setFloat32(7, header.kp, true);
    view.setFloat32(11, header.kd, true);
    view.setFloat32(15, header.alpha, true);
    header.calibration.forEach((span, sensor) => view.setUint16(19 + 2 * sensor, span, true));
    view.setUint32(HEADER_CHECKSUM_OFFSET, 0, true);
    return this.sealAt(HEADER_CHECKSUM_OFFSET);
  }

  sample(sample: SampleRecord): Uint8Array {
    const { view } = this;
    view.setUint32(0, sample.timeMs, true);
    view.setInt16(4, sample.position, true);
    view.setInt16(6, sample.error, true);
    view.setInt16(8, sample.correction, true);
    view.setUint8(10, Math.abs(sample.left));
    view.setUint8(11, Math.abs(sample.right));
    const mode = (sample.precision ? StateBit.Precision : 0) | (sample.turning ? StateBit.Turning : 0);
    const direction = (sample.left < 0 ? StateBit.LeftReverse : 0) | (sample.right < 0 ? StateBit.RightReverse : 0);
    view.setUint8(12, mode | direction);
    return this.sealAt(13);
  }

  event(timeMs: number, type: EventType, data: number): Uint8Array {
    this.view.setUint32(0, timeMs, true);
    this.view.setUint8(4, type);
    this.view.setUint16(5, data, true);
    return this.sealAt(7);
  }

  lap(lap: LapRecord): Uint8Array {
    const { view } = this;
    view.setUint32(0, lap.startMs, true);
    view.setUint32(4, lap.durationMs, true);
    view.setUint16(8, lap.curves, true);
    view.setUint16(10, lap.maxDeviation, true);
    view.setFloat32(12, lap.meanDeviation, true);
    view.setUint8(16, lap.maxSpeed);
    return this.sealAt(17);
  }

  private sealAt(checksumOffset: number): Uint8Array {
    this.bytes[checksumOffset] = byteSum(this.bytes, 0, checksumOffset);
    return this.bytes;
  }
}
