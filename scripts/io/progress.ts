import type { Output } from './output.js';

const BAR_WIDTH = 24;
const REDRAW_MS = 100;
/** A log file gets a line of NDJSON now and then in place of a bar. */
const PIPED_LINE_MS = 5000;
const FIRST_PIPED_LINE_MS = 500;

export class ProgressBar {
  private readonly startMs = performance.now();
  /** The first moments are mostly start-up, and would give a wild estimate. */
  private shownMs = process.stderr.isTTY ? 0 : FIRST_PIPED_LINE_MS - PIPED_LINE_MS;

  constructor(private readonly output: Output) {}

  update(share: number, label: string): void {
    const { isTTY, columns } = process.stderr;
    const elapsedMs = performance.now() - this.startMs;
    if (!this.output.showsProgress || share <= 0 || elapsedMs - this.shownMs < (isTTY ? REDRAW_MS : PIPED_LINE_MS))
      return;
    this.shownMs = elapsedMs;
    const done = Math.min(1, share);
    const filled = Math.round(done * BAR_WIDTH);
    const etaSeconds = Math.ceil((elapsedMs * (1 - done)) / done / 1000);
    const line = `[${'#'.repeat(filled).padEnd(BAR_WIDTH, '-')}] ${String(Math.floor(done * 100)).padStart(3)}%  ETA ${etaSeconds} s  ${label}`;
    process.stderr.write(
      isTTY
        ? `\r${line.slice(0, (columns || 80) - 1)}\x1b[K`
        : `${JSON.stringify({ level: 'info', msg: label, percent: Math.floor(done * 100), etaSeconds })}\n`,
    );
  }

  clear(): void {
    if (process.stderr.isTTY && this.shownMs > 0) process.stderr.write('\r\x1b[K');
  }
}
