import { pinBit } from '../../robot/pins.js';
import type { Processor } from './processor.js';

/** Each port's PIN register, which DDR and PORT follow, and where its bits lie among Arduino's pin numbers. */
export const PORTS = [
  { PIN: 0x23, firstPin: 8, bits: 0x3f },
  { PIN: 0x26, firstPin: 14, bits: 0x3f },
  { PIN: 0x29, firstPin: 0, bits: 0xff },
] as const;

/** What the parts around the chip are told. Pins are bits of one word, by Arduino's numbers. */
export interface PortListener {
  outputsChanged(atCycle: number): void;
  /** `isExact` if the program is known to look at just these pins, and not merely at their port. */
  aboutToRead(pins: number, isExact: boolean): void;
}

/** The three ports. */
export class Ports {
  /** Pins that are outputs, and those that the chip takes high: as outputs, or by their pull-ups. */
  directions = 0;
  raised = 0;
  /** What the chip reads on each pin. */
  levels = 0;
  /** The devices that react to edges. */
  edgeListeners: ((changed: number, atCycle: number) => void)[] = [];
  private written = 0;
  private timerPins = 0;
  private timerLevels = 0;
  private heldPins = 0;
  private heldLevels = 0;

  constructor(
    private readonly cpu: Processor,
    private readonly listener: PortListener,
  ) {
    for (const { PIN, firstPin, bits } of PORTS) {
      const [DDR, PORT] = [PIN + 1, PIN + 2];
      const merged = (word: number, value: number) => (word & ~(bits << firstPin)) | ((value & bits) << firstPin);
      const writePort = (value: number) => {
        this.written = merged(this.written, (cpu.data[PORT] = value));
        this.update(cpu.cycles);
      };
      cpu.onWrite(PORT, writePort);
      cpu.onWrite(PIN, (value, _, mask) => writePort(cpu.data[PORT] ^ (value & mask)));
      cpu.onWrite(DDR, (value) => {
        const before = this.directions;
        this.directions = merged(before, (cpu.data[DDR] = value));
        this.update(cpu.cycles, before !== this.directions);
      });
      cpu.readHooks[PIN] = () => {
        const tested = testedBits(cpu);
        listener.aboutToRead(((tested ?? bits) & bits) << firstPin, tested !== null);
        return (this.levels >> firstPin) & bits;
      };
    }
  }

  reset(): void {
    this.directions = this.written = this.timerPins = 0;
    this.edgeListeners = [];
    this.update(this.cpu.cycles, true);
  }

  /** A timer takes a pin over, or with null gives it back. */
  setByTimer(pin: number, isHigh: boolean | null, atCycle: number): void {
    const bit = 1 << pin;
    this.timerPins = isHigh === null ? this.timerPins & ~bit : this.timerPins | bit;
    this.timerLevels = isHigh ? this.timerLevels | bit : this.timerLevels & ~bit;
    this.update(atCycle);
  }

  /** Something outside holds an input at a level. Any other input follows its pull-up. */
  hold(pin: number, isHigh: boolean, atCycle = this.cpu.cycles): void {
    const bit = pinBit(pin);
    this.heldPins |= bit;
    this.heldLevels = isHigh ? this.heldLevels | bit : this.heldLevels & ~bit;
    this.update(atCycle);
  }

  private update(atCycle: number, hasTurned = false): void {
    const timed = this.timerPins & this.directions;
    const raised = (this.written & ~timed) | (this.timerLevels & timed);
    const held = this.heldPins & ~this.directions;
    const changed = this.levels ^ ((raised & ~held) | (this.heldLevels & held));
    const hasOutputChanged = hasTurned || raised !== this.raised;
    this.raised = raised;
    this.levels ^= changed;
    if (changed) for (const listener of this.edgeListeners) listener(changed, atCycle);
    if (hasOutputChanged) this.listener.outputsChanged(atCycle);
  }
}

/** Which bits of a port the program is after, if this instruction or the next shows it. `digitalRead` always does. */
function testedBits({ progMem, pc, data }: Processor): number | null {
  const opcode = progMem[pc];
  const isSkipOnBit = (opcode & 0xfd00) === 0x9900;
  const isSetOrClearBit = (opcode & 0xfd00) === 0x9800;
  if (isSkipOnBit || isSetOrClearBit) return isSkipOnBit ? 1 << (opcode & 7) : 0;
  const loaded = (opcode >> 4) & 31;
  const next = progMem[pc + ((opcode & 0xfe0f) === 0x9000 ? 2 : 1)];
  const [first, second] = [(next >> 4) & 31, (next & 15) | ((next >> 5) & 16)];
  const isAnd = (next & 0xfc00) === 0x2000 && first !== second;
  if (isAnd && (first === loaded || second === loaded)) return data[first + second - loaded];
  const isAndImmediate = (next & 0xf000) === 0x7000;
  return isAndImmediate && (first | 16) === loaded ? (next & 15) | ((next >> 4) & 0xf0) : null;
}
