import { elapsedMs } from '../arithmetic.js';
import { MarkerEvent } from './markers.js';
import { POSITION_LIMIT, type PositionEstimator } from './position.js';

/** With no odometer, travel is measured as speed × milliseconds. This is about 130 mm on the default robot. */
const DOUBT_TRAVEL = 16000;
/** A crossing lights nearly two sensors more than the line has been lighting, whatever the line's width. */
const CROSSING_EXTRA_BRIGHTNESS = 180;
const AVERAGING_LOOPS_LOG2 = 7;
/** The original's loop is the longest, at 8 ms. Anything far beyond that is a gap in a recording. */
const LONGEST_LOOP_MS = 100;

/**
 * Tells a painted mark from a piece of line that passed under one marker sensor. The array runs ahead of the marker
 * sensors, so it has just seen any crossing that they reach; and they swing over the robot's own line only when the
 * array has just run off its edge.
 */
export class MarkFilter {
  private crossingDoubt = 0;
  private swerveDoubt = 0;
  private lastLoopMs = 0;
  /** A running average, scaled up by the number of loops that it spans. */
  private usualBrightness = -1;

  observe(nowMs: number, { brightness, position }: PositionEstimator, speed: number): void {
    const travel = speed * Math.min(elapsedMs(nowMs, this.lastLoopMs), LONGEST_LOOP_MS);
    this.lastLoopMs = nowMs;
    if (this.usualBrightness < 0) this.usualBrightness = brightness << AVERAGING_LOOPS_LOG2;
    const extraBrightness = brightness - (this.usualBrightness >> AVERAGING_LOOPS_LOG2);
    this.usualBrightness += extraBrightness;

    if (extraBrightness >= CROSSING_EXTRA_BRIGHTNESS) this.crossingDoubt = DOUBT_TRAVEL;
    else if (this.crossingDoubt > 0) this.crossingDoubt -= travel;
    if (Math.abs(position) === POSITION_LIMIT) this.swerveDoubt = DOUBT_TRAVEL;
    else if (this.swerveDoubt > 0) this.swerveDoubt -= travel;
  }

  /** Mode marks stand where bends begin and end, so a swerve is no reason to doubt one. */
  rejects(event: MarkerEvent): boolean {
    if (event === MarkerEvent.ModeToggle) return this.crossingDoubt > 0;
    return event === MarkerEvent.Finish && (this.crossingDoubt > 0 || this.swerveDoubt > 0);
  }
}
