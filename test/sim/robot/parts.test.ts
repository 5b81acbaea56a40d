/** The rarer parts of a robot's file, and what the port makes of a robot that lists its own. */
import { expect, test } from 'vitest';
import { readRobotJson } from '../../../sim/robot/robot-json.js';
import { pinUses } from '../../../sim/robot/wiring.js';
import { buildCompiledScenario } from '../../../sim/run/scenario.js';
import { partsOf, scenarioOf, simulate } from '../../support/scenarios.js';

const wiringOf = (robot) => buildCompiledScenario(partsOf({ robot })).wiring;
const LISTED = {
  lineSensors: { pins: ['A1', 'A2', 'A3', 'A4', 'A5', 'A6'] },
  markerSensors: { left: 'A0', right: 'A7' },
  buttons: [{ pin: 'D2', pressed: 'high' }],
};
const motors = (left, right) => ({ motors: { left, right } });

test('the port follows the pins of a robot that lists them, and laps', () => {
  expect(scenarioOf({ robot: LISTED }).settings.effective).toMatchObject({
    PIN_LINE_LEFT_EDGE: 15,
    PIN_LINE_RIGHT_EDGE: 20,
    PIN_MARKER_LEFT: 14,
    PIN_START_BUTTON: 2,
    PIN_STATUS_LED: 255,
  });
  expect(simulate({ robot: { ...LISTED, led: 'D12' } }).outcome).toBe('finished');
});

test.each([
  [{ lineSensors: { ...LISTED.lineSensors, type: 'digital' } }, 'analog sensors, and s1 is digital'],
  [{ lineSensors: { ...LISTED.lineSensors, highOn: 'white' } }, 'white reads low'],
  [{ lineSensors: { ...LISTED.lineSensors, emitter: 'D12' } }, 'always on'],
  [{ markerSensors: { left: 'A0' } }, 'a marker sensor on each side'],
  [{ buttons: [{ pin: 'D2', pressed: 'low' }] }, 'takes a digital pin high'],
  [{ buttons: [{ pin: 'A6', pressed: 'high' }] }, 'takes a digital pin high'],
  [{ standby: 'D12' }, 'standby input is tied high'],
  [{ clockMHz: 8 }, 'this has 8 MHz'],
  [motors({ forward: 'D5', reverse: 'D6' }, { forward: 'D9', reverse: 'D10' }), 'a PWM input for each motor'],
])('the port cannot drive a robot with %j', (change, need) => {
  expect(() => scenarioOf({ robot: { ...LISTED, ...change } })).toThrow(need);
});

test('sonars and a shift register take their pins', () => {
  const uses = pinUses(
    wiringOf({ sonars: [{ trigger: 'D2', echo: 'D5' }], shiftRegister: { data: 'D0', clock: 'D1', latch: 'D6' } }),
  );
  expect([2, 5, 6].map((pin) => uses.find((use) => use.pin === pin).part)).toEqual([
    "sonar 1's trigger",
    "sonar 1's echo",
    "the shift register's latch",
  ]);
});

test.each([
  [{ standby: 'Q3' }, 'on Q3, but the robot has no "shiftRegister"'],
  [{ lineSensors: { pins: ['D2'], type: 'rc', highOn: 'white' } }, 'RC sensor'],
  [
    { driver: 'servo', ...motors({ signal: 'D5', forwardWhen: 'high' }, { signal: 'D6' }) },
    'must be "long" or "short"',
  ],
  [{ lineSensors: { pins: ['D2'] } }, 'analogRead(2), that is A2'],
  [
    {
      buttons: [
        { pin: 'D2', pressed: 'low' },
        { name: 'b', pin: 'D2', pressed: 'high' },
      ],
    },
    'cannot be told apart',
  ],
])('%j is refused', (robot, cause) => expect(() => wiringOf(robot)).toThrow(cause));

test('a button on a ladder is released at the far end, unless the file says', () => {
  const buttons = [300, 800].map((pressed) => ({ pin: 'A6', pressed }));
  const { parts } = readRobotJson({ buttons: [...buttons, { pin: 'A7', pressed: 300, released: 500 }] }, 'r');
  expect(parts.buttons.map(({ releasedReading }) => releasedReading)).toEqual([1023, 0, 500]);
});
