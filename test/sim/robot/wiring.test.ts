import { expect, test } from 'vitest';
import { pinNamed } from '../../../sim/robot/pins.js';
import { sensorMounts } from '../../../sim/robot/robot.js';
import { buildCompiledScenario } from '../../../sim/run/scenario.js';
import { partsOf, scenarioOf, simulate } from '../../support/scenarios.js';

const compiled = (robot, options = {}) => buildCompiledScenario(partsOf({ robot, ...options }));
const sensors = (pins, kind = {}) => ({ lineSensors: { pins, ...kind } });

test('pins are read as people write them', () => {
  expect(['D4', ' d13', '2', 'A3', 'a7', '17', 'PB1', 'PC5', 'PD0'].map(pinNamed)).toEqual([
    4, 13, 2, 17, 21, 17, 9, 19, 0,
  ]);
  expect(['A8', 'PB6', '22', 'D', ''].map(pinNamed)).toEqual(Array(5).fill(undefined));
});

test('sensors are spaced evenly, or each placed', () => {
  const { robot } = compiled({ sensorPitchMm: 10, ...sensors(['A0', { pin: 'A1', aheadMm: 100, leftMm: 2 }, 'A2']) });
  expect(sensorMounts(robot).slice(0, 3)).toEqual([
    { ahead: 0.09, left: 0.01 },
    { ahead: 0.1, left: 0.002 },
    { ahead: 0.09, left: -0.01 },
  ]);
});

test.each([
  [sensors(['A0', 'A0']), 'analog sensor s1 and analog sensor s2 are both on A0'],
  [sensors(['D7'], { type: 'digital' }), "digital sensor s1 and the left motor's forward input are both on D7"],
  [sensors(['A6'], { type: 'rc' }), 'RC sensor s1 needs a digital pin, and A6 is an analog input only'],
  [sensors([2]), 'D2 has no ADC. If the sketch says analogRead(2), that is A2'],
  [sensors(['M1']), 's1 is on M1, but the robot has no "multiplexer"'],
  [{ ...sensors(['M2']), multiplexer: { pin: 'A0', select: [2] } }, 'reach only M0 to M1'],
  [
    { ...sensors(['M1', 'M1']), multiplexer: { pin: 'A0', select: [2] } },
    's1 and s2 are both on multiplexer channel 1',
  ],
  [sensors(['A9']), 'lineSensors.pins[0].pin: "A9" is not a pin'],
  [sensors(Array(17).fill('A0')), 'the limit is 16 line sensors'],
  [
    { ...sensors(['A0'], { highOn: 'white' }), whiteReading: 60, blackReading: 900 },
    'because lineSensors.highOn is white',
  ],
  [
    { buttons: ['a', 'b'].map((name) => ({ name, pin: 2, pressed: 'low' })) },
    'button "a" and button "b" are both on D2',
  ],
  [{ batteryDivider: { pin: 'A7', ratio: 0.5 } }, 'analog sensor marker_left and the battery divider are both on A7'],
  [
    { driver: 'drv8833', motors: { left: { forward: 5, reverse: 6, pwm: 9 }, right: { forward: 3, reverse: 10 } } },
    'the driver drv8833 takes {forward, reverse}',
  ],
  [{ routine: [{ do: 'press', button: 'B' }] }, 'the routine presses "B", but the robot has only "start"'],
])('a contradiction names both sides: %#', (robot, message) => {
  expect(() => compiled(robot)).toThrow(message);
});

test.each([
  ['qtr8', 'six line sensors, and this has 8'],
  ['zumo', 'analog sensors, and s1 is RC-timed'],
  [{ driver: 'drv8833' }, 'a PWM input'],
  [{ standby: 'D2' }, 'standby'],
  [{ clockMHz: 20 }, '16 MHz'],
  [{ buttons: [] }, 'a button'],
])('the port refuses %j', (robot, need) => {
  expect(() => scenarioOf({ robot })).toThrow(new RegExp(`^RobotZero's firmware cannot drive .*${need}`));
});

test('the port takes its pins from the robot, and laps on a phase-enable driver as it does on a TB6612', () => {
  const motors = {
    left: { direction: 'D2', forwardWhen: 'low', pwm: 'D3' },
    right: { direction: 'D8', forwardWhen: 'high', pwm: 'D10' },
  };
  const robot = { driver: 'phase-enable', motors };
  expect(simulate({ robot }).laps).toEqual(simulate().laps);
  expect(() => scenarioOf({ robot, set: { PIN_MOTOR_LEFT_PWM: 5 } })).toThrow(/PIN_MOTOR_LEFT_PWM is 5 .* on D3/);
});

test('without the need to stop, the original finishes where it would overrun', () => {
  expect([true, false].map((mustStop) => simulate({ variant: 'original', mustStop }).outcome)).toEqual([
    'overran',
    'finished',
  ]);
});
