/** What is concluded from made-up signals on the default robot's pins. The toolchain tests do the same from real sketches. */
import { expect, test } from 'vitest';
import { pinFindings } from '../../../../sim/board/avr/pin-findings.js';
import { PinWatch } from '../../../../sim/board/avr/pin-watch.js';
import { range } from '../../../../sim/numbers.js';
import { buildCompiledScenario } from '../../../../sim/run/scenario.js';
import { partsOf } from '../../../support/scenarios.js';

const MOTOR_PINS = [3, 4, 7, 8, 9, 10];
const bitsOf = (pins) => pins.reduce((bits, pin) => bits | (1 << pin), 0);

/** Two seconds of a program that reads every sensor. Its motors' duties are given for each millisecond. */
function found({
  act = undefined,
  duties = (tick) => [0.5, tick < 1000 ? 0.5 : 0.3],
  failed = 'moving',
  robot = {},
  ...witness
}) {
  const { wiring } = buildCompiledScenario(partsOf({ robot }));
  const watch = new PinWatch();
  range(8).forEach((sensor) => watch.noteSensorRead(sensor, true));
  watch.noteOutputs(bitsOf([3, 7, 8, 10]), bitsOf(MOTOR_PINS), 0);
  range(2000).forEach((tick) => watch.noteDriving(...duties(tick)));
  const pulse = (pins, highMicros, periodMicros) =>
    range(2e6 / periodMicros).forEach((count) => {
      watch.noteOutputs(bitsOf(pins), bitsOf(MOTOR_PINS), count * periodMicros);
      watch.noteOutputs(0, bitsOf(MOTOR_PINS), count * periodMicros + highMicros);
    });
  act?.({ watch, pulse });
  const usual = { watch, wiring, driver: 'tb6612', nowMicros: 2e6, tickMicros: 1000, interruptPins: 0, blankReads: [] };
  return pinFindings({ ...usual, ...witness }, failed).map(({ text }) => text);
}

const SENSOR_PINS = ['A0', 'A1', 'A2', 'A3', 'A4', 'A5'];
const MOTORS = { left: { forward: 7, reverse: 4, pwm: 3 }, right: { forward: 8, reverse: 9, pwm: 10 } };
const RIGHT_ON_D12 = {
  motors: { ...MOTORS, right: { ...MOTORS.right, pwm: 12 } },
};

test.each([
  ['steering, with PWM', { act: ({ pulse }) => pulse([3, 10], 1500, 2000) }, []],
  ['a steady turn', { duties: () => [0.6, 0.3] }, [/never steers/]],
  ['a reversed wheel', { duties: () => [0.5, -0.5] }, [/the right motor \(D8, D9, D10\) running backwards/]],
  ['one idle motor', { duties: () => [0, 0.5] }, [/never drives the left motor/]],
  ["a servo's pulses", { act: ({ pulse }) => pulse([3, 10], 1600, 20000) }, [/servo's pulses on D3 and D10/]],
  ['a clock on a direction pin', { act: ({ pulse }) => pulse([4], 3, 2000) }, [/clocks D4/]],
  ['the same, in a run that finished', { act: ({ pulse }) => pulse([4], 3, 2000), failed: 'no' }, []],
  [
    'a PWM input on a plain pin',
    {
      robot: RIGHT_ON_D12,
      act: ({ watch, pulse }) => (pulse([3], 900, 2000), watch.noteOutputs(1 << 12, 1 << 12, 2e6)),
    },
    [/^D12 has no hardware PWM, so the right motor/],
  ],
  [
    'polling the button',
    { failed: 'standing', act: ({ watch }) => range(500).forEach(() => watch.noteRead(11)) },
    [/waiting on D11, where button "start" is/],
  ],
  [
    'waiting for an interrupt',
    { failed: 'standing', interruptPins: 1 << 2 },
    [/waiting on D2, where the robot has nothing/],
  ],
  ['blank EEPROM, in a run that finished', { blankReads: [7], failed: 'no', duties: () => [0, 0] }, []],
  ['one blank byte', { blankReads: [7] }, [/never written, at 0x0007, and/]],
  ['typing that came too soon', { act: ({ watch }) => (watch.hasLostTyping = true) }, [/typed before/]],
  [
    'one sensor that is not read',
    { act: ({ watch }) => watch.sensorsRead.delete(1) },
    [/never reads line sensor s2 on A\d\.$/],
  ],
  [
    'an emitter that is never lit',
    { robot: { lineSensors: { pins: SENSOR_PINS, emitter: 'D2' } }, act: ({ watch }) => (watch.hasReadLit = false) },
    [/never turns the sensors' emitter on D2 high/],
  ],
  [
    'a standby input that stays low',
    { robot: { motors: MOTORS, standby: 'D2' } },
    [/never takes the driver's standby input, D2, high/],
  ],
  [
    'a PWM pin that is an input',
    { robot: RIGHT_ON_D12, duties: () => [0.5, 0] },
    [/right motor \(D8, D9, D12\): D12 is not an output.$/],
  ],
  [
    'direction pins that stay low',
    { duties: () => [0, 0.5], act: ({ watch }) => (watch.everRaised &= ~(1 << 7)) },
    [/left motor \(D7, D4, D3\): D7 and D4 never go high.$/],
  ],
  ['polling the button, while it moves', { act: ({ watch }) => range(500).forEach(() => watch.noteRead(11)) }, []],
  [
    'waiting on a part that is not simulated',
    {
      failed: 'standing',
      duties: () => [0, 0],
      interruptPins: 1 << 2,
      robot: { otherParts: [{ name: 'radio', pins: ['D2'] }] },
    },
    [/waiting on D2, where "radio" is among "otherParts"/],
  ],
  [
    "an encoder's interrupt",
    {
      failed: 'standing',
      interruptPins: 1 << 2,
      robot: { encoders: { countsPerMotorTurn: 12, left: { a: 'D2', b: 'D5' }, right: { a: 'D6', b: 'D12' } } },
    },
    [],
  ],
  ["a servo's pulses on one motor's pin", { act: ({ pulse }) => pulse([3], 1600, 20000) }, [/servo's pulses on D3\./]],
  [
    "a servo's pulses on one spare pin",
    { act: ({ watch }) => Object.assign(watch.pulses[2], { edges: 200, servoLike: 99 }) },
    [/pulses D2, where/],
  ],
  [
    'a few short pulses among PWM',
    { act: ({ watch }) => Object.assign(watch.pulses[4], { edges: 200, clockLike: 80 }) },
    [],
  ],
  ['speeding up', { duties: (tick) => [tick / 4000, tick / 4000] }, [/never steers/]],
  [
    'a wheel that backs a little as the other sets off',
    { duties: (tick) => (tick < 500 ? [0.5, -0.1] : [0.5, 0.5]) },
    [],
  ],
  ['reversing later', { duties: (tick) => (tick < 100 ? [0.5, 0.5] : [-0.5, -0.3]) }, []],
  [
    'a plain pin that only switches the motor, as the other does',
    { robot: RIGHT_ON_D12, act: ({ watch }) => watch.noteOutputs(1 << 12, 1 << 12, 2e6) },
    [/^D12 has no hardware PWM/],
  ],
  ...[
    [190, [/^D12 has no/]],
    [210, []],
  ].map(([edges, texts]) => [
    `${edges} edges in two seconds on a plain pin`,
    { robot: RIGHT_ON_D12, act: ({ watch }) => ((watch.everOutput |= 1 << 12), (watch.pulses[12].edges = edges)) },
    texts,
  ]),
  ...[
    [3, /never drives/],
    [1, /waiting on D11/],
  ].map(([sensorReads, text]) => [
    `reading the button 25 times to a sensor's ${sensorReads}`,
    {
      failed: 'standing',
      duties: () => [0, 0],
      act: ({ watch }) => [...Array(25).fill(11), ...Array(sensorReads).fill(14)].forEach((pin) => watch.noteRead(pin)),
    },
    [text],
  ]),
  ['blank EEPROM', { blankReads: [7, 2, 4] }, [/never written, at 0x0002 to 0x0007/]],
])('%s', (_, program, texts) => {
  expect(found(program)).toEqual(texts.map((text) => expect.stringMatching(text)));
});

test('reads count for this second and the one before', () => {
  const watch = new PinWatch();
  const counts = [0.1, 0.9, 1.1, 2.1, 3.1].map(
    (seconds) => (watch.noteTick(1e6 * seconds), watch.noteRead(2), watch.readsOf(2)),
  );
  expect([counts, [...watch.pinsRead]]).toEqual([[1, 2, 3, 2, 2], [2]]);
});
