import type { Command } from 'commander';
import { PHYSICAL_PAGE_BYTES } from '../../src/hal.js';
import type { Memories } from '../../sim/board/avr/avr-board.js';
import { InputError } from '../../sim/input-error.js';
import { MICROS_PER_SECOND } from '../../sim/numbers.js';
import { readRoutineJson } from '../../sim/robot/routine-json.js';
import { NO_ROUTINE } from '../../sim/robot/routine.js';
import type { RunResult } from '../../sim/run/result.js';
import { buildCompiledScenario, type Scenario, type ScenarioParts } from '../../sim/run/scenario.js';
import type { Simulation } from '../../sim/run/simulation.js';
import { decodeText } from '../../sim/text/encoding.js';
import { parseJson } from '../../sim/text/json.js';
import { MEGABYTE, readFile } from '../io/files.js';
import type { Output } from '../io/output.js';
import { ProgressBar } from '../io/progress.js';
import { loadImage } from './image.js';
import type { WorldFlags } from './world.js';

export interface CompiledFlags extends WorldFlags {
  hex?: string;
  routine?: string;
  bootloader?: string;
  eeprom?: string;
  eepromIn?: string;
  record?: string;
  flashIn?: string;
}

export const HEX_LIMIT_BYTES = 4 * MEGABYTE;
/** Only for the progress bar, until the robot's own speed is known. */
const GUESSED_SPEED_M_PER_S = 1;

/** What `sim --hex` and `tune --sketch` share. */
export function addCompiledFlags(command: Command): Command {
  return command
    .option('--routine <file|none>', "what the operator does to start it (default: the robot's routine)")
    .option('--eeprom-in <file>', 'power on with this in EEPROM: raw bytes, or Intel HEX')
    .option('--bootloader <file.hex>', 'burn this bootloader too, for a program that writes flash through it');
}

export function compiledInputsOf({ hex, routine, eepromIn, bootloader }: CompiledFlags): (string | undefined)[] {
  return [hex, routine, bootloader, eepromIn];
}

export function refuseCompiledFlags({ routine, bootloader, eeprom, eepromIn }: CompiledFlags, needed: string): void {
  const given = Object.entries({ routine, bootloader, eeprom, 'eeprom-in': eepromIn }).find(
    ([, value]) => value !== undefined,
  );
  if (given) throw new InputError(`--${given[0]} goes with ${needed}.`);
}

export function compiledScenarioBuilder({ routine }: CompiledFlags): (parts: ScenarioParts) => Scenario {
  const readRoutine = (name: string) =>
    readFile(name, MEGABYTE, (bytes) => readRoutineJson(parseJson(decodeText(bytes))));
  const given = routine === undefined ? undefined : routine === 'none' ? NO_ROUTINE : readRoutine(routine);
  return (parts) => buildCompiledScenario(parts, given);
}

export async function loadMemories(hex: string, { bootloader, eepromIn, flashIn }: CompiledFlags): Promise<Memories> {
  const { EEPROM_BYTES, isIntelHex, readHexMemory, readIntelHex, withBootloader } =
    await import('../../sim/board/intel-hex.js');
  const built = readFile(hex, HEX_LIMIT_BYTES, readIntelHex);
  const program =
    bootloader === undefined
      ? built
      : readFile(bootloader, HEX_LIMIT_BYTES, (bytes) => withBootloader(built, readHexMemory(bytes, 'flash')));
  if (flashIn !== undefined) {
    // Uploading replaces the program's own pages, and leaves those above it.
    const start = Math.ceil(program.applicationBytes / PHYSICAL_PAGE_BYTES) * PHYSICAL_PAGE_BYTES;
    program.flash.set(loadImage(flashIn).subarray(start, program.bootStart), start);
  }
  const readEeprom = (bytes: Uint8Array) => {
    if (isIntelHex(bytes)) return readHexMemory(bytes, 'EEPROM');
    if (bytes.length === EEPROM_BYTES) return bytes;
    throw new InputError(`an EEPROM image is ${EEPROM_BYTES} bytes, or Intel HEX, and this is ${bytes.length} bytes.`);
  };
  return { program, eeprom: eepromIn === undefined ? undefined : readFile(eepromIn, MEGABYTE, readEeprom) };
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
