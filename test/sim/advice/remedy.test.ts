import { expect, test } from 'vitest';
import { arc, drive, partsOf, scenarioOf, simulate, straight } from '../../support/scenarios.js';

const failureOf = async (options) =>
  (await drive({ scenario: scenarioOf(options), parts: partsOf(options) }, { onProgress() {} })).result.failure;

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
