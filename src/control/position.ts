import { clamp, rescale } from '../arithmetic.js';
import { LINE_SENSOR_COUNT, SENSOR_WEIGHTS, type Constants } from '../constants.js';
import type { Calibration } from '../drivers/sensors.js';

export const POSITION_LIMIT = 100;

/** Where the line is under the array: -100 at the left, +100 at the right. */
export class PositionEstimator {
  position = 0;
  isLineLost = false;
  /** The six calibrated readings, each 100 on the line and 0 off it, and their sum. */
  readonly levels = new Int8Array(LINE_SENSOR_COUNT);
  brightness = 0;
  private readonly weights: Float32Array;
  private readonly threshold: number;

  constructor(constants: Constants) {
    this.weights = new Float32Array(SENSOR_WEIGHTS.map((name) => constants[name]));
    this.threshold = constants.SENSOR_THRESHOLD;
  }

  update(readings: Int16Array, { minimum, maximum }: Calibration): number {
    const { weights, levels } = this;
    let sum = 0;
    let weighted = 0;
    for (let sensor = 0; sensor < LINE_SENSOR_COUNT; sensor++) {
      const low = minimum[sensor];
      const high = maximum[sensor];
      const level = rescale(clamp(readings[sensor], low, high), low, high, 100, 0);
      levels[sensor] = level;
      sum += level;
      weighted = Math.fround(weighted + Math.fround(weights[sensor] * level));
    }
    this.brightness = sum;
    this.isLineLost = sum <= this.threshold;
    if (this.isLineLost) {
      this.position = this.position < 0 ? -POSITION_LIMIT : POSITION_LIMIT;
    } else {
      const exact = Math.fround(Math.fround(100 * weighted) / sum);
      this.position = exact < -POSITION_LIMIT ? -POSITION_LIMIT : exact > POSITION_LIMIT ? POSITION_LIMIT : exact | 0;
    }
    return this.position;
  }
}
