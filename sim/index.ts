/** The whole public API. docs/library.md describes it. */
import type { Observable } from 'rxjs';
import * as z from 'zod';
import type { Constants } from '../src/constants.js';
import type { Variant } from '../src/quirks.js';
import { PRESETS, ROBOTS, shipped, TRACKS } from './catalog.js';
import { inContext, InputError } from './input-error.js';
import type { Figures } from './robot/figures.js';
import { readRobotJson } from './robot/robot-json.js';
import { boardFor } from './run/compiled.js';
import type { RunResult } from './run/result.js';
import { buildCompiledScenario, buildScenario, LARGEST_SEED } from './run/scenario.js';
import { Simulation, type CreateBoard } from './run/simulation.js';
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
  /** From `loadProgram`. It runs in place of the port. */
  program?: Program;
  /** False judges by the laps alone, for a program that does not stop at the finish. */
  stop?: boolean;
}

declare const isProgram: unique symbol;

/** A compiled program, ready to run any number of times. */
export interface Program {
  readonly [isProgram]: true;
}

class LoadedProgram {
  constructor(readonly createBoard: CreateBoard) {}
}

/** Takes the contents of an Intel HEX file. The chip's emulator is loaded only now. Throws `InputError`. */
export async function loadProgram(hex: string | Uint8Array): Promise<Program> {
  if (typeof hex !== 'string' && !(hex instanceof Uint8Array))
    throw new InputError("loadProgram takes a hex file's text or bytes.");
  const { readIntelHex } = await import('./board/intel-hex.js');
  const program = readIntelHex(typeof hex === 'string' ? new TextEncoder().encode(hex) : hex);
  return new LoadedProgram(await boardFor({ program })) as unknown as Program;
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
  program: z.instanceof(LoadedProgram, { error: 'expected what loadProgram resolves to' }).optional(),
  stop: z.boolean().optional(),
  seed: z.int().min(0).max(LARGEST_SEED).optional(),
});

/** Throws `InputError` if an option is wrong. */
export function createRun(options: RunOptions = {}): Run {
  const { track, robot, config, firmware, debug, set, laps, seed, program, stop } = validate(optionsSchema, options);
  const { constants } = inContext('set', () => readConfigJson(set, 'set'));
  const described = inContext('robot', () => readRobotJson(shipped(ROBOTS, robot), 'robot'));
  // As on the command line, a track that states no colour gets the one that the robot's program looks for.
  const usualColor = program && described.lineColor;
  const spec = inContext('track', () => readTrackJson(shipped(TRACKS, track), 'track', usualColor));
  const simulation = new Simulation(
    (program ? buildCompiledScenario : buildScenario)({
      track: spec,
      robot: described,
      mustStop: stop,
      layers: [
        inContext('config', () => readConfigJson(shipped(PRESETS, config), 'config')),
        {
          source: 'option',
          variant: firmware,
          laps,
          constants: { ...(debug !== undefined && { DEBUG_LEVEL: debug }), ...constants },
          overridesProfile: true,
        },
      ],
      seed,
    }),
    { createBoard: program?.createBoard },
  );
  return { telemetry$: simulation.frames$.asObservable(), run: () => simulation.run() };
}
