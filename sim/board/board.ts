import type { Firmware } from '../../src/firmware.js';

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
  /** As they are now. The port has a flash for its log alone, and no EEPROM. */
  readonly memories: { flash: Uint8Array; eeprom?: Uint8Array };
  /** Where the program and the robot's description disagree. Some of that shows only in how a run failed. */
  mismatches?(hasFailed: boolean): WiringMismatch[];
}

export interface WiringMismatch {
  text: string;
  /** No gains could have made up for it. */
  isDecisive: boolean;
}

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
  /** The deepest that the stack went. */
  stackBytes: number;
}
