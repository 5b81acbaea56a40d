import { CPU } from 'avr8js';

/** Something that a device will do at a known cycle. */
export interface Alarm {
  dueCycle: number;
  readonly ring: (atCycle: number) => void;
  /** A reset of the chip leaves those of the parts around it. */
  readonly isOffChip: boolean;
}

export type Interrupt = Parameters<CPU['setInterruptFlag']>[0];

export function interruptAt(
  address: number,
  flagRegister: number,
  enableRegister: number,
  flagBit: number,
  enableBit = flagBit,
): Interrupt {
  return { address, flagRegister, enableRegister, flagMask: 1 << flagBit, enableMask: 1 << enableBit };
}

/** avr8js's processor, with alarms that tell a device the very cycle at which they were due. */
export class Processor extends CPU {
  nextDueCycle = Infinity;
  /** From this address up, LPM may give something other than what is in flash. */
  plainFlashBytes = 0x10000;
  /** The ADC's auto trigger listens here. */
  onFlagRaised: (interrupt: Interrupt) => void = () => undefined;
  private alarms: Alarm[] = [];
  /** Without holes, since the core looks here at every read of a register. */
  override readonly readHooks: CPU['readHooks'] = Array.from({ length: 0x100 }) as CPU['readHooks'];

  newAlarm(ring: Alarm['ring'], isOffChip = false): Alarm {
    const alarm = { dueCycle: Infinity, ring, isOffChip };
    this.alarms.push(alarm);
    return alarm;
  }

  /** Infinity cancels it. */
  setAlarm(alarm: Alarm, dueCycle: number): void {
    alarm.dueCycle = dueCycle;
    if (dueCycle < this.nextDueCycle) this.nextDueCycle = dueCycle;
  }

  ringDueAlarms(): void {
    while (this.nextDueCycle <= this.cycles) {
      let [first] = this.alarms;
      for (const alarm of this.alarms) if (alarm.dueCycle < first.dueCycle) first = alarm;
      const { dueCycle } = first;
      this.nextDueCycle = dueCycle;
      if (dueCycle > this.cycles) return;
      first.dueCycle = Infinity;
      first.ring(dueCycle);
    }
  }

  forgetOnChipAlarms(): void {
    this.alarms = this.alarms.filter(({ isOffChip }) => isOffChip);
  }

  /** For the devices that are avr8js's own. */
  override addClockEvent(callback: () => void, cycles: number): () => void {
    const alarm = this.newAlarm(() => {
      this.alarms = this.alarms.filter((other) => other !== alarm);
      callback();
    });
    this.setAlarm(alarm, this.cycles + Math.max(1, cycles));
    return callback;
  }

  override setInterruptFlag(interrupt: Interrupt): void {
    const wasSet = this.data[interrupt.flagRegister] & interrupt.flagMask;
    super.setInterruptFlag(interrupt);
    if (!wasSet) this.onFlagRaised(interrupt);
  }

  /** `write` stores what it wants to keep. `mask` is the one bit that an `sbi` or `cbi` changes, or else all. */
  onWrite(register: number, write: (value: number, oldValue: number, mask: number) => void): void {
    this.writeHooks[register] = (value, oldValue, _, mask) => {
      write(value, oldValue, mask);
      return true;
    };
  }

  /** A register of enable bits, and one of flags that are cleared by writing 1. */
  serveInterrupts(interrupts: Interrupt[]): void {
    const [{ enableRegister, flagRegister }] = interrupts;
    this.onWrite(enableRegister, (value) => {
      this.data[enableRegister] = value;
      for (const interrupt of interrupts) this.updateInterruptEnable(interrupt, value);
    });
    this.onWrite(flagRegister, (value, _, mask) => {
      for (const interrupt of interrupts) this.clearInterruptByFlag(interrupt, value & mask);
    });
  }
}
