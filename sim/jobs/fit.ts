import type { Memories } from '../board/avr/avr-board.js';
import type { Evidence } from '../fit/evidence.js';
import { fitRobot } from '../fit/fitter.js';
import { writeFittedRobot, type FitResult, type Overlay } from '../fit/result.js';
import { swervingShare } from '../fit/sightings.js';
import type { Figures } from '../robot/figures.js';
import type { Robot } from '../robot/robot.js';
import { configJsonOf } from '../settings/config-writer.js';
import { withValues } from '../settings/resolve.js';
import type { Exhibit } from './evidence.js';
import type { Pool } from './pool.js';

export interface Fitting {
  exhibits: Exhibit[];
  /** The robot's file. A shipped robot's figures are assumptions, and any other's count as measured. */
  json: object;
  isShipped: boolean;
  /** Figures that were given apart from the file. */
  known?: Partial<Figures>;
  seed: number;
  /** The user's own program, if that drove the laps. */
  memories?: Memories;
}

export interface Fitted {
  result: FitResult;
  overlays: Overlay[];
  /** The text of a robot file; null if no robot explains the data. */
  robot: string | null;
}

/** A lap that follows the line swerves for a tenth of its time at most. */
const MOST_SWERVING = 0.15;

/** No two runs swerve alike, so a trace full of it may defeat a fit that the other recordings would allow. */
export async function fit(fitting: Fitting, pool: Pool, onProgress: (share: number) => void): Promise<Fitted> {
  const ofAll = await fitAll(fitting, pool, onProgress);
  if (ofAll.result.explained) return ofAll;
  const wild = fitting.exhibits.filter(
    ({ evidence }) => evidence.kind === 'trace' && swervingShare(evidence.sightings) > MOST_SWERVING,
  );
  if (wild.length === 0) return ofAll;
  const swerves = `the robot swerves for much of ${wild.map(({ evidence }) => evidence.name).join(' and ')}, which hides the bends.`;
  const exhibits = fitting.exhibits.filter((exhibit) => !wild.includes(exhibit));
  if (exhibits.length === 0) {
    ofAll.result.reason = `${swerves} Record a slower lap, such as --config first-lap drives. If it did not swerve: ${ofAll.result.reason}`;
    return ofAll;
  }
  const ofRest = await fitAll({ ...fitting, exhibits }, pool, onProgress);
  ofRest.result.warnings.unshift(`Used only the other recordings: ${swerves}`);
  return ofRest;
}

async function fitAll(fitting: Fitting, pool: Pool, onProgress: (share: number) => void): Promise<Fitted> {
  const { exhibits, json, isShipped, seed, memories } = fitting;
  const evidence = exhibits.map((exhibit) => exhibit.evidence);
  const { ranges } = evidence[0].scenario.robot;
  const known = Object.entries(fitting.known ?? {}).filter(([, value]) => value !== undefined);
  // A figure that an earlier fit gave a range is an estimate.
  const measured = [
    ...(isShipped ? [] : Object.keys(json).filter((key) => !(key in ranges))),
    ...known.map(([name]) => name),
  ];
  const plans = evidence.map(({ kind, scenario }) => ({ kind, scenario }));
  const { result, overlays } = await pool({ kind: 'experiments', plans, memories }, (experimenter) =>
    fitRobot({ evidence, measured, seed, isCompiled: memories !== undefined }, experimenter, onProgress),
  );
  result.warnings.unshift(...exhibits.flatMap(({ warnings }) => warnings));
  if (evidence.some(({ scenario }) => scenario.settings.effective.LEARNS_COURSE))
    result.warnings.push(
      'These settings learn the course. Assumed that this was a first run, at the safe pace, and not one that raced.',
    );
  const given = { ...json, ...Object.fromEntries(known), ...(!memories && fastestTimed(evidence, result)) };
  return { result, overlays, robot: result.explained ? writeFittedRobot(given, result) : null };
}

function fastestTimed(evidence: Evidence[], { recordings }: FitResult): Pick<Robot, 'timed'> {
  const [fastest] = recordings
    .map((recording, index) => ({ ...recording, ...evidence[index].scenario }))
    .filter(({ kind }) => kind === 'lap')
    .sort((first, second) => first.recordedSeconds / first.lengthM - second.recordedSeconds / second.lengthM);
  if (!fastest) return {};
  // These two are the track's, and the robot may be tuned for another.
  const settings = withValues(fastest.settings, { LINE_IS_BLACK: 0, FINISH_MARKS_PER_LAP: 1 });
  return { timed: { track: fastest.track.name, seconds: fastest.recordedSeconds, config: configJsonOf(settings) } };
}
