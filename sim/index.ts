/** The whole public API. docs/library.md describes it. */
import type { Observable } from 'rxjs';
import * as z from 'zod';
import type { Constants } from '../src/constants.js';
import type { Variant } from '../src/quirks.js';
import { PRESETS, ROBOTS, shipped, TRACKS } from './catalog.js';
import { inContext, InputError } from './input-error.js';
import { readRobotJson } from './robot/robot-json.js';
import type { Figures } from './robot/robot.js';
import type { RunResult } from './run/result.js';
import { buildScenario, LARGEST_SEED } from './run/scenario.js';
import { Simulation } from './run/simulation.js';
import type { Frame } from './run/telemetry.js';
import { readConfigJson } from './settings/config-json.js';
import { strictObject, validate } from './text/json.js';
import type { TrackSpec } from './track/spec.js';
import { readTrackJson } from './track/track-json.js';

export { InputError };
export type { Frame, RunResult };

export interface RunOptions {
  /** A shipped track's name, or the contents of a track file. Default: `oval`. */
  track?: string | (Partial<TrackSpec> & Pick<TrackSpec, 'segments'>);
  /** A shipped robot's name, or the contents of a robot file. */
  robot?: string | (Partial<Figures> & { name?: string }) | object;
  /** A shipped preset's name, or the contents of a JSON config. */
  config?: string | object;
  firmware?: Variant;
  debug?: 0 | 1 | 2;
  /** Like `--set`: these win over the config and the active profile. */
  set?: Partial<Constants>;
  laps?: number;
  seed?: number;
}

export interface Run {
  /** One frame for each control loop, emitted during `run`. */
  readonly telemetry$: Observable<Frame>;
  /** Runs to the end, synchronously. Calling it again returns the same result. */
  run(): RunResult;
}

const optionsSchema = strictObject({
  track: z.unknown().default('oval'),
  robot: z.unknown().default('default'),
  config: z.unknown().default({}),
  firmware: z.enum(['fixed', 'original']).optional(),
  debug: z.literal([0, 1, 2]).optional(),
  set: z.unknown().default({}),
  laps: z.int().min(1).max(255).optional(),
  seed: z.int().min(0).max(LARGEST_SEED).optional(),
});

/** Throws `InputError` if an option is wrong. */
export function createRun(options: RunOptions = {}): Run {
  const { track, robot, config, firmware, debug, set, laps, seed } = validate(optionsSchema, options);
  const { constants } = inContext('set', () => readConfigJson(set, 'set'));
  const simulation = new Simulation(
    buildScenario({
      track: inContext('track', () => readTrackJson(shipped(TRACKS, track), 'track')),
      robot: inContext('robot', () => readRobotJson(shipped(ROBOTS, robot), 'robot')),
      layers: [
        inContext('config', () => readConfigJson(shipped(PRESETS, config), 'config')),
        {
          source: 'option',
          variant: firmware,
          laps,
          constants: { DEBUG_LEVEL: debug, ...constants },
          overridesProfile: true,
        },
      ],
      seed,
    }),
  );
  return { telemetry$: simulation.frames$.asObservable(), run: () => simulation.run() };
}
