import { MICROS_PER_SECOND, range } from '../../numbers.js';
import type { WiredSerialModule } from '../../robot/wiring.js';
import type { Chip } from '../avr/chip.js';
import type { Alarm } from '../avr/processor.js';

/** A radio such as an HC-05, on any two pins. It sends what the operator types, bit by bit. */
export class SerialModule {
  private readonly levels: boolean[] = [];
  private readonly nextBit: Alarm;

  constructor(
    private readonly chip: Chip,
    { rx, baud }: WiredSerialModule,
    clockMHz: number,
  ) {
    const bitCycles = (clockMHz * MICROS_PER_SECOND) / baud;
    this.nextBit = chip.cpu.newAlarm((atCycle) => {
      const level = this.levels.shift();
      if (level === undefined) return;
      chip.ports.hold(rx, level, atCycle);
      chip.cpu.setAlarm(this.nextBit, atCycle + bitCycles);
    }, true);
    chip.ports.hold(rx, true);
  }

  type(bytes: number[]): boolean {
    const { cpu } = this.chip;
    for (const byte of bytes) this.levels.push(false, ...range(8).map((bit) => ((byte >> bit) & 1) === 1), true);
    if (this.nextBit.dueCycle === Infinity) cpu.setAlarm(this.nextBit, cpu.cycles);
    return true;
  }
}
