import { MICROS_PER_SECOND } from '../../numbers.js';
import type { WiredEncoder } from '../../robot/wiring.js';
import type { Chip } from '../avr/chip.js';
import type { Alarm } from '../avr/processor.js';
import type { Part } from './part.js';

/** A quadrature encoder on a motor's shaft. Each tick's counts are spread evenly over the next. */
export class Encoder implements Part {
  /** Where the shaft is, and where the pins say that it is. */
  private position = 0;
  private count = 0;
  private spacingCycles = 0;
  private readonly countsPerSpeed: number;
  private readonly alarm: Alarm;

  constructor(
    private readonly chip: Chip,
    private readonly motor: { readonly rimSpeed: number },
    private readonly pins: WiredEncoder,
    countsPerMetre: number,
    tickMicros: number,
    private readonly tickCycles: number,
  ) {
    this.countsPerSpeed = ((pins.reversed ? -countsPerMetre : countsPerMetre) * tickMicros) / MICROS_PER_SECOND;
    this.alarm = chip.cpu.newAlarm((atCycle) => {
      this.count += Math.sign(this.owed);
      this.show(atCycle);
      if (this.owed !== 0) chip.cpu.setAlarm(this.alarm, atCycle + this.spacingCycles);
    }, true);
    this.show(0);
  }

  startTick(): void {
    const { cpu } = this.chip;
    this.position += this.motor.rimSpeed * this.countsPerSpeed;
    this.spacingCycles = this.tickCycles / Math.abs(this.owed);
    cpu.setAlarm(this.alarm, cpu.cycles + this.spacingCycles / 2);
  }

  private get owed(): number {
    return Math.round(this.position) - this.count;
  }

  private show(atCycle: number): void {
    const [a, b] = [((this.count + 1) & 2) !== 0, (this.count & 2) !== 0];
    this.chip.ports.hold(this.pins.b, b, atCycle);
    this.chip.ports.hold(this.pins.a, this.pins.xor ? a !== b : a, atCycle);
  }
}
