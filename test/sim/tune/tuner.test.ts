import { expect, onTestFinished, test, vi } from 'vitest';
import { range } from '../../../sim/numbers.js';

import { Track } from '../../../sim/track/track.js';
import { limitSeconds } from '../../../sim/tune/limit.js';
import { parseParameter, valuesAt } from '../../../sim/tune/parameters.js';
import { describeTuning } from '../../../sim/tune/result.js';
import { sweep, writeSweepCsv } from '../../../sim/tune/sweep.js';
import { ConditionDealer, robotOnTheDay, TrialRunner } from '../../../sim/tune/trials.js';
import { Tuner } from '../../../sim/tune/tuner.js';
import { arc, scenarioOf, simulate, straight } from '../../support/scenarios.js';
import { lapOrCrash } from '../../support/trials.js';

function tunerOf(options, parameters, budget, signal = undefined) {
  const scenarios = [scenarioOf(options)];
  const runner = new TrialRunner(scenarios);
  const calls = [];
  const evaluate = async (jobs) => (calls.push(jobs), jobs.map((job) => runner.run(job)));
  const parsed = parameters.map(parseParameter);
  const baseline = Object.fromEntries(parsed.map(({ name }) => [name, scenarios[0].settings.effective[name]]));
  return {
    tuner: new Tuner({ scenarios, parameters: parsed, baseline, effort: { runs: budget } }, evaluate, signal),
    calls,
    evaluate,
  };
}

test('the search finds the bottom of a narrow, slanted valley, and keeps back from a cliff that only a full battery meets', async () => {
  const parameters = ['x', 'y', 'z'].map((name) => ({ name, low: 0, high: 1, isWhole: false }));
  const trialOf = ({ x, y, z }, { battery }) => {
    const cost = 2 + 20 * (x - y + 0.3) ** 2 + (x + y - 0.9) ** 2 - z;
    return z * battery > 0.8
      ? { track: 0, outcome: 'lost-line', cause: 'skid', lapSeconds: null, cost: 150 }
      : { track: 0, outcome: 'finished', cause: null, lapSeconds: cost, cost };
  };
  const evaluate = async (jobs) =>
    jobs.map(({ values, conditions }) => conditions.map((condition) => trialOf(values, condition)));
  const request = {
    scenarios: [scenarioOf()],
    parameters,
    baseline: { x: 0.9, y: 0.1, z: 0.1 },
    effort: { runs: 3000 },
  };
  const { best, heldBackBy } = await new Tuner(request, evaluate).run();
  expect(best).toMatchObject({
    finishRate: 1,
    values: { x: expect.closeTo(0.3, 1), y: expect.closeTo(0.6, 1), z: expect.closeTo(0.8 / 1.12, 1.2) },
  });
  expect(heldBackBy).toEqual({ failure: 'skid', rangeEnds: [], gripRange: null });
});

test('a trial runs on the battery and grip of its day', () => {
  const day = { track: 0, seed: 5, battery: 0.8, grip: 0.9 };
  const [{ lapSeconds }] = new TrialRunner([scenarioOf()]).run({ values: {}, conditions: [day] });
  expect(lapSeconds).toBe(simulate({ seed: 5, robot: { batteryVolts: 7.4 * 0.8, tyreGrip: 0.9 } }).laps[0].seconds);
});

test('a hopelessly slow run is cut short, and still ranked by its pace', () => {
  const job = { values: { BASE_FAST: 60, TURN_SPEED: 60 }, conditions: [{ track: 0, seed: 1, battery: 1, grip: 1 }] };
  const runner = new TrialRunner([scenarioOf()]);
  const [[whole], [cut]] = [runner.run(job), runner.run({ ...job, giveUpCost: 0.5 })];
  expect(cut).toMatchObject({ outcome: 'too-slow', lapSeconds: null, cost: expect.closeTo(whole.cost, 0.7) });
});

test('days cover the batteries evenly and the whole of the grip, and a fitted figure its range', () => {
  const days = new ConditionDealer(1, 1).deal(300);
  const robots = days.map((day) => robotOnTheDay({ ...scenarioOf().robot, ranges: { massKg: [0.1, 0.4] } }, day));
  const spanOf = (figure) => [Math.min, Math.max].map((end) => end(...robots.map((robot) => robot[figure])));
  expect(robots.filter(({ batteryVolts }) => batteryVolts > 8.2)).toHaveLength(100);
  expect([...spanOf('batteryVolts'), ...spanOf('tyreGrip')]).toEqual(
    [6.81, 8.29, 0.9, 1.1].map((end) => expect.closeTo(end, 2)),
  );
  // The mean of two even draws is within the middle half three times in four.
  expect(robots.filter(({ massKg }) => massKg > 0.15 && massKg < 0.3).length).toEqual(expect.closeTo(225, -1.6));
  expect(spanOf('massKg')).toEqual([expect.closeTo(0.11, 1.5), expect.closeTo(0.385, 1.3)]);
});

test('the limit of a lap is set by grip in a circle, and by the motors on a straight', () => {
  const limitOf = (track, robot) => {
    const scenario = scenarioOf({ track, robot });
    return limitSeconds(new Track(scenario.track), scenario.robot);
  };
  expect(limitOf({ segments: [arc(300, 360)] }, { tyreGrip: 0.3 })).toBeCloseTo(
    (0.6 * Math.PI) / Math.sqrt(0.3 * 9.81 * 0.3),
    1.7,
  );
  const ideal = { batteryVolts: 6, batteryOhms: 0, driverOhms: 0 };
  expect(limitOf({ segments: [straight(50_000)], open: true }, ideal)).toBeCloseTo(
    50 / ((1000 / 60) * Math.PI * 0.032),
    0,
  );
  expect(limitOf('contest', {})).toBeCloseTo(9.25, 1);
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

test('a lap that was timed on the floor is not given up for a slower one', async () => {
  const evaluate = async (jobs) =>
    jobs.map(({ values, conditions }) =>
      conditions.map(({ battery }) => lapOrCrash(values.x > 0.5 && battery > 1 ? null : 2 - values.x)),
    );
  const request = {
    scenarios: [scenarioOf()],
    parameters: [{ name: 'x', low: 0, high: 1 }],
    baseline: { x: 0.9 },
    effort: { runs: 900 },
  };
  const [untimed, timed] = await Promise.all(
    [false, true].map((isTimed) => new Tuner({ ...request, isTimed }, evaluate).run()),
  );
  expect([untimed.best.values.x, timed.best.values.x]).toEqual([expect.closeTo(0.5, 1), 0.9]);
  expect(timed.warnings).toEqual([expect.stringMatching(/only 18 of 27 runs, and 9 failed as skid.*Skid\./)]);
});

test.each([
  ['slow down', (runs) => 300 + runs * 8],
  ['speed up', (runs) => (runs < 20 ? 2500 : 400)],
])('a search keeps to its time when its runs %s', async (_, msOf) => {
  vi.useFakeTimers({ now: 0, toFake: ['Date'] });
  onTestFinished(() => vi.useRealTimers());
  let runs = 0;
  const evaluate = async (jobs) =>
    jobs.map(({ values, conditions }) =>
      conditions.map(() => (vi.setSystemTime(Date.now() + msOf(runs++)), lapOrCrash(2 - values.x))),
    );
  const parameters = ['x', 'y'].map((name) => ({ name, low: 0, high: 1 }));
  await new Tuner(
    { scenarios: [scenarioOf()], parameters, baseline: { x: 0.1, y: 0.1 }, effort: { startMs: 0, endMs: 120_000 } },
    evaluate,
  ).run();
  expect(Math.abs(Date.now() / 120_000 - 1)).toBeLessThan(0.1);
});

test('the slight kinks of a traced route do not slow the limit, and a corner does', () => {
  const limitWith = (cornerDeg) => {
    const { track, robot } = scenarioOf({
      track: { open: true, segments: [straight(1500), { cornerDeg }, straight(1500)] },
    });
    return limitSeconds(new Track(track), robot);
  };
  expect(limitWith(4)).toBeCloseTo(limitWith(0), 3);
  expect(limitWith(90)).toBeGreaterThan(limitWith(0) + 0.1);
});

test('on several tracks the start is tried once on each of its days, on every track', async () => {
  const starts = [];
  const evaluate = async (jobs) =>
    jobs.map(({ conditions }) =>
      conditions.map(({ track }) => ({ track, outcome: 'finished', cause: null, lapSeconds: 5, cost: 1 })),
    );
  let nowMs = 0;
  const clock = vi.spyOn(Date, 'now').mockImplementation(() => nowMs);
  onTestFinished(() => clock.mockRestore());
  const request = {
    scenarios: range(3).map(() => scenarioOf()),
    parameters: [{ name: 'x', low: 0, high: 1, isWhole: false }],
    baseline: { x: 0.5 },
    effort: { startMs: 0, endMs: 3000 },
    remedies: { certain: [], forCause: () => [] },
  };
  // A millisecond a run. Against a deadline it begins with two days, and adds the rest once it knows its pace.
  const tuner = new Tuner(request, (jobs) => ((nowMs += jobs.length), evaluate(jobs)));
  tuner.progress$.subscribe(({ stage, runs }) => stage === 'trying remedies' && starts.push(runs));
  await tuner.run();
  expect(starts).toEqual([2 * 3, 12 * 3]);
});
