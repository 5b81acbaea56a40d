import { ROBOTS, shipped, TRACKS } from '../../sim/catalog.js';
import { startWorker } from '../../sim/jobs/pool.js';
import { readRobotJson } from '../../sim/robot/robot-json.js';
import { NO_FAULTS } from '../../sim/robot/robot.js';
import { buildScenario } from '../../sim/run/scenario.js';
import { Simulation } from '../../sim/run/simulation.js';
import { resolveSettings } from '../../sim/settings/resolve.js';
import { applyTrackOptions } from '../../sim/track/options.js';
import { readTrackJson } from '../../sim/track/track-json.js';

export const straight = (straightMm) => ({ straightMm });
export const arc = (radiusMm, turnDeg) => ({ radiusMm, turnDeg });
/** A third of the oval's length, for jobs that drive hundreds of laps. */
export const SMALL_TRACK = {
  name: 'small',
  segments: [straight(300), arc(200, 180), straight(600), arc(200, 180), straight(300)],
};
export const trackOf = (track, options = {}) =>
  applyTrackOptions(readTrackJson(shipped(TRACKS, track), 'test'), options);

export function flagLayer({ debug = undefined, variant = undefined, laps = undefined, set = {} } = {}) {
  return {
    source: 'flag',
    variant,
    laps,
    constants: { ...(debug !== undefined && { DEBUG_LEVEL: debug }), ...set },
    overridesProfile: true,
  };
}

export const settingsOf = (options = {}) => resolveSettings([flagLayer(options)]);

export function partsOf({
  track = 'oval',
  trackOptions = {},
  robot = 'default',
  faults = {},
  seed = 1,
  finishSide = undefined,
  mustStop = true,
  ...flags
} = {}) {
  return {
    layers: [flagLayer(flags)],
    track: trackOf(track, trackOptions),
    robot: readRobotJson(shipped(ROBOTS, robot), 'test'),
    faults: { ...NO_FAULTS, ...faults },
    finishSide,
    seed,
    mustStop,
  };
}

export const scenarioOf = (options = {}) => buildScenario(partsOf(options));

export const simulate = (options = {}) => new Simulation(scenarioOf(options)).run();

/** The stock gains always earn the one about current, which has a test of its own. */
export const otherWarnings = ({ warnings }) => warnings.filter((warning) => !warning.includes('A RMS'));

export const CALM_LEARNING = {
  LEARNS_COURSE: 1,
  K_PROPORTIONAL_DEFAULT: 1.3,
  K_DERIVATIVE_DEFAULT: 40,
  FILTER_COEFFICIENT_DEFAULT: 0.5,
  DERIVATIVE_KEEPS_FRACTION: 1,
  TURN_THRESHOLD: 97,
  STRAIGHT_THRESHOLD: 55,
};

/** A loop of about this many metres: six rows joined by hairpins, and the way back. */
export function serpentine(metres) {
  const rowMm = Math.round((1000 * metres - 6970) / 6);
  const rows = [1, 2, 3, 4, 5].flatMap((row) => [arc(200, row % 2 ? 180 : -180), straight(rowMm)]);
  return {
    name: 'serpentine',
    segments: [
      straight(rowMm / 2),
      ...rows,
      straight(300),
      arc(200, 90),
      straight(1600),
      arc(200, 90),
      straight(rowMm / 2 + 300),
    ],
  };
}

/** A pool of workers that is only this thread. */
export async function inPlace(setUp, job) {
  const work = await startWorker(setUp);
  return job(async (tasks) => tasks.map((task) => work(task)));
}
