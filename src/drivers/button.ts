import { elapsedMs } from '../arithmetic.js';
import type { Hal } from '../hal.js';

/** A push button that reads high when pressed. */
export class Button {
  private level = false;
  private stableLevel = false;
  private changedMs = 0;

  constructor(
    private readonly hal: Hal,
    private readonly pin: number,
    private readonly debounceMs: number,
  ) {}

  get isDown(): boolean {
    return this.hal.digitalRead(this.pin);
  }

  /** True once for each press, when both the press and the release have been stable. */
  wasPressed(nowMs: number): boolean {
    const level = this.hal.digitalRead(this.pin);
    if (level !== this.level) {
      this.level = level;
      this.changedMs = nowMs;
    }
    if (level === this.stableLevel || elapsedMs(nowMs, this.changedMs) < this.debounceMs) return false;
    this.stableLevel = level;
    return !level;
  }
}
