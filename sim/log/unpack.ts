import { LINE_SENSOR_COUNT, PWM_MAX } from '../../src/constants.js';
import { POSITION_LIMIT } from '../../src/control/position.js';
import {
  byteSum,
  EventType,
  HEADER_CHECKSUM_OFFSET,
  RECORD_BYTES,
  RecordKind,
  StateBit,
} from '../../src/logging/records.js';
import { range, shortestFloat32 } from '../numbers.js';
import type { Log } from './log.js';

const EVENT_NAMES = [
  'run start',
  'lap start',
  'lap end',
  'curve enter',
  'curve exit',
  'mode change',
  'speed change',
  'error',
  'run end',
];

const readFloat = (view: DataView, offset: number) => shortestFloat32(view.getFloat32(offset, true));

const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** An 8-bit sum passes one damaged record in 256, and every zeroed one, so the fields must make sense as well. */
export function isIntact(bytes: Uint8Array, offset: number, kind: RecordKind): boolean {
  if (offset + RECORD_BYTES[kind] > bytes.length) return false;
  const checksumAt = offset + (kind === RecordKind.Header ? HEADER_CHECKSUM_OFFSET : RECORD_BYTES[kind] - 1);
  const total = byteSum(bytes, offset, checksumAt);
  if (total === 0 || (total & 0xff) !== bytes[checksumAt]) return false;
  const view = viewOf(bytes.subarray(offset));
  switch (kind) {
    case RecordKind.Header:
      return view.getUint32(HEADER_CHECKSUM_OFFSET, true) <= 0xff && view.getUint8(4) <= 2;
    case RecordKind.Sample:
      return (
        Math.abs(view.getInt16(4, true)) <= POSITION_LIMIT &&
        Math.abs(view.getInt16(8, true)) <= PWM_MAX &&
        view.getUint8(12) < 16
      );
    case RecordKind.Event:
      return view.getUint8(4) >= EventType.RunStart && view.getUint8(4) <= EventType.RunEnd;
    case RecordKind.Lap:
      return view.getFloat32(12, true) >= 0 && view.getFloat32(12, true) <= view.getUint16(10, true);
  }
}

/** Adds the record at `offset` to the log. */
export function unpackInto(log: Log, bytes: Uint8Array, offset: number, kind: RecordKind): void {
  const view = viewOf(bytes.subarray(offset));
  const timeMs = view.getUint32(0, true);
  if (kind === RecordKind.Header) {
    log.header = {
      startTimeMs: timeMs,
      mode: view.getUint8(4),
      plannedLaps: view.getUint8(5),
      speed: view.getUint8(6),
      kp: readFloat(view, 7),
      kd: readFloat(view, 11),
      alpha: readFloat(view, 15),
      calibration: range(LINE_SENSOR_COUNT).map((sensor) => view.getUint16(19 + 2 * sensor, true)),
    };
  } else if (kind === RecordKind.Sample) {
    const has = (bit: StateBit) => (view.getUint8(12) & bit) !== 0;
    log.samples.push({
      timeMs,
      position: view.getInt16(4, true),
      error: view.getInt16(6, true),
      correction: view.getInt16(8, true),
      left: has(StateBit.LeftReverse) ? 0 - view.getUint8(10) : view.getUint8(10),
      right: has(StateBit.RightReverse) ? 0 - view.getUint8(11) : view.getUint8(11),
      precision: has(StateBit.Precision),
      turning: has(StateBit.Turning),
    });
  } else if (kind === RecordKind.Event) {
    const type = view.getUint8(4);
    log.events.push({ timeMs, type, name: EVENT_NAMES[type - 1], data: view.getUint16(5, true) });
  } else {
    log.laps.push({
      startMs: timeMs,
      durationMs: view.getUint32(4, true),
      curves: view.getUint16(8, true),
      maxDeviation: view.getUint16(10, true),
      meanDeviation: readFloat(view, 12),
      maxSpeed: view.getUint8(16),
    });
  }
}
