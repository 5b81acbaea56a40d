/** Spends runs only on the candidates that can still win. */
import { mean, range, sum } from '../numbers.js';
import type { Values } from './parameters.js';
import {
  BATTERY_FACTORS,
  batteryOnHardDay,
  FAILURE_COST,
  hasFailed,
  meanCost,
  type Condition,
  type Trial,
} from './trials.js';

export interface Candidate {
  values: Values;
  /** One for each day that it has been tried on, in the order of the days. Each holds a trial for each track. */
  days: Trial[][];
}

/** Tries each candidate on its conditions, and returns the trials in the same order. */
export type TryOut = (tries: { values: Values; conditions: Condition[] }[]) => Promise<Trial[][]>;

export const failuresOf = ({ days }: Candidate) => days.filter((day) => day.some(hasFailed)).length;

/**
 * Every candidate meets the same days, so that luck does not rank them. Days differ in pace, and not all candidates
 * have met them all, so each cost is first divided by what that day typically does to a lap. Each battery counts equally.
 */
function costsOf(candidates: readonly Candidate[]): number[] {
  const dayCosts = candidates.map(({ days }) => days.map((day) => (day.some(hasFailed) ? NaN : meanCost(day))));
  const paces = range(Math.max(...dayCosts.map((costs) => costs.length))).map(
    (day) => mean(dayCosts.map((costs) => costs[day] / costs[0]).filter(Number.isFinite)) || 1,
  );
  return candidates.map(({ days }, index) => {
    const failed = days.filter((day) => day.some(hasFailed));
    const paced = dayCosts[index].map((cost, day) => cost / paces[day]);
    const byBattery = BATTERY_FACTORS.map((battery) =>
      mean(paced.filter((_, day) => batteryOnHardDay(day) === battery)),
    );
    if (failed.length === 0) return mean(byBattery.filter(Number.isFinite));
    // The later a candidate first failed, and the further it got, the less wrong it is.
    return FAILURE_COST + sum(failed.map((day) => Math.max(...day.map(({ cost }) => cost)))) / days.length;
  });
}

/** Goes on until the best `places` candidates have each met every day, or have failed. */
export async function race(
  candidates: Candidate[],
  days: Condition[][],
  places: number,
  tryOut: TryOut,
  mayContinue: (runs: number) => boolean,
): Promise<void> {
  const contenders = () =>
    ranked(candidates)
      .slice(0, places)
      .filter((candidate) => candidate.days.length < days.length && failuresOf(candidate) === 0);
  const untried = candidates.filter((candidate) => candidate.days.length === 0);
  for (let field = untried.length > 0 ? untried : contenders(); field.length > 0; field = contenders()) {
    // Few candidates would leave cores idle, so one that has come far takes longer strides.
    const strides = field.map((candidate) =>
      days.slice(candidate.days.length, candidate.days.length + 1 + (candidate.days.length >> 1)),
    );
    if (field !== untried && !mayContinue(strides.flat(2).length)) return;
    const results = await tryOut(
      field.flatMap(({ values }, index) => strides[index].map((conditions) => ({ values, conditions }))),
    );
    field.forEach((candidate, index) => candidate.days.push(...results.splice(0, strides[index].length)));
  }
}

export function ranked(candidates: readonly Candidate[]): Candidate[] {
  const costs = costsOf(candidates);
  return range(candidates.length)
    .sort((first, second) => costs[first] - costs[second])
    .map((index) => candidates[index]);
}

/** In order. When runs give out, one that has come through many days is a better bet than a faster one that has met few. */
export function wellTried(candidates: Candidate[]): Candidate[] {
  const sound = ranked(candidates).filter((candidate) => failuresOf(candidate) === 0);
  const mostDays = Math.max(...sound.map(({ days }) => days.length));
  return sound.length > 0 ? sound.filter(({ days }) => days.length >= mostDays / 2) : ranked(candidates);
}

export const byFirstDay = (first: Candidate, second: Candidate) => meanCost(first.days[0]) - meanCost(second.days[0]);
