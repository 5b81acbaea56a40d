import type { Constants } from '../../src/constants.js';
import { DEFAULT_TICK_MICROS, type WorldSpec } from '../physics/world.js';
import { NO_FAULTS, type Faults, type Robot } from '../robot/robot.js';
import { lastGiven, resolveSettings, withValues, type Settings, type SettingsLayer } from '../settings/resolve.js';
import { finishMarksPerLap, type Side, type TrackSpec } from '../track/spec.js';
import { Surface } from '../track/surface.js';
import { Track } from '../track/track.js';
import { portRoutine, type Routine } from '../robot/routine.js';

/** Everything that decides a run, validated, and as plain data so that it can be sent to a worker or a page. */
export interface Scenario extends WorldSpec {
  settings: Settings;
  track: TrackSpec;
  finishSide: Side;
  lapsPlanned: number;
  routine: Routine;
}

export interface ScenarioParts {
  layers: SettingsLayer[];
  robot: Robot;
  track: TrackSpec;
  faults?: Faults;
  finishSide?: Side;
  seed?: number;
}

export const DEFAULT_SEED = 1;
export const LARGEST_SEED = 2 ** 32 - 1;

/** A compiled program brings its own settings. Only the wiring is taken from the config. */
export function forCompiledProgram(scenario: Scenario, routine: Routine, laps = 1): Scenario {
  return { ...scenario, routine, lapsPlanned: laps, settings: { ...scenario.settings, warnings: [] } };
}

/** Where the firmware looks for the finish mark, wherever the track has it. */
export function firmwareFinishSide({ config }: Settings): Side {
  return config.quirks.finishOnLeft ? 'left' : 'right';
}

export function buildScenario({ layers, robot, track, faults, finishSide, seed }: ScenarioParts): Scenario {
  // The fixed firmware is set up for the course unless the user says otherwise; the original cannot be.
  const isFixed = lastGiven(layers, 'variant') !== 'original';
  const forTrack = {
    FINISH_MARKS_PER_LAP: finishMarksPerLap(track),
    LINE_IS_BLACK: Number(track.lineColor === 'black'),
  };
  const settings = resolveSettings([{ source: 'track', constants: isFixed ? forTrack : {} }, ...layers]);
  const requestedLaps = lastGiven(layers, 'laps');
  const lapsPlanned = settings.config.plannedLaps;
  if (requestedLaps && requestedLaps !== lapsPlanned) {
    settings.warnings.push(`--laps ${requestedLaps} is ignored: the original firmware always stops after one lap.`);
  }
  return {
    settings,
    robot,
    track,
    lapsPlanned,
    faults: faults ?? NO_FAULTS,
    finishSide: finishSide ?? firmwareFinishSide(settings),
    seed: seed ?? DEFAULT_SEED,
    routine: portRoutine(settings.effective),
    tickMicros: DEFAULT_TICK_MICROS,
  };
}

/** The same scenario with some constants changed, as flags would change them. */
export function withConstants(scenario: Scenario, values: Partial<Constants>): Scenario {
  return { ...scenario, settings: withValues(scenario.settings, values) };
}

/** Takes milliseconds on a long course, so whoever makes many runs keeps the result. */
export function paintSurface({ track, finishSide }: Pick<Scenario, 'track' | 'finishSide'>): Surface {
  return new Surface(new Track(track, finishSide));
}
