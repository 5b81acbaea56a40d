import { PWM_MAX } from '../../src/constants.js';
import type { HBridge } from '../physics/h-bridge.js';
import { NOT_CONNECTED, PWM_PERIOD_MICROS } from '../robot/pins.js';
import type { MotorPins } from '../robot/wiring.js';

/** The three pins of one motor on the virtual chip, with the timer behind its PWM pin. */
export class MotorPort {
  /** When the timer next copies the written duty into its compare register. */
  nextLatchMicros = 0;
  readonly forwardPin: number;
  readonly reversePin: number;
  readonly pwmPin: number;
  private forward = false;
  private reverse = false;
  private writtenDuty = 0;
  private latchedDuty = 0;
  /** Duty 0 and 255 take the pin off the timer and set its level at once. Otherwise -1. */
  private forcedDuty = 0;
  private readonly periodMicros: number;
  private readonly hasTimer: boolean;

  constructor(
    pins: MotorPins,
    private readonly bridge: HBridge,
  ) {
    this.forwardPin = pins.forward;
    this.reversePin = pins.reverse;
    this.pwmPin = pins.pwm;
    this.hasTimer = pins.pwm in PWM_PERIOD_MICROS;
    this.periodMicros = PWM_PERIOD_MICROS[this.hasTimer ? pins.pwm : 3];
    this.nextLatchMicros = this.periodMicros;
    if (pins.pwm === NOT_CONNECTED) this.forcedDuty = PWM_MAX;
  }

  setDirectionPin(pin: number, high: boolean): void {
    if (pin === this.forwardPin ? high === this.forward : high === this.reverse) return;
    if (pin === this.forwardPin) this.forward = high;
    else this.reverse = high;
    this.output();
  }

  setDuty(duty: number): void {
    let forcedDuty = -1;
    if (duty === 0 || duty === PWM_MAX) forcedDuty = duty;
    else if (!this.hasTimer) forcedDuty = duty < 128 ? 0 : PWM_MAX;
    else this.writtenDuty = duty;
    if (forcedDuty === this.forcedDuty) return;
    this.forcedDuty = forcedDuty;
    this.output();
  }

  /** Nothing more is written before `untilMicros`, so the periods up to then need no visit. */
  latch(untilMicros: number): void {
    do this.nextLatchMicros += this.periodMicros;
    while (this.nextLatchMicros <= untilMicros);
    if (this.latchedDuty === this.writtenDuty) return;
    this.latchedDuty = this.writtenDuty;
    this.output();
  }

  private output(): void {
    const forward = this.forwardPin === NOT_CONNECTED ? null : this.forward;
    const reverse = this.reversePin === NOT_CONNECTED ? null : this.reverse;
    this.bridge.setWiredInputs(forward, reverse, this.forcedDuty < 0 ? this.latchedDuty : this.forcedDuty);
  }
}
