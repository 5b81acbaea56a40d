/** What the runner makes of its operator, its referee and a board's findings. */
import { expect, test } from 'vitest';
import { scenarioOf, Simulation, straight } from '../../support/scenarios.js';

const STRAIGHT = { open: true, segments: [straight(3000)] };
const LEAVES_THE_LINE = { set: { K_PROPORTIONAL_DEFAULT: 0, K_DERIVATIVE_DEFAULT: 0, LOST_LINE_STOP_MS: 0 } };

/** The port has no findings of its own, so its board is lent some. */
function runWithFindings(options, findings) {
  const simulation = new Simulation(scenarioOf(options));
  simulation.board.findings = findings;
  return simulation.run();
}

test.each([
  ['finished', 'no', {}],
  ['overran', 'no', { set: { STOP_DELAY: 1500 } }],
  ['miscounted', 'no', { set: { MARKER_DETECTION_THRESHOLD: 1 } }],
  ['lost-line', 'moving', LEAVES_THE_LINE],
  ['timeout', 'standing', { set: { BASE_FAST: 0, TURN_SPEED: 0 } }],
])('of a run that is %s, the pins are asked as of a robot that failed: %s', (outcome, failed, options) => {
  const asked = new Set();
  const result = runWithFindings(options, (how) => (asked.add(how), []));
  expect([result.outcome, ...asked]).toEqual([outcome, failed]);
});

test.each([
  ['fault', 'wiring', true],
  ['idle', 'wiring', false],
  ['waiting', 'wiring', false],
  ['backwards', 'unknown', false],
  ['no-steering', 'unknown', false],
  ['stray', 'weak-steering', true],
  ['blank-eeprom', 'weak-steering', false],
])('a finding of %s makes the cause %s', (kind, cause, isWarnedOf) => {
  const { failure, warnings } = runWithFindings(LEAVES_THE_LINE, () => [{ kind, text: 'Seen.' }]);
  expect([failure.cause, failure.reason.slice(0, 5), failure.reason === 'Seen.', warnings.includes('Seen.')]).toEqual([
    cause,
    'Seen.',
    cause !== 'weak-steering',
    isWarnedOf,
  ]);
});

test.each([
  [[-25, 25], 100],
  [[-150, 120], 139],
  [[-120, 150], 139],
  [[-300, 20], 100],
])('with outer sensors at %j mm, the line is lost %d mm from its middle', ([right, left], lostMm) => {
  const scenario = scenarioOf({ track: STRAIGHT });
  const line = [left, 15, 5, -5, -15, right].map((leftMm) => ({ leftMm }));
  const robot = { ...scenario.robot, parts: { ...scenario.robot.parts, line } };
  const isLostAt = (offsetMm) => {
    const { world, referee } = new Simulation({ ...scenario, robot });
    world.chassis.place(0, offsetMm / 1000, 1, 0);
    referee.observe();
    return referee.verdict?.outcome === 'lost-line';
  };
  expect([lostMm - 2, 2 - lostMm, lostMm + 2, -2 - lostMm].map(isLostAt)).toEqual([false, false, true, true]);
});

test('the start is the last press of the button, however long it is held, or else the end of the routine', () => {
  const scenario = scenarioOf({ track: STRAIGHT });
  const [press, wait] = [
    { do: 'press', button: 'start', seconds: 2 },
    { do: 'wait', seconds: 3 },
  ];
  const gaveUpAfter = (...steps) => {
    const simulation = new Simulation({ ...scenario, routine: { ...scenario.routine, steps } });
    expect(simulation.run().failure.cause).toBe('never-drove');
    return Math.round(simulation.world.nowMicros / 1e6);
  };
  // It is given 10 s from there.
  expect([gaveUpAfter(wait, press), gaveUpAfter(press, wait)]).toEqual([13, 15]);
});
