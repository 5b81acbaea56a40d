import { range, sum } from '../numbers.js';
import { hasFailed, scoreOf, type Trial } from './trials.js';

/** A difference that luck would give more often than this is taken as luck. */
const CHANCE = 0.05;

/** The sign test, on the days when one finished and the other did not. Both met the same days, in the same order. */
function finishesMoreOften(first: readonly Trial[], second: readonly Trial[]): boolean {
  const daysWon = (one: readonly Trial[], other: readonly Trial[]) =>
    one.filter((trial, day) => !hasFailed(trial) && hasFailed(other[day])).length;
  const [wins, losses] = [daysWon(first, second), daysWon(second, first)];
  const days = wins + losses;
  const logChoose = (count: number) => sum(range(count).map((index) => Math.log((days - index) / (index + 1))));
  return wins > losses && sum(range(losses + 1).map((count) => Math.exp(logChoose(count) - days * Math.LN2))) < CHANCE;
}

/** Finishing comes first, but only where the difference in it is more than chance. */
export function isBetter(challenger: readonly Trial[], holder: readonly Trial[], reliableRate: number): boolean {
  const [ours, theirs] = [scoreOf(challenger), scoreOf(holder)];
  if (ours.lapSeconds === null || theirs.lapSeconds === null) return ours.lapSeconds !== null;
  return ours.lapSeconds < theirs.lapSeconds
    ? ours.finishRate >= reliableRate || !finishesMoreOften(holder, challenger)
    : finishesMoreOften(challenger, holder);
}
