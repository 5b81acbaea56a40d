/** What a search may spend: so many runs, or the time until a deadline. */
export type Effort = { runs: number } | { startMs: number; endMs: number };

/** Candidates get faster as a search goes on, and later stages build nothing, so the older batches count for less. */
const MEMORY = 0.7;

/** Keeps count, and turns the time that is left into runs at the pace of the latest ones. */
export class Allowance {
  runs = 0;
  private recentRuns = 0;
  private recentMs = 0;

  constructor(
    private readonly effort: Effort,
    private readonly nowMs = Date.now,
  ) {}

  get isTimed(): boolean {
    return !('runs' in this.effort);
  }

  /** From 0 to 1. */
  get spent(): number {
    const { effort } = this;
    return 'runs' in effort
      ? this.runs / effort.runs
      : (this.nowMs() - effort.startMs) / (effort.endMs - effort.startMs);
  }

  /** In runs. Against a deadline it is an estimate, and 0 until something has run. */
  get budget(): number {
    return 'runs' in this.effort ? this.effort.runs : this.runs + Math.max(0, this.runsUntil(1));
  }

  runsUntil(share: number): number {
    const { effort } = this;
    if ('runs' in effort) return share * effort.runs - this.runs;
    return this.recentMs > 0
      ? Math.floor(((this.timeAtMs(share) - this.nowMs()) * this.recentRuns) / this.recentMs)
      : 0;
  }

  timeAtMs(share: number): number {
    const { effort } = this;
    return 'runs' in effort ? Infinity : effort.startMs + share * (effort.endMs - effort.startMs);
  }

  async spend<Result>(runs: number, work: () => Promise<Result>): Promise<Result> {
    const startMs = this.nowMs();
    const result = await work();
    this.runs += runs;
    this.recentRuns = MEMORY * this.recentRuns + runs;
    this.recentMs = MEMORY * this.recentMs + Math.max(1, this.nowMs() - startMs);
    return result;
  }
}
