import { expect, test } from 'vitest';
import { range } from '../../../sim/numbers.js';
import { Random } from '../../../sim/random.js';
import { CmaEs } from '../../../sim/tune/cma-es.js';
import { parseParameter, valuesAt } from '../../../sim/tune/parameters.js';
import { describeTuning } from '../../../sim/tune/result.js';
import { sweep, writeSweepCsv } from '../../../sim/tune/sweep.js';
import { Tuner } from '../../../sim/tune/tuner.js';
import { scenarioOf, TrialRunner } from '../../support/scenarios.js';

function tunerOf(options, parameters, budget, signal = undefined) {
  const scenarios = [scenarioOf(options)];
  const runner = new TrialRunner(scenarios);
  const calls = [];
  const evaluate = async (jobs) => (calls.push(jobs), jobs.map((job) => runner.run(job)));
  return {
    tuner: new Tuner({ scenarios, parameters: parameters.map(parseParameter), budget }, evaluate, signal),
    calls,
    evaluate,
  };
}

test('CMA-ES finds the bottom of a narrow, slanted valley', () => {
  const cost = ([x, y, z]) => 1 + 1000 * (x - y + 0.3) ** 2 + (x + y - 0.9) ** 2 + (z - 0.8) ** 2;
  const optimiser = new CmaEs([0.9, 0.1, 0.1], 0.2, 12, new Random(1));
  range(80).forEach(() => optimiser.tell(optimiser.ask().map(cost)));
  expect(optimiser.mean).toEqual([0.3, 0.6, 0.8].map((value) => expect.closeTo(value, 3)));
});

test('it finds a faster, reliable lap within its budget, and reports on conditions that it never saw', async () => {
  const { tuner, calls } = tunerOf({ debug: 1, laps: 1 }, ['kd', 'BASE_FAST'], 600);
  const { best, baseline, runs, improved } = await tuner.run();
  expect([improved, best.finishRate >= 0.95, runs <= 600]).toEqual([true, true, true]);
  expect(best.lapSeconds).toBeLessThan(0.8 * baseline.lapSeconds);
  const conditions = calls.map((jobs) => jobs.flatMap((job) => job.conditions));
  expect(conditions.flat()).toHaveLength(runs);
  const heldOut = conditions.pop();
  const seen = new Set(conditions.flat().map(({ seed }) => seed));
  expect(heldOut.filter(({ seed }) => seen.has(seed))).toEqual([]);
  expect(new Set(heldOut.map(({ battery }) => battery)).size).toBe(3);
});

test('it says when nothing beats the start, and when nothing finishes', async () => {
  const slower = await tunerOf({}, ['BASE_FAST=60:100'], 90).tuner.run();
  expect([describeTuning(slower), slower.best]).toEqual(['Nothing beat the starting point.', slower.baseline]);
  const hopeless = await tunerOf({ faults: { deadSensors: ['marker_right'] } }, ['kp'], 60).tuner.run();
  expect([hopeless.best.lapSeconds, describeTuning(hopeless)]).toEqual([
    null,
    expect.stringContaining('Nothing finished'),
  ]);
});

test('an interruption keeps the best so far', async () => {
  const interruption = new AbortController();
  const { tuner } = tunerOf({ debug: 1, laps: 1 }, ['kd', 'BASE_FAST'], 100_000, interruption.signal);
  tuner.progress$.subscribe(({ runs }) => runs > 200 && interruption.abort());
  const result = await tuner.run();
  expect(result).toMatchObject({ interrupted: true, improved: true });
  expect(result.runs).toBeLessThan(400);
});

test('the original can be tuned, though it never stops on the oval', async () => {
  const { best, baseline } = await tunerOf({ variant: 'original' }, ['kd', 'BASE_FAST'], 200).tuner.run();
  expect(best.lapSeconds).toBeLessThan(baseline.lapSeconds);
});

test('candidates keep speeds and thresholds in order', () => {
  const parameters = ['BASE_FAST', 'TURN_SPEED', 'TURN_THRESHOLD', 'STRAIGHT_THRESHOLD'].map(parseParameter);
  expect(valuesAt(parameters, [0, 1, 0, 1])).toEqual({
    BASE_FAST: 40,
    TURN_SPEED: 40,
    TURN_THRESHOLD: 20,
    STRAIGHT_THRESHOLD: 19,
  });
});

test.each([
  ['kp=5:1', 'from low to high'],
  ['BASE_FAST=0:300', 'uint8_t'],
  ['STOP_DELAY', 'no default range'],
  ['PIN_STATUS_LED=1:2', 'not something that can be tuned'],
  ['TURN_SPED', 'Did you mean TURN_SPEED?'],
])('the parameter %s is refused', (text, message) => {
  expect(() => parseParameter(text)).toThrow(message);
});

test('a sweep maps lap time and failure', async () => {
  const [x, y] = ['kp=0:4', 'kd=0:80'].map(parseParameter);
  const map = await sweep({ x, y, steps: 2, runsPerCell: 3, trackCount: 1, seed: 1 }, tunerOf({}, ['kp'], 30).evaluate);
  const lines = writeSweepCsv(map).trim().split('\n');
  expect(lines.slice(0, 2)).toEqual([
    'K_PROPORTIONAL_DEFAULT,K_DERIVATIVE_DEFAULT,lap_seconds,finish_rate,failure',
    '0,0,,0,weak-steering',
  ]);
  expect(lines[4]).toMatch(/^4,80,4\.\d+,1,$/);
});
