import { pinBit } from '../../robot/pins.js';
import type { WiredSonar } from '../../robot/wiring.js';
import type { Chip } from '../avr/chip.js';
import type { Alarm } from '../avr/processor.js';
import type { Part } from './part.js';

/** The time that its burst of sound takes is assumed. The other is its echo when nothing comes back. */
const [BURST_MICROS, NO_ECHO_MICROS] = [460, 38_000];

/** An HC-SR04 with nothing in its way. */
export class Sonar implements Part {
  private wasTriggerHigh = false;
  private readonly echoEnd: Alarm;
  private readonly echoStart: Alarm;

  constructor(
    private readonly chip: Chip,
    private readonly pins: WiredSonar,
    private readonly clockMHz: number,
  ) {
    const echoAlarm = (isHigh: boolean) =>
      chip.cpu.newAlarm((atCycle) => chip.ports.hold(pins.echo, isHigh, atCycle), true);
    [this.echoStart, this.echoEnd] = [echoAlarm(true), echoAlarm(false)];
    chip.ports.hold(pins.echo, false);
  }

  followOutputs(atCycle: number): void {
    const { cpu, ports } = this.chip;
    const isHigh = (ports.raised & pinBit(this.pins.trigger)) !== 0;
    // It ignores a trigger until it has finished with the last.
    if (this.wasTriggerHigh && !isHigh && this.echoEnd.dueCycle === Infinity) {
      cpu.setAlarm(this.echoStart, atCycle + BURST_MICROS * this.clockMHz);
      cpu.setAlarm(this.echoEnd, atCycle + (BURST_MICROS + NO_ECHO_MICROS) * this.clockMHz);
    }
    this.wasTriggerHigh = isHigh;
  }
}
