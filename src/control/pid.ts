import { clamp, toInt16 } from '../arithmetic.js';
import { PWM_MAX, type Constants } from '../constants.js';
import type { Quirks } from '../quirks.js';

const HIGH_SPEED = 200;
const HIGH_SPEED_GAIN = Math.fround(0.85);

/** Steering is eased at high speed. */
export function gainAtSpeed(speed: number): number {
  return speed > HIGH_SPEED ? HIGH_SPEED_GAIN : 1;
}

/** PID steering in the chip's 32-bit floats. The derivative and the integral are per loop, not per second. */
export class Pid {
  /** The filtered change in error. Unless it keeps its fraction, small changes vanish. */
  rate = 0;
  proportionalTerm = 0;
  integralTerm = 0;
  derivativeTerm = 0;
  correction = 0;
  private previousError = 0;
  private readonly kp: number;
  private readonly ki: number;
  private readonly kd: number;
  private readonly alpha: number;
  private readonly retained: number;
  private readonly overflows: boolean;
  private readonly keepsFraction: boolean;

  constructor(constants: Constants, quirks: Quirks) {
    this.kp = Math.fround(constants.K_PROPORTIONAL_DEFAULT);
    this.ki = Math.fround(constants.K_INTEGRAL_DEFAULT);
    this.kd = Math.fround(constants.K_DERIVATIVE_DEFAULT);
    this.alpha = Math.fround(constants.FILTER_COEFFICIENT_DEFAULT);
    this.retained = Math.fround(1 - this.alpha);
    this.keepsFraction = constants.DERIVATIVE_KEEPS_FRACTION === 1;
    this.overflows = quirks.correctionOverflows;
  }

  update(error: number, speed: number): number {
    const change = toInt16(error - this.previousError);
    this.previousError = error;
    const rate = Math.fround(Math.fround(this.alpha * change) + Math.fround(this.retained * this.rate));
    this.rate = this.keepsFraction ? rate : toInt16(rate);
    this.proportionalTerm = Math.fround(this.kp * error);
    this.derivativeTerm = Math.fround(this.kd * this.rate);

    let demand = Math.fround(this.proportionalTerm + this.derivativeTerm);
    if (this.ki !== 0) {
      this.integrate(error);
      demand = Math.fround(demand + this.integralTerm);
    }
    demand = Math.fround(demand * gainAtSpeed(speed));

    if (this.overflows) this.correction = clamp(toInt16(demand), -PWM_MAX, PWM_MAX);
    else this.correction = demand < -PWM_MAX ? -PWM_MAX : demand > PWM_MAX ? PWM_MAX : demand | 0;
    return this.correction;
  }

  /** Anti-windup: the integral stays within full scale, and never grows toward an output that is already saturated. */
  private integrate(error: number): void {
    const step = Math.fround(this.ki * error);
    const output = Math.fround(Math.fround(this.proportionalTerm + this.derivativeTerm) + this.integralTerm);
    if (step > 0 ? output >= PWM_MAX : output <= -PWM_MAX) return;
    this.integralTerm = Math.max(-PWM_MAX, Math.min(PWM_MAX, Math.fround(this.integralTerm + step)));
  }
}
