import type { Output } from './output.js';

const BAR_WIDTH = 24;
const REDRAW_MS = 100;
/** A log file gets a line of NDJSON now and then in place of a bar. */
const PIPED_LINE_MS = 5000;
const FIRST_PIPED_LINE_MS = 500;

export class ProgressBar {
  private startMs = performance.now();
  /** The first moments are mostly start-up, and would give a wild estimate. */
  private shownMs = process.stderr.isTTY ? 0 : FIRST_PIPED_LINE_MS - PIPED_LINE_MS;
  private hasShown = false;
  private lastShare = 0;

  constructor(private readonly output: Output) {}

  update(share: number, label: string): void {
    // A job that starts over has begun another stage, whose estimate owes nothing to the last.
    if (share < this.lastShare / 2) [this.startMs, this.shownMs] = [performance.now(), this.shownMs - this.elapsedMs];
    this.lastShare = share;
    if (share <= 0 || !this.isDue) return;
    const done = Math.min(1, share);
    const percent = Math.floor(done * 100);
    const etaSeconds = Math.ceil((this.elapsedMs * (1 - done)) / done / 1000);
    const bar = '#'.repeat(Math.round(done * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
    this.show(`[${bar}] ${String(percent).padStart(3)}%  ETA ${etaSeconds} s  ${label}`, {
      msg: label,
      percent,
      etaSeconds,
    });
  }

  /** For work of no known length. The first line is shown at once. */
  say(label: string): void {
    if (this.isDue || !this.hasShown) this.show(label, { msg: label });
  }

  clear(): void {
    if (process.stderr.isTTY && this.hasShown) process.stderr.write('\r\x1b[K');
  }

  private get elapsedMs(): number {
    return performance.now() - this.startMs;
  }

  private get isDue(): boolean {
    return this.elapsedMs - this.shownMs >= (process.stderr.isTTY ? REDRAW_MS : PIPED_LINE_MS);
  }

  private show(line: string, fields: object): void {
    if (!this.output.showsProgress) return;
    const { isTTY, columns } = process.stderr;
    this.hasShown = true;
    this.shownMs = this.elapsedMs;
    process.stderr.write(
      isTTY ? `\r${line.slice(0, (columns || 80) - 1)}\x1b[K` : `${JSON.stringify({ level: 'info', ...fields })}\n`,
    );
  }
}
