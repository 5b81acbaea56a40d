import { expect, test } from 'vitest';
import { curesFor, setUpCures } from '../../../sim/advice/cures.js';
import { ROBOTS } from '../../../sim/catalog.js';
import { drive } from '../../../sim/jobs/drive.js';
import { Simulation } from '../../../sim/run/simulation.js';
import { arc, partsOf, scenarioOf, simulate, straight } from '../../support/scenarios.js';

const failureOf = async (options) =>
  (await drive({ scenario: scenarioOf(options), parts: partsOf(options) }, { onProgress() {} })).result.failure;

const PALE = { blackReading: 650 };
const GAP = { open: true, segments: [straight(2000)], gaps: [{ atMm: 800, lengthMm: 150 }] };

test.each([
  [
    { track: 'contest', robot: { ...ROBOTS.get('10to1'), batteryVolts: 6 } },
    /^--set BASE_FAST=\d+ --set TURN_SPEED=\d+$/,
    /^(?!.*wiring)/,
  ],
  [{ set: { MARKER_DETECTION_THRESHOLD: 900 } }, /^--set AUTO_MARKER_THRESHOLD=1$/, /bare floor reads/],
  [{ robot: PALE, trackOptions: { lineColor: 'black' } }, /^--set AUTO_MARKER_THRESHOLD=1$/, /a mark reads 3\d\d/],
  [
    { variant: 'original', debug: 1, laps: 1 },
    /^--firmware fixed$/,
    /Printing stretches the original's loop from 1.4 ms to 7.\d ms/,
  ],
  [{ set: { K_PROPORTIONAL_DEFAULT: -5, K_DERIVATIVE_DEFAULT: 500 } }, /^--kp 5$/, /steered away/],
  [{ trackOptions: { lineWidthMm: 8 } }, /^--set SENSOR_THRESHOLD=\d+$/, /too narrow/],
  [{ finishSide: 'left' }, /^--finish-side right$/, /other side/],
  [{ track: GAP }, /^--set GAP_HOLD_MM=250$/, /gap/],
])('the remedy is small, agrees with the cause, and works on another seed: %#', async (options, flags, reason) => {
  const { result, cured } = await drive(
    { scenario: scenarioOf(options), parts: partsOf(options) },
    { onProgress() {} },
  );
  expect([result.failure.remedy.flags.join(' '), result.failure.reason]).toEqual([
    expect.stringMatching(flags),
    expect.stringMatching(reason),
  ]);
  expect(new Simulation({ ...cured, seed: 77 }).run().outcome).toBe('finished');
});

test('each cure for driving moves its values the way that it says', () => {
  const scenario = scenarioOf();
  const doses = Object.fromEntries(
    curesFor(() => scenario, scenario.settings, 'skid').map(({ summary, doses }) => [summary, doses[0].values]),
  );
  // From the stock Kp 5, Kd 600, speeds 180 and 120, and 300 ms to stop.
  expect(doses).toMatchObject({
    'Steer harder.': { K_PROPORTIONAL_DEFAULT: 10, K_DERIVATIVE_DEFAULT: 1200 },
    'Steer more gently.': { K_DERIVATIVE_DEFAULT: 240 },
    'Slow down.': { BASE_FAST: 162, TURN_SPEED: 108 },
    'Drive harder.': { BASE_FAST: 255, TURN_SPEED: 180 },
    'Stop sooner.': { STOP_DELAY: 150 },
  });
});

test.each([
  ['white', 180, false],
  ['black', 180, true],
  ['black', 700, false],
  ['white', 700, true],
])('on a pale floor, with a %s line, a marker threshold of %i is at fault: %s', (lineColor, threshold, isAtFault) => {
  // A black line's readings are mirrored, so its paint reads 373 and its floor 963.
  const scenario = scenarioOf({
    robot: PALE,
    trackOptions: { lineColor },
    set: { MARKER_DETECTION_THRESHOLD: threshold },
  });
  expect(setUpCures(scenario, null).length > 0).toBe(isAtFault);
});

test("the original's marker threshold is put half way between paint and floor", () => {
  const scenario = scenarioOf({ variant: 'original', robot: { whiteReading: 300 } });
  expect(setUpCures(scenario, 'missed-mark').map(({ doses }) => doses)).toEqual([
    [{ values: { MARKER_DETECTION_THRESHOLD: 600 } }],
  ]);
});

test('a cause that the cure does not answer gives way to one that it does', async () => {
  const options = {
    set: { K_PROPORTIONAL_DEFAULT: -5, K_DERIVATIVE_DEFAULT: -600, BASE_FAST: 121, STOP_DELAY: 1, BOOST_DURATION: 1 },
  };
  expect(await failureOf(options)).toMatchObject({
    cause: 'wrong-way-steering',
    remedy: { summary: 'Go back to the stock values.' },
  });
  const slow = { set: { BASE_FAST: 4, TURN_SPEED: 4, K_PROPORTIONAL_DEFAULT: 0, K_DERIVATIVE_DEFAULT: 0 } };
  expect((await failureOf(slow)).remedy).not.toBeNull();
});

test('a change that cures only the first lap is no remedy', async () => {
  // One lap ends at the goal, so only a second reaches the line's end between the goal and the start.
  const track = { ...scenarioOf().track, goalMarkMm: 4885, gaps: [{ atMm: 5700, lengthMm: 800 }] };
  const options = { track, laps: 2, set: { K_PROPORTIONAL_DEFAULT: 4 } };
  expect(simulate({ ...options, laps: 1 }).outcome).toBe('finished');
  expect(await failureOf(options)).toMatchObject({ cause: 'gap', remedy: null });
});

test.each([135, -135, 100])('a corner of %i° is named, whatever cures it', async (cornerDeg) => {
  const track = { open: true, segments: [straight(800), { cornerDeg }, straight(700)] };
  const failure = await failureOf({ track, set: { BASE_FAST: 255, TURN_SPEED: 220 } });
  expect(failure).toMatchObject({
    cause: 'corner',
    reason: expect.stringContaining(`A ${Math.abs(cornerDeg)}° corner`),
  });
});

test('the tightest bend of a contest is no corner', () => {
  const track = { open: true, segments: [straight(800), arc(75, 180), straight(700)] };
  expect(simulate({ track, robot: '10to1' }).failure.cause).toBe('skid');
});

test('where nothing is shown, the cause is not known', async () => {
  const failure = await failureOf({ faults: { leftMotorStrength: 0, rightMotorStrength: 0 } });
  expect(failure).toMatchObject({
    cause: 'unknown',
    reason: expect.stringMatching(/no headway.*The cause is not known/),
    remedy: null,
  });
});
