import { elapsedMs } from '../arithmetic.js';

/** Reports expiry once, then stays quiet until restarted. */
export class Timer {
  private startMs = 0;
  private durationMs = 0;
  private isRunning = false;

  start(nowMs: number, durationMs: number): void {
    this.startMs = nowMs;
    this.durationMs = durationMs;
    this.isRunning = true;
  }

  remainingMs(nowMs: number): number {
    return this.isRunning ? this.durationMs - elapsedMs(nowMs, this.startMs) : 0;
  }

  expired(nowMs: number): boolean {
    if (!this.isRunning || elapsedMs(nowMs, this.startMs) < this.durationMs) return false;
    this.isRunning = false;
    return true;
  }
}
