/** How a program that cannot be looked into is judged. The board here only holds both motors at a duty. */
import { expect, test } from 'vitest';
import { LoopTimes } from '../../../sim/board/board.js';
import { buildCompiledScenario } from '../../../sim/run/scenario.js';
import { Simulation } from '../../../sim/run/simulation.js';
import { near } from '../../support/near.js';
import { arc, partsOf, straight } from '../../support/scenarios.js';

const BEND = { segments: [straight(1000), arc(300, 180), straight(1500), arc(300, 180), straight(500)] };
const STRAIGHT = { open: true, segments: [straight(1000)] };

/** `dutyAt` takes the array's x in metres, and the time in seconds. A duty of 0 brakes. */
function driven(dutyAt, options = {}, findings = () => []) {
  const scenario = buildCompiledScenario(partsOf({ track: BEND, ...options }), { steps: [], buttonPressed: 'high' });
  const createBoard = (world) => ({
    firmware: null,
    loopTimes: new LoopTimes(),
    step() {
      const duty = dutyAt(world.chassis.x + 0.09, world.nowMicros / 1e6);
      for (const bridge of [world.leftBridge, world.rightBridge]) bridge.setInputs(true, false, duty);
      world.advanceTo(world.tickEndMicros);
    },
    describeActivity: () => 'Idle.',
    warnings: () => [],
    findings,
  });
  return new Simulation(scenario, { createBoard }).run();
}
const upTo = (xM) => (atM) => (atM < xM ? 60 : 0);

test.each([
  ['before it has got going', upTo(-0.1), 'timeout', /^The robot made no headway/],
  ['on the line', upTo(0.5), 'miscounted', /stopped after 0 of 1 lap. Check the laps that it drives/],
  // By then the bend has carried the line 60 mm aside, and the outermost sensor sees it up to 33 mm.
  ['beside the line', upTo(1.17), 'lost-line', /left the line/],
])('a robot that stops for good %s', (_, dutyAt, outcome, reason) => {
  expect(driven(dutyAt)).toMatchObject({ outcome, failure: { reason: expect.stringMatching(reason) } });
});

test('a pause of under two seconds is no stop, and the pins of a robot that did stop are asked as such', () => {
  const pausing = (seconds) => driven((_, now) => (now > 1 && now < 1 + seconds ? 0 : 60), { track: STRAIGHT }).outcome;
  expect([1.8, 2.2].map(pausing)).toEqual(['finished', 'miscounted']);
  const asked = new Set();
  driven(upTo(0.5), {}, (how) => (asked.add(how), []));
  expect([...asked]).toEqual(['standing']);
});

test('an open line is timed from the start, and has none of the warnings about the port', () => {
  const { laps, simulatedSeconds, warnings } = driven(() => 60, {
    track: STRAIGHT,
    trackOptions: { lineColor: 'black' },
  });
  expect([laps[0].seconds, warnings]).toEqual([near(simulatedSeconds - 0.05, 0.05), []]);
});

test.each([
  [{ lineColor: 'black' }, 'low-contrast'],
  [{ lineColor: 'white' }, 'unknown'],
  [{}, 'unknown'],
])('a robot with %j that leaves a white line: %s', (robot, cause) => {
  expect(driven(() => 60, { robot }).failure.cause).toBe(cause);
});
