import type { Command } from 'commander';
import { sweep, writeSweepCsv } from '../../sim/tune/sweep.js';
import { wholeFrom } from '../flags/parsers.js';
import { addWorkersFlag, loadParameters, type SearchFlags } from '../flags/search.js';
import { loadLayers } from '../flags/settings.js';
import { addWorldFlags, inputFilesOf, loadScenarios } from '../flags/world.js';
import { OutputFiles } from '../io/output-files.js';
import { addOutputFlags, Output } from '../io/output.js';
import { ProgressBar } from '../io/progress.js';
import { reportHtml } from '../io/report.js';
import { sweepSummary } from '../text/tune.js';
import { titleOf } from '../../sim/jobs/tune.js';
import { threadPool } from '../io/pool.js';

interface SweepFlags extends SearchFlags {
  x: string;
  y: string;
  steps: number;
  runs: number;
  csv?: string;
}

export function define(command: Command): void {
  command
    .description('Map lap time and failure over two parameters.')
    .optionsGroup('Sweep:')
    .option('--x <NAME[=LOW:HIGH]>', 'kp, ki, kd, alpha or a constant', 'kp')
    .option('--y <NAME[=LOW:HIGH]>', 'the other parameter', 'kd')
    .option('--steps <count>', 'values on each axis', wholeFrom(2, 100), 9)
    .option('--runs <count>', 'runs for each cell and track', wholeFrom(1, 1000), 6);
  addOutputFlags(addWorldFlags(addWorkersFlag(command)))
    .option('--csv <file>', 'write the map as CSV')
    .option('--report <file.html>', 'a page with the map')
    .action(async (flags: SweepFlags) => {
      const output = new Output(flags);
      const files = new OutputFiles({ csv: flags.csv, report: flags.report }, inputFilesOf(flags));
      const scenarios = (await loadScenarios(flags, await loadLayers(flags))).map(({ scenario }) => scenario);
      const [x, y] = loadParameters('--x and --y', [flags.x, flags.y], scenarios[0]);
      const request = {
        x,
        y,
        steps: flags.steps,
        runsPerCell: flags.runs,
        trackCount: scenarios.length,
        seed: scenarios[0].seed,
      };
      const bar = new ProgressBar(output);
      const map = await threadPool(flags.workers)({ kind: 'trials', scenarios }, (evaluate) =>
        sweep(request, evaluate, (share) => bar.update(share, 'sweeping')),
      );
      bar.clear();
      const title = titleOf(scenarios);
      files.save({
        csv: () => writeSweepCsv(map),
        report: () => reportHtml({ kind: 'tune', title, result: null, sweep: map }),
      });
      const hasFinished = map.cells.some((cell) => cell.finishRate > 0);
      output.answer(
        { ...map, warnings: scenarios[0].settings.warnings },
        (style) => sweepSummary(style, map),
        hasFinished,
      );
    });
}
