import { clamp } from '../arithmetic.js';
import { PWM_MAX } from '../constants.js';
import type { Hal } from '../hal.js';

/** One channel of the TB6612 H-bridge. */
export class Motor {
  /** The last command, from -255 to 255. */
  power = 0;
  /** 0 until the pins are first written. */
  private direction = 0;

  constructor(
    private readonly hal: Hal,
    private readonly forwardPin: number,
    private readonly reversePin: number,
    private readonly pwmPin: number,
  ) {}

  drive(demand: number): void {
    const power = clamp(demand, -PWM_MAX, PWM_MAX);
    const direction = power < 0 ? -1 : 1;
    this.power = power;
    if (direction !== this.direction) this.setDirection(direction);
    this.hal.analogWrite(this.pwmPin, Math.abs(power));
  }

  private setDirection(direction: number): void {
    this.direction = direction;
    this.hal.digitalWrite(this.forwardPin, direction > 0);
    this.hal.digitalWrite(this.reversePin, direction < 0);
  }
}
