import { describe, expect, test } from 'vitest';
import { ROBOTS } from '../../../../sim/catalog.js';
import { range } from '../../../../sim/numbers.js';
import { steadySpeed } from '../../../../sim/robot/motor-figures.js';
import { compiledRun } from '../../../support/compiled.js';
import { arc, otherWarnings, partsOf, scenarioOf, simulate, straight } from '../../../support/scenarios.js';
import { hexOf } from '../../../support/sketches.js';

const lapOf = (sketch, robot, options = {}) => {
  const { lineColor } = partsOf({ robot }).robot;
  return compiledRun(hexOf(sketch), { robot, mustStop: false, trackOptions: { lineColor }, ...options });
};

test('the example finishes a lap, in the time that the port takes with its gains', () => {
  const { result, serial } = compiledRun(hexOf('follower'));
  expect([result.outcome, serial, result.warnings]).toEqual(['finished', 'Ready\r\nMark 1\r\nMark 2\r\n', []]);
  const port = simulate({
    set: { BASE_FAST: 150, TURN_SPEED: 150, K_PROPORTIONAL_DEFAULT: 4, K_DERIVATIVE_DEFAULT: 90 },
  });
  expect(Math.abs(result.laps[0].seconds / port.laps[0].seconds - 1)).toBeLessThan(0.02);
  // Eight conversions, and some arithmetic.
  expect(result.loopMicros.mean).toBeGreaterThan(8 * 106);
  expect(result.loopMicros.max).toBeLessThan(1700);
});

test('the PIN_* constants still wire another robot, and one that does not stop is told of --no-stop', () => {
  const set = {
    PIN_START_BUTTON: 2,
    PIN_MOTOR_LEFT_FWD: 4,
    PIN_MOTOR_LEFT_REV: 255,
    PIN_MOTOR_LEFT_PWM: 5,
    PIN_MOTOR_RIGHT_FWD: 7,
    PIN_MOTOR_RIGHT_REV: 255,
    PIN_MOTOR_RIGHT_PWM: 6,
    PIN_LINE_LEFT_EDGE: 255,
    PIN_LINE_LEFT_MID: 15,
    PIN_LINE_RIGHT_MID: 2,
    PIN_LINE_RIGHT_EDGE: 255,
  };
  const steps = [{ do: 'wait', seconds: 0.1 }, { do: 'press' }];
  const { result } = compiledRun(hexOf('rewired'), {
    set,
    steps,
    buttonPressed: 'low',
    track: { segments: [arc(350, 360)] },
  });
  expect([result.outcome, result.laps.length]).toEqual(['overran', 1]);
  expect(result.failure.reason).toContain('--no-stop');
  expect(result.warnings).toContainEqual(
    expect.stringContaining('PIN_LINE_RIGHT_MID is 2, which analogRead takes as A2'),
  );
  expect(result.loopMicros.mean / 2000).toBeCloseTo(1, 1);
});

// The least and the most mean speed, in m/s, that each sketch's duty and its maker's figures allow.
test.each([
  // Each takes over a quarter of a minute to start or to lap, so they run only with the toolchain's tests.
  ...(process.env.SKETCHES
    ? [
        ['zumo', 0.5, 0.65],
        ['3pi', 0.75, 0.95],
        ['l298n-kit', 0.2, 0.45],
      ]
    : []),
  ['ukmarsbot', 0.5, 0.8],
  ['qtr8', 0.45, 0.55],
])('%s laps the oval from its robot file alone', (name, least, most) => {
  const { result } = lapOf(name, name);
  expect([result.outcome, otherWarnings(result)]).toEqual(['finished', []]);
  expect(6.885 / result.laps[0].seconds).toBeGreaterThan(least);
  expect(6.885 / result.laps[0].seconds).toBeLessThan(most);
});

test('a typed command starts it, the divider shows the battery, and the encoders count what the wheels roll', () => {
  const steps = [
    { do: 'wait', seconds: 0.1 },
    { do: 'type', text: 'G' },
  ];
  const track = { segments: [straight(4000), arc(500, 180), straight(5000), arc(500, 180), straight(1000)] };
  const { serial, simulation } = lapOf('ukmarsbot', 'ukmarsbot', { steps, track, seconds: 3.11 });
  const [millivolts, left, right] = serial.split('\r\n').map(Number);
  const expected = ((simulation.truth.follower.progress + 0.25) / (Math.PI * 0.032)) * 11 * 12;
  expect([millivolts / 8000, left / expected, right / expected]).toEqual(Array(3).fill(expect.closeTo(1, 1.3)));
});

test('sixteen sensors on a multiplexer, a DRV8833 with no PWM pin, a ladder of buttons and 8 MHz', () => {
  const { result } = lapOf('multiplexed', {
    clockMHz: 8,
    sensorPitchMm: 6,
    multiplexer: { pin: 'A0', select: ['D2', 'D3', 'D4', 'D7'] },
    lineSensors: { pins: range(16).map((channel) => `M${channel}`) },
    driver: 'drv8833',
    standby: 'D8',
    motors: { left: { forward: 'D5', reverse: 'D9' }, right: { forward: 'D6', reverse: 'D10' } },
    buttons: [
      { name: 'mode', pin: 'A6', pressed: 200 },
      { name: 'go', pin: 'A6', pressed: 500, released: 1023 },
    ],
    routine: [
      { do: 'press', button: 'mode' },
      { do: 'press', button: 'go' },
    ],
  });
  expect([result.outcome, otherWarnings(result)]).toEqual(['finished', []]);
  expect(6.885 / result.laps[0].seconds / steadySpeed(scenarioOf().robot, 130)).toBeCloseTo(1, 1);
});

describe('where the program and the description disagree', () => {
  const kit = ROBOTS.get('l298n-kit');
  const qtr8 = ROBOTS.get('qtr8');
  const left = (motor) => ({ ...kit, motors: { ...kit.motors, left: { ...kit.motors.left, ...motor } } });
  test.each([
    [
      'l298n-kit',
      { ...kit, lineSensors: { type: 'digital', pins: [2, 3, 4, 11, 12] } },
      /^The program reads A0, A1, A2, A3, A4, where .* never reads line sensor s1 on D2, s2 on D3/,
    ],
    ['l298n-kit', left({ pwm: 'D3' }), /^The program pulses D5, where .* never drives the left motor \(D7, D8, D3\)/],
    [
      'l298n-kit',
      left({ forward: 'D8', reverse: 'D7' }),
      /^The program sets off with the left motor \(D8, D7, D5\) running backwards/,
    ],
    [
      'l298n-kit',
      {
        ...kit,
        sensorPitchMm: 2,
        sensorSpotMm: 20,
        lineSensors: { type: 'digital', pins: ['A0', 'A1', 'A2', 'A3', 'A4'].map((pin) => ({ pin, leftMm: 240 })) },
      },
      /^The program never steers/,
    ],
    ['qtr8', { ...qtr8, standby: 'D11' }, /never takes the driver's standby input, D11, high/],
    [
      'qtr8',
      { ...qtr8, lineSensors: { ...qtr8.lineSensors, emitterOn: 'low' } },
      /never turns the sensors' emitter on D2 low/,
    ],
  ])('%s is told which pin, and nothing about gains: %#', (sketch, robot, reason) => {
    const { failure } = lapOf(sketch, robot).result;
    expect(failure.reason).toMatch(reason);
    expect(failure.reason).not.toMatch(/K[pd]|Lower the speed/);
  });
});
