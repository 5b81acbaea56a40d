import { PORTS, type Ports } from './ports.js';
import { interruptAt, type Processor } from './processor.js';

const [PCIFR, EIFR, EIMSK, PCICR, EICRA, PCMSK0] = [0x3b, 0x3c, 0x3d, 0x68, 0x69, 0x6b];
const FIRST_INT_PIN = 2;

enum Sense {
  LowLevel,
  AnyEdge,
  Falling,
  Rising,
}

/** INT0, INT1 and the pin-change interrupts. A flag is raised whether or not its interrupt is enabled yet. */
export class PinInterrupts {
  private readonly external = [0, 1].map((index) => interruptAt(2 + 2 * index, EIFR, EIMSK, index));
  private readonly changes = PORTS.map((_, index) => interruptAt(6 + 2 * index, PCIFR, PCICR, index));

  constructor(
    private readonly cpu: Processor,
    private readonly ports: Ports,
  ) {
    cpu.serveInterrupts(this.external);
    cpu.serveInterrupts(this.changes);
    for (const register of [EIMSK, EICRA]) {
      cpu.onWrite(register, (value) => {
        cpu.data[register] = value;
        this.external.forEach((_, index) => this.followRequest(index));
      });
    }
    ports.edgeListeners.push((changed) => this.noteEdges(changed));
  }

  /** The pins whose edges matter even though nothing reads them. */
  get watchedPins(): number {
    const { data } = this.cpu;
    const byEdge = Number(this.senseOf(0) !== Sense.LowLevel) | (Number(this.senseOf(1) !== Sense.LowLevel) << 1);
    return PORTS.reduce(
      (pins, { firstPin, bits }, index) => pins | ((data[PCMSK0 + index] & bits) << firstPin),
      ((data[EIMSK] & 3) | byEdge) << FIRST_INT_PIN,
    );
  }

  private senseOf(index: number): Sense {
    return (this.cpu.data[EICRA] >> (2 * index)) & 3;
  }

  private isHigh(index: number): boolean {
    return (this.ports.levels & (1 << (FIRST_INT_PIN + index))) !== 0;
  }

  private noteEdges(changed: number): void {
    const { cpu } = this;
    for (let index = 0; index < PORTS.length; index++) {
      const { firstPin, bits } = PORTS[index];
      if ((changed >> firstPin) & bits & cpu.data[PCMSK0 + index]) cpu.setInterruptFlag(this.changes[index]);
    }
    for (let index = 0; index < this.external.length; index++) {
      if (!(changed & (1 << (FIRST_INT_PIN + index)))) continue;
      const sense = this.senseOf(index);
      if (sense === Sense.LowLevel) this.followRequest(index);
      else if (sense === Sense.AnyEdge || (sense === Sense.Rising) === this.isHigh(index))
        cpu.setInterruptFlag(this.external[index]);
    }
  }

  /** A low level has no flag: it asks for as long as it lasts. */
  private followRequest(index: number): void {
    const { cpu } = this;
    const interrupt = this.external[index];
    const isByLevel = this.senseOf(index) === Sense.LowLevel;
    cpu.clearInterrupt(interrupt, isByLevel);
    if (!isByLevel) cpu.updateInterruptEnable(interrupt, cpu.data[EIMSK]);
    else if (cpu.data[EIMSK] & interrupt.enableMask && !this.isHigh(index))
      cpu.queueInterrupt({ ...interrupt, constant: true });
  }
}
