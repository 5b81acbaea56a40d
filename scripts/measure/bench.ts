import type { Command } from 'commander';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { readIntelHex } from '../../sim/board/intel-hex.js';
import { median, MICROS_PER_SECOND, MM_PER_M, present, range, round } from '../../sim/numbers.js';
import { boardFor } from '../../sim/run/compiled.js';
import { buildCompiledScenario, paintSurface, type Scenario } from '../../sim/run/scenario.js';
import { Simulation } from '../../sim/run/simulation.js';
import { MEGABYTE } from '../../sim/size-limits.js';
import { FLOOR_MARGIN_M } from '../../sim/track/svg-writer.js';
import { Track } from '../../sim/track/track.js';
import { ConditionDealer } from '../../sim/tune/trials.js';
import { loadLayers } from '../flags/settings.js';
import { loadScenario } from '../flags/world.js';
import { withScratchFolder } from '../io/folder.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { threadPool } from '../io/pool.js';
import { table } from '../text/style.js';
import { timeStudio } from './browser.js';
import { costOf, drawPicture, inCheckout, longCoursePoints, writeLongTrace } from './workloads.js';

interface Figure {
  name: string;
  value: number;
  unit: string;
  atLeast?: number;
  atMost?: number;
}

const ROUNDS = 15;
const LARGE_PICTURE_PIXELS = 55e6;
const isMet = ({ value, atLeast = -Infinity, atMost = Infinity }: Figure) => value >= atLeast && value <= atMost;

export function define(command: Command): void {
  addOutputFlags(command.description('Speed and memory. Exit code 1 if a figure misses its bar.'))
    .option('--long', 'also replay ten million rows, which needs 500 MB of temporary space')
    .action(async (flags: OutputFlags & { long?: boolean }) => {
      await withScratchFolder(async (folder) => {
        const course = path.join(folder, 'long.tsv');
        fs.writeFileSync(course, longCoursePoints());
        const [oval, long] = await Promise.all([scenarioOn('oval', 5), scenarioOn(course, 1)]);
        const picture = path.join(folder, 'long.png');
        const longTrack = new Track(long.track);
        const { low, high } = longTrack.bounds(FLOOR_MARGIN_M);
        const mmPerPixel = MM_PER_M * Math.sqrt(((high.x - low.x) * (high.y - low.y)) / LARGE_PICTURE_PIXELS);
        const pictureWidthMm = await drawPicture(longTrack, picture, mmPerPixel);
        const figures = [
          ...simulationSpeed(oval, long, await scenarioOn(picture, 1, pictureWidthMm)),
          ...pictureCosts(picture, pictureWidthMm),
          ...commandCosts(course),
          ...replayCosts(folder, flags.long ?? false),
          ...(await compiledSpeed(oval)),
          ...(await studioCosts(path.join(folder, 'studio.html'))),
          // Last, because a pool changes how V8 compiles for the whole process.
          ...(await tuningThroughput(oval)),
        ];
        const machine = `${os.cpus()[0].model}, ${os.availableParallelism()} cores, Node ${process.version}`;
        const rows = figures.map((figure) => {
          const bar = figure.atLeast ? `at least ${figure.atLeast}` : figure.atMost ? `at most ${figure.atMost}` : '';
          return [figure.name, figure.value, figure.unit, bar, isMet(figure) ? '' : 'MISSED'];
        });
        new Output(flags).answer(
          { machine, figures },
          (style) => [machine, '', ...table(style, ['', '', '', 'Bar', ''], rows, 'lrlll')],
          figures.every(isMet),
        );
      });
    });
}

async function scenarioOn(track: string, laps: number, pictureWidthMm?: number): Promise<Scenario> {
  return (await loadScenario({ track: [track], pictureWidthMm }, await loadLayers({ debug: '1', laps }))).scenario;
}

/** Whole runs, set-up included in the cost but not in the seconds. The tracks take turns, so a busy machine slows both. */
function simulationSpeed(...scenarios: Scenario[]): Figure[] {
  const surfaces = scenarios.map(paintSurface);
  const rateOn = (index: number) => {
    const startMs = performance.now();
    let seconds = 0;
    while (seconds < 500)
      seconds += new Simulation(scenarios[index], { surface: surfaces[index] }).run().simulatedSeconds;
    return (seconds * 1000) / (performance.now() - startMs);
  };
  const rounds = range(ROUNDS + 1)
    .map(() => range(scenarios.length).map(rateOn))
    .slice(1);
  const unit = 'simulated s/s';
  return [
    { name: 'Oval, median', value: Math.round(median(rounds.map(([oval]) => oval))), unit, atLeast: 2000 },
    { name: 'Oval, best', value: Math.round(Math.max(...rounds.map(([oval]) => oval))), unit },
    { name: '60 m course, median', value: Math.round(median(rounds.map(([, long]) => long))), unit },
    {
      name: '60 m course, cost against the oval',
      value: round(median(rounds.map(([oval, long]) => oval / long)), 2),
      unit: 'times',
      atMost: 1.5,
    },
    {
      name: '60 m course as a picture, cost against segments',
      value: round(median(rounds.map(([, long, picture]) => long / picture)), 2),
      unit: 'times',
      atMost: 1.5,
    },
  ];
}

function pictureCosts(picture: string, widthMm: number): Figure[] {
  const page = `${picture}.html`;
  const scale = ['--picture-width-mm', String(widthMm)];
  const { seconds, peakMegabytes } = costOf('track', 'import', picture, ...scale, '--out', `${picture}.json`);
  costOf('sim', '--track', `${picture}.json`, '--debug', '1', '--laps', '1', '--report', page);
  return [
    { name: 'Import of a 55-megapixel picture', value: round(seconds, 1), unit: 's', atMost: 15 },
    { name: '  its peak memory', value: Math.round(peakMegabytes), unit: 'MB', atMost: 1000 },
    { name: '  the page of a run on it', value: round(fs.statSync(page).size / MEGABYTE, 2), unit: 'MB', atMost: 3 },
  ];
}

async function studioCosts(file: string): Promise<Figure[]> {
  costOf('studio', '--out', file);
  const { sliderMs, searchSeconds } = await timeStudio(file);
  const { seconds } = costOf('tune', '--track', 'contest');
  return [
    { name: 'The studio', value: round(fs.statSync(file).size / MEGABYTE, 2), unit: 'MB', atMost: 6 },
    { name: '  a slider on contest, median', value: Math.round(median(sliderMs)), unit: 'ms', atMost: 100 },
    {
      name: '  its search, against the command line',
      value: round(searchSeconds / seconds, 2),
      unit: 'times',
      atMost: 1.5,
    },
  ];
}

function commandCosts(course: string): Figure[] {
  const typical = (...words: string[]) =>
    range(5)
      .map(() => costOf(...words))
      .sort((first, second) => first.seconds - second.seconds)[2];
  const short = typical('sim', '--track', 'oval', '--debug', '1');
  const [fifty, long] = ['50', '250'].map((laps) => costOf('sim', '--debug', '1', '--laps', laps));
  const load = typical('track', 'import', course, '--json');
  return [
    { name: 'Start-up (sim --help)', value: round(typical('sim', '--help').seconds, 2), unit: 's' },
    { name: 'sim --track oval --debug 1', value: round(short.seconds, 2), unit: 's', atMost: 1 },
    { name: 'Peak memory, 50 laps', value: Math.round(fifty.peakMegabytes), unit: 'MB' },
    {
      name: 'Peak memory, 250 laps',
      value: Math.round(long.peakMegabytes),
      unit: 'MB',
      atMost: Math.round(1.15 * fifty.peakMegabytes),
    },
    { name: 'Import of 60 m of points', value: round(load.seconds, 2), unit: 's', atMost: 0.5 },
    { name: '  its peak memory', value: Math.round(load.peakMegabytes), unit: 'MB', atMost: 200 },
  ];
}

function replayCosts(folder: string, withTenMillion: boolean): Figure[] {
  const [recorded, trace] = ['recorded.csv', 'trace.csv'].map((name) => path.join(folder, name));
  costOf('sim', '--record', recorded);
  const replayOf = (rows: number) => {
    writeLongTrace(fs.readFileSync(recorded, 'utf8'), trace, rows);
    return costOf('replay', trace);
  };
  const { seconds, peakMegabytes } = replayOf(1e6);
  const bar = Math.round(1.15 * peakMegabytes);
  return present([
    { name: 'Replay of a million rows', value: round(seconds, 2), unit: 's', atMost: 5 },
    { name: '  its peak memory', value: Math.round(peakMegabytes), unit: 'MB', atMost: 200 },
    withTenMillion && {
      name: '  with ten million rows',
      value: Math.round(replayOf(1e7).peakMegabytes),
      unit: 'MB',
      atMost: bar,
    },
  ]);
}

async function compiledSpeed(oval: Scenario): Promise<Figure[]> {
  const program = readIntelHex(fs.readFileSync(inCheckout('docs/example/follower.hex')));
  const scenario = buildCompiledScenario({ ...oval, layers: [] });
  const simulation = new Simulation(scenario, {
    createBoard: await boardFor({ program }),
  });
  const startMs = performance.now();
  simulation.run();
  const rate = simulation.world.nowMicros / MICROS_PER_SECOND / ((performance.now() - startMs) / 1000);
  return [{ name: 'Compiled example, set-up included', value: round(rate, 2), unit: 'simulated s/s', atLeast: 10 }];
}

async function tuningThroughput(scenario: Scenario): Promise<Figure[]> {
  const dealer = new ConditionDealer(1, 1);
  const jobs = range(24).map(() => ({ values: {}, conditions: dealer.deal(3) }));
  const rates = await threadPool(1)({ kind: 'trials', scenarios: [scenario] }, (one) =>
    threadPool(2)({ kind: 'trials', scenarios: [scenario] }, async (two) => {
      const rounds: number[][] = [];
      for (let index = 0; index < 9; index++) {
        rounds.push([]);
        for (const evaluate of [one, two]) {
          const startMs = performance.now();
          const runs = (await evaluate(jobs)).flat().length;
          rounds[index].push((runs * 1000) / (performance.now() - startMs));
        }
      }
      return rounds.slice(2);
    }),
  );
  return [
    { name: 'Tuning on one worker', value: Math.round(median(rates.map(([one]) => one))), unit: 'five-lap runs/s' },
    { name: 'Tuning on two workers', value: Math.round(median(rates.map(([, two]) => two))), unit: 'five-lap runs/s' },
    {
      name: '  two against one',
      value: round(median(rates.map(([one, two]) => two / one)), 2),
      unit: 'times',
      atLeast: 1.7,
    },
  ];
}
