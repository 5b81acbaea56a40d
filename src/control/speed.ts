import { clamp, rescale } from '../arithmetic.js';
import { PWM_MAX, type Constants } from '../constants.js';
import type { Globals } from '../globals.js';
import type { Quirks } from '../quirks.js';

/** Slows for bends, judged by the size of the error, and boosts out of them. */
export class SpeedControl {
  isTurning = false;
  private isExiting = false;
  private boostLoopsLeft = 0;
  // Copied out of the constants, because fields of a small object are much quicker to read.
  private readonly fastCruise: number;
  private readonly precisionCruise: number;
  private readonly turnSpeed: number;
  private readonly turnThreshold: number;
  private readonly straightThreshold: number;
  private readonly accelerationStep: number;
  private readonly brakeStep: number;
  private readonly boostLoops: number;
  private readonly boostIncrement: number;
  private readonly boostCeiling: number;

  constructor(
    private readonly globals: Globals,
    constants: Constants,
    quirks: Quirks,
    private readonly translation: Uint8Array,
  ) {
    this.fastCruise = constants.BASE_FAST;
    this.precisionCruise = constants.SPEED_SLOW;
    this.turnSpeed = constants.TURN_SPEED;
    this.turnThreshold = constants.TURN_THRESHOLD;
    this.straightThreshold = constants.STRAIGHT_THRESHOLD;
    this.accelerationStep = constants.ACCELERATION_STEP;
    this.brakeStep = constants.BRAKE_STEP;
    this.boostLoops = constants.BOOST_DURATION;
    this.boostIncrement = constants.BOOST_INCREMENT;
    this.boostCeiling = Math.max(constants.BASE_FAST, quirks.boostClampedAway ? 0 : constants.SPEED_MAX);
  }

  start(): void {
    this.globals.currentSpeed = this.translation[this.fastCruise];
  }

  togglePrecisionMode(): void {
    this.globals.isPrecisionMode = !this.globals.isPrecisionMode;
    this.globals.currentSpeed = this.cruiseSpeed();
    this.isTurning = false;
    this.isExiting = false;
    this.boostLoopsLeft = 0;
  }

  update(error: number): void {
    this.globals.currentSpeed = this.translation[this.nextSpeed(Math.abs(error))];
  }

  private cruiseSpeed(): number {
    return this.globals.isPrecisionMode ? this.precisionCruise : this.fastCruise;
  }

  private nextSpeed(deviation: number): number {
    if (deviation > this.turnThreshold) {
      this.isTurning = true;
      this.isExiting = false;
      return this.turnSpeed;
    }

    const cruise = this.cruiseSpeed();
    let target = cruise;
    if (deviation >= this.straightThreshold) {
      target = rescale(deviation, this.straightThreshold, this.turnThreshold, cruise, this.turnSpeed);
    } else if (this.isTurning) {
      this.isExiting = true;
      this.isTurning = false;
      this.boostLoopsLeft = this.boostLoops;
    }

    let ceiling = cruise;
    if (this.isExiting && this.boostLoopsLeft > 0 && !this.globals.isPrecisionMode) {
      target = Math.min(PWM_MAX, target + this.boostIncrement);
      this.boostLoopsLeft--;
      ceiling = this.boostCeiling;
    }

    const current = this.globals.currentSpeed;
    return clamp(clamp(target, current - this.brakeStep, current + this.accelerationStep), this.turnSpeed, ceiling);
  }
}
