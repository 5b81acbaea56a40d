import { MarkerEvent } from './markers.js';
import { POSITION_LIMIT, type PositionEstimator } from './position.js';

/** About 130 mm. */
const DOUBT_TRAVEL = 16000;
/** A crossing lights nearly two sensors more than the line has been lighting, whatever the line's width. */
const CROSSING_EXTRA_BRIGHTNESS = 180;
const AVERAGING_LOOPS_LOG2 = 7;

/**
 * Tells a painted mark from a piece of line that passed under one marker sensor. The array runs ahead of the marker
 * sensors, so it has just seen any crossing that they reach; and they swing over the robot's own line only when the
 * array has just run off its edge.
 */
export class MarkFilter {
  private crossingDoubt = 0;
  private swerveDoubt = 0;
  /** A running average, scaled up by the number of loops that it spans. */
  private usualBrightness = -1;

  observe({ brightness, position }: PositionEstimator, travel: number): void {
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
