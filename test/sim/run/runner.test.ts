/** What the runner makes of its operator, its referee and a board's findings. */
import { expect, test } from 'vitest';
import { range } from '../../../sim/numbers.js';
import { Simulation } from '../../../sim/run/simulation.js';
import { scenarioOf, simulate, straight } from '../../support/scenarios.js';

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

test('the operator stands the robot on a slanted line, and sweeps it across that line', () => {
  // The robot stands 250 mm before the start, which here is on the way out of a corner.
  const track = {
    segments: [straight(600), ...range(4).flatMap((side) => [{ cornerDeg: 90 }, straight(side < 3 ? 700 : 100)])],
  };
  const simulation = new Simulation(scenarioOf({ track }));
  const { chassis } = simulation.world;
  const places = [];
  while (!simulation.isDriving) places.push((simulation.advance(0.02), { x: chassis.x, y: chassis.y }));
  expect([Math.min(...places.map(({ x }) => x)), Math.max(...places.map(({ y }) => y)), chassis.x, chassis.y]).toEqual(
    [-0.1428, 0.24, -0.1, 0.24].map((metres) => expect.closeTo(metres, 2.5)),
  );
});

test('the stop is measured from the finish, and a run-up is no part of a lap', () => {
  const simulation = new Simulation(scenarioOf());
  const { stopDistanceMm } = simulation.run();
  const { truth, world } = simulation;
  expect([stopDistanceMm / 1000, Math.abs(world.chassis.forwardSpeed) < 0.002]).toEqual([
    expect.closeTo(truth.array.x, 2),
    true,
  ]);
  expect([-0.1, 0, truth.track.length + 1].map((at) => truth.placeAt(at).lap)).toEqual([0, 1, 2]);
  expect(truth.progressAt({ lap: 3, distanceM: 1 })).toBeCloseTo(2 * 6.885 + 1, 2);
});

test.each([
  [{ set: { STOP_DELAY: 2000 } }, /STOP_DELAY \(2000 ms\) at SPEED_BRAKE/],
  [{ trackOptions: { goalMark: true }, laps: 3, set: { FINISH_MARKS_PER_LAP: 1 } }, /Check FINISH_MARKS_PER_LAP/],
  [{ set: { BASE_FAST: 5, TURN_SPEED: 5, K_PROPORTIONAL_DEFAULT: 0, K_DERIVATIVE_DEFAULT: 0 } }, /no headway for 5 s/],
  [
    { faults: { deadSensors: ['marker_right'] } },
    /drove on past the finish. Missed finish mark: the marker sensor is dead.$/,
  ],
])('with %j the referee says why', (options, reason) => expect(simulate(options).failure.reason).toMatch(reason));

test('only a run that finishes is warned of its current, and one that need not stop ends at its finish', () => {
  const hot = { robot: { motorStallCurrentAmps: 0.5, motorFreeCurrentAmps: 0.2 } };
  const [finished, overran] = [false, true].map((mustStop) =>
    simulate({ ...hot, mustStop, set: { STOP_DELAY: 9000 } }),
  );
  expect([finished, overran]).toMatchObject([
    { outcome: 'finished', stopDistanceMm: null, warnings: [expect.stringContaining('A RMS')] },
    { outcome: 'overran', warnings: [] },
  ]);
});

test('marks that are misread once the line is lost are not listed, and those before it are counted', () => {
  const lost = simulate({ track: 'contest', robot: '10to1' });
  expect(lost.markFaults.filter(({ seconds }) => seconds >= lost.failure.seconds)).toEqual([]);
  expect(simulate({ faults: { deadSensors: ['marker_right'] } }).warnings).toContain('The firmware got 2 marks wrong.');
});
