import { ADC_MAX, LINE_SENSOR_COUNT } from '../../src/constants.js';
import type { Firmware } from '../../src/firmware.js';
import { SENSOR_NAMES } from '../robot/robotzero-wiring.js';

export const OUTPUT_NAMES = [
  'position',
  'speed',
  'left_pwm',
  'right_pwm',
  'lap_count',
  'precision',
  'stopped',
] as const;
export const COLUMN_NAMES = ['time_ms', ...SENSOR_NAMES, ...OUTPUT_NAMES] as const;

/** One control loop, in the order of `COLUMN_NAMES`. NaN is a value that the trace does not have. */
export type Row = Float64Array;

export enum Column {
  Time = 0,
  FirstSensor = 1,
  MarkerLeft = 7,
  MarkerRight = 8,
  Position = 9,
  Speed = 10,
  LeftPwm = 11,
  RightPwm = 12,
  LapCount = 13,
  Precision = 14,
  Stopped = 15,
  Count = 16,
}

export function newRow(): Row {
  return new Float64Array(Column.Count).fill(NaN);
}

export function readOutputs({ estimator, globals, leftMotor, rightMotor }: Firmware, row: Row): void {
  row[Column.Position] = estimator.position;
  row[Column.Speed] = globals.currentSpeed;
  row[Column.LeftPwm] = leftMotor.power;
  row[Column.RightPwm] = rightMotor.power;
  row[Column.LapCount] = globals.lapCount;
  row[Column.Precision] = Number(globals.isPrecisionMode);
  row[Column.Stopped] = Number(globals.isRobotStopped);
}

/** A sensor that the loop did not read keeps its last reading. */
export function readInputs({ loopMs, sensors }: Firmware, isLineBlack: boolean, row: Row): void {
  const raw = (reading: number) => (isLineBlack ? ADC_MAX - reading : reading);
  row[Column.Time] = loopMs;
  for (let sensor = 0; sensor < LINE_SENSOR_COUNT; sensor++)
    row[Column.FirstSensor + sensor] = raw(sensors.line[sensor]);
  row[Column.MarkerLeft] = raw(sensors.markerLeft);
  row[Column.MarkerRight] = raw(sensors.markerRight);
}
