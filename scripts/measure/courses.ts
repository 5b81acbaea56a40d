import path from 'node:path';
import type { Command } from 'commander';
import { range } from '../../sim/numbers.js';
import { describePlace, type RunResult } from '../../sim/run/result.js';
import { Simulation } from '../../sim/run/simulation.js';
import { loadLayers } from '../flags/settings.js';
import { loadScenario } from '../flags/world.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { table } from '../text/style.js';
import { courseFiles } from './workloads.js';

const LEAST_FINISHING_SHARE = 11 / 12;

export function define(command: Command): void {
  addOutputFlags(
    command.description('One lap of every .tsv course in a folder, at each debug level.').argument('<folder>'),
  ).action((folder: string, flags: OutputFlags) => driveCourses(folder, new Output(flags)));
}

async function oneLap(file: string, debug: string): Promise<RunResult> {
  return new Simulation((await loadScenario({ track: [file] }, await loadLayers({ debug, laps: 1 }))).scenario).run();
}

async function driveCourses(folder: string, output: Output): Promise<void> {
  const courses = await Promise.all(
    courseFiles(folder).map(async (file) => ({
      name: path.parse(file).name,
      runs: await Promise.all(['0', '1', '2'].map((debug) => oneLap(file, debug))),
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
