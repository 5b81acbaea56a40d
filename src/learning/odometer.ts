import { clamp } from '../arithmetic.js';
import { PWM_MAX, type Constants } from '../constants.js';

/** Keeps a speed's square, and its product with the map's scale, within the chip's integers. */
const FASTEST = 8000;

/**
 * With no encoders, the wheels' speeds are worked out from what the motors were told: each settles toward the speed
 * of its duty, with one lag for going forward and another for turning. Speeds are in mm/s, times 256 where they are kept.
 */
export class Odometer {
  /** Of the axle, and of the array, which also swings sideways in a bend. */
  forwardSpeed = 0;
  arraySpeed = 0;
  /** Half of the left wheel's speed less the right's, so positive is a turn to the right. */
  spinSpeed = 0;
  private forward = 0;
  private spin = 0;
  private readonly friction: number;
  private readonly speedPerDuty: number;
  private readonly dutyPerSpeed: number;
  private readonly forwardRate: number;
  private readonly spinRate: number;
  private readonly lag: number;
  private readonly swingPerSpin: number;

  constructor(constants: Constants) {
    const { ROBOT_TOP_SPEED_MM_S, ROBOT_FRICTION_DUTY, ROBOT_LAG_MS, ROBOT_TURN_LAG_MS } = constants;
    this.friction = ROBOT_FRICTION_DUTY;
    this.speedPerDuty = ((256 * ROBOT_TOP_SPEED_MM_S) / (PWM_MAX - ROBOT_FRICTION_DUTY)) | 0;
    this.dutyPerSpeed = ((65536 * (PWM_MAX - ROBOT_FRICTION_DUTY)) / ROBOT_TOP_SPEED_MM_S) | 0;
    this.forwardRate = (65536 / ROBOT_LAG_MS) | 0;
    this.spinRate = (65536 / ROBOT_TURN_LAG_MS) | 0;
    this.lag = ((256 * ROBOT_LAG_MS) / 1000) | 0;
    this.swingPerSpin = ((512 * constants.ROBOT_ARRAY_AHEAD_MM) / constants.ROBOT_TRACK_WIDTH_MM) | 0;
  }

  /** The duties are those that the motors had for the last step, which is in sixteenths of a millisecond. */
  update(leftDuty: number, rightDuty: number, step: number): void {
    const { forwardSpeed, spinSpeed, friction, speedPerDuty } = this;
    const left = leftDuty - friction * Math.sign(forwardSpeed + spinSpeed);
    const right = rightDuty - friction * Math.sign(forwardSpeed - spinSpeed);
    this.forward += (((((left + right) * speedPerDuty) >> 9) - forwardSpeed) * ((this.forwardRate * step) >> 4)) >> 8;
    this.spin += (((((left - right) * speedPerDuty) >> 9) - spinSpeed) * ((this.spinRate * step) >> 4)) >> 8;
    this.forwardSpeed = this.forward >> 8;
    this.spinSpeed = this.spin >> 8;
    const ahead = clamp(this.forwardSpeed, 0, FASTEST);
    const swing = Math.min(FASTEST, (Math.abs(this.spinSpeed) * this.swingPerSpin) >> 8);
    // The hypotenuse, to 3%.
    const longer = Math.max(ahead, swing);
    this.arraySpeed = Math.max(longer, longer - (longer >> 3) + (Math.min(ahead, swing) >> 1));
  }

  /** What gives this acceleration, in mm/s², from the present speed. */
  dutyFor(acceleration: number): number {
    const speed = clamp(this.forwardSpeed + ((acceleration * this.lag) >> 8), -0x3fff, 0x3fff);
    return clamp(((speed * this.dutyPerSpeed) >> 16) + this.friction, -PWM_MAX, PWM_MAX);
  }
}
