import type { Constants } from '../constants.js';
import { TRAVEL_PER_MM } from './travel.js';
import { POSITION_LIMIT, type PositionEstimator } from './position.js';

/** About 40 ms, which takes the chatter out of the position and leaves the bend. */
const AVERAGING_LOOPS_LOG2 = 5;

/** A line that is lost while it lies under the array has ended, and not slipped off one side. The robot then steers on as it was. */
export class GapHold {
  /** A running average, scaled up by the number of loops that it spans. */
  private usualPosition = 0;
  private travelLeft = 0;
  private readonly holdTravel: number;

  constructor(constants: Constants) {
    this.holdTravel = constants.GAP_HOLD_MM * TRAVEL_PER_MM;
  }

  /** `travel` is since the last loop. */
  update(estimator: PositionEstimator, travel: number): void {
    if (!estimator.isLineLost) {
      this.usualPosition += estimator.position - (this.usualPosition >> AVERAGING_LOOPS_LOG2);
      this.travelLeft = Math.abs(estimator.position) < POSITION_LIMIT ? this.holdTravel : 0;
    } else if (this.travelLeft > 0) {
      this.travelLeft -= travel;
      estimator.position = this.usualPosition >> AVERAGING_LOOPS_LOG2;
    }
  }
}
