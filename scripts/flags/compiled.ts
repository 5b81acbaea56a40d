import { Option, type Command } from 'commander';
import fs from 'node:fs';
import path from 'node:path';
import type { Memories } from '../../sim/board/avr/avr-board.js';
import { inContext, InputError, printable } from '../../sim/input-error.js';
import type { Robot } from '../../sim/robot/robot.js';
import { readRoutineJson } from '../../sim/robot/routine-json.js';
import { NO_ROUTINE } from '../../sim/robot/routine.js';
import { buildCompiledScenario, type Scenario, type ScenarioParts } from '../../sim/run/scenario.js';
import { SIZE_LIMITS } from '../../sim/size-limits.js';
import { decodeText } from '../../sim/text/encoding.js';
import { parseJson } from '../../sim/text/json.js';
import { EEPROM_BYTES, PHYSICAL_PAGE_BYTES } from '../../src/hal.js';
import { readFile, withFile } from '../io/files.js';
import type { Output } from '../io/output.js';
import { ProgressBar } from '../io/progress.js';
import { buildOnce, toolFor, type BuildPlan } from '../sketch/builder.js';
import { readSketch, sketchFolderOf, type SketchSource } from '../sketch/source.js';
import { loadImage } from './image.js';
import { repeated, wholeFrom } from './parsers.js';
import type { WorldFlags } from './world.js';

/** What is in the chip besides the program. */
export interface ChipFlags {
  bootloader?: string;
  eepromIn?: string;
  flashIn?: string;
  lockBits?: number;
  highFuse?: number;
}

export interface CompiledFlags extends WorldFlags, ChipFlags {
  hex?: string;
  sketch?: string;
  libraries?: string[];
  build?: string;
  routine?: string;
}

export interface LoadedProgram {
  memories: Memories;
  /** As a summary names it. */
  name: string;
  builtWith?: string;
}

/** What `sim`, `tune` and `fit` share. Only `tune` has no use for a finished hex file. */
export function addCompiledFlags(command: Command, takesHex = true): Command {
  command
    .optionsGroup('Your own program, on an emulated ATmega328P:')
    .option('--sketch <folder>', 'build this with your Arduino IDE, arduino-cli, arduino-builder or PlatformIO');
  if (takesHex) command.addOption(new Option('--hex <file>', 'or run this Intel HEX file').conflicts('sketch'));
  return command
    .option('--libraries <folder>', 'a folder of libraries, besides your installed ones; repeatable', repeated)
    .option('--build <command>', 'your own command to build the folder {sketch} into the file {hex}')
    .option('--routine <file|none>', "what the operator does to start it (default: the robot's routine)")
    .option('--eeprom-in <file>', 'power on with this in EEPROM: raw bytes, or Intel HEX')
    .option('--bootloader <file.hex>', 'burn this bootloader too, for a program that writes flash through it')
    .option('--lock-bits <byte>', 'as burned, such as 0x0F (default: unlocked)', wholeFrom(0, 255))
    .option('--high-fuse <byte>', "as burned, such as a Nano's 0xDA (default: 0xDE)", wholeFrom(0, 255));
}

export function compiledInputsOf({ hex, routine, eepromIn, bootloader }: CompiledFlags): (string | undefined)[] {
  return [hex, routine, bootloader, eepromIn];
}

/** Whether the user's own program is to run. Flags that would do nothing are refused; only `sim` gives the port an EEPROM. */
export function isCompiled(flags: CompiledFlags, { hasPortEeprom = false } = {}): boolean {
  const { hex, sketch, libraries, build, routine, bootloader, lockBits, highFuse } = flags;
  const refuse = (given: object, needed: string) => {
    const [name] = Object.entries(given).find(([, value]) => value !== undefined) ?? [];
    if (name) throw new InputError(`--${name} goes with ${needed}.`);
  };
  if (sketch === undefined) refuse({ libraries, build }, '--sketch');
  if (hex !== undefined || sketch !== undefined) return true;
  refuse({ routine, bootloader, 'lock-bits': lockBits, 'high-fuse': highFuse }, '--hex or --sketch');
  if (!hasPortEeprom) refuse({ 'eeprom-in': flags.eepromIn }, '--hex or --sketch here');
  return false;
}

export function buildPlanOf(source: SketchSource, { build, libraries = [] }: CompiledFlags, robot: Robot): BuildPlan {
  if (build !== undefined && !(build.includes('{sketch}') && build.includes('{hex}')))
    throw new InputError('--build needs {sketch} where the folder goes, and {hex} where the program is to be written.');
  if (build !== undefined && libraries.length > 0)
    throw new InputError('with --build, name the libraries in that command.');
  const missing = libraries.find((folder) => !fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory());
  if (missing !== undefined) throw new InputError(`--libraries: ${printable(missing)} is not a folder.`);
  const tool = build ?? inContext(source.folderName, () => toolFor(source));
  return {
    source,
    tool,
    clockHz: robot.clockMHz * 1e6,
    libraries: libraries.map((folder) => path.resolve(folder)),
    flags: [],
  };
}

export const builtWith = ({ tool }: BuildPlan) => (typeof tool === 'string' ? '--build' : tool.name);

export async function loadProgram(flags: CompiledFlags, robot: Robot, output: Output): Promise<LoadedProgram> {
  const { hex, sketch = '' } = flags;
  if (hex !== undefined) {
    const memories = await loadMemories(
      hex,
      readFile(hex, SIZE_LIMITS.hex, (bytes) => bytes),
      flags,
    );
    return { memories, name: printable(path.basename(hex)) };
  }
  const plan = buildPlanOf(readSketch(sketchFolderOf(sketch)), flags, robot);
  const name = printable(plan.source.folderName);
  const bar = new ProgressBar(output);
  bar.say(`Building ${name} with ${builtWith(plan)}.`);
  const built = await buildOnce(plan).finally(() => bar.clear());
  return { memories: await loadMemories(name, built.hex, flags), name, builtWith: builtWith(plan) };
}

export function compiledScenarioBuilder({ routine }: CompiledFlags): (parts: ScenarioParts) => Scenario {
  const readRoutine = (name: string) =>
    readFile(name, SIZE_LIMITS.routine, (bytes) => readRoutineJson(parseJson(decodeText(bytes))));
  const given = routine === undefined ? undefined : routine === 'none' ? NO_ROUTINE : readRoutine(routine);
  return (parts) => buildCompiledScenario(parts, given);
}

export async function loadMemories(name: string, hex: Uint8Array, flags: ChipFlags): Promise<Memories> {
  const { bootloader, eepromIn, flashIn, lockBits, highFuse } = flags;
  const { readHexMemory, readIntelHex, withBootloader } = await import('../../sim/board/intel-hex.js');
  const built = withFile(name, () => readIntelHex(hex));
  const program =
    bootloader === undefined
      ? built
      : readFile(bootloader, SIZE_LIMITS.hex, (bytes) => withBootloader(built, readHexMemory(bytes, 'flash')));
  if (flashIn !== undefined) {
    // Uploading replaces the program's own pages, and leaves those above it.
    const start = Math.ceil(program.applicationBytes / PHYSICAL_PAGE_BYTES) * PHYSICAL_PAGE_BYTES;
    program.flash.set(loadImage(flashIn).subarray(start, program.bootStart), start);
  }
  return { program, fuses: { lockBits, highFuse }, eeprom: await loadEeprom(eepromIn) };
}

export async function loadEeprom(name?: string): Promise<Uint8Array | undefined> {
  if (name === undefined) return undefined;
  const { isIntelHex, readHexMemory } = await import('../../sim/board/intel-hex.js');
  return readFile(name, SIZE_LIMITS.memory, (bytes) => {
    if (isIntelHex(bytes)) return readHexMemory(bytes, 'EEPROM');
    if (bytes.length === EEPROM_BYTES) return bytes;
    throw new InputError(`an EEPROM image is ${EEPROM_BYTES} bytes, or Intel HEX, and this is ${bytes.length} bytes.`);
  });
}
