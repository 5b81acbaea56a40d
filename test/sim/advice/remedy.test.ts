import { expect, test } from 'vitest';
import { advise, partsOf, scenarioOf, simulate } from '../../support/scenarios.js';

test('a cause that the cure does not answer gives way to one that it does', () => {
  const options = { robot: '10to1' };
  const { failure } = advise(partsOf(options), { ...simulate(options).failure, cause: 'weak-steering' });
  expect(failure).toMatchObject({ cause: 'too-fast', remedy: { summary: 'Slow down.' } });
});

test('a change that cures only the first lap is no remedy', () => {
  // One lap ends at the goal, so only a second reaches the line's end between the goal and the start.
  const track = { ...scenarioOf().track, goalMarkMm: 4885, gaps: [{ atMm: 5700, lengthMm: 800 }] };
  const options = { track, laps: 2, set: { K_PROPORTIONAL_DEFAULT: 4 } };
  expect(simulate({ ...options, laps: 1 }).outcome).toBe('finished');
  expect(advise(partsOf(options), simulate(options).failure).failure.remedy).toBeNull();
});
