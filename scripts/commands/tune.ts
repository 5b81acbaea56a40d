import { Option, type Command } from 'commander';
import { InputError, printable } from '../../sim/input-error.js';
import {
  defaultBudget,
  describeProgress,
  search,
  timedLayers,
  titleOf,
  tuneFirmware,
  tuningLayers,
} from '../../sim/jobs/tune.js';
import type { Watcher } from '../../sim/jobs/watcher.js';
import type { Scenario } from '../../sim/run/scenario.js';
import type { Effort } from '../../sim/tune/allowance.js';
import { refuseDeadParameters } from '../../sim/tune/dead-parameters.js';
import { defaultParameters } from '../../sim/tune/parameters.js';
import { BOLD_RATE, describeFinished, type TuneResult } from '../../sim/tune/result.js';
import type { Evaluate } from '../../sim/tune/trials.js';
import { DEFAULT_RUNS_PER_TRACK, LEAST_RUNS_PER_TRACK, type TuneProgress } from '../../sim/tune/tuner.js';
import {
  addCompiledFlags,
  buildPlanOf,
  builtWith,
  compiledInputsOf,
  compiledScenarioBuilder,
  isCompiled,
  type CompiledFlags,
} from '../flags/compiled.js';
import { numberFrom, repeated, wholeFrom } from '../flags/parsers.js';
import { addWorkersFlag, loadParameters, type SearchFlags } from '../flags/search.js';
import { loadLayers } from '../flags/settings.js';
import { UserSketch, type CopyFlags } from '../flags/sketch.js';
import { addWorldFlags, inputFilesOf, loadRobot, loadScenarios } from '../flags/world.js';
import { isWithin, withScratchFolder } from '../io/folder.js';
import { OutputFiles } from '../io/output-files.js';
import { addOutputFlags, Output } from '../io/output.js';
import { threadPool, withPool } from '../io/pool.js';
import { interruption } from '../io/program.js';
import { ProgressBar } from '../io/progress.js';
import { reportHtml } from '../io/report.js';
import { typedCommand } from '../io/typed-command.js';
import type { SketchWork } from '../sketch/sketch-worker.js';
import { changeSummary, tuneSummary } from '../text/tune.js';

interface TuneFlags extends SearchFlags, CompiledFlags, CopyFlags {
  param?: string[];
  learn?: boolean;
  budget?: number;
  seconds?: number;
}

const DEFAULT_SKETCH_SECONDS = 600;

export function define(command: Command): void {
  command
    .description('Search for the fastest gains and speeds that finish reliably. Repeat --track to tune for several.')
    .optionsGroup('Search:')
    .option(
      '--param <NAME[=LOW:HIGH]>',
      "kp, ki, kd, alpha or a constant, or a sketch's #define or global; repeatable (default: gains, speeds and thresholds)",
      repeated,
    )
    .addOption(
      new Option('--learn', 'let the robot learn the course on its first lap, and tune the laps after it').conflicts([
        'sketch',
        'hex',
      ]),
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
  addOutputFlags(addWorldFlags(addCompiledFlags(addWorkersFlag(command), false)))
    .option('--force', 'let --out overwrite files of a sketch that you changed')
    .option('--out <file.json|folder>', 'save the result: a file for --config, or the tuned copy of a sketch')
    .option('--report <file.html>', "a page with the search's progress, and a map of the first two parameters")
    .addHelpText('after', '\nCtrl-C keeps the best so far. Exit code: 0, or 1 if nothing finishes, or 2 for bad input.')
    .action((flags: TuneFlags) => (isCompiled(flags) ? tuneSketch(flags.sketch ?? '', flags) : tunePort(flags)));
}

async function tunePort(flags: TuneFlags): Promise<void> {
  const output = new Output(flags);
  const inputs = inputFilesOf(flags).filter((name) => name !== flags.config || !/\.json$/i.test(name ?? ''));
  const files = new OutputFiles({ out: flags.out, report: flags.report }, inputs);
  const robot = await loadRobot(flags.robot ?? 'default');
  const timed = flags.config === undefined ? timedLayers(robot) : [];
  const layers = tuningLayers([...timed, ...(await loadLayers(flags))], flags.learn);
  const scenarios = (await loadScenarios(flags, layers, undefined, robot)).map(({ scenario }) => scenario);
  const parameters = loadParameters('--param', parameterTexts(flags) ?? defaultParameters(scenarios), scenarios[0]);
  const effort = effortOf({ budget: flags.seconds ? undefined : defaultBudget(scenarios), ...flags });
  const tuning = { scenarios, layers, parameters, effort, withMap: flags.report !== undefined };
  const { result, config, map } = await watched(output, (watcher) =>
    tuneFirmware(tuning, threadPool(flags.workers), watcher),
  );

  files.save({
    out: config === null ? null : () => config,
    report: () => reportHtml({ kind: 'tune', title: titleOf(scenarios), result, sweep: map }),
  });
  const start = scenarios[0].settings.effective.LEARNS_COURSE
    ? ['These are racing laps. The first run learns the course, slowly; every run after it races.']
    : timed.length > 0
      ? [`Before is the config that you timed at ${robot.timed?.seconds} s.`]
      : [];
  const saved = (out: string) =>
    config === null
      ? ['No config was saved.']
      : [`Saved as ${printable(out)}${caveat(result)}. To flash it:`, `  ${nextStep(out, scenarios[0])}`];
  output.answer(
    result,
    (style) => [...tuneSummary(style, result), ...start, ...(flags.out ? ['', ...saved(flags.out)] : [])],
    config !== null,
  );
}

async function tuneSketch(name: string, flags: TuneFlags): Promise<void> {
  const output = new Output(flags);
  const { out, report, bootloader, eepromIn, lockBits, highFuse } = flags;
  const sketch = new UserSketch(name, parameterTexts(flags) ?? [], flags);
  if (report !== undefined && isWithin(report, sketch.folder))
    throw new InputError("--report must be outside the sketch's own folder, which is never changed.");
  const files = new OutputFiles({ report }, [...inputFilesOf(flags), ...compiledInputsOf(flags)]);
  const loaded = await loadScenarios(flags, await loadLayers(flags), compiledScenarioBuilder(flags));
  const scenarios = loaded.map(({ scenario }) => scenario);
  const plan = buildPlanOf(sketch.source, flags, scenarios[0].robot);
  const { parameters } = sketch;
  const request = { scenarios, parameters, baseline: sketch.values.current, effort: effortOf(flags) };

  const result = await withScratchFolder((scratch) => {
    const names = parameters.map((parameter) => parameter.name);
    const work: SketchWork = {
      scenarios,
      plan,
      names,
      chipFlags: { bootloader, eepromIn, lockBits, highFuse },
      scratch,
    };
    return withPool('sketch', work, flags.workers, (evaluate: Evaluate) =>
      watched(output, async (watcher, bar) => {
        bar.say(`Building with ${builtWith(plan)}, and checking that each parameter changes a run.`);
        await refuseDeadParameters({ ...request, trackCount: scenarios.length }, evaluate);
        return search(request, evaluate, watcher);
      }),
    );
  });
  result.warnings.unshift(...scenarios[0].settings.warnings);

  const hasFinished = result.best.finishRate > 0;
  if (!hasFinished) result.warnings.push('`sim --sketch` with the same robot and track looks for the cause.');
  const changedLines = sketch.values.changedLines(result.best.values);
  if (out !== undefined && hasFinished) sketch.save(out, result.best.values);
  files.save({ report: () => reportHtml({ kind: 'tune', title: titleOf(scenarios), result, sweep: null }) });
  const saved = (folder: string) =>
    hasFinished ? `The tuned copy is in ${printable(folder)}${caveat(result)}.` : 'No copy was saved.';
  output.answer(
    { ...result, changedLines, builtWith: builtWith(plan) },
    (style) => [
      ...tuneSummary(style, result),
      `Built with ${builtWith(plan)}.`,
      ...changeSummary(style, changedLines),
      ...(out === undefined ? [] : [saved(out)]),
    ],
    hasFinished,
  );
}

/** The time counts from when the command was typed. */
function effortOf({ budget, seconds = DEFAULT_SKETCH_SECONDS }: TuneFlags): Effort {
  const startMs = performance.timeOrigin;
  return budget === undefined ? { startMs, endMs: startMs + 1000 * seconds } : { runs: budget };
}

function watched<T>(output: Output, job: (watcher: Watcher<TuneProgress>, bar: ProgressBar) => Promise<T>): Promise<T> {
  const bar = new ProgressBar(output);
  const onProgress = (progress: TuneProgress) => bar.update(progress.share, describeProgress(progress));
  return job({ onProgress, signal: interruption() }, bar).finally(() => bar.clear());
}

const parameterTexts = ({ param }: TuneFlags) => param?.flatMap((list) => list.split(','));

const caveat = ({ best }: TuneResult) =>
  best.finishRate < BOLD_RATE ? `, though it finished only ${describeFinished(best.finished)} runs` : '';

const nextStep = (config: string, { settings }: Scenario) =>
  settings.variant === 'fixed'
    ? typedCommand('firmware', ['export', '--config', config, '--out', 'Tuned'])
    : typedCommand('config', ['export', '--config', config, '--into', 'config.h', '--out', 'config.h']);
