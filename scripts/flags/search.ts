import type { Command } from 'commander';
import { ADDED_CONSTANTS } from '../../src/constants.js';
import { inContext, InputError } from '../../sim/input-error.js';
import type { Scenario } from '../../sim/run/scenario.js';
import { parseParameter } from '../../sim/tune/parameters.js';
import type { OutputFlags } from '../io/output.js';
import { wholeFrom } from './parsers.js';
import type { WorldFlags } from './world.js';

/** What `tune` and `sweep` share. */
export interface SearchFlags extends WorldFlags, OutputFlags {
  workers?: number;
  report?: string;
}

export function addWorkersFlag(command: Command): Command {
  return command.option(
    '--workers <count>',
    'threads (default: one a core); the result is the same',
    wholeFrom(1, 256),
  );
}

export function loadParameters(
  flag: string,
  texts: readonly string[],
  { settings }: Scenario,
): ReturnType<typeof parseParameter>[] {
  return inContext(flag, () => {
    const parameters = texts.map(parseParameter);
    refuseRepeats(parameters.map(({ name }) => name));
    for (const { name } of parameters) {
      if (settings.variant === 'original' && ADDED_CONSTANTS.includes(name))
        throw new InputError(`the original firmware has no ${name}.`);
    }
    return parameters;
  });
}

export function refuseRepeats(names: readonly string[]): void {
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated) throw new InputError(`${repeated} is given twice.`);
}
