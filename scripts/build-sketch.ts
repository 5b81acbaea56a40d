/** What scripts/build/sketch.sh runs. That script says what the arguments and the variables are. */
import fs from 'node:fs';
import path from 'node:path';
import { InputError } from '../sim/input-error.js';
import { OutputFiles } from './io/output-files.js';
import { reportingBadInput } from './io/program.js';
import { buildOnce, toolFor } from './sketch/builder.js';
import { readSketch, type SketchSource } from './sketch/source.js';

/** One .ino by itself, with the headers beside it but none of the other sketches. */
function loneSketch(file: string): SketchSource {
  const [folder, main] = [path.dirname(file), path.basename(file)];
  const names = fs.readdirSync(folder).filter((name) => name === main || /\.(h|hh|hpp)$/.test(name));
  const files = new Map(names.map((name) => [name, fs.readFileSync(path.join(folder, name))]));
  return { folderName: folder, files, executables: [], main };
}

await reportingBadInput(async () => {
  const [sketch, hex, ...flags] = process.argv.slice(3);
  if (hex === undefined || !fs.existsSync(sketch))
    throw new InputError('usage: sketch.sh SKETCH.ino|FOLDER OUT.hex [more compiler flags]');
  const { F_CPU, ARDUINO_LIBRARIES, ARDUINO_AVR } = process.env;
  const files = new OutputFiles({ hex });
  const source = fs.statSync(sketch).isDirectory() ? readSketch(sketch) : loneSketch(sketch);
  const tool = toolFor(source);
  // A core lies in HARDWARE/VENDOR/ARCHITECTURE, and those two names begin its boards' names.
  const core = ARDUINO_AVR && tool.name === 'arduino-builder' ? path.resolve(ARDUINO_AVR) : undefined;
  if (core) tool.setUp.push('-hardware', path.resolve(core, '../..'));
  const built = await buildOnce({
    source,
    tool,
    flags,
    clockHz: Number(F_CPU || 16e6),
    libraries: ARDUINO_LIBRARIES ? [path.resolve(ARDUINO_LIBRARIES)] : [],
    board: core && `${core.split(path.sep).slice(-2).join(':')}:nano:cpu=atmega328`,
  });
  files.save({ hex: () => built.hex });
  const [, flashBytes, ramBytes] = /Sketch uses (\d+) bytes[^]*variables use (\d+) bytes/.exec(built.printed) ?? [];
  process.stderr.write(built.printed.replace(/^(Sketch uses|Global variables use).*\n?/gm, ''));
  if (flashBytes) process.stdout.write(`Flash ${flashBytes} bytes, RAM ${ramBytes} bytes\n`);
});
