import { FIRST_REGISTER_PIN, pinBit } from '../../robot/pins.js';
import type { WiredShiftRegister } from '../../robot/wiring.js';
import type { Ports } from '../avr/ports.js';
import type { Part } from './part.js';

/** A 74HC595. The bit that is sent first ends on Q7. */
export class ShiftRegister implements Part {
  /** The chip's pins that are high, and above them this part's outputs. */
  raised = 0;
  private shifted = 0;
  private latched = 0;

  constructor(
    private readonly ports: Ports,
    private readonly pins: WiredShiftRegister,
  ) {}

  followOutputs(): void {
    const { data, clock, latch, enable } = this.pins;
    const { raised } = this.ports;
    const risen = raised & ~this.raised;
    if (risen & pinBit(latch)) this.latched = this.shifted;
    if (risen & pinBit(clock)) this.shifted = ((this.shifted << 1) | Number((raised & pinBit(data)) !== 0)) & 0xff;
    const isEnabled = enable === undefined || !(raised & pinBit(enable));
    this.raised = raised | (isEnabled ? this.latched << FIRST_REGISTER_PIN : 0);
  }
}
