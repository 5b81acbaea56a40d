import type { Cause } from '../run/result.js';
import type { Values } from './parameters.js';

export interface Score {
  /** Over the runs that finished, with each track counting equally; null if a track has none. */
  lapSeconds: number | null;
  finishRate: number;
}

export type Setting = Score & { values: Values };

/** A generation's best candidate, on that generation's conditions. */
export interface Generation extends Score {
  runs: number;
  /** Over the whole generation. */
  populationFinishRate: number;
}

/** What `tune --json` prints. `best` and `baseline` are scored on conditions that nothing was chosen by. */
export interface TuneResult {
  best: Setting;
  baseline: Setting;
  /** The fastest that finished nine runs in ten. It may be `best` itself. */
  fastest: Setting | null;
  /** The lap that grip and motors allow on the middle of the line. */
  limitSeconds: number;
  heldBackBy: {
    /** How the finalists that were faster than `best` most often failed. */
    failure: Cause | null;
    /** The parameters whose best value is an end of their range. */
    rangeEnds: string[];
  };
  /** The runs that were allowed, and those that were made. */
  budget: number;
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

/** The fastest setting, if it is not the safe winner itself. */
export function boldOf({ best, fastest }: TuneResult): Setting | null {
  return fastest?.lapSeconds === best.lapSeconds ? null : fastest;
}

export const describeValue = (value: number) => (Number.isFinite(value) ? String(value) : 'a formula');

const WHEN_FASTER: Partial<Record<Cause, string>> = {
  skid: 'the tyres let go, because the robot cannot see a bend coming and brakes only once it is in it',
  'motors-saturated': 'the motors have no power left to steer with',
  oscillation: 'the steering swings too wide',
  'weak-steering': 'the robot runs wide in a bend',
  'false-mark': 'the line swings under a marker sensor, and is counted as a mark',
  'missed-mark': 'the finish mark is missed',
  'late-stop': 'the robot cannot stop in time',
};

/** What more speed would cost, and how far physics would let it go. */
export function describeTrade({ best, fastest, limitSeconds, heldBackBy }: TuneResult): string[] {
  const { failure, rangeEnds } = heldBackBy;
  if (best.lapSeconds === null) return [`Grip and motors allow a lap of ${limitSeconds.toFixed(2)} s.`];
  return [
    ...(fastest
      ? [
          fastest.lapSeconds === best.lapSeconds
            ? 'Nothing faster that was tried finishes nine runs in ten.'
            : 'Bold is the fastest setting that finished nine runs in ten.',
        ]
      : []),
    `Grip and motors allow ${limitSeconds.toFixed(2)} s, to a robot that knows the track and keeps to the middle of the line.`,
    ...(failure ? [`At faster settings ${WHEN_FASTER[failure] ?? `runs fail, most often as ${failure}`}.`] : []),
    ...(rangeEnds.length > 0 ? [`At an end of the range that was searched: ${rangeEnds.join(', ')}.`] : []),
  ];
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
