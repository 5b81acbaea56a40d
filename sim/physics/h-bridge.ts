import { PWM_MAX } from '../../src/constants.js';
import type { Driver } from '../robot/wiring.js';

export interface TickClock {
  readonly nowMicros: number;
  readonly tickEndMicros: number;
  readonly tickMicros: number;
}

/** One channel of the motor driver. Its inputs may change at any moment; the motor gets their exact average over each tick. */
export class HBridge {
  /** Signed duty, -255 to 255. */
  drive = 0;
  /** Over the current tick, in duty × µs: the signed drive, and the time for which the motor is in a circuit. */
  driveIntegral = 0;
  closedIntegral = 0;
  /** When the motor was last given power; -1 if never. */
  lastDrivenMicros = -1;
  private closed = 0;
  /** An L298N lets the motor coast while its PWM input is low. The others short it. */
  readonly coasts: boolean;

  constructor(
    private readonly clock: TickClock,
    driver: Driver,
  ) {
    this.coasts = driver === 'l298n';
  }

  /** A direction input that is not wired, given as null, is the inverse of the other. */
  setWiredInputs(forward: boolean | null, reverse: boolean | null, duty: number, atMicros?: number): void {
    this.setInputs(forward ?? !reverse, reverse ?? !(forward ?? true), duty, atMicros);
  }

  /** Equal direction inputs brake, except that both low is a coast on any driver but the L298N. */
  setInputs(forward: boolean, reverse: boolean, duty: number, atMicros = this.clock.nowMicros): void {
    const drive = forward === reverse ? 0 : forward ? duty : 0 - duty;
    const closed = this.coasts ? duty : forward || reverse ? PWM_MAX : 0;
    const remainingMicros = this.clock.tickEndMicros - atMicros;
    this.driveIntegral += (drive - this.drive) * remainingMicros;
    this.closedIntegral += (closed - this.closed) * remainingMicros;
    if (drive !== 0 || this.drive !== 0) this.lastDrivenMicros = atMicros;
    this.drive = drive;
    this.closed = closed;
  }

  startTick(): void {
    this.driveIntegral = this.drive * this.clock.tickMicros;
    this.closedIntegral = this.closed * this.clock.tickMicros;
  }

  wasDrivenSince(micros: number): boolean {
    return this.drive !== 0 || this.lastDrivenMicros >= micros;
  }
}
