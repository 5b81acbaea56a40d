export interface TickClock {
  readonly nowMicros: number;
  readonly tickEndMicros: number;
  readonly tickMicros: number;
}

/**
 * One channel of a TB6612. Its inputs may change at any moment; the motor gets their exact average over each tick.
 * Averaging is right because a low PWM input shorts the motor, which keeps the circuit linear.
 */
export class HBridge {
  /** Signed duty, -255 to 255. */
  drive = 0;
  /** Over the current tick: signed duty × µs, and the µs for which the motor is in a circuit and not coasting. */
  driveIntegral = 0;
  closedMicros = 0;
  /** When the motor was last given power; -1 if never. */
  lastDrivenMicros = -1;
  private closed = 0;

  constructor(private readonly clock: TickClock) {}

  /** Both direction inputs low is a coast, and both high a brake. */
  setInputs(forward: boolean, reverse: boolean, duty: number): void {
    const drive = forward === reverse ? 0 : forward ? duty : 0 - duty;
    const closed = forward || reverse ? 1 : 0;
    const { nowMicros, tickEndMicros } = this.clock;
    const remainingMicros = tickEndMicros - nowMicros;
    this.driveIntegral += Math.imul(drive - this.drive, remainingMicros);
    this.closedMicros += Math.imul(closed - this.closed, remainingMicros);
    if (drive !== 0 || this.drive !== 0) this.lastDrivenMicros = nowMicros;
    this.drive = drive;
    this.closed = closed;
  }

  startTick(): void {
    this.driveIntegral = Math.imul(this.drive, this.clock.tickMicros);
    this.closedMicros = this.closed * this.clock.tickMicros;
  }

  wasDrivenSince(micros: number): boolean {
    return this.drive !== 0 || this.lastDrivenMicros >= micros;
  }
}
