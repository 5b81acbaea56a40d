/** The rounds of a fit, on a robot whose lap is a formula, so that Bayes' rule gives each answer. */
import { expect, test } from 'vitest';
import { estimateFromTraces } from '../../../sim/fit/from-traces.js';
import { Study } from '../../../sim/fit/study.js';
import { UNKNOWNS } from '../../../sim/fit/unknowns.js';
import { near } from '../../support/near.js';
import { scenarioOf, SMALL_TRACK } from '../../support/scenarios.js';

const scenario = scenarioOf({ track: SMALL_TRACK });
const measured = UNKNOWNS.map(({ figure }) => figure).filter((figure) => !/Speed|Grip/.test(figure));
const bySpeed = ({ motorFreeSpeedRpm }) => 3000 / motorFreeSpeedRpm;

/** `lapOf` gives null for a run that does not get round. */
async function estimated(times, lapOf = bySpeed) {
  const [seeds, shares] = [[], []];
  const experimenter = async (experiments) =>
    experiments.map(
      ({ figures, seed }) => (seeds.push(seed), lapOf(figures, seed) && [Math.log(lapOf(figures, seed))]),
    );
  const evidence = times.map((seconds) => ({ kind: 'lap', name: 'a', seconds, scenario }));
  const study = new Study({ evidence, measured, seed: 1, isCompiled: false }, experimenter, (share) =>
    shares.push(share),
  );
  const estimate = await estimateFromTraces(study);
  return {
    ...estimate,
    speed: estimate.figures.motorFreeSpeedRpm,
    grip: estimate.figures.tyreGrip,
    seeds,
    shares,
    runs: study.runs,
  };
}

test('a time that is good to 4% narrows the speed from 25%, and leaves the grip as it was', async () => {
  const { speed, grip, warnings, shares, runs, seeds } = await estimated([3.75]);
  const weight = 0.25 ** 2 / (0.25 ** 2 + 0.04 ** 2);
  const [rpm, doubt] = [1000 * 0.8 ** weight, Math.exp(2.1 * 0.04 * Math.sqrt(weight))];
  expect([speed, grip, warnings]).toMatchObject([
    { value: near(rpm, 0.2), low: near(rpm / doubt, 0.2), high: near(rpm * doubt, 0.2), determined: true },
    { value: 1, low: near(Math.exp(-2.1 * 0.25), 0.001), high: near(Math.exp(2.1 * 0.25), 0.001), determined: false },
    [],
  ]);
  // Five rounds, each run on a seed of its own; and then the answer twice, on the same 24.
  expect([shares, runs, new Set(seeds).size]).toEqual([[100, 200, 300, 400, 680].map((done) => done / 680), 728, 704]);
});

test('two figures that are seen only as a product are both kept as assumed, unless that is far off', async () => {
  const byBoth = ({ motorFreeSpeedRpm, tyreGrip }) => 3000 / motorFreeSpeedRpm / tyreGrip;
  const determinedBy = async (seconds) =>
    Object.values((await estimated([seconds], byBoth)).figures).map(({ determined }) => determined);
  expect([await determinedBy(3.3), await determinedBy(8)]).toEqual([
    [false, false],
    [true, true],
  ]);
});

test('times that disagree widen the range by the root of their misfit, and that is said', async () => {
  // Each is three of its 5% from the other's middle.
  const { speed, misfit, warnings } = await estimated([2.55, 3.45]);
  const precision = ((2.55 / 0.15) ** 2 + (3.45 / 0.15) ** 2) / misfit + 1 / 0.25 ** 2;
  expect([misfit, Math.log(speed.high / speed.value), warnings]).toEqual([
    near(8.6, 0.3),
    near(2.1 / Math.sqrt(precision), 0.001),
    [expect.stringContaining('ranges are widened')],
  ]);
});

test('a plane that misses the curve is moved to pass through the answer', async () => {
  const curved = (figures) => bySpeed(figures) * Math.exp(Math.log(figures.tyreGrip) ** 2);
  expect((await estimated([3], curved)).speed.value).toEqual(near(1000, 5));
});

test('runs that fail are made up for, up to a point', async () => {
  const getsRound = (oneIn) => (figures, seed) => (seed % oneIn === 0 ? bySpeed(figures) : null);
  const { runs, seeds } = await estimated([3], getsRound(3));
  expect([runs, new Set(seeds).size]).toEqual([2 * 680 + 48, 2 * 680 + 24]);
  await expect(estimated([3], getsRound(10))).rejects.toThrow('hardly any robot');
});

test('a range that the data does not narrow leans the way that it points', async () => {
  const { grip } = await estimated([3.3], ({ motorFreeSpeedRpm, tyreGrip }) => 3000 / motorFreeSpeedRpm / tyreGrip);
  expect([grip.value, Math.sqrt(grip.low * grip.high)]).toEqual([1, near(Math.sqrt(3 / 3.3), 0.002)]);
});

test('a speed that no such motor has is refused', () =>
  expect(estimated([9])).rejects.toThrow('motorFreeSpeedRpm would have to be far'));
