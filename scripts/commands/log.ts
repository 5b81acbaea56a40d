import { Option, type Command } from 'commander';
import path from 'node:path';
import { LOG_TABLES, writeLogCsv } from '../../sim/log/csv.js';
import { decodeLog } from '../../sim/log/decode.js';
import { SIZE_LIMITS } from '../../sim/size-limits.js';
import { readFile } from '../io/files.js';
import { OutputFiles } from '../io/output-files.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { reportHtml } from '../io/report.js';
import { logSummary } from '../text/log.js';

interface LogFlags extends OutputFlags {
  csv?: string;
  table: (typeof LOG_TABLES)[number];
  report?: string;
}

export function define(command: Command): void {
  addOutputFlags(
    command
      .description('Read a flash image, an avrdude dump of flash or EEPROM, or a captured serial transfer.')
      .argument('<file>', 'the log, or - for standard input'),
  )
    .option('--csv <file>', 'write a table as CSV')
    .addOption(new Option('--table <name>', 'the table for --csv').choices(LOG_TABLES).default('samples'))
    .option('--report <file.html>', 'a page with the samples plotted')
    .addHelpText('after', '\nExit code: 0 if the log is undamaged, 1 if it is damaged, 2 for bad input.')
    .action((file: string, flags: LogFlags) => {
      const files = new OutputFiles({ csv: flags.csv, report: flags.report }, [file]);
      const log = readFile(file, SIZE_LIMITS.log, decodeLog);
      files.save({
        csv: () => writeLogCsv(log, flags.table),
        report: () => reportHtml({ kind: 'log', title: path.basename(file), log }),
      });
      new Output(flags).answer(log, (style) => logSummary(style, log), log.damage.length === 0);
    });
}
