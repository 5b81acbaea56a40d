import { parseJson } from '../../sim/text/json.js';
import { readRoutineJson } from '../../sim/robot/routine-json.js';
import { decodeText } from '../../sim/text/encoding.js';
import { InputError } from '../../sim/input-error.js';
import { MICROS_PER_SECOND } from '../../sim/numbers.js';
import type { RunResult } from '../../sim/run/result.js';
import { BLIND_ROUTINE, NO_ROUTINE, type Routine } from '../../sim/robot/routine.js';
import { forCompiledProgram, type Scenario } from '../../sim/run/scenario.js';
import type { Simulation, SimulationOptions } from '../../sim/run/simulation.js';
import type { SettingsLayer } from '../../sim/settings/resolve.js';
import { MEGABYTE, readFile } from '../io/files.js';
import type { Output } from '../io/output.js';
import { ProgressBar } from '../io/progress.js';

export interface CompiledFlags {
  hex?: string;
  routine?: string;
  laps?: number;
  record?: string;
  flash?: string;
  flashIn?: string;
}

/** Only for the progress bar, until the robot's own speed is known. */
const GUESSED_SPEED_M_PER_S = 1;

/** Null without `--hex`, and then avr8js is never loaded. */
export async function loadCompiled(
  flags: CompiledFlags,
  given: Scenario,
  layers: SettingsLayer[],
): Promise<{ scenario: Scenario; createBoard: SimulationOptions['createBoard'] } | null> {
  if (flags.hex === undefined) {
    if (flags.routine !== undefined) throw new InputError('--routine goes with --hex.');
    return null;
  }
  if (flags.record ?? flags.flash ?? flags.flashIn) {
    throw new InputError(
      '--record, --flash and --flash-in look inside the ported firmware, so they do not go with --hex.',
    );
  }
  const { readIntelHex } = await import('../../sim/board/intel-hex.js');
  const program = readFile(flags.hex, 4 * MEGABYTE, readIntelHex);
  const scenario = forCompiledProgram(given, loadRoutine(flags.routine), flags.laps);
  const unused = layers
    .flatMap((layer) => (layer.overridesProfile ? Object.keys(layer.constants) : []))
    .filter((name) => !name.startsWith('PIN_'));
  if (unused.length > 0)
    scenario.settings.warnings.push(
      `Setting ${unused.join(', ')} has no effect on a compiled program; only pins apply.`,
    );
  const { AvrBoard } = await import('../../sim/board/avr/avr-board.js');
  return { scenario, createBoard: (world, onSerial) => new AvrBoard(world, scenario, program, onSerial) };
}

function loadRoutine(choice?: string): Routine {
  if (choice === undefined) return BLIND_ROUTINE;
  return choice === 'none'
    ? NO_ROUTINE
    : readFile(choice, MEGABYTE, (bytes) => readRoutineJson(parseJson(decodeText(bytes))));
}

export function runWithProgress(simulation: Simulation, output: Output): RunResult {
  const bar = new ProgressBar(output);
  const { truth, referee, world, scenario } = simulation;
  const routineSeconds = scenario.routine.steps.reduce(
    (total, step) => total + ('seconds' in step ? step.seconds : 0),
    0,
  );
  while (!simulation.isOver) {
    simulation.advance(0.1);
    const seconds = world.nowMicros / MICROS_PER_SECOND;
    const { progress } = truth.follower;
    const speed = progress > 0.5 ? progress / truth.seconds : GUESSED_SPEED_M_PER_S;
    const setupLeft = simulation.isDriving ? 0 : Math.max(0, routineSeconds - seconds);
    const secondsLeft = setupLeft + Math.max(0, referee.lapTimer.finish - progress) / speed;
    bar.update(
      seconds / (seconds + secondsLeft),
      `${simulation.isDriving ? 'driving' : 'setting up'}, ${seconds.toFixed(1)} s simulated`,
    );
  }
  bar.clear();
  return simulation.run();
}
