import { MM_PER_M, round } from '../numbers.js';
import type { Track } from '../track/track.js';
import type { GroundTruth } from './ground-truth.js';
import type { Lap } from './result.js';

const PROFILE_BINS = 64;

/** Times each lap and gathers its tracking error. */
export class LapTimer {
  readonly laps: Lap[] = [];
  /** The progress at which the last planned lap ends. */
  readonly finish: number;
  private nextLine = 0;
  private isInLap = false;
  private lapStartSeconds = 0;
  private lastSeconds = 0;
  private lastProgress = 0;
  private maxError = 0;
  private squaredErrorSum = 0;
  private errorCount = 0;
  private readonly worstErrors = new Float64Array(PROFILE_BINS).fill(-1);
  private readonly lapEnd: number;
  private readonly binsPerMetre: number;

  constructor(
    private readonly track: Track,
    private readonly lapsPlanned: number,
  ) {
    this.lapEnd = track.lapEnd;
    this.finish = (lapsPlanned - 1) * track.length + this.lapEnd;
    // On an open line the clock starts with the robot.
    if (track.isOpen) this.nextLine = track.standAt / 2;
    this.binsPerMetre = PROFILE_BINS / track.length;
  }

  get isComplete(): boolean {
    return this.laps.length === this.lapsPlanned;
  }

  observe(truth: GroundTruth): void {
    const { progress, offset } = truth.follower;
    const { seconds } = truth;
    while (progress >= this.nextLine) {
      const share = (this.nextLine - this.lastProgress) / (progress - this.lastProgress);
      this.crossLine(this.lastSeconds + share * (seconds - this.lastSeconds));
    }
    this.lastProgress = progress;
    this.lastSeconds = seconds;
    if (!this.isInLap) return;
    const error = Math.abs(offset);
    if (error > this.maxError) this.maxError = error;
    this.squaredErrorSum += error * error;
    this.errorCount++;
    const bin = (progress * this.binsPerMetre) & (PROFILE_BINS - 1);
    if (error > this.worstErrors[bin]) this.worstErrors[bin] = error;
  }

  errorProfileMm(): (number | null)[] {
    return Array.from(this.worstErrors, (error) => (error < 0 ? null : round(error * MM_PER_M, 1)));
  }

  private crossLine(seconds: number): void {
    if (this.isInLap) {
      this.laps.push({
        seconds: round(seconds - this.lapStartSeconds, 4),
        maxErrorMm: round(this.maxError * MM_PER_M, 2),
        rmsErrorMm: round(Math.sqrt(this.squaredErrorSum / Math.max(1, this.errorCount)) * MM_PER_M, 2),
      });
    }
    this.isInLap = !this.isInLap;
    this.lapStartSeconds = seconds;
    this.maxError = this.squaredErrorSum = this.errorCount = 0;
    this.nextLine = this.isComplete
      ? Infinity
      : this.laps.length * this.track.length + (this.isInLap ? this.lapEnd : 0);
  }
}
