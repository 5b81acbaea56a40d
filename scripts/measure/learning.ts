/** Tunes a learning robot on three courses, and drives it on the others. */
import type { Command } from 'commander';
import fs from 'node:fs';
import path from 'node:path';
import { mean, sum } from '../../sim/numbers.js';
import { Random } from '../../sim/random.js';
import type { RunResult } from '../../sim/run/result.js';
import { LARGEST_SEED } from '../../sim/run/scenario.js';
import type { Finished } from '../../sim/settings/resolve.js';
import { Track } from '../../sim/track/track.js';
import { limitSeconds } from '../../sim/tune/limit.js';
import { describeFinished } from '../../sim/tune/result.js';
import { ConditionDealer, scoreOf } from '../../sim/tune/trials.js';
import { wholeFrom } from '../flags/parsers.js';
import { loadLayers } from '../flags/settings.js';
import { loadRobotFile, loadScenarios, type WorldFlags } from '../flags/world.js';
import { withScratchFolder } from '../io/folder.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { threadPool } from '../io/pool.js';
import { table } from '../text/style.js';
import { hiddenFigures, onStopwatch } from './hidden-robot.js';
import { answerOf, asFlags, costOf, courseFiles } from './workloads.js';

interface LearningFlags extends OutputFlags {
  robot: string;
  seed: number;
  runs: number;
  hidden: number;
}

/** Every fourth, in the order of their names. */
const isTunedOn = (_: string, index: number) => index % 4 === 0;
const MOST_OVER_LIMIT: Record<string, number> = { default: 1.1, '10to1': 1.2 };
const LEAST_FINISH_RATE = 0.98;

export function define(command: Command): void {
  addOutputFlags(
    command
      .description('Run `tune --learn` on three of the .tsv courses in a folder, and drive the rest.')
      .argument('<folder>'),
  )
    .option('--robot <name>', 'a shipped robot', 'default')
    .option('--seed <number>', 'seeds the search, and the hidden robots', wholeFrom(0, LARGEST_SEED), 1)
    .option('--runs <count>', 'on each course', wholeFrom(3, 3000), 60)
    .option(
      '--hidden <count>',
      'also drive robots up to 30% from the file, before and after a stopwatch fit',
      wholeFrom(0, 100),
      0,
    )
    .action((folder: string, flags: LearningFlags) => withScratchFolder((scratch) => measure(folder, scratch, flags)));
}

async function measure(folder: string, scratch: string, flags: LearningFlags): Promise<void> {
  const files = courseFiles(folder);
  const [known, unseen] = [files.filter(isTunedOn), files.filter((file, index) => !isTunedOn(file, index))];
  const at = (name: string) => path.join(scratch, name);
  const tune = (robot: string, out: string) =>
    costOf('tune', '--learn', ...asFlags({ track: known, robot, seed: flags.seed, out: at(out) })).seconds;
  const tuneSeconds = tune(flags.robot, 'tuned.json');
  const drive = (robot: string, config: string, laps = 2) =>
    driveCourses(unseen, { robot, config: at(config), laps }, flags.runs);
  const courses = await drive(flags.robot, 'tuned.json');
  const totals = [totalOf('Second lap', courses), totalOf('Second run', await drive(flags.robot, 'tuned.json', 1))];

  const random = new Random(flags.seed);
  const { json, robot } = await loadRobotFile(flags.robot);
  const [unfitted, fitted]: Course[][] = [[], []];
  for (let count = 0; count < flags.hidden; count++) {
    fs.writeFileSync(at('hidden.json'), JSON.stringify({ ...json, ...hiddenFigures(robot, random) }));
    unfitted.push(...(await drive(at('hidden.json'), 'tuned.json')));
    const firstRun = ['--track', known[0], '--config', at('tuned.json')];
    const [lap] = answerOf<RunResult>('sim', ...firstRun, '--robot', at('hidden.json')).laps;
    // A robot that cannot get round has no time to fit, and stays as it was.
    if (lap) {
      const timed = onStopwatch(lap.seconds, random);
      answerOf('fit', ...firstRun, '--robot', flags.robot, '--lap', timed, '--out', at('fitted.json'));
      tune(at('fitted.json'), 'refitted.json');
    }
    fitted.push(...(await drive(at('hidden.json'), lap ? 'refitted.json' : 'tuned.json')));
  }
  if (flags.hidden > 0) totals.push(totalOf('Up to 30% off', unfitted), totalOf('Those, fitted', fitted));

  const row = ({ name, overLimit, finished }: Course) => [name, overLimit.toFixed(3), describeFinished(finished)];
  const [{ overLimit, finished }] = totals;
  new Output(flags).answer(
    { tuneSeconds, courses, totals },
    (style) => [
      ...table(style, ['Course', 'Lap ÷ limit', 'Finished'], [...courses, ...totals].map(row), 'l'),
      `Tuned in ${tuneSeconds.toFixed(0)} s, on ${known.map((file) => path.parse(file).name).join(', ')}.`,
    ],
    overLimit <= (MOST_OVER_LIMIT[flags.robot] ?? Infinity) && finished.runs >= LEAST_FINISH_RATE * finished.of,
  );
}

interface Course {
  name: string;
  overLimit: number;
  finished: Finished;
}

async function driveCourses(track: string[], flags: WorldFlags, runs: number): Promise<Course[]> {
  const scenarios = (await loadScenarios({ ...flags, track }, await loadLayers(flags))).map(({ scenario }) => scenario);
  const days = new ConditionDealer(scenarios.length, LARGEST_SEED).deal(runs);
  const trials = await threadPool(undefined)({ kind: 'trials', scenarios }, (evaluate) =>
    evaluate(days.map((day) => ({ values: {}, conditions: [day] }))),
  );
  return scenarios.map((scenario, index) => {
    const { lapSeconds, finished } = scoreOf(trials.flat().filter((trial) => trial.track === index));
    const overLimit = (lapSeconds ?? NaN) / limitSeconds(new Track(scenario.track), scenario.robot);
    return { name: scenario.track.name, overLimit, finished };
  });
}

function totalOf(name: string, courses: Course[]): Course {
  const count = (key: keyof Finished) => sum(courses.map(({ finished }) => finished[key]));
  const overLimit = mean(courses.map((course) => course.overLimit).filter(Number.isFinite));
  return { name, overLimit, finished: { runs: count('runs'), of: count('of') } };
}
