import { expect, test } from 'vitest';
import { indexAt, listSome, mean, medianBin, quantile, range, round } from '../../sim/numbers.js';
import { bell, nextBits, Random } from '../../sim/random.js';
import { near } from '../support/near.js';

test('searches and quantiles, at each end and between', () => {
  expect([0, 1, 2, 4, 5, 9].map((value) => indexAt([1, 3, 5, 7], value))).toEqual([0, 0, 1, 2, 2, 3]);
  expect([0, 0.5, 1].map((share) => quantile([30, 10, 2], share))).toEqual([2, 10, 30]);
  expect([medianBin(Uint32Array.of(1, 2, 5, 1)), round(-0.001, 1), listSome(['a', 'b', 'c'], 1)]).toEqual([
    2,
    0,
    'a and 2 more',
  ]);
});

test.each([
  ['between', (random) => random.between(2, 8), 5, Math.sqrt(3)],
  ['normal', (random) => random.normal(), 0, 1],
  ['bell', (random) => bell((random.state[0] = nextBits(random.state[0]))), 0, 1 / Math.sqrt(6)],
])('%s has its mean and its spread', (_, next, middle, spread) => {
  const random = new Random(1);
  const values = range(5000).map(() => next(random));
  expect([mean(values), Math.sqrt(mean(values.map((value) => (value - middle) ** 2)))]).toEqual([
    near(middle, spread / 25),
    near(spread, spread / 25),
  ]);
});
