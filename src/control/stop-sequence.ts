import type { Constants } from '../constants.js';
import { Timer } from '../drivers/timer.js';
import type { Globals } from '../globals.js';
import type { Quirks } from '../quirks.js';

const SLOWDOWN_MS = 50;

export class StopSequence {
  private readonly slowdownTimer = new Timer();
  private readonly stopTimer = new Timer();
  private readonly brakeSpeed: number;
  private readonly stopDelayMs: number;
  private readonly waitsForMarkerChange: boolean;

  constructor(
    private readonly globals: Globals,
    constants: Constants,
    quirks: Quirks,
  ) {
    this.brakeSpeed = constants.SPEED_BRAKE;
    this.stopDelayMs = constants.STOP_DELAY;
    this.waitsForMarkerChange = quirks.stopWaitsForMarkerChange;
  }

  begin(nowMs: number): void {
    this.globals.isStopSequenceActive = true;
    this.slowdownTimer.start(nowMs, SLOWDOWN_MS);
    this.stopTimer.start(nowMs, this.stopDelayMs);
  }

  update(nowMs: number, markerChanged: boolean): void {
    const { globals } = this;
    if (this.waitsForMarkerChange) {
      if (!markerChanged) return;
      if (!this.slowdownTimer.expired(nowMs) && globals.currentSpeed > this.brakeSpeed) {
        globals.currentSpeed = this.brakeSpeed;
        return;
      }
    }
    if (!this.stopTimer.expired(nowMs)) return;
    globals.isRobotStopped = true;
    // Zeroed only here, as on the chip: a later mode mark changes the variable again, though not the motors.
    globals.currentSpeed = 0;
  }

  /** Called after speed control, which would otherwise accelerate straight back to the cruise speed. */
  limitSpeed(): void {
    if (!this.waitsForMarkerChange) this.globals.currentSpeed = Math.min(this.globals.currentSpeed, this.brakeSpeed);
  }
}
