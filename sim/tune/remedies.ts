/** No search of gains makes up for a wrong threshold, so what is known to cure the start's failures is tried first. */
import { commonest } from '../numbers.js';
import type { Cause } from '../run/result.js';
import type { Values } from './parameters.js';
import type { TryOut } from './race.js';
import { hasFailed, type Condition, type Trial } from './trials.js';

export interface KnownRemedy {
  summary: string;
  values: Values;
}

export interface Remedies {
  /** For faults that show in the settings, even if only on some of the robots that the ranges allow. */
  certain: KnownRemedy[];
  /** The likeliest first. */
  forCause(cause: Cause, applied: Values): KnownRemedy[];
}

const failuresIn = (trials: Trial[]) => trials.filter(hasFailed).length;

/** Returns those that helped. `start` is how the starting values did on these conditions. */
export async function helpfulRemedies(
  remedies: Remedies,
  start: { values: Values; conditions: Condition[]; trials: Trial[] },
  tryOut: TryOut,
  canAfford: (runs: number) => boolean,
): Promise<KnownRemedy[]> {
  const kept: KnownRemedy[] = [];
  let { values, trials } = start;
  const run = async (remedy: KnownRemedy, conditions: Condition[]) =>
    (await tryOut(conditions.map((one) => ({ values: { ...values, ...remedy.values }, conditions: [one] })))).flat();
  const keepIfFewer = async (remedy: KnownRemedy, thanFailures: number) => {
    const tried = await run(remedy, start.conditions);
    if (failuresIn(tried) >= thanFailures) return;
    kept.push(remedy);
    [values, trials] = [{ ...values, ...remedy.values }, tried];
  };

  // These few days may not show a certain fault, so its cure need only do no harm.
  for (const remedy of remedies.certain) await keepIfFewer(remedy, failuresIn(trials) + 1);

  // A start that mostly finishes is enough for the search, which finds better speeds and gains than any remedy.
  const mostlyFails = () => 2 * failuresIn(trials) > trials.length;
  const cause = commonest(trials.filter(hasFailed).map((trial) => trial.cause));
  for (const remedy of cause && mostlyFails() ? remedies.forCause(cause, values) : []) {
    if (!mostlyFails() || !canAfford(1 + trials.length)) break;
    const failedOn = start.conditions[trials.findIndex(hasFailed)];
    if (failuresIn(await run(remedy, [failedOn])) === 0) await keepIfFewer(remedy, trials.length / 2);
  }
  return kept;
}
