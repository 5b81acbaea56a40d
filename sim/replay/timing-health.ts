/** What a recording's clock says about the loop that made it. */
import { typicalLoopMicros } from '../board/timing.js';
import { medianBin, plural, round, sum } from '../numbers.js';
import type { Settings } from '../settings/resolve.js';
import { Column, type Row } from './row.js';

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

/** Gathers figures row by row, in constant memory. */
export class TimingMonitor {
  private readonly steps = new Uint32Array(LONGEST_BINNED_STEP_MS * STEP_BINS_PER_MS + 1);
  private lastMs = NaN;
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
    // A robot that has stopped writes out its log, and no longer keeps the loop's time.
    if (!Number.isNaN(this.lastMs) && row[Column.Stopped] !== 1) this.addStep(exactMs - this.lastMs, line);
    this.lastMs = exactMs;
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
}

export function timingWarnings(timing: Timing, { config, effective }: Settings): string[] {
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
