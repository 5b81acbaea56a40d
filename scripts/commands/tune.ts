import type { Command } from 'commander';
import { printable } from '../../sim/input-error.js';
import { setUpValues, writeConfigJson } from '../../sim/settings/config-writer.js';
import { resolveSettings, withValues } from '../../sim/settings/resolve.js';
import { defaultParameters } from '../../sim/tune/parameters.js';
import { sweep } from '../../sim/tune/sweep.js';
import { defaultBudget, Tuner } from '../../sim/tune/tuner.js';
import { repeated, wholeFrom } from '../flags/parsers.js';
import { addWorkersFlag, loadParameters, type SearchFlags } from '../flags/search.js';
import { loadLayers } from '../flags/settings.js';
import { addWorldFlags, inputFilesOf, loadScenarios } from '../flags/world.js';
import { OutputFiles } from '../io/output-files.js';
import { addOutputFlags, Output } from '../io/output.js';
import { withTrialPool } from '../io/pool.js';
import { ProgressBar } from '../io/progress.js';
import { reportHtml } from '../io/report.js';
import { tuneSummary } from '../text/tune.js';

interface TuneFlags extends SearchFlags {
  param?: string[];
  budget?: number;
  out?: string;
}

export function define(command: Command): void {
  command
    .description('Search for the fastest gains and speeds that finish reliably. Repeat --track to tune for several.')
    .optionsGroup('Search:')
    .option(
      '--param <NAME[=LOW:HIGH]>',
      'kp, ki, kd, alpha or a constant; repeatable (default: gains, speeds and thresholds)',
      repeated,
    )
    .option(
      '--budget <runs>',
      'simulated runs to spend (default: about a minute on two cores)',
      wholeFrom(30, 10_000_000),
    );
  addOutputFlags(addWorldFlags(addWorkersFlag(command)))
    .option('--out <file.json>', 'save the result, for --config')
    .option('--report <file.html>', "a page with the search's progress, and a map of the first two parameters")
    .addHelpText('after', '\nCtrl-C keeps the best so far. Exit code: 0, or 1 if nothing finishes, or 2 for bad input.')
    .action(tune);
}

async function tune(flags: TuneFlags): Promise<void> {
  const output = new Output(flags);
  const inputs = inputFilesOf(flags).filter((name) => name !== flags.config || !/\.json$/i.test(name ?? ''));
  const files = new OutputFiles({ out: flags.out, report: flags.report }, inputs);
  const layers = await loadLayers(flags);
  const scenarios = (await loadScenarios(flags, layers)).map(({ scenario }) => scenario);
  const parameters = loadParameters(
    '--param',
    flags.param?.flatMap((list) => list.split(',')) ?? defaultParameters(scenarios),
    scenarios[0],
  );
  const budget = flags.budget ?? defaultBudget(scenarios);

  // npm passes Ctrl-C on, so it can arrive twice; every one is taken the same way.
  const interruption = new AbortController();
  process.on('SIGINT', () => interruption.abort());
  const bar = new ProgressBar(output);
  const { result, map } = await withTrialPool(scenarios, flags.workers, async (evaluate) => {
    const tuner = new Tuner({ scenarios, parameters, budget }, evaluate, interruption.signal);
    tuner.progress$.subscribe(({ stage, runs, lapSeconds }) =>
      bar.update(
        runs / budget,
        `${stage}, ${runs} runs${lapSeconds === null ? '' : `, leader ${lapSeconds.toFixed(2)} s`}`,
      ),
    );
    const result = await tuner.run();
    if (!flags.report || result.interrupted || parameters.length < 2) return { result, map: null };
    const [x, y] = parameters;
    const request = {
      x,
      y,
      steps: 9,
      runsPerCell: 3,
      trackCount: scenarios.length,
      seed: scenarios[0].seed,
      values: result.best.values,
    };
    return { result, map: await sweep(request, evaluate) };
  });
  bar.clear();

  const title = scenarios.map(({ track }) => track.name).join(', ');
  const hasFinished = result.best.finishRate > 0;
  files.save({
    out: hasFinished
      ? () =>
          writeConfigJson(
            withValues(resolveSettings(layers), result.improved ? result.best.values : {}),
            `Tuned for ${title}`,
            setUpValues(scenarios[0].settings),
          )
      : null,
    report: () => reportHtml({ kind: 'tune', title, result, sweep: map }),
  });
  const saved = flags.out ? [hasFinished ? `Saved as ${printable(flags.out)}.` : 'No config was saved.'] : [];
  output.answer(result, (style) => [...tuneSummary(style, result), ...saved], hasFinished);
}
