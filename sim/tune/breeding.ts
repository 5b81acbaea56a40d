/** Differential evolution over the unit cube. The best laps lie in narrow valleys that end at a cliff, and differences between good candidates point along them. */
import { clamp } from '../../src/arithmetic.js';
import type { Random } from '../random.js';

type Shares = readonly number[];

const CROSSOVER = 0.9;
/** Keeps a parameter moving after every parent has agreed on it. */
const JITTER = 0.01;
const LEAP_CHANCE = 0.04;
const LEAP = 0.25;

export function scattered(centre: Shares, spread: number, random: Random): number[] {
  return centre.map((share) => clamp(share + spread * random.normal(), 0, 1));
}

/** `parents` are in order, best first. */
export function offspringOf(parents: readonly Shares[], random: Random): number[] {
  const pick = (among = parents.length) => parents[Math.floor(random.between(0, among))];
  const [parent, leader, from, to] = [pick(), pick(Math.ceil(parents.length / 4)), pick(), pick()];
  const stride = random.between(0.3, 1);
  return parent.map((share, axis) => {
    const step = random.between(0, 1) < CROSSOVER ? stride * (leader[axis] - share + to[axis] - from[axis]) : 0;
    return clamp(share + step + (random.between(0, 1) < LEAP_CHANCE ? LEAP : JITTER) * random.normal(), 0, 1);
  });
}
