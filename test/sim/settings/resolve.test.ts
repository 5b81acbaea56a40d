import { expect, test } from 'vitest';
import { readConfigJson } from '../../../sim/settings/config-json.js';
import { LINE_PINS } from '../../../src/constants.js';
import { configJsonOf, setUpValues, writeConfigJson } from '../../../sim/settings/config-writer.js';
import { parseJson } from '../../../sim/text/json.js';
import { ramBudget } from '../../../sim/settings/sketch-size.js';
import { chosenValues, drivenSpeeds, resolveSettings } from '../../../sim/settings/resolve.js';
import { formatValue, parseValue } from '../../../sim/settings/values.js';
import { flagLayer, scenarioOf, settingsOf } from '../../support/scenarios.js';

const withFile = (json, flags) => resolveSettings([readConfigJson(json, 'my.json'), flagLayer(flags)]);

test('flags win over the profile, and the profile over the constants', () => {
  const file = {
    K_PROPORTIONAL_DEFAULT: 9,
    K_DERIVATIVE_DEFAULT: 9,
    profiles: { analysis: { TURN_SPEED: 70, K_DERIVATIVE_DEFAULT: 7 } },
  };
  const { effective, sources, warnings } = withFile(file, {
    debug: 1,
    set: { K_DERIVATIVE_DEFAULT: 1, BASE_FAST: 150 },
  });
  expect(effective).toMatchObject({
    K_PROPORTIONAL_DEFAULT: 4,
    K_DERIVATIVE_DEFAULT: 1,
    TURN_SPEED: 70,
    BASE_FAST: 150,
  });
  expect(sources).toMatchObject({
    K_PROPORTIONAL_DEFAULT: 'analysis profile',
    K_DERIVATIVE_DEFAULT: 'flag',
    TURN_SPEED: 'analysis profile in my.json',
  });
  expect(warnings).toEqual([expect.stringContaining('hides your K_PROPORTIONAL_DEFAULT (9, runs as 4)')]);
});

test('the original has no integral term, and says so', () => {
  const { effective, warnings } = settingsOf({ variant: 'original', set: { K_INTEGRAL_DEFAULT: 1 } });
  expect([effective.K_INTEGRAL_DEFAULT, warnings[0]]).toEqual([
    0,
    expect.stringContaining('K_INTEGRAL_DEFAULT is ignored'),
  ]);
});

test.each(['fixed', 'original'])('a saved config gives the same %s firmware', (variant) => {
  const settings = settingsOf({
    variant,
    debug: 2,
    set: { BASE_FAST: 210, K_DERIVATIVE_DEFAULT: 61.5, STOP_DELAY: 100 },
  });
  expect(resolveSettings([readConfigJson(parseJson(writeConfigJson(settings, {})), '')]).config).toEqual(
    settings.config,
  );
});

test.each([
  ['BASE_FAST (100) is below TURN_SPEED', { BASE_FAST: 100 }],
  ['STRAIGHT_THRESHOLD (50) is not below TURN_THRESHOLD', { STRAIGHT_THRESHOLD: 50 }],
  ['precision mode is the faster one', { SPEED_SLOW: 200 }],
  ['is never exceeded', { TURN_THRESHOLD: 100 }],
  ["outside the ADC's range", { MARKER_DETECTION_THRESHOLD: 1023 }],
  ['of RAM for the stack, which needs 200', { DEBUG_LEVEL: 1, LOG_BUFFER_SIZE: 90 }],
  ['has no PWM', { PIN_MOTOR_LEFT_PWM: 2 }],
])('warns: %s', (warning, set) => {
  expect(settingsOf({ set }).warnings.join()).toContain(warning);
});

test.each([
  ['Use a LOG_BUFFER_SIZE of 83 or less', { LOG_BUFFER_SIZE: 110 }],
  ['Lower FLASH_PAGE_SIZE', { FLASH_PAGE_SIZE: 1024, LEARNS_COURSE: 1 }],
  ['FLASH_LOG_START 0x1001 must be a multiple', { FLASH_LOG_START: 0x1001 }],
  ['a digital pin', { PIN_STATUS_LED: 20 }],
  ['both pin 20', { PIN_MARKER_LEFT: 6 }],
  ['No line sensor', Object.fromEntries(LINE_PINS.map((name) => [name, 255]))],
  ['cannot fit', { LOG_BUFFER_SIZE: 110 }],
  ['collides with the log', { FLASH_CONTROL_BYTE: 0x1000 }],
  ['collides with the log', { FLASH_LOG_START: 0x0800 }],
  ['multiple of', { FLASH_PAGE_SIZE: 200 }],
  ['no room', { FLASH_LOG_START: 0x8000 }],
  ['both pin 3', { PIN_STATUS_LED: 3 }],
  ['an analog pin', { PIN_MARKER_LEFT: 12 }],
])('refuses: %s', (message, set) => {
  expect(() => settingsOf({ debug: 1, set })).toThrow(message);
});

test("the logger's RAM is reported by component", () => {
  expect(ramBudget(settingsOf({ debug: 1 }).effective)).toMatchObject({
    logger: { samples: 64 * 10, events: 16 * 8, laps: 8 * 18, page: 256 },
  });
});

test('values are held to their C types', () => {
  expect([
    parseValue('PIN_MARKER_LEFT', 'A7'),
    parseValue('FLASH_LOG_START', '0x20f'),
    parseValue('K_DERIVATIVE_DEFAULT', '1.5f'),
  ]).toEqual([21, 0x20f, 1.5]);
  for (const text of ['256', '-1', '1.5', '', 'fast'])
    expect(() => parseValue('BASE_FAST', text)).toThrow('BASE_FAST cannot be');
  expect(() => parseValue('K_DERIVATIVE_DEFAULT', '1e39')).toThrow('float, holds finite numbers');
  expect(() => parseValue('FILTER_COEFFICIENT_DEFAULT', '1.5')).toThrow('from 0 to 1');
  expect(() => parseValue('NUM_SENSORES', '5')).toThrow('it must be 6.');
  expect(() => parseValue('BASE_FAST', 'fast')).toThrow('give a number');
});

test.each([
  ['Did you mean BASE_FAST?', '{"BASE_FSAT": 1}'],
  ['Did you mean speed?', '{"profiles": {"sped": {}}}'],
  ['line 2: "BASE_FAST" is given twice', '{"BASE_FAST": 1,\n"BASE_FAST": 2}'],
  ['line 2: not valid JSON', '{\n"BASE_FAST" 1}'],
  ['needs a newer', '{"formatVersion": 4, "future": 1}'],
  ['a config is a JSON object', '[]'],
  ['nested too deeply', '['.repeat(100000)],
])('a JSON config is refused: %s', (message, text) => {
  expect(() => readConfigJson(parseJson(text), '')).toThrow(message);
});

test('a setting that its firmware does not use is warned of only there', () => {
  const set = { MARKER_READ_INTERVAL: 9, MARKER_DETECTION_THRESHOLD: 1023, AUTO_MARKER_THRESHOLD: 1 };
  expect(['fixed', 'original'].map((variant) => settingsOf({ variant, set }).warnings.join())).toEqual([
    '',
    expect.stringContaining('MARKER_READ_INTERVAL (9) has no effect'),
  ]);
});

test('a config holds only what it must, under the oldest version that can hold that', () => {
  const jsonOf = (set, notes = {}) => configJsonOf(settingsOf({ set }), notes);
  const least = { firmware: 'fixed', DEBUG_LEVEL: 0 };
  expect([
    jsonOf({ BASE_FAST: 180 }),
    jsonOf({}, { description: 'a', tunedOn: { LINE_IS_BLACK: 1 } }),
    jsonOf({ STOP_ON_BUTTON: 0 }),
  ]).toEqual([
    { formatVersion: 1, ...least },
    { formatVersion: 2, ...least, description: 'a', tunedOn: { LINE_IS_BLACK: 1 } },
    { formatVersion: 3, ...least, STOP_ON_BUTTON: 0 },
  ]);
  expect(setUpValues(scenarioOf({ set: { BASE_FAST: 9 }, trackOptions: { lineColor: 'black' } }).settings)).toEqual({
    LINE_IS_BLACK: 1,
  });
});

test("what was chosen includes the active profile's values, and the robot never cruises below its turn speed", () => {
  const layers = [
    readConfigJson({ DEBUG_LEVEL: 2, profiles: { speed: { SPEED_FAST: 222 }, analysis: { TURN_SPEED: 9 } } }, ''),
  ];
  expect(chosenValues(layers, resolveSettings(layers))).toEqual({ DEBUG_LEVEL: 2, SPEED_FAST: 222, BASE_FAST: 222 });
  expect(drivenSpeeds(settingsOf({ set: { BASE_FAST: 100 } }))).toEqual({ cruise: 120, turn: 120 });
});

test('values are written as in C', () => {
  const values = {
    FLASH_LOG_READY: 0xaa,
    FLASH_LOG_START: 0x1000,
    FLASH_CONTROL_BYTE: 0x800,
    PIN_MARKER_LEFT: 21,
    K_INTEGRAL_DEFAULT: 0,
  };
  expect(Object.entries(values).map(([name, value]) => formatValue(name, value))).toEqual([
    '0xAA',
    '0x1000',
    '0x0800',
    'A7',
    '0.0',
  ]);
});
