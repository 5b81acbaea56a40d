import fs from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../sim/input-error.js';
import { range } from '../../sim/numbers.js';
import { Random } from '../../sim/random.js';
import { LARGEST_SEED } from '../../sim/run/scenario.js';
import { Simulation } from '../../sim/run/simulation.js';
import { Track } from '../../sim/track/track.js';
import { wholeFrom } from '../flags/parsers.js';
import { loadLayers } from '../flags/settings.js';
import { loadTrack, type TrackFlags } from '../flags/track.js';
import { loadScenario } from '../flags/world.js';
import { withScratchFolder } from '../io/folder.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { table } from '../text/style.js';
import { photograph } from './photographs.js';
import { courseFiles, drawPicture } from './workloads.js';

interface PicturesFlags extends OutputFlags {
  photographs?: number;
  seed: number;
  keep?: string;
}

interface Reading {
  name: string;
  lengthError: number;
  isClosed: boolean;
  outcome: string;
  /** Those about the route. That a line is coloured says nothing of whether it was read rightly. */
  warnings: string[];
}

const MOST_LENGTH_ERROR = 0.02;
const LEAST_RIGHT_SHARE = 0.95;
const MM_PER_PIXEL = 2;

export function define(command: Command): void {
  addOutputFlags(
    command
      .description('Draw every .tsv course in a folder as a picture, in each colour, then import it and drive a lap.')
      .argument('<folder>'),
  )
    .option('--photographs <count>', 'make this many photographs of each in place of the drawings', wholeFrom(1, 100))
    .option('--seed <number>', 'seeds the photographs', wholeFrom(0, LARGEST_SEED), 1)
    .option('--keep <folder>', 'leave the pictures there')
    .action((folder: string, flags: PicturesFlags) =>
      withScratchFolder((scratch) => measure(folder, flags.keep ?? scratch, flags)),
    );
}

async function measure(courses: string, folder: string, flags: PicturesFlags): Promise<void> {
  fs.mkdirSync(folder, { recursive: true });
  const random = new Random(flags.seed);
  const readings: Reading[] = [];
  for (const course of courseFiles(courses)) {
    for (const take of range(flags.photographs ?? 2)) {
      const drawn = new Track(
        (await loadTrack(course, { lineColor: flags.photographs || take === 0 ? 'white' : 'black' })).spec,
      );
      const file = path.join(folder, `${drawn.spec.name}-${take}.${flags.photographs ? 'jpg' : 'png'}`);
      const scale = flags.photographs
        ? await photograph(drawn, file, take, random)
        : { pictureWidthMm: await drawPicture(drawn, file, MM_PER_PIXEL) };
      fs.writeFileSync(`${file}.json`, JSON.stringify(scale));
      readings.push(await read(file, scale, drawn.length));
    }
  }
  const isRight = ({ isClosed, lengthError }: Reading) => isClosed && Math.abs(lengthError) <= MOST_LENGTH_ERROR;
  const right = readings.filter(isRight);
  const silent = readings.filter((reading) => !isRight(reading) && reading.warnings.length === 0);
  const lapped = right.filter(({ outcome }) => outcome === 'finished');
  const worst = Math.max(...right.map(({ lengthError }) => Math.abs(lengthError)));
  const rows = readings.map(({ name, lengthError, isClosed, outcome, warnings }) => [
    name,
    `${(100 * lengthError).toFixed(2)}%`,
    isClosed ? 'closed' : 'open',
    outcome,
    warnings.join(' ').slice(0, 100),
  ]);
  new Output(flags).answer(
    { pictures: readings },
    (style) => [
      ...table(style, ['Picture', 'Length', '', 'Debug 1', ''], rows, 'lrlll'),
      `${right.length} of ${readings.length} are closed and within 2%, the worst ${(100 * worst).toFixed(2)}% off, and ${lapped.length} of those are lapped. ${silent.length} are wrong with no warning.`,
    ],
    silent.length === 0 &&
      (flags.photographs ? right.length >= LEAST_RIGHT_SHARE * readings.length : lapped.length === readings.length),
  );
}

async function read(file: string, scale: TrackFlags, trueLengthM: number): Promise<Reading> {
  const name = path.basename(file);
  try {
    const { scenario } = await loadScenario({ track: [file], ...scale }, await loadLayers({ debug: '1', laps: 1 }));
    const { length, isOpen } = new Track(scenario.track);
    const warnings = scenario.settings.warnings.filter((warning) => !warning.includes('coloured'));
    return {
      name,
      lengthError: length / trueLengthM - 1,
      isClosed: !isOpen,
      outcome: new Simulation(scenario).run().outcome,
      warnings,
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { name, lengthError: NaN, isClosed: false, outcome: 'refused', warnings: [error.message] };
  }
}
