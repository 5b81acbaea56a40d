import type { Constants } from '../../src/constants.js';

export interface Score {
  /** Over the runs that finished, with each track counting equally; null if a track has none. */
  lapSeconds: number | null;
  finishRate: number;
}

/** A generation's best candidate, on that generation's conditions. */
export interface Generation extends Score {
  runs: number;
  /** Over the whole generation. */
  populationFinishRate: number;
}

/** What `tune --json` prints. `best` and `baseline` are scored on conditions that nothing was chosen by. */
export interface TuneResult {
  best: Score & { values: Partial<Constants> };
  baseline: Score & { values: Partial<Constants> };
  runs: number;
  improved: boolean;
  interrupted: boolean;
  heldOutRuns: number;
  /** Why `best` failed, when it did. */
  failures: Record<string, number>;
  generations: Generation[];
  warnings: string[];
}

export function describeTuning({ best, baseline, improved, interrupted }: TuneResult): string {
  const prefix = interrupted ? 'Interrupted; this is the best so far. ' : '';
  if (best.lapSeconds === null) return `${prefix}Nothing finished, neither the starting point nor any candidate.`;
  if (!improved) return `${prefix}Nothing beat the starting point.`;
  if (baseline.lapSeconds === null) return `${prefix}Found values that finish, which the starting point never does.`;
  const gain = (100 * (baseline.lapSeconds - best.lapSeconds)) / baseline.lapSeconds;
  const pace = `${Math.abs(gain).toFixed(1)}% ${gain < 0 ? 'slower' : 'faster'}`;
  return `${prefix}The lap is ${pace}${best.finishRate > baseline.finishRate ? `, ${gain < 0 ? 'but' : 'and'} more runs finish` : ''}.`;
}

export interface SweepCell extends Score {
  x: number;
  y: number;
  /** The commonest cause of failure. */
  failure: string | null;
}

/** What `sweep --json` prints. */
export interface Sweep {
  x: { name: string; values: number[] };
  y: { name: string; values: number[] };
  /** Row by row, from the lowest y. */
  cells: SweepCell[];
  runs: number;
}

/** The fastest cell among those that always finished. */
export function fastestCell({ cells }: Sweep): SweepCell | undefined {
  return cells
    .filter((cell) => cell.finishRate === 1)
    .sort((first, second) => (first.lapSeconds ?? 0) - (second.lapSeconds ?? 0))[0];
}
