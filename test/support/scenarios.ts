import { ROBOTS, shipped, TRACKS } from '../../sim/catalog.js';
import { readRobotJson } from '../../sim/robot/robot-json.js';
import { readTrackJson } from '../../sim/track/track-json.js';
import { NO_FAULTS } from '../../sim/robot/robot.js';
import { buildScenario } from '../../sim/run/scenario.js';
import { Simulation } from '../../sim/run/simulation.js';
import { resolveSettings } from '../../sim/settings/resolve.js';
import { applyTrackOptions } from '../../sim/track/options.js';

export const straight = (straightMm) => ({ straightMm });
export const arc = (radiusMm, turnDeg) => ({ radiusMm, turnDeg });
export const trackOf = (track, options = {}) =>
  applyTrackOptions(readTrackJson(shipped(TRACKS, track), 'test'), options);

export function flagLayer({ debug = 0, variant = undefined, laps = undefined, set = {} } = {}) {
  return { source: 'flag', variant, laps, constants: { DEBUG_LEVEL: debug, ...set }, overridesProfile: true };
}

export const settingsOf = (options = {}) => resolveSettings([flagLayer(options)]);

export function scenarioOf({
  track = 'oval',
  trackOptions = {},
  robot = 'default',
  faults = {},
  seed = 1,
  finishSide = undefined,
  ...flags
} = {}) {
  return buildScenario({
    layers: [flagLayer(flags)],
    track: trackOf(track, trackOptions),
    robot: readRobotJson(shipped(ROBOTS, robot), 'test'),
    faults: { ...NO_FAULTS, ...faults },
    finishSide,
    seed,
  });
}

export const simulate = (options = {}) => new Simulation(scenarioOf(options)).run();
