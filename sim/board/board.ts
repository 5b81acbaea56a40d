import type { Firmware } from '../../src/firmware.js';
import type { Side } from '../track/spec.js';

/** A chip with a program in it, wired into a world. */
export interface Board {
  /** The ported firmware, open to inspection. Null for a compiled program, which is a black box. */
  readonly firmware: Firmware | null;
  readonly loopTimes: LoopTimes;
  /** Runs for a short while, at most one control loop, and brings the world up to the same time. */
  step(): void;
  /** What the program last did, for a run in which the robot never drove. */
  describeActivity(): string;
  warnings(): string[];
  usage?(): ChipUsage;
  /** As they are now. The port has a flash for its log alone. */
  readonly memories: { flash: Uint8Array; eeprom: Uint8Array };
  /** What a compiled program's pins showed. Some of that matters only to a run that failed, moving or standing still. */
  findings?(failed: 'no' | 'moving' | 'standing'): PinFinding[];
}

export interface PinFinding {
  text: string;
  /**
   * No gains could make up for a `fault`, a motor that is `idle`, or `waiting` on a pin. A `stray` pin may be harmless.
   * The rest are only what was seen.
   */
  kind: 'fault' | 'idle' | 'waiting' | 'stray' | 'backwards' | 'no-steering' | 'blank-eeprom';
  sides?: Side[];
}

export const isDecisive = ({ kind }: PinFinding) => kind === 'fault' || kind === 'idle' || kind === 'waiting';

export class LoopTimes {
  lastMicros = 0;
  maxMicros = 0;
  count = 0;
  totalMicros = 0;
  /** Loops that began before this are part of set-up. */
  sinceMicros = 0;
  isDriving = false;

  add(micros: number): void {
    this.lastMicros = micros;
    this.totalMicros += micros;
    this.count++;
    if (micros > this.maxMicros) this.maxMicros = micros;
  }

  restart(sinceMicros: number): void {
    this.sinceMicros = sinceMicros;
    this.isDriving = true;
    this.lastMicros = this.maxMicros = this.count = this.totalMicros = 0;
  }
}

export interface ChipUsage {
  flashBytes: number;
  /** What its variables take. */
  ramBytes: number;
  /** The deepest that the stack went. */
  stackBytes: number;
}
