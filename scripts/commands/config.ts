import type { Command } from 'commander';
import { completeHeader, editedHeader } from '../../sim/export/header.js';
import { printable } from '../../sim/input-error.js';
import { plural } from '../../sim/numbers.js';
import { resolveSettings } from '../../sim/settings/resolve.js';
import { formatValue } from '../../sim/settings/values.js';
import { SIZE_LIMITS } from '../../sim/size-limits.js';
import { decodeText } from '../../sim/text/encoding.js';
import { CONSTANT_NAMES } from '../../src/constants.js';
import { addSettingsFlags, loadLayers, type SettingsFlags } from '../flags/settings.js';
import { readFile } from '../io/files.js';
import { OutputFiles } from '../io/output-files.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { describeFirmware } from '../text/run.js';
import { field, table } from '../text/style.js';

interface ConfigFlags extends SettingsFlags, OutputFlags {
  into?: string;
  out?: string;
}

export function define(command: Command): void {
  command.description('Show the settings in force, or write them as a config.h.');
  addOutputFlags(
    addSettingsFlags(command.command('show').description('Each effective value, and where it came from.')),
  ).action(show);
  addOutputFlags(addSettingsFlags(command.command('export').description('Write a config.h.')))
    .option('--into <config.h>', 'start from this header, and change only the values that you set')
    .option('--out <file>', 'where to write (default: standard output); name the --into file to replace it')
    .action(exportHeader);
}

async function show(flags: ConfigFlags): Promise<void> {
  const settings = resolveSettings(await loadLayers(flags));
  const { effective, sources, warnings, variant } = settings;
  new Output(flags).answer({ ...effective, firmware: variant, sources, warnings }, (style) => {
    const source = (text: string) => (text === 'default' ? style.dim(text) : printable(text));
    const rows = CONSTANT_NAMES.map((name) => [name, formatValue(name, effective[name]), source(sources[name])]);
    return [
      field(style, 'Firmware', describeFirmware(settings)),
      '',
      ...table(style, ['Constant', 'Value', 'From'], rows, 'lrl'),
    ];
  });
}

async function exportHeader(flags: ConfigFlags): Promise<void> {
  const output = new Output(flags);
  const files = new OutputFiles({ out: flags.out }, flags.out === flags.into ? [] : [flags.config]);
  const layers = await loadLayers(flags);
  const { into } = flags;
  const { settings, bytes, changes, ...edit } =
    into === undefined
      ? completeHeader(layers)
      : readFile(into, SIZE_LIMITS.config, (bytes) => editedHeader(bytes, into, layers));
  const warnings = [...settings.warnings, ...edit.warnings];
  files.save({ out: () => bytes });
  if (flags.out === undefined && !flags.json) {
    output.warn(warnings);
    return void process.stdout.write(bytes);
  }
  output.answer({ changes, warnings, ...(flags.out === undefined && { header: decodeText(bytes) }) }, () => [
    `Wrote ${printable(flags.out ?? '')}${flags.into === undefined ? '.' : `, with ${plural(changes.length, 'value')} changed.`}`,
    ...changes.map(({ name, line, from, to }) => `  line ${line}: ${name} ${printable(from)} -> ${to}`),
  ]);
}
