import type { Command } from 'commander';
import { median, percent, range } from '../../sim/numbers.js';
import { LARGEST_SEED } from '../../sim/run/scenario.js';
import type { TuneResult } from '../../sim/tune/result.js';
import { ConditionDealer, scoreOf } from '../../sim/tune/trials.js';
import { DEFAULT_RUNS_PER_TRACK } from '../../sim/tune/tuner.js';
import { wholeFrom } from '../flags/parsers.js';
import { loadLayers } from '../flags/settings.js';
import { loadScenario } from '../flags/world.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { threadPool } from '../io/pool.js';
import { table } from '../text/style.js';
import { answerOf, asFlags } from './workloads.js';

const FRESH_RUNS = 300;
const LEAST_FINISH_RATE = 0.98;
const MOST_EXCESS = 0.02;

interface SearchesFlags extends OutputFlags {
  seeds: number;
  budget: number;
  long: number;
}

export function define(command: Command): void {
  addOutputFlags(
    command
      .description('Tune each track from several seeds, and hold the results against a long search.')
      .argument('<tracks...>'),
  )
    .option('--seeds <count>', 'searches on each track', wholeFrom(1, 100), 10)
    .option('--budget <runs>', 'for each of them', wholeFrom(30, 1e6), DEFAULT_RUNS_PER_TRACK)
    .option('--long <runs>', 'for the long search; 0 for none', wholeFrom(0, 1e7), 15_000)
    .action(async (tracks: string[], flags: SearchesFlags) => {
      const measured: Awaited<ReturnType<typeof measure>>[] = [];
      for (const track of tracks) measured.push(await measure(track, flags));
      const rows = measured.map(({ name, stock, best, searches }) => {
        const laps = searches.map(({ lapSeconds }) => lapSeconds);
        return [
          name,
          ...[stock.lapSeconds, best, Math.min(...laps), median(laps), Math.max(...laps)].map((lap) => lap.toFixed(2)),
          `${searches.filter(({ lapSeconds }) => lapSeconds <= best * (1 + MOST_EXCESS)).length} of ${searches.length}`,
          percent(Math.min(...searches.map(({ finishRate }) => finishRate))),
          median(searches.map(({ seconds }) => seconds)).toFixed(0),
        ];
      });
      new Output(flags).answer(
        { tracks: measured },
        (style) =>
          table(
            style,
            ['Track', 'Stock', 'Best known', 'Least', 'Median', 'Most', 'Within 2%', 'Least finished', 'Search (s)'],
            rows,
            'l',
          ),
        measured.every(({ best, searches }) =>
          searches.every(
            ({ lapSeconds, finishRate }) => lapSeconds <= best * (1 + MOST_EXCESS) && finishRate >= LEAST_FINISH_RATE,
          ),
        ),
      );
    });
}

/** Every result is scored on the same fresh days. The best known is the fastest reliable lap of any search, long or short. */
async function measure(track: string, { seeds, budget, long }: SearchesFlags) {
  const { scenario } = await loadScenario({ track: [track] }, await loadLayers({}));
  const search = (seed: number, runs: number) => {
    const startMs = performance.now();
    const { values } = answerOf<TuneResult>('tune', ...asFlags({ track, seed, budget: runs })).best;
    return { values, seconds: (performance.now() - startMs) / 1000 };
  };
  const found = [
    { values: {}, seconds: 0 },
    ...range(seeds).map((seed) => search(seed + 1, budget)),
    ...(long > 0 ? [search(0, long)] : []),
  ];
  const conditions = new ConditionDealer(1, LARGEST_SEED).deal(FRESH_RUNS);
  const trials = await threadPool(undefined)({ kind: 'trials', scenarios: [scenario] }, (evaluate) =>
    evaluate(found.map(({ values }) => ({ values, conditions }))),
  );
  const [stock, ...tuned] = found.map((result, index) => {
    const { lapSeconds, finishRate } = scoreOf(trials[index]);
    return { ...result, lapSeconds: lapSeconds ?? Infinity, finishRate };
  });
  const best = Math.min(
    ...tuned.filter(({ finishRate }) => finishRate >= LEAST_FINISH_RATE).map(({ lapSeconds }) => lapSeconds),
  );
  return { name: scenario.track.name, stock, best, searches: tuned.slice(0, seeds), long: tuned[seeds] };
}
