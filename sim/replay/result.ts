import { plural } from '../numbers.js';
import type { Mismatch } from './comparison.js';
import type { SensorHealth } from './sensor-health.js';
import type { Timing } from './timing-health.js';

/** What the firmware did over a whole trace. */
export interface Behaviour {
  saturatedRows: number;
  lineLosses: number;
  finishMarks: number;
  modeMarks: number;
  crossings: number;
  marksRejected: number;
  laps: number;
  stoppedAtRow: number | null;
}

const BEHAVIOUR_LABELS: Readonly<Record<keyof Behaviour, string>> = {
  saturatedRows: 'Rows with a motor saturated',
  lineLosses: 'Line losses',
  finishMarks: 'Finish marks',
  modeMarks: 'Mode marks',
  crossings: 'Crossings',
  marksRejected: 'Marks rejected as false',
  laps: 'Laps',
  stoppedAtRow: 'Stopped at row',
};

/** What `replay --json` prints. */
export interface ReplayResult {
  rows: number;
  skippedLines: number;
  compared: number;
  mismatches: number;
  firstMismatch: Mismatch | null;
  behaviour: Behaviour;
  /** With other settings than the recording's: which differ, and what the recording's own did. */
  whatIf: { changed: Record<string, { from: number | string; to: number | string }>; before: Behaviour } | null;
  sensors: SensorHealth[];
  /** Null when the trace has no time column. */
  timing: Timing | null;
  warnings: string[];
}

export const OPEN_LOOP_NOTE =
  'A replay is open loop: the readings stay as recorded, however differently the robot would have steered.';

/** Each count's label, its value before the change if there was one, and its value now. */
export function behaviourRows({ behaviour, whatIf }: ReplayResult): (string | number)[][] {
  const behaviours = whatIf ? [whatIf.before, behaviour] : [behaviour];
  return Object.entries(BEHAVIOUR_LABELS).map(([key, label]) => [
    label,
    ...behaviours.map((counts) => counts[key as keyof Behaviour] ?? 'never'),
  ]);
}

export function describeMismatch({ column, recorded, replayed }: Mismatch): string {
  return `${column} was recorded as ${recorded} and replays as ${replayed}.`;
}

export function describeComparison({ compared, mismatches }: ReplayResult): string {
  if (compared === 0) return 'Nothing was compared: the trace has no output columns.';
  return mismatches === 0
    ? `All ${plural(compared, 'compared row')} match.`
    : `Diverged in ${mismatches} of ${plural(compared, 'compared row')}.`;
}
