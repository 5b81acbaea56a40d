import os from 'node:os';
import type { Command } from 'commander';
import { ADDED_CONSTANTS } from '../../src/constants.js';
import { inContext, InputError } from '../../sim/input-error.js';
import { range } from '../../sim/numbers.js';
import { Random } from '../../sim/random.js';
import type { Scenario } from '../../sim/run/scenario.js';
import { parseParameter, sharesOf, valuesAt } from '../../sim/tune/parameters.js';
import { ConditionDealer, type Evaluate } from '../../sim/tune/trials.js';
import { LEAST_RUNS_PER_TRACK, type TuneRequest } from '../../sim/tune/tuner.js';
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

/** Times runs near the starting point, for a twentieth of the time. The first batches are slow, so only the last counts. */
export async function runsWithin(
  seconds: number,
  { scenarios, parameters, baseline }: Omit<TuneRequest, 'budget'>,
  evaluate: Evaluate,
): Promise<number> {
  const dealer = new ConditionDealer(scenarios.length, 0);
  const random = new Random(0);
  const nearby = () =>
    valuesAt(
      parameters,
      sharesOf(parameters, baseline).map((share) => share + 0.05 * random.signed()),
    );
  const startMs = performance.now();
  for (let jobs = os.availableParallelism(); ; jobs *= 2) {
    const batchMs = performance.now();
    const { length } = (
      await evaluate(range(jobs).map(() => ({ values: nearby(), conditions: dealer.deal(1) })))
    ).flat();
    const spentSeconds = (performance.now() - startMs) / 1000;
    if (spentSeconds < Math.max(seconds / 40, Math.min(1, seconds / 4))) continue;
    const runs = ((seconds - spentSeconds) * length * 1000) / (performance.now() - batchMs);
    return Math.max(LEAST_RUNS_PER_TRACK * scenarios.length, Number(runs.toPrecision(2)));
  }
}
