import { describe, expect, test } from 'vitest';
import { decodeLog } from '../../sim/log/decode.js';
import { Simulation } from '../../sim/run/simulation.js';
import { calibratedThreshold } from '../../src/control/markers.js';
import { ReplayBoard } from '../../sim/replay/replay-board.js';
import { arc, otherWarnings, scenarioOf, settingsOf, simulate, straight } from '../support/scenarios.js';
import { benchRig, LINE } from '../support/bench-rig.js';

const SAFE = { LOST_LINE_STOP_MS: 500, STOP_ON_BUTTON: 1 };
const CALIBRATION = { minimum: new Int16Array(6).fill(60), maximum: new Int16Array(6).fill(900) };
const ON_LINE = [900, 900, 60, 60, 900, 900];

/** The time of the first loop with the robot stopped, in a second of these readings. */
function stopMs(set, readingsAt) {
  const board = new ReplayBoard(settingsOf({ set }), CALIBRATION);
  for (let ms = 0; ms < 2000; ms++) {
    board.feed(Float64Array.of(5000 + ms, ...readingsAt(ms), 900, 900));
    const { globals, leftMotor, rightMotor } = board.firmware;
    if (globals.isRobotStopped) return [ms, leftMotor.power, rightMotor.power];
  }
  return null;
}

test.each([
  ['a dark floor', 900],
  ['a floor as pale as the paint', 60],
  ['a grey floor, which the position takes for a wide line', 500],
])('off the track on %s, the motors stop after the set time', (_, floor) => {
  const readingsAt = (ms) => (ms <= 100 ? ON_LINE : Array(6).fill(floor));
  expect([stopMs(SAFE, readingsAt), stopMs({}, readingsAt)]).toEqual([[600, 0, 0], null]);
});

test('a line that comes back in time starts the count again', () => {
  expect(stopMs(SAFE, (ms) => (ms % 499 === 0 ? ON_LINE : Array(6).fill(900)))).toBeNull();
});

test('a press stops the robot, and the log says so; a flicker on the pin does not', () => {
  const pressedFor = (seconds, set) => {
    const simulation = new Simulation(scenarioOf({ debug: 1, set }));
    while (!simulation.isDriving) simulation.advance(1);
    simulation.advance(1);
    simulation.world.pressedButton = 0;
    simulation.advance(seconds);
    simulation.world.pressedButton = -1;
    simulation.advance(0.5);
    return simulation;
  };
  const stopped = [pressedFor(0.06, SAFE), pressedFor(0.03, SAFE), pressedFor(0.5, {})];
  expect(stopped.map(({ world }) => world.chassis.forwardSpeed < 0.01)).toEqual([true, false, false]);
  expect(decodeLog(stopped[0].flash.bytes).events.slice(-2)).toMatchObject([
    { name: 'error', data: 3 },
    { name: 'run end' },
  ]);
});

test('a robot that stops itself beside the line has lost it, and has not miscounted', () => {
  const track = { segments: [straight(3000)], open: true, gaps: [{ atMm: 1000, lengthMm: 500 }] };
  const { outcome, failure } = simulate({ track, set: { LOST_LINE_STOP_MS: 10, BASE_FAST: 60, TURN_SPEED: 60 } });
  expect([outcome, failure.cause]).toEqual(['lost-line', 'gap']);
});

test('the calibrated threshold is half way on the best sensor, whatever a dead one reads', () => {
  const [minimum, maximum] = [
    Int16Array.of(1023, 300, 200, 300, 300, 300),
    Int16Array.of(1023, 700, 800, 700, 700, 700),
  ];
  expect(calibratedThreshold({ minimum, maximum })).toBe(500);
});

test.each([
  ['black', { blackReading: 650 }],
  ['white', { whiteReading: 300 }],
])('on a %s line it finds marks that the fixed threshold misses', (lineColor, robot) => {
  const run = (set) => simulate({ robot, set, trackOptions: { lineColor } });
  const automatic = run({ AUTO_MARKER_THRESHOLD: 1 });
  expect([run({}).failure.cause, automatic.outcome, otherWarnings(automatic)]).toEqual(['missed-mark', 'finished', []]);
});

describe('holding the course', () => {
  const segments = [straight(900), arc(400, 180), straight(1800), arc(400, 180), straight(900)];
  const outcomes = (atMm, set) =>
    [1, 2, 3, 4, 5].map(
      (seed) =>
        simulate({ track: { segments, gaps: [{ atMm, lengthMm: 120 }] }, seed, set }).failure?.cause ?? 'finished',
    );

  test.each([
    ['a straight', 400, {}],
    ['a bend', 1500, { K_DERIVATIVE_DEFAULT: 80 }],
  ])('takes the robot across a gap in %s', (_, atMm, set) => {
    expect(outcomes(atMm, set)).toContain('gap');
    expect(outcomes(atMm, { ...set, GAP_HOLD_MM: 200 })).toEqual(Array(5).fill('finished'));
  });

  test('lasts as far as is set, and never applies to a line that left by one side', () => {
    const loopsHeld = (last) => {
      const rig = benchRig({ set: { GAP_HOLD_MM: 100, TURN_SPEED: 123, BASE_FAST: 123 } });
      rig.loop(200, last);
      return Array.from({ length: 99 }, () => (rig.loop(1, LINE.none), rig.firmware.estimator.position)).indexOf(100);
    };
    // At speed 123 a loop of 2 ms is taken as 2 mm.
    expect([loopsHeld(LINE.centre), loopsHeld([1000, 1000, 1000, 1000, 0, 0])]).toEqual([50, 0]);
  });
});
