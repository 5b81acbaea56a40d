import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { AvrBoard } from '../../sim/board/avr/avr-board.js';
import { readIntelHex } from '../../sim/board/intel-hex.js';
import { median, MICROS_PER_SECOND, range, round } from '../../sim/numbers.js';
import { buildCompiledScenario, paintSurface, type Scenario } from '../../sim/run/scenario.js';
import { Simulation } from '../../sim/run/simulation.js';
import { ConditionDealer } from '../../sim/tune/trials.js';
import { loadLayers } from '../flags/settings.js';
import { loadScenario } from '../flags/world.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { withTrialPool } from '../io/pool.js';
import { table } from '../text/style.js';
import { costOf, longCoursePoints, writeLongTrace } from './workloads.js';

interface Figure {
  name: string;
  value: number;
  unit: string;
  atLeast?: number;
  atMost?: number;
}

const ROUNDS = 15;
const isMet = ({ value, atLeast = -Infinity, atMost = Infinity }: Figure) => value >= atLeast && value <= atMost;

export function define(command: Command): void {
  addOutputFlags(command.description('Speed and memory. Exit code 1 if a figure misses its bar.'))
    .option('--long', 'also replay ten million rows, which needs 500 MB of temporary space')
    .action(async (flags: OutputFlags & { long?: boolean }) => {
      const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'robotzero-bench-'));
      try {
        const course = path.join(folder, 'long.tsv');
        fs.writeFileSync(course, longCoursePoints());
        const [oval, long] = await Promise.all([scenarioOn('oval', 5), scenarioOn(course, 1)]);
        const figures = [
          ...simulationSpeed(oval, long),
          ...commandCosts(course),
          ...replayCosts(folder, flags.long ?? false),
          ...compiledSpeed(oval),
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
      } finally {
        fs.rmSync(folder, { recursive: true });
      }
    });
}

async function scenarioOn(track: string, laps: number): Promise<Scenario> {
  return (await loadScenario({ track: [track] }, await loadLayers({ debug: '1', laps }))).scenario;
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
    .map(() => [rateOn(0), rateOn(1)])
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
  return [
    { name: 'Replay of a million rows', value: round(seconds, 2), unit: 's', atMost: 5 },
    { name: '  its peak memory', value: Math.round(peakMegabytes), unit: 'MB', atMost: 200 },
    ...(withTenMillion
      ? [{ name: '  with ten million rows', value: Math.round(replayOf(1e7).peakMegabytes), unit: 'MB', atMost: bar }]
      : []),
  ];
}

function compiledSpeed(oval: Scenario): Figure[] {
  const program = readIntelHex(
    fs.readFileSync(fileURLToPath(new URL('../docs/example/follower.hex', import.meta.url))),
  );
  const scenario = buildCompiledScenario({ ...oval, layers: [] });
  const simulation = new Simulation(scenario, {
    createBoard: (world, onSerial) => new AvrBoard(world, scenario, { program }, onSerial),
  });
  const startMs = performance.now();
  simulation.run();
  const rate = simulation.world.nowMicros / MICROS_PER_SECOND / ((performance.now() - startMs) / 1000);
  return [{ name: 'Compiled example, set-up included', value: round(rate, 2), unit: 'simulated s/s', atLeast: 1.5 }];
}

async function tuningThroughput(scenario: Scenario): Promise<Figure[]> {
  const dealer = new ConditionDealer(1, 1);
  const jobs = range(24).map(() => ({ values: {}, conditions: dealer.deal(3) }));
  const rates = await withTrialPool([scenario], 1, (one) =>
    withTrialPool([scenario], 2, async (two) => {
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
