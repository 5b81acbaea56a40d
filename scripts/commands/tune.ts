import { Option, type Command } from 'commander';
import { InputError, printable } from '../../sim/input-error.js';
import type { Scenario } from '../../sim/run/scenario.js';
import { findConflicts } from '../../sim/settings/checks.js';
import { setUpValues, writeConfigJson } from '../../sim/settings/config-writer.js';
import { resolveSettings, withValues } from '../../sim/settings/resolve.js';
import { defaultParameters, type Values } from '../../sim/tune/parameters.js';
import type { TuneResult } from '../../sim/tune/result.js';
import { sweep } from '../../sim/tune/sweep.js';
import { countsAsFinish, type Evaluate } from '../../sim/tune/trials.js';
import { DEFAULT_RUNS_PER_TRACK, LEAST_RUNS_PER_TRACK, Tuner, type TuneRequest } from '../../sim/tune/tuner.js';
import { addCompiledFlags, compiledInputsOf, compiledScenarioBuilder, refuseCompiledFlags } from '../flags/hex.js';
import { numberFrom, repeated, wholeFrom } from '../flags/parsers.js';
import { addWorkersFlag, loadParameters, runsWithin, type SearchFlags } from '../flags/search.js';
import { loadLayers } from '../flags/settings.js';
import { UserSketch, type SketchFlags } from '../flags/sketch.js';
import { addWorldFlags, inputFilesOf, loadScenarios } from '../flags/world.js';
import { isWithin, withScratchFolder } from '../io/folder.js';
import { OutputFiles } from '../io/output-files.js';
import { addOutputFlags, Output } from '../io/output.js';
import { withPool, withTrialPool } from '../io/pool.js';
import { ProgressBar } from '../io/progress.js';
import { reportHtml } from '../io/report.js';
import { changeSummary, tuneSummary } from '../text/tune.js';

interface TuneFlags extends SearchFlags, SketchFlags {
  param?: string[];
  budget?: number;
  seconds?: number;
}

type Search = Omit<TuneRequest, 'budget'>;

const DEFAULT_SKETCH_SECONDS = 600;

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
      `simulated runs to spend (default: ${DEFAULT_RUNS_PER_TRACK} a track)`,
      wholeFrom(LEAST_RUNS_PER_TRACK, 10_000_000),
    )
    .addOption(
      new Option('--seconds <number>', `or about this much time (default for a sketch: ${DEFAULT_SKETCH_SECONDS})`)
        .argParser(numberFrom(1, 86_400))
        .conflicts('budget'),
    );
  addWorkersFlag(command)
    .optionsGroup('Your own sketch:')
    .option('--sketch <folder>', 'tune the #defines, constants or globals that --param names, in a copy of this')
    .option(
      '--build <command>',
      'what builds the folder {sketch} into the file {hex} (default: scripts/build/sketch.sh)',
    )
    .option('--force', 'let --out overwrite files that you changed');
  addOutputFlags(addWorldFlags(addCompiledFlags(command)))
    .option('--out <file.json|folder>', 'save the result: a file for --config, or the tuned copy of a sketch')
    .option('--report <file.html>', "a page with the search's progress, and a map of the first two parameters")
    .addHelpText('after', '\nCtrl-C keeps the best so far. Exit code: 0, or 1 if nothing finishes, or 2 for bad input.')
    .action((flags: TuneFlags) => (flags.sketch === undefined ? tunePort(flags) : tuneSketch(flags.sketch, flags)));
}

async function tunePort(flags: TuneFlags): Promise<void> {
  const output = new Output(flags);
  refuseCompiledFlags(flags, '--sketch');
  if (flags.build !== undefined) throw new InputError('--build goes with --sketch.');
  const inputs = inputFilesOf(flags).filter((name) => name !== flags.config || !/\.json$/i.test(name ?? ''));
  const files = new OutputFiles({ out: flags.out, report: flags.report }, inputs);
  const layers = await loadLayers(flags);
  const scenarios = (await loadScenarios(flags, layers)).map(({ scenario }) => scenario);
  const [{ settings, seed }] = scenarios;
  const parameters = loadParameters('--param', parameterTexts(flags) ?? defaultParameters(scenarios), scenarios[0]);
  const baseline = Object.fromEntries(parameters.map(({ name }) => [name, settings.effective[name]]));
  const { result, map } = await withTrialPool(scenarios, flags.workers, async (evaluate) => {
    const result = await search({ scenarios, parameters, baseline }, flags, evaluate, output);
    if (!flags.report || result.interrupted || parameters.length < 2) return { result, map: null };
    const [x, y] = parameters;
    const request = { x, y, steps: 9, runsPerCell: 3, trackCount: scenarios.length, seed, values: result.best.values };
    return { result, map: await sweep(request, evaluate) };
  });
  result.warnings.unshift(...settingsWarnings(scenarios[0], result.best.values));

  const title = titleOf(scenarios);
  const hasFinished = result.best.finishRate > 0;
  const tuned = withValues(resolveSettings(layers), result.improved ? result.best.values : {});
  files.save({
    out: hasFinished ? () => writeConfigJson(tuned, `Tuned for ${title}`, setUpValues(settings)) : null,
    report: () => reportHtml({ kind: 'tune', title, result, sweep: map }),
  });
  const saved = flags.out ? [hasFinished ? `Saved as ${printable(flags.out)}.` : 'No config was saved.'] : [];
  output.answer(result, (style) => [...tuneSummary(style, result), ...saved], hasFinished);
}

async function tuneSketch(folder: string, flags: TuneFlags): Promise<void> {
  const output = new Output(flags);
  const { out, report, bootloader, eepromIn } = flags;
  if (report !== undefined && isWithin(report, folder))
    throw new InputError("--report must be outside the sketch's own folder, which is never changed.");
  const files = new OutputFiles({ report }, [...inputFilesOf(flags), ...compiledInputsOf(flags)]);
  const sketch = new UserSketch(folder, parameterTexts(flags) ?? [], flags);
  const scenarios = (await loadScenarios(flags, await loadLayers(flags), compiledScenarioBuilder(flags))).map(
    ({ scenario }) => scenario,
  );
  const request = { scenarios, parameters: sketch.parameters, baseline: sketch.values.current };
  const result = await withScratchFolder(async (scratch) => {
    output.log('info', 'Checking that the sketch builds, and that each parameter changes it.');
    const workerData = { scenarios, build: await sketch.checkedBuild(scratch), memoryFlags: { bootloader, eepromIn } };
    const effort = flags.budget === undefined ? { seconds: DEFAULT_SKETCH_SECONDS, ...flags } : flags;
    return withPool('sketch', workerData, flags.workers, (evaluate: Evaluate) =>
      search(request, effort, evaluate, output),
    );
  });
  result.warnings.unshift(...scenarios[0].settings.warnings);
  const hasFinished = result.best.finishRate > 0;
  if (!hasFinished)
    result.warnings.push(
      '`sim --hex` on the built sketch says why a run fails. A sketch that never stops needs --no-stop.',
    );

  const changedLines = sketch.values.changedLines(result.best.values);
  if (out !== undefined && hasFinished) sketch.save(out, result.best.values);
  files.save({ report: () => reportHtml({ kind: 'tune', title: titleOf(scenarios), result, sweep: null }) });
  const saved =
    out === undefined ? [] : [hasFinished ? `The tuned copy is in ${printable(out)}.` : 'No copy was saved.'];
  output.answer(
    { ...result, changedLines },
    (style) => [...tuneSummary(style, result), ...changeSummary(style, changedLines), ...saved],
    hasFinished,
  );
}

async function search(
  request: Search,
  { budget: given, seconds }: TuneFlags,
  evaluate: Evaluate,
  output: Output,
): Promise<TuneResult> {
  // npm passes Ctrl-C on, so it can arrive twice; every one is taken the same way.
  const interruption = new AbortController();
  process.on('SIGINT', () => interruption.abort());
  const budget =
    given ??
    (seconds ? await runsWithin(seconds, request, evaluate) : DEFAULT_RUNS_PER_TRACK * request.scenarios.length);
  const bar = new ProgressBar(output);
  const tuner = new Tuner({ ...request, budget }, evaluate, interruption.signal);
  tuner.progress$.subscribe(({ stage, runs, lapSeconds }) =>
    bar.update(
      runs / budget,
      `${stage}, ${runs} runs${lapSeconds === null ? '' : `, leader ${lapSeconds.toFixed(2)} s`}`,
    ),
  );
  return tuner.run().finally(() => bar.clear());
}

const parameterTexts = ({ param }: TuneFlags) => param?.flatMap((list) => list.split(','));
const titleOf = (scenarios: Scenario[]) => scenarios.map(({ track }) => track.name).join(', ');

function settingsWarnings(scenario: Scenario, values: Values): string[] {
  const { settings } = scenario;
  // Conflicts among the starting values may have been tuned away.
  const outdated = findConflicts(settings.effective, settings.config.quirks);
  return [
    ...new Set([
      ...settings.warnings.filter((warning) => !outdated.includes(warning)),
      ...withValues(settings, values).warnings,
    ]),
    ...(countsAsFinish(scenario, 'overran')
      ? ['The original firmware stops only at a later mark, so a lap that overran counts as finished here.']
      : []),
  ];
}
