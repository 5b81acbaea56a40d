import type { Command } from 'commander';
import { ROBOTS } from '../../sim/catalog.js';
import type { Experimenter } from '../../sim/fit/evidence.js';
import {
  describeFit,
  FIGURE_HEADINGS,
  figureRows,
  RECORDING_HEADINGS,
  recordingRows,
  writeFittedRobot,
} from '../../sim/fit/result.js';
import { inContext, printable } from '../../sim/input-error.js';
import { DEFAULT_SEED } from '../../sim/run/scenario.js';
import { parseJson } from '../../sim/text/json.js';
import { loadEvidence, splitLap, STOCK_CONFIG, type EvidenceFlags } from '../flags/evidence.js';
import { readNamed } from '../flags/named.js';
import { repeated } from '../flags/parsers.js';
import { addWorkersFlag, type SearchFlags } from '../flags/search.js';
import { addTraceFlags } from '../flags/trace.js';
import { addWorldFlags, flaggedFigures, inputFilesOf, robotFrom } from '../flags/world.js';
import { MEGABYTE } from '../io/files.js';
import { OutputFiles } from '../io/output-files.js';
import { addOutputFlags, Output } from '../io/output.js';
import { withPool } from '../io/pool.js';
import { ProgressBar } from '../io/progress.js';
import { reportHtml } from '../io/report.js';
import { table } from '../text/style.js';

interface FitFlags extends EvidenceFlags, SearchFlags {
  out?: string;
}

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
      `a stopwatch time, with the config that drove it; "${STOCK_CONFIG}" for none`,
      repeated,
    );
  addOutputFlags(addTraceFlags(addWorldFlags(addWorkersFlag(command))))
    .option('--out <robot.json>', 'save the robot, for --robot')
    .option('--report <file.html>', 'a page with the recordings over the robot before and after')
    .addHelpText('after', '\nExit code: 0, or 1 if no robot explains the data, or 2 for bad input.')
    .action(fit);
}

async function fit(flags: FitFlags): Promise<void> {
  const output = new Output(flags);
  const inputs = [
    ...inputFilesOf(flags),
    ...(flags.trace ?? []),
    ...(flags.log ?? []),
    ...(flags.lap ?? []).map((lap) => splitLap(lap).config),
  ];
  const files = new OutputFiles({ out: flags.out, report: flags.report }, inputs);
  const choice = flags.robot ?? 'default';
  const { text, name } = readNamed('--robot', choice, ROBOTS, MEGABYTE);
  const json = inContext(choice, () => parseJson(text)) as object;
  const robot = await robotFrom(choice, json, name);
  const flagged = Object.entries(flaggedFigures(flags)).filter(([, value]) => value !== undefined);
  // A shipped robot's figures are assumptions, and those that an earlier fit gave ranges are estimates.
  const measured = [
    ...(ROBOTS.has(choice) ? [] : Object.keys(json).filter((key) => !(key in robot.ranges))),
    ...flagged.map(([figure]) => figure),
  ];
  const { evidence, warnings } = await loadEvidence(flags, robot);

  // This loads mathjs, which `--help` should not wait for.
  const { Fitter } = await import('../../sim/fit/fitter.js');
  const bar = new ProgressBar(output);
  const plans = evidence.map(({ kind, scenario }) => ({ kind, scenario }));
  const { result, overlays } = await withPool('fit', plans, flags.workers, async (experiment: Experimenter) => {
    const fitter = new Fitter({ evidence, measured, seed: flags.seed ?? DEFAULT_SEED }, experiment);
    fitter.progress$.subscribe((share) => bar.update(share, 'fitting'));
    return { result: await fitter.run(), overlays: fitter.overlays };
  });
  bar.clear();
  result.warnings.unshift(...warnings);

  const given = { ...(choice === 'default' ? { name: 'fitted' } : json), ...Object.fromEntries(flagged) };
  files.save({
    out: result.explained ? () => writeFittedRobot(given, result) : null,
    report: () => reportHtml({ kind: 'fit', title: evidence.map((one) => one.name).join(', '), result, overlays }),
  });
  output.answer(
    result,
    (style) => [
      style.bold((result.explained ? style.green : style.red)(printable(describeFit(result)))),
      ...(result.recordings.length > 0 ? ['', ...table(style, RECORDING_HEADINGS, recordingRows(result), 'll')] : []),
      ...(result.explained ? ['', ...table(style, FIGURE_HEADINGS, figureRows(result), 'lrrll')] : []),
      ...(flags.out ? ['', result.explained ? `Saved as ${printable(flags.out)}.` : 'No robot was saved.'] : []),
    ],
    result.explained,
  );
}
