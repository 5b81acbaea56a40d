import type { ChipUsage } from '../board/board.js';
import { plural, present } from '../numbers.js';
import type { RamBudget } from '../settings/sketch-size.js';

export type Outcome = 'finished' | 'lost-line' | 'miscounted' | 'overran' | 'timeout';

export type Cause =
  | 'skid'
  | 'motors-saturated'
  | 'oscillation'
  | 'weak-steering'
  | 'too-fast'
  | 'setting'
  | 'wrong-way-steering'
  | 'low-contrast'
  | 'gap'
  | 'wrong-line'
  | 'false-mark'
  | 'missed-mark'
  | 'lap-plan'
  | 'late-stop'
  | 'stalled'
  | 'never-drove'
  | 'wiring'
  | 'corner'
  | 'junction'
  | 'inversion'
  | 'unknown';

/** What the track has where the robot left it. */
export const PLACE_CAUSES = ['corner', 'gap', 'junction', 'inversion'] as const;

/** The others say only what the robot was seen to do, which many things could have led to. */
export function isShown(cause: Cause): boolean {
  return !['unknown', 'wrong-way-steering', 'stalled', 'never-drove'].includes(cause);
}

export interface Place {
  /** From the start of driving. */
  seconds: number;
  /** From 1; 0 is the run-up to the start mark. */
  lap: number;
  /** Along the line from the start mark. */
  distanceM: number;
  xM: number;
  yM: number;
}

export interface Diagnosis {
  cause: Cause;
  reason: string;
}

/** A change that was tried. Adding `flags` to the same command, and putting `robot` in the robot's file, makes it finish. */
export interface Remedy {
  flags: string[];
  /** Top-level keys, each whole. */
  robot?: Record<string, unknown>;
  /** Over `runs` seeds, the run's own among them. */
  finishRate: number;
  runs: number;
  summary: string;
}

export interface Failure extends Place, Diagnosis {
  /** Only `sim` looks for one. Null if nothing that it tried was a cure. */
  remedy?: Remedy | null;
}

export interface MarkFault extends Place {
  fault: 'false' | 'missed';
  mark: 'finish' | 'mode';
  reason: string;
}

export interface Lap {
  seconds: number;
  maxErrorMm: number;
  rmsErrorMm: number;
}

export interface FlashSummary {
  controlByte: number;
  samples: number;
  dropped: number;
  pages: number;
  pagesAvailable: number;
  full: boolean;
  /** The most erases that any physical page had in this run. */
  maxErases: number;
  ram: RamBudget;
}

export interface LearningSummary {
  /** A run that finds a map in EEPROM races its first lap too. */
  firstLap: 'learned' | 'raced';
  /** The map's length, by the robot's own reckoning; null if there is none. */
  mapM: number | null;
  /** The next run will find it in EEPROM. */
  stored: boolean;
  tooLong: boolean;
  /** Of the racing laps, how far the robot kept to the safe pace because it was not sure of its place. */
  unsureM: number;
}

/** What `sim --json` prints. */
export interface RunResult {
  outcome: Outcome;
  failure: Failure | null;
  lapsPlanned: number;
  laps: Lap[];
  simulatedSeconds: number;
  loopMicros: { mean: number; max: number };
  /** While driving, of the current as averaged over each tick. */
  motorRmsAmps: { left: number; right: number };
  /** Past the finish; null unless the robot stopped there. */
  stopDistanceMm: number | null;
  /** The largest error in each equal stretch of the lap; null where the robot never came. */
  errorProfileMm: (number | null)[];
  markFaults: MarkFault[];
  /** False marks that the fixed firmware's filter threw out. */
  marksRejected: number;
  warnings: string[];
  /** At debug 1 and 2. */
  flash?: FlashSummary;
  /** With LEARNS_COURSE. */
  learning?: LearningSummary;
  /** For a compiled program. */
  chip?: ChipUsage;
}

export function describePlace({ seconds, lap, distanceM }: Place): string {
  const where = lap === 0 ? 'before the start mark' : `${distanceM.toFixed(2)} m into lap ${lap}`;
  return `${where}, at ${seconds.toFixed(2)} s`;
}

export function describeMarkFault({ fault, mark, reason }: MarkFault): string {
  return `${fault === 'false' ? 'False' : 'Missed'} ${mark} mark: ${reason}.`;
}

export function describeRemedy(remedy: Remedy | null): string {
  if (!remedy) return 'None of the likely changes is a remedy for this.';
  const { summary, finishRate, runs } = remedy;
  return runs === 0
    ? summary
    : `${summary} With that, ${Math.round(finishRate * runs)} of ${plural(runs, 'seed')} finished.`;
}

/** What to add to the command, and the lines for the robot's file. */
export function remedyLines({ flags, robot = {} }: Remedy): string[] {
  const oneLine = (value: unknown) =>
    JSON.stringify(value, null, 1).replace(/\n */g, ' ').replace(/\[ /g, '[').replace(/ \]/g, ']');
  return [
    ...(flags.length > 0 ? [flags.join(' ')] : []),
    ...Object.entries(robot).map(([key, value]) => `"${key}": ${oneLine(value)},`),
  ];
}

export function describeLearning({ firstLap, mapM, stored, unsureM }: LearningSummary): string {
  if (mapM === null) return 'no map was made';
  const source =
    firstLap === 'raced'
      ? `raced on a stored map of ${mapM} m`
      : `mapped ${mapM} m on lap 1, ${stored ? 'and stored it' : 'but stored nothing'}`;
  return unsureM > 0 ? `${source}; unsure of its place for ${unsureM} m` : source;
}

/** The first few, and a line that says where the rest are. */
export function markFaultLines({ markFaults }: RunResult, most: number, whereElse: string): string[] {
  return present([
    ...markFaults.slice(0, most).map((fault) => `${describePlace(fault)}. ${describeMarkFault(fault)}`),
    markFaults.length > most && `${markFaults.length - most} more are ${whereElse}.`,
  ]);
}

export const lapFigures = ({ seconds, maxErrorMm, rmsErrorMm }: Lap) => [
  seconds.toFixed(3),
  maxErrorMm.toFixed(1),
  rmsErrorMm.toFixed(1),
];
