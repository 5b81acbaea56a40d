import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../sim/input-error.js';
import { mean, percent, range } from '../../sim/numbers.js';
import { describePlace, type RunResult } from '../../sim/run/result.js';
import { paintSurface } from '../../sim/run/scenario.js';
import { Simulation } from '../../sim/run/simulation.js';
import { repeated } from '../flags/parsers.js';
import { loadLayers, type SettingsFlags } from '../flags/settings.js';
import { loadScenario } from '../flags/world.js';
import { withFile } from '../io/files.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { table } from '../text/style.js';
import { costOf } from './workloads.js';

const LEAST_FINISHING_SHARE = 11 / 12;
const FRESH_SEEDS = 100;
const LEAST_TUNED_FINISH_RATE = 0.95;
const LEAST_TUNED_GAIN = 0.15;

export function define(command: Command): void {
  addOutputFlags(
    command.description('One lap of every .tsv course in a folder, at each debug level.').argument('<folder>'),
  )
    .option(
      '--tune <course>',
      'instead, tune this course at debug 2 and try the result on new seeds; repeatable',
      repeated,
    )
    .action((folder: string, flags: OutputFlags & { tune?: string[] }) =>
      flags.tune ? tuneCourses(folder, flags.tune, new Output(flags)) : driveCourses(folder, new Output(flags)),
    );
}

async function runSeeds(file: string, flags: SettingsFlags, seeds: number): Promise<RunResult[]> {
  const { scenario } = await loadScenario({ track: [file] }, await loadLayers(flags));
  const surface = paintSurface(scenario);
  return range(seeds).map((index) => new Simulation({ ...scenario, seed: index + 1 }, { surface }).run());
}

async function driveCourses(folder: string, output: Output): Promise<void> {
  const files = withFile(folder, () => fs.readdirSync(folder)).filter((name) => name.endsWith('.tsv'));
  if (files.length === 0) throw new InputError(`${folder} holds no .tsv course.`);
  const courses = await Promise.all(
    files.sort().map(async (name) => ({
      name: path.parse(name).name,
      runs: (
        await Promise.all(['0', '1', '2'].map((debug) => runSeeds(path.join(folder, name), { debug, laps: 1 }, 1)))
      ).flat(),
    })),
  );
  const finished = range(3).map((debug) => courses.filter(({ runs }) => runs[debug].outcome === 'finished').length);
  const rows = courses.map(({ name, runs }) => [
    name,
    ...runs.map(({ failure, outcome, laps }) => (failure ? outcome : `${laps[0].seconds.toFixed(2)} s`)),
  ]);
  const failures = courses.flatMap(({ name, runs }) =>
    runs.flatMap(({ failure }, debug) =>
      failure ? [`${name}, debug ${debug}: ${describePlace(failure)}. ${failure.reason}`] : [],
    ),
  );
  output.answer(
    { finished, courses },
    (style) => [
      ...table(style, ['Course', 'Debug 0', 'Debug 1', 'Debug 2'], [...rows, ['Finished', ...finished]], 'l'),
      ...failures,
    ],
    finished[1] / courses.length >= LEAST_FINISHING_SHARE,
  );
}

async function tuneCourses(folder: string, names: string[], output: Output): Promise<void> {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'robotzero-tune-'));
  const meanLap = (runs: RunResult[]) =>
    mean(runs.flatMap(({ failure, laps }) => (failure ? [] : laps.map((lap) => lap.seconds))));
  const courses: { name: string; analysisLap: number; tunedLap: number; finishRate: number; seconds: number }[] = [];
  for (const name of names) {
    const [file, config] = [path.join(folder, `${name}.tsv`), path.join(scratch, `${name}.json`)];
    const analysisLap = meanLap(await runSeeds(file, { debug: '1' }, 10));
    const { seconds } = costOf('tune', '--track', file, '--debug', '2', '--out', config);
    const tuned = await runSeeds(file, { debug: '2', config }, FRESH_SEEDS);
    courses.push({
      name,
      analysisLap,
      tunedLap: meanLap(tuned),
      finishRate: mean(tuned.map(({ failure }) => Number(!failure))),
      seconds,
    });
  }
  fs.rmSync(scratch, { recursive: true });
  const gainOf = ({ analysisLap, tunedLap }: (typeof courses)[number]) => 1 - tunedLap / analysisLap;
  const rows = courses.map((course) => [
    course.name,
    course.analysisLap.toFixed(2),
    course.tunedLap.toFixed(2),
    percent(gainOf(course)),
    percent(course.finishRate),
    Math.round(course.seconds),
  ]);
  output.answer(
    { courses },
    (style) => table(style, ['Course', 'Analysis (s)', 'Tuned (s)', 'Faster by', 'Finished', 'Search (s)'], rows, 'l'),
    courses.every((course) => course.finishRate >= LEAST_TUNED_FINISH_RATE && gainOf(course) >= LEAST_TUNED_GAIN),
  );
}
