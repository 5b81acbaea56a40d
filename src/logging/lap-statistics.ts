import { elapsedMs } from '../arithmetic.js';
import type { LapRecord } from './records.js';

/** Running figures for the lap in progress. */
export class LapStatistics {
  curves = 0;
  private startMs = 0;
  private loops = 0;
  private deviationSum = 0;
  private maxDeviation = 0;
  private maxSpeed = 0;

  restart(nowMs: number): void {
    this.startMs = nowMs;
    this.curves = this.loops = this.deviationSum = this.maxDeviation = this.maxSpeed = 0;
  }

  add(deviation: number, speed: number): void {
    this.loops++;
    this.deviationSum += deviation;
    if (deviation > this.maxDeviation) this.maxDeviation = deviation;
    if (speed > this.maxSpeed) this.maxSpeed = speed;
  }

  toRecord(nowMs: number): LapRecord {
    return {
      startMs: this.startMs,
      durationMs: elapsedMs(nowMs, this.startMs),
      curves: this.curves,
      maxDeviation: this.maxDeviation,
      meanDeviation: Math.fround(this.deviationSum) / Math.max(1, this.loops),
      maxSpeed: this.maxSpeed,
    };
  }
}
