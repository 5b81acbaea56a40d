import { clamp } from '../arithmetic.js';
import { PWM_MAX } from '../constants.js';
import type { Hal } from '../hal.js';

/** One channel of the TB6612 H-bridge. */
export class Motor {
  /** The last command, from -255 to 255. */
  power = 0;

  constructor(
    private readonly hal: Hal,
    private readonly forwardPin: number,
    private readonly reversePin: number,
    private readonly pwmPin: number,
  ) {}

  drive(demand: number): void {
    const power = clamp(demand, -PWM_MAX, PWM_MAX);
    this.power = power;
    this.hal.digitalWrite(this.forwardPin, power >= 0);
    this.hal.digitalWrite(this.reversePin, power < 0);
    this.hal.analogWrite(this.pwmPin, Math.abs(power));
  }
}
