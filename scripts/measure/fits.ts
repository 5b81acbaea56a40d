import { Option, type Command } from 'commander';
import fs from 'node:fs';
import path from 'node:path';
import type { FitResult } from '../../sim/fit/result.js';
import { mean, median, percent, range, sum } from '../../sim/numbers.js';
import { Random } from '../../sim/random.js';
import type { RunResult } from '../../sim/run/result.js';
import { LARGEST_SEED, paintSurface } from '../../sim/run/scenario.js';
import { Simulation } from '../../sim/run/simulation.js';
import { numberFrom, wholeFrom } from '../flags/parsers.js';
import { loadLayers } from '../flags/settings.js';
import { loadRobot, loadScenario } from '../flags/world.js';
import { withScratchFolder } from '../io/folder.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { table } from '../text/style.js';
import { hiddenFigures, onStopwatch } from './hidden-robot.js';
import { answerOf, asFlags } from './workloads.js';

interface FitsFlags extends OutputFlags {
  robots: number;
  from: 'traces' | 'stopwatch';
  backlash: number;
  stockGains?: boolean;
  seed: number;
}

const OTHER_RUN = { track: ['figure-eight'], kp: '3.5', kd: '90', set: ['BASE_FAST=195', 'TURN_SPEED=140'] };
/** As the walk-through drives. With the stock gains single laps vary by as much as the bar allows. */
const CALM_GAINS = { K_DERIVATIVE_DEFAULT: 80, profiles: { analysis: { K_DERIVATIVE_DEFAULT: 80 } } };
const MOST_ERROR = 0.03;
const LEAST_SHARE = 0.9;

export function define(command: Command): void {
  addOutputFlags(
    command.description('Hide robots, fit each from two laps of contest, and predict another course with other gains.'),
  )
    .option('--robots <count>', 'robots to hide', wholeFrom(1, 1000), 20)
    .addOption(
      new Option('--from <evidence>', 'what the fit is given').choices(['traces', 'stopwatch']).default('traces'),
    )
    .option('--backlash <degrees>', 'backlash that the fit is not told of', numberFrom(0, 20), 0)
    .option('--stock-gains', 'record with the stock Kd, which chatters')
    .option('--seed <number>', 'seeds the robots', wholeFrom(0, LARGEST_SEED), 1)
    .action((flags: FitsFlags) => withScratchFolder((folder) => measure(flags, folder)));
}

async function meanLap(robot: string): Promise<number> {
  const { scenario } = await loadScenario({ ...OTHER_RUN, robot, stop: false }, await loadLayers(OTHER_RUN));
  const surface = paintSurface(scenario);
  return mean(
    range(20).flatMap((seed) =>
      new Simulation({ ...scenario, seed }, { surface }).run().laps.map((lap) => lap.seconds),
    ),
  );
}

async function measure(flags: FitsFlags, folder: string): Promise<void> {
  const at = (name: string) => path.join(folder, name);
  const assumed = await loadRobot('default');
  const unfittedLap = await meanLap('default');
  const random = new Random(flags.seed);
  const rows: {
    unfitted: number;
    error: number;
    held: number;
    figures: number;
    misfit: number | null;
    seconds: number;
  }[] = [];
  while (rows.length < flags.robots) {
    const hidden = hiddenFigures(assumed, random);
    fs.writeFileSync(at('hidden.json'), JSON.stringify({ ...hidden, backlashDeg: flags.backlash }));
    // Anyone can weigh a robot, and the motor's figures would otherwise stand in for its mass.
    fs.writeFileSync(at('measured.json'), JSON.stringify({ massKg: hidden.massKg }));
    const runs = [0, 1].map((debug) => {
      fs.writeFileSync(
        at(`${debug}.json`),
        JSON.stringify({ DEBUG_LEVEL: debug, ...(!flags.stockGains && CALM_GAINS) }),
      );
      const run = {
        track: 'contest',
        robot: at('hidden.json'),
        config: at(`${debug}.json`),
        laps: 1,
        seed: rows.length,
      };
      return answerOf<RunResult>('sim', ...asFlags({ ...run, record: at(`${debug}.csv`) }));
    });
    const trueLap = await meanLap(at('hidden.json'));
    // Nobody has a lap to give of a robot that does not get round.
    if (runs.some(({ laps }) => laps.length === 0) || Number.isNaN(trueLap)) continue;

    const evidence = runs.flatMap(({ laps }, debug) =>
      flags.from === 'traces'
        ? ['--trace', at(`${debug}.csv`)]
        : ['--lap', `${at(`${debug}.json`)}=${onStopwatch(laps[0].seconds, random)}`],
    );
    const startMs = performance.now();
    const files = asFlags({ track: 'contest', robot: at('measured.json'), out: at('fitted.json') });
    const fit = answerOf<FitResult>('fit', ...files, ...evidence);
    const seconds = (performance.now() - startMs) / 1000;
    const figures = Object.entries(fit.figures).filter(([name]) => name in hidden);
    const held = figures.filter(([name, { low, high }]) => hidden[name] >= low && hidden[name] <= high).length;
    const error = fit.explained ? (await meanLap(at('fitted.json'))) / trueLap - 1 : NaN;
    rows.push({
      unfitted: unfittedLap / trueLap - 1,
      error,
      held,
      figures: figures.length,
      misfit: fit.misfit,
      seconds,
    });
  }

  const within = rows.filter(({ error }) => Math.abs(error) <= MOST_ERROR).length;
  const sizes = (key: 'unfitted' | 'error') =>
    rows.map((row) => Math.abs(row[key])).filter((size) => !Number.isNaN(size));
  new Output(flags).answer(
    { within, rows },
    (style) => [
      ...table(
        style,
        ['Unfitted', 'Fitted', 'Ranges that hold', 'Misfit', 'Seconds'],
        rows.map((row) => [
          percent(row.unfitted),
          Number.isNaN(row.error) ? 'no prediction' : percent(row.error),
          `${row.held} of ${row.figures}`,
          row.misfit ?? '',
          row.seconds.toFixed(1),
        ]),
      ),
      `Within ${percent(MOST_ERROR)}: ${within} of ${rows.length}. Median error ${percent(median(sizes('error')))}, worst ${percent(Math.max(...sizes('error')))}; unfitted, ${percent(median(sizes('unfitted')))} and ${percent(Math.max(...sizes('unfitted')))}.`,
      `The ranges hold the truth ${percent(sum(rows.map(({ held }) => held)) / sum(rows.map(({ figures }) => figures)))} of the time.`,
    ],
    flags.from !== 'traces' || flags.backlash > 0 || within >= LEAST_SHARE * rows.length,
  );
}
