import { printable } from '../input-error.js';
import { percent, plural } from '../numbers.js';
import { ROBOT_FORMAT_VERSION } from '../robot/robot-json.js';
import { SPEED, type FittedFigure } from './unknowns.js';

/** One recording beside the robot before and after the fit. A time is null if that robot does not get round. */
export interface Compared {
  name: string;
  kind: 'trace' | 'log' | 'lap';
  track: string;
  /** Of the stretch that was compared, which is a whole lap unless a trace has less. */
  lengthM: number;
  recordedSeconds: number;
  beforeSeconds: number | null;
  afterSeconds: number | null;
}

/** What `fit --json` prints. */
export interface FitResult {
  /** Whether some robot behaves as the recordings do. If none does, `reason` says how that shows. */
  explained: boolean;
  reason: string | null;
  figures: Record<string, FittedFigure>;
  recordings: Compared[];
  /** About 1 if the model accounts for everything in the data. */
  misfit: number | null;
  runs: number;
  warnings: string[];
}

/** The steering, every `OVERLAY_STEP_SECONDS`. Null is no data. */
export interface Overlay {
  name: string;
  recorded: (number | null)[];
  before: (number | null)[];
  after: (number | null)[];
}

export const OVERLAY_STEP_SECONDS = 0.02;

export const isFromTimes = ({ recordings }: FitResult) => recordings.every(({ kind }) => kind !== 'trace');

export function describeFit(result: FitResult): string {
  const { explained, reason, figures } = result;
  if (!explained) return `No robot explains the data: ${reason}`;
  if (isFromTimes(result)) {
    const { value, assumed } = figures[SPEED];
    const change = `${percent(Math.abs(value / assumed - 1))} ${value < assumed ? 'slower' : 'faster'} than the ${assumed} assumed`;
    return `Learned the motors' speed: ${Math.round(value)} rpm, ${value === assumed ? 'as assumed' : change}.`;
  }
  const all = Object.values(figures);
  return `The data determines ${all.filter(({ determined }) => determined).length} of ${plural(all.length, 'figure')}.`;
}

export const WHAT_TIMES_LEAVE =
  'A time says little of grip, torque or the sensors, so tuning will keep a margin for those. A trace would narrow it.';

export const RECORDING_HEADINGS = ['Recording', 'Track', 'Length (m)', 'Recorded (s)', 'Before (s)', 'After (s)'];

export function recordingRows({ recordings }: FitResult): string[][] {
  return recordings.map(({ name, track, lengthM, recordedSeconds, beforeSeconds, afterSeconds }) => [
    printable(name),
    track,
    lengthM.toFixed(2),
    ...[recordedSeconds, beforeSeconds, afterSeconds].map((seconds) => seconds?.toFixed(2) ?? 'no lap'),
  ]);
}

export const FIGURE_HEADINGS = ['Figure', 'Assumed', 'Fitted', 'Range', ''];

export function figureRows({ figures }: FitResult): string[][] {
  return Object.entries(figures).map(([name, { assumed, value, low, high, determinedBy }]) => [
    name,
    String(assumed),
    String(value),
    `${low} to ${high}`,
    determinedBy ? `not determined: ${determinedBy}` : '',
  ]);
}

/** The user's own file, with the fitted figures and their ranges added. */
export function writeFittedRobot(given: object, { figures }: FitResult): string {
  const entries = Object.entries(figures);
  const undetermined = entries.filter(([, { determined }]) => !determined).map(([name]) => name);
  const robot = {
    formatVersion: ROBOT_FORMAT_VERSION,
    ...given,
    description: `Fitted.${undetermined.length > 0 ? ` Still assumed: ${undetermined.join(', ')}.` : ''}`,
    ...Object.fromEntries(entries.map(([name, { value }]) => [name, value])),
    ranges: Object.fromEntries(entries.map(([name, { low, high }]) => [name, [low, high]])),
  };
  const text = JSON.stringify({ ...robot, formatVersion: ROBOT_FORMAT_VERSION }, null, 2);
  return `${text.replace(/\[\s+([-+\d.e]+),\s+([-+\d.e]+)\s+\]/g, '[$1, $2]')}\n`;
}
