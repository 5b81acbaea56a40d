import { commonest, present } from '../numbers.js';
import type { Cause } from '../run/result.js';
import type { Finished, SettingsLayer } from '../settings/resolve.js';
import type { Values } from './parameters.js';
import type { Score, Trial } from './trials.js';

/** A setting that finishes less than the first is not worth flashing, and less than the second gets a warning. */
export const [BOLD_RATE, RELIABLE_RATE] = [0.9, 0.95];

export const describeFinished = ({ runs, of }: Finished) => `${runs} of ${of}`;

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
    /** A fitted robot's, of which the result must hold at the low end. */
    gripRange: [number, number] | null;
    /** How the finalists that were faster than `best` most often failed. */
    failure: Cause | null;
    /** The parameters whose best value is an end of their range. */
    rangeEnds: string[];
  };
  /** What was changed before the search, because it cured failures that gains would not. */
  remedies: string[];
  /** The starting settings as they were, if learning was turned on for this search. */
  withoutLearning?: Score;
  /** The lap is so far from the limit that learning the course would clearly gain. */
  suggestsLearning?: boolean;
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

const WHEN_FASTER: Partial<Record<Cause, string>> = {
  skid: 'the tyres let go in a bend',
  'motors-saturated': 'the motors have no power left to steer with',
  oscillation: 'the steering swings too wide',
  'weak-steering': 'the robot runs wide in a bend',
  'false-mark': 'the line swings under a marker sensor, and is counted as a mark',
  'missed-mark': 'the finish mark is missed',
  'late-stop': 'the robot cannot stop in time',
};

/** What to do about each kind of failure, where a search of gains and speeds has not got rid of it. */
const ADVICE: Partial<Record<Cause, string>> = {
  'missed-mark': 'Gains cannot cure that: check the marker sensors and the mark.',
  'false-mark': 'Check the marker sensors, and what lies beside the line there.',
  'lap-plan': 'Check the marks of the track against the settings.',
  'low-contrast': 'Gains cannot cure that: check the sensors and the line.',
  'late-stop': 'A program that is not meant to stop needs --no-stop; for the port, lower STOP_DELAY.',
};

export function describeFailures(finished: Finished, failed: Pick<Trial, 'cause' | 'reason'>[]): string {
  const cause = commonest(failed.map((trial) => trial.cause));
  const alike = failed.filter((trial) => trial.cause === cause);
  const advice = (cause && ADVICE[cause]) ?? 'Search lower speeds (--param), or fit the robot to narrow its ranges.';
  return (
    `These values finish ${finished.runs > 0 ? 'only ' : ''}${describeFinished(finished)} runs, and ${alike.length} failed as ${cause}. ` +
    `One of those: ${alike[0].reason} ${advice}`
  );
}

/** For whoever is about to flash a config. */
export function unreliableConfigWarnings(layers: readonly SettingsLayer[]): string[] {
  return layers.flatMap(({ source, finished }) =>
    finished && finished.runs < BOLD_RATE * finished.of
      ? `${source} finished only ${describeFinished(finished)} runs when it was tuned, so expect the robot to fail too.`
      : [],
  );
}

/** What more speed would cost, and how far physics would let it go. */
export function describeTrade({
  best,
  fastest,
  limitSeconds,
  heldBackBy,
  remedies,
  suggestsLearning,
  withoutLearning,
}: TuneResult): string[] {
  const { failure, rangeEnds, gripRange } = heldBackBy;
  if (best.lapSeconds === null) return [`Grip and motors allow a lap of ${limitSeconds.toFixed(2)} s.`];
  return present([
    withoutLearning &&
      `Before learns too. Without learning, those settings ${withoutLearning.lapSeconds === null ? 'do not get round' : `lap in ${withoutLearning.lapSeconds.toFixed(3)} s`}, and finish ${describeFinished(withoutLearning.finished)} runs.`,
    ...remedies.map((remedy) => `Before the search: ${remedy}`),
    fastest &&
      (fastest.lapSeconds === best.lapSeconds
        ? 'Nothing faster that was tried finishes nine runs in ten.'
        : 'Bold is the fastest setting that finished nine runs in ten. It was not proved on the hardest days.'),
    `Grip and motors allow ${limitSeconds.toFixed(2)} s, to a robot that knows the track and keeps to the middle of the line.`,
    failure && `At faster settings ${WHEN_FASTER[failure] ?? `runs fail, most often as ${failure}`}.`,
    gripRange &&
      failure === 'skid' &&
      `Your tyres' grip is known only to be ${gripRange.map((grip) => grip.toFixed(2)).join(' to ')}, so the search allowed for the least. ` +
        'To go faster, measure it on a tilted board, and give it as the tyre grip (--grip).',
    suggestsLearning &&
      'A robot that learns the course can brake before the bends, and should be clearly faster here. Tune with learning (--learn).',
    rangeEnds.length > 0 && `At an end of the range that was searched: ${rangeEnds.join(', ')}.`,
  ]);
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

/** The settings to show side by side, by their headings. */
export function comparedSettings(result: TuneResult): Record<string, Setting> {
  const bold = boldOf(result);
  return { Before: result.baseline, After: result.best, ...(bold && { Bold: bold }) };
}

export function valueRows(result: TuneResult): string[][] {
  const settings = Object.values(comparedSettings(result));
  return Object.keys(result.best.values).map((name) => [
    name,
    ...settings.map(({ values }) => (Number.isFinite(values[name]) ? String(values[name]) : 'a formula')),
  ]);
}
