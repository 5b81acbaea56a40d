import { expect, test } from 'vitest';
import { range } from '../../../sim/numbers.js';
import { describeTrade, describeTuning, valueRows } from '../../../sim/tune/result.js';
import { robotOnTheDay } from '../../../sim/tune/trials.js';
import { partsOf } from '../../support/scenarios.js';

const setting = (lapSeconds, finishRate = 1, KP = lapSeconds) => ({ lapSeconds, finishRate, values: { KP } });
const resultOf = (baseline, best, more = {}) => ({
  baseline,
  best,
  fastest: best,
  improved: true,
  limitSeconds: 5,
  remedies: [],
  heldBackBy: { rangeEnds: [] },
  ...more,
});

test.each([
  [setting(8), setting(6), {}, 'The lap is 25.0% faster.'],
  [setting(8, 0.5), setting(6), {}, 'The lap is 25.0% faster, and more runs finish.'],
  [setting(8, 0.5), setting(10), {}, 'The lap is 25.0% slower, but more runs finish.'],
  [setting(null, 0), setting(6), {}, 'Found values that finish, which the starting point never does.'],
  [
    setting(8),
    setting(8),
    { improved: false, interrupted: true },
    'Interrupted; this is the best so far. Nothing beat the starting point.',
  ],
  [setting(null, 0), setting(null, 0), {}, 'Nothing finished, neither the starting point nor any candidate.'],
])('verdict %#', (baseline, best, more, words) => expect(describeTuning(resultOf(baseline, best, more))).toBe(words));

test('grip is worth measuring only if it is unknown and the tyres held the robot back', () => {
  const isAdvised = (failure, gripRange) =>
    describeTrade(resultOf(setting(8), setting(6), { heldBackBy: { failure, gripRange, rangeEnds: [] } }))
      .join(' ')
      .includes('known only to be 0.70 to 1.40');
  expect([isAdvised('skid', [0.7, 1.4]), isAdvised('oscillation', [0.7, 1.4]), isAdvised('skid', null)]).toEqual([
    true,
    false,
    false,
  ]);
  expect(describeTrade(resultOf(setting(null), setting(null)))).toEqual(['Grip and motors allow a lap of 5.00 s.']);
});

test('the bold values are shown only if they are others', () => {
  const rows = (fastest) => valueRows(resultOf(setting(8, 1, NaN), setting(6), { fastest }));
  expect([rows(setting(6)), rows(setting(5))]).toEqual([[['KP', 'a formula', '6']], [['KP', 'a formula', '6', '5']]]);
});

test('a fitted robot is drawn from all of its ranges, and on a hard day has nearly its least grip', () => {
  const { robot } = partsOf({ robot: { ranges: { tyreGrip: [0.5, 2], massKg: [0.1, 0.5] } } });
  const spanOf = (figure, kind) => {
    const drawn = range(3000).map((seed) => robotOnTheDay(robot, { seed, battery: 1, grip: 1, robot: kind })[figure]);
    return [Math.min(...drawn), Math.max(...drawn)];
  };
  expect(spanOf('tyreGrip', 'doubtful')).toEqual([expect.closeTo(0.5), expect.closeTo(0.7)]);
  expect(spanOf('massKg', 'doubtful')).toEqual([expect.closeTo(0.1), expect.closeTo(0.5)]);
  expect(spanOf('massKg', undefined)).toEqual([expect.closeTo(0.1, 1.5), expect.closeTo(0.5, 1.3)]);
  expect(spanOf('massKg', 'likeliest')).toEqual([0.2, 0.2]);
});
