import { clamp } from '../../../src/arithmetic.js';
import { PWM_MAX } from '../../../src/constants.js';
import type { HBridge } from '../../physics/h-bridge.js';
import { NOT_CONNECTED, pinBit } from '../../robot/pins.js';
import type { MotorPins } from '../../robot/wiring.js';
import type { Chip } from '../avr/chip.js';
import type { Alarm } from '../avr/processor.js';
import type { Part } from './part.js';

const [STILL_MICROS, FULL_SPEED_MICROS] = [1500, 200];
export const SERVO_PULSE_MICROS = [400, 2600];
/** With no pulse for this long it lets go of the wheel. Assumed. */
const PATIENCE_MICROS = 100_000;

/** A continuous-rotation servo, as a motor whose duty follows the length of each pulse. */
export class Servo implements Part {
  private roseAtCycle = -1;
  private readonly pin: number;
  private readonly direction: number;
  private readonly silence: Alarm;

  constructor(
    private readonly chip: Chip,
    private readonly bridge: HBridge,
    { forward, reverse }: MotorPins,
    private readonly clockMHz: number,
  ) {
    [this.pin, this.direction] = forward === NOT_CONNECTED ? [reverse, -1] : [forward, 1];
    this.silence = chip.cpu.newAlarm((atCycle) => bridge.setInputs(false, false, 0, atCycle / clockMHz), true);
  }

  followOutputs(atCycle: number): void {
    const isHigh = (this.chip.ports.raised & pinBit(this.pin)) !== 0;
    if (isHigh === this.roseAtCycle >= 0) return;
    const micros = (atCycle - this.roseAtCycle) / this.clockMHz;
    this.roseAtCycle = isHigh ? atCycle : -1;
    if (isHigh || micros < SERVO_PULSE_MICROS[0] || micros > SERVO_PULSE_MICROS[1]) return;
    const share = this.direction * clamp((micros - STILL_MICROS) / FULL_SPEED_MICROS, -1, 1);
    this.bridge.setInputs(share >= 0, share < 0, Math.round(PWM_MAX * Math.abs(share)), atCycle / this.clockMHz);
    this.chip.cpu.setAlarm(this.silence, atCycle + PATIENCE_MICROS * this.clockMHz);
  }
}
