/** What a recording says about the robot that made it. */
import { ADC_MAX, LINE_SENSOR_COUNT } from '../../src/constants.js';
import type { Calibration } from '../../src/drivers/sensors.js';
import { typicalLoopMicros } from '../board/timing.js';
import { plural, range, round, sum } from '../numbers.js';
import { SENSOR_NAMES } from '../physics/robot.js';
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

export interface Timing {
  seconds: number;
  /** The mean, without the gaps. */
  periodMs: number;
  gaps: number;
  longestGapMs: number;
  longestGapLine: number;
  /** Rows whose time is before the previous row's. */
  backwards: number;
  firstBackwardsLine: number;
}

const STEP_BINS_PER_MS = 10;
const LONGEST_BINNED_STEP_MS = 2000;
/** A flash stall is not a gap. */
const LEAST_GAP_MS = 15;
const LOW_CONTRAST = 100;

/** Gathers figures row by row, in constant memory. */
export class HealthMonitor {
  private readonly minimum = new Int16Array(SENSOR_NAMES.length).fill(ADC_MAX);
  private readonly maximum = new Int16Array(SENSOR_NAMES.length).fill(-1);
  private readonly last = new Int16Array(SENSOR_NAMES.length);
  private readonly lastChange = new Int16Array(SENSOR_NAMES.length);
  /** For each sensor, how often each size of second difference occurred. The line's movement mostly cancels in those. */
  private readonly jitters = SENSOR_NAMES.map(() => new Uint32Array(2 * ADC_MAX + 1));
  private readonly steps = new Uint32Array(LONGEST_BINNED_STEP_MS * STEP_BINS_PER_MS + 1);
  private rows = 0;
  private mostlyWhiteRows = 0;
  private lastMs = 0;
  private readonly timing: Timing = {
    seconds: 0,
    periodMs: 0,
    gaps: 0,
    longestGapMs: 0,
    longestGapLine: 0,
    backwards: 0,
    firstBackwardsLine: 0,
  };

  add(row: Row, line: number, exactMs: number): void {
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
    // A robot that has stopped writes out its log, and no longer keeps the loop's time.
    if (this.rows++ > 0 && row[Column.Stopped] !== 1) this.addStep(exactMs - this.lastMs, line);
    this.lastMs = exactMs;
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

  times(): Timing {
    const usualMs = medianBin(this.steps) / STEP_BINS_PER_MS;
    const gapBin = Math.min(this.steps.length - 1, Math.round(Math.max(LEAST_GAP_MS, 5 * usualMs) * STEP_BINS_PER_MS));
    const ordinary = Array.from(this.steps.subarray(0, gapBin));
    const periodMs = sum(ordinary.map((count, bin) => count * bin)) / STEP_BINS_PER_MS / sum(ordinary) || usualMs;
    const { seconds, longestGapMs } = this.timing;
    const gaps = sum(Array.from(this.steps.subarray(gapBin)));
    const longest = gaps > 0 ? { longestGapMs: round(longestGapMs, 1) } : { longestGapMs: 0, longestGapLine: 0 };
    return { ...this.timing, seconds: round(seconds, 3), periodMs: round(periodMs, 2), gaps, ...longest };
  }

  warnings(settings: Settings, calibration: Calibration): string[] {
    return [...this.sensorWarnings(settings, calibration), ...timingWarnings(this.times(), settings)];
  }

  private addStep(stepMs: number, line: number): void {
    const { timing } = this;
    if (stepMs < 0) {
      if (timing.backwards++ === 0) timing.firstBackwardsLine = line;
      return;
    }
    timing.seconds += stepMs / 1000;
    this.steps[Math.min(this.steps.length - 1, Math.round(stepMs * STEP_BINS_PER_MS))]++;
    if (stepMs <= timing.longestGapMs) return;
    timing.longestGapMs = stepMs;
    timing.longestGapLine = line;
  }

  private sensorWarnings({ effective }: Settings, { minimum, maximum }: Calibration): string[] {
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

function timingWarnings(timing: Timing, { config, effective }: Settings): string[] {
  const warnings: string[] = [];
  const { periodMs, gaps, backwards } = timing;
  if (gaps > 0)
    warnings.push(
      `${plural(gaps, 'gap')} in time; the longest is ${timing.longestGapMs} ms, before line ${timing.longestGapLine}.`,
    );
  if (backwards > 0) {
    warnings.push(
      `Time runs backwards at line ${timing.firstBackwardsLine} (${plural(backwards, 'place')} in all): a reset, or a garbled line.`,
    );
  }
  const chipMs = typicalLoopMicros(config) / 1000;
  const ratio = periodMs / chipMs;
  if (periodMs > 0 && (ratio > 1.5 || ratio < 1 / 1.5)) {
    warnings.push(
      `The sample period is ${periodMs} ms, but the chip's loop takes ${chipMs} ms. The derivative is per loop, so Kd ` +
        `${effective.K_DERIVATIVE_DEFAULT} acts here as ${Math.round(effective.K_DERIVATIVE_DEFAULT * ratio)} would on the chip.`,
    );
  }
  return warnings;
}

function medianBin(counts: Uint32Array): number {
  let remaining = counts.reduce((total, count) => total + count, 0) / 2;
  return Math.max(
    0,
    counts.findIndex((count) => (remaining -= count) <= 0),
  );
}
