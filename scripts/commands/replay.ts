import path from 'node:path';
import type { Command } from 'commander';
import type { TraceOptions } from '../../sim/replay/layout.js';
import { Replay } from '../../sim/replay/replay.js';
import { traceHead, traceLine } from '../../sim/replay/trace-writer.js';
import { Trace } from '../../sim/replay/trace.js';
import { recordReplay } from '../../sim/report/replay-recorder.js';
import { packSeries } from '../../sim/report/series.js';
import { wholeFrom } from '../flags/parsers.js';
import { addSettingsFlags, loadLayers, type SettingsFlags } from '../flags/settings.js';
import { addTraceFlags } from '../flags/trace.js';
import { withFile } from '../io/files.js';
import { OutputFiles } from '../io/output-files.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { reportHtml } from '../io/report.js';
import { rereadable, Spool } from '../io/spool.js';
import { replaySummary } from '../text/replay.js';

interface ReplayFlags extends SettingsFlags, TraceOptions, OutputFlags {
  out?: string;
  report?: string;
}

export function define(command: Command): void {
  command
    .description('Feed a recorded sensor trace to the firmware, and compare its outputs.')
    .argument('<trace>', 'the file, or - for standard input');
  addSettingsFlags(command).option('--laps <count>', 'laps after which the firmware stops', wholeFrom(1, 255));
  addOutputFlags(addTraceFlags(command))
    .option('--out <file.csv>', 'write a clean trace with the replayed outputs')
    .option('--report <file.html>', 'a page with recorded against replayed outputs')
    .addHelpText('after', '\nExit code: 0 if nothing differs, 1 if the replay diverges, 2 for bad input.')
    .action(replayTrace);
}

async function replayTrace(name: string, flags: ReplayFlags): Promise<void> {
  const files = new OutputFiles({ out: flags.out, report: flags.report }, [name, flags.config]);
  const layers = await loadLayers(flags);
  const replay = withFile(name, () => new Replay(new Trace(rereadable(name), flags), layers));
  const written = new Spool();
  if (flags.out) {
    written.append(traceHead(replay.settings, replay.calibration));
    replay.rows$.subscribe(({ replayed }) => written.append(traceLine(replayed)));
  }
  const recording = flags.report ? recordReplay(replay) : null;
  const result = withFile(name, () => replay.run());
  files.save({
    out: () => written,
    report:
      recording &&
      (() => reportHtml({ kind: 'replay', title: path.basename(name), result, series: packSeries(recording()) })),
  });
  new Output(flags).answer(result, (style) => replaySummary(style, replay.settings, result), result.mismatches === 0);
}
