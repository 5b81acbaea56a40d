/** The original's global variables, one set for each robot. */
export class Globals {
  currentSpeed = 0;
  isRobotStopped = false;
  isStopSequenceActive = false;
  /** Finish marks seen, so the mark at the start makes it 1. */
  lapCount = 0;
  isPrecisionMode = false;
}
