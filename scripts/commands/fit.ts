import type { Command } from 'commander';
import { ROBOTS } from '../../sim/catalog.js';
import {
  describeFit,
  FIGURE_HEADINGS,
  figureRows,
  isFromTimes,
  RECORDING_HEADINGS,
  recordingRows,
  WHAT_TIMES_LEAVE,
} from '../../sim/fit/result.js';
import { printable } from '../../sim/input-error.js';
import { fit } from '../../sim/jobs/fit.js';
import { DEFAULT_SEED } from '../../sim/run/scenario.js';
import { addCompiledFlags, compiledInputsOf, isCompiled, loadProgram } from '../flags/compiled.js';
import { loadEvidence, splitLap, type EvidenceFlags } from '../flags/evidence.js';
import { givenFlags } from '../flags/given.js';
import { repeated } from '../flags/parsers.js';
import { addWorkersFlag, type SearchFlags } from '../flags/search.js';
import { addTraceFlags } from '../flags/trace.js';
import { addWorldFlags, flaggedFigures, inputFilesOf, loadRobotFile } from '../flags/world.js';
import { OutputFiles } from '../io/output-files.js';
import { addOutputFlags, Output } from '../io/output.js';
import { threadPool } from '../io/pool.js';
import { ProgressBar } from '../io/progress.js';
import { reportHtml } from '../io/report.js';
import { typedCommand } from '../io/typed-command.js';
import { table, type Style } from '../text/style.js';

interface FitFlags extends EvidenceFlags, SearchFlags {
  out?: string;
}

const ONLY_FOR_FITTING = [
  ...['--trace', '--log', '--lap', '--robot', '--out', '--report', '--json', '--workers'],
  ...['--columns', '--marker-columns', '--time-column', '--time-unit', '--invert', '--full-scale'],
];

export function define(command: Command): void {
  command
    .description(
      "Estimate your robot's figures from what it did on the floor. Those in a --robot file count as measured.",
    )
    .optionsGroup('What you have (each repeatable):')
    .option('--trace <file>', 'a recorded trace of a lap', repeated)
    .option('--log <file>', 'a flash log, or its transfer', repeated)
    .option(
      '--lap <CONFIG=SECONDS>',
      'a stopwatch time, with the config that drove it; just SECONDS if that is --config, the stock values, or your own program',
      repeated,
    );
  addOutputFlags(addTraceFlags(addWorldFlags(addCompiledFlags(addWorkersFlag(command)))))
    .option('--out <robot.json>', 'save the robot, for --robot')
    .option('--report <file.html>', 'a page with the recordings over the robot before and after')
    .addHelpText('after', '\nExit code: 0, or 1 if no robot explains the data, or 2 for bad input.')
    .action(fitRobot);
}

async function fitRobot(flags: FitFlags, command: Command): Promise<void> {
  const output = new Output(flags);
  const inputs = [
    ...inputFilesOf(flags),
    ...compiledInputsOf(flags),
    ...(flags.trace ?? []),
    ...(flags.log ?? []),
    ...(flags.lap ?? []).map((lap) => splitLap(lap).config),
  ];
  const files = new OutputFiles({ out: flags.out, report: flags.report }, inputs);
  const choice = flags.robot ?? 'default';
  const { json, robot } = await loadRobotFile(choice);
  const exhibits = await loadEvidence(flags, robot);
  const program = isCompiled(flags) ? await loadProgram(flags, robot, output) : undefined;

  const bar = new ProgressBar(output);
  const fitting = {
    exhibits,
    json: choice === 'default' ? { name: 'fitted' } : json,
    isShipped: ROBOTS.has(choice),
    known: flaggedFigures(flags),
    seed: flags.seed ?? DEFAULT_SEED,
    memories: program?.memories,
  };
  const fitted = await fit(fitting, threadPool(flags.workers), (share) => bar.update(share, 'fitting'));
  bar.clear();
  const { result, overlays, robot: saved } = fitted;

  files.save({
    out: saved === null ? null : () => saved,
    report: () =>
      reportHtml({ kind: 'fit', title: exhibits.map(({ evidence }) => evidence.name).join(', '), result, overlays }),
  });
  const figureLines = (style: Style) =>
    isFromTimes(result) ? [WHAT_TIMES_LEAVE] : table(style, FIGURE_HEADINGS, figureRows(result), 'lrrll');
  output.answer(
    { ...result, builtWith: program?.builtWith },
    (style) => [
      style.bold((result.explained ? style.green : style.red)(printable(describeFit(result)))),
      ...(result.recordings.length > 0 ? ['', ...table(style, RECORDING_HEADINGS, recordingRows(result), 'll')] : []),
      ...(program?.builtWith ? ['', `Built with ${program.builtWith}.`] : []),
      ...(result.explained
        ? ['', ...figureLines(style), '', ...nextLines(flags, command)]
        : flags.out
          ? ['', 'No robot was saved.']
          : []),
    ],
    result.explained,
  );
}

function nextLines({ out, hex, sketch }: FitFlags, command: Command): string[] {
  if (out === undefined) return ['Add --out mine.json to save this robot, and then tune with --robot mine.json.'];
  const same = givenFlags(command, ONLY_FOR_FITTING).flat();
  const [job, more] = hex ? ['sim', []] : ['tune', sketch ? ['--param', 'NAME=LOW:HIGH'] : ['--out', 'tuned.json']];
  return [`Saved as ${printable(out)}. Next:`, `  ${printable(typedCommand(job, [...same, '--robot', out, ...more]))}`];
}
