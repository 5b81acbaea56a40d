/** What a recording says about the sensors that made it. */
import { ADC_MAX, LINE_SENSOR_COUNT } from '../../src/constants.js';
import type { Calibration } from '../../src/drivers/sensors.js';
import { medianBin, range, round } from '../numbers.js';
import { SENSOR_NAMES } from '../robot/robotzero-wiring.js';
import type { Settings } from '../settings/resolve.js';
import { Column, type Row } from './row.js';

export interface SensorHealth {
  name: string;
  min: number;
  max: number;
  contrast: number;
  /** An estimate of the standard deviation. */
  noise: number;
}

const LOW_CONTRAST = 100;

/** Gathers figures row by row, in constant memory. */
export class SensorMonitor {
  private readonly minimum = new Int16Array(SENSOR_NAMES.length).fill(ADC_MAX);
  private readonly maximum = new Int16Array(SENSOR_NAMES.length).fill(-1);
  private readonly last = new Int16Array(SENSOR_NAMES.length);
  private readonly lastChange = new Int16Array(SENSOR_NAMES.length);
  /** For each sensor, how often each size of second difference occurred. The line's movement mostly cancels in those. */
  private readonly jitters = SENSOR_NAMES.map(() => new Uint32Array(2 * ADC_MAX + 1));
  private rows = 0;
  private mostlyWhiteRows = 0;

  add(row: Row): void {
    let [lowest, highest, total] = [ADC_MAX, 0, 0];
    for (let sensor = 0; sensor < SENSOR_NAMES.length; sensor++) {
      if (Number.isNaN(row[Column.FirstSensor + sensor])) continue;
      const reading = row[Column.FirstSensor + sensor] | 0;
      if (reading < this.minimum[sensor]) this.minimum[sensor] = reading;
      if (reading > this.maximum[sensor]) this.maximum[sensor] = reading;
      const change = reading - this.last[sensor];
      if (this.rows >= 2) this.jitters[sensor][Math.abs(change - this.lastChange[sensor])]++;
      this.last[sensor] = reading;
      this.lastChange[sensor] = change;
      if (sensor >= LINE_SENSOR_COUNT) continue;
      lowest = Math.min(lowest, reading);
      highest = Math.max(highest, reading);
      total += reading;
    }
    // A line lights about two sensors of six, so the mean lies nearer the floor's level than the line's.
    if (highest - lowest > LOW_CONTRAST && total / LINE_SENSOR_COUNT < (lowest + highest) / 2) this.mostlyWhiteRows++;
    this.rows++;
  }

  extremes(): Calibration {
    return { minimum: this.minimum.slice(0, LINE_SENSOR_COUNT), maximum: this.maximum.slice(0, LINE_SENSOR_COUNT) };
  }

  sensors(): SensorHealth[] {
    const medianToDeviation = 1 / (0.6745 * Math.sqrt(6));
    return SENSOR_NAMES.map((name, sensor) => {
      const [min, max] = [this.minimum[sensor], this.maximum[sensor]];
      return {
        name,
        min,
        max,
        contrast: max - min,
        noise: round(medianBin(this.jitters[sensor]) * medianToDeviation, 1),
      };
    }).filter(({ max }) => max >= 0);
  }

  warnings({ effective }: Settings, { minimum, maximum }: Calibration): string[] {
    const warnings: string[] = [];
    const sensors = this.sensors();
    for (const sensor of range(LINE_SENSOR_COUNT)) {
      const { name, min, max, contrast, noise } = sensors[sensor];
      const reads = min === max ? `always reads ${min}` : `reads only ${min} to ${max}`;
      const calibrated = maximum[sensor] - minimum[sensor];
      // An outer sensor may never meet the line in a tidy run, but then it still shows the floor's level and some noise.
      const showsFloor = effective.LINE_IS_BLACK ? max < ADC_MAX / 2 : min > 200;
      const isStuck = contrast === 0 || (calibrated < LOW_CONTRAST && !showsFloor);
      if (isStuck) warnings.push(`${name} looks dead: it ${reads}.`);
      else if (calibrated < LOW_CONTRAST) warnings.push(`${name} ${reads}: it is dead, or it never met the line.`);
      else if (noise > calibrated / 20)
        warnings.push(`${name} is noisy: about ±${noise} on a contrast of ${calibrated}.`);
    }
    const share = this.mostlyWhiteRows / this.rows;
    if (effective.LINE_IS_BLACK === 0 && share > 0.7) {
      warnings.push(
        'The polarity looks inverted: most sensors read low, and RobotZero expects only the line to. Add or remove --invert.',
      );
    }
    return warnings;
  }
}
