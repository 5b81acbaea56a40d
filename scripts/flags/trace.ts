import { Option, type Command } from 'commander';
import { MS_PER_UNIT } from '../../sim/replay/column-names.js';
import { columnList, numberFrom } from './parsers.js';

export function addTraceFlags(command: Command): Command {
  return command
    .optionsGroup('Reading the trace (columns are counted from 1, or named):')
    .option('--columns <list>', 'the six line sensors, left to right, such as 4-9', columnList(6))
    .option('--marker-columns <list>', 'the left and the right marker sensor', columnList(2))
    .option('--time-column <column>', 'the time')
    .addOption(new Option('--time-unit <unit>', "the time's unit").choices(Object.keys(MS_PER_UNIT)))
    .option('--invert', 'white reads high')
    .option('--full-scale <reading>', 'the highest possible reading (default: 1023)', numberFrom(0.001, 2 ** 32));
}
