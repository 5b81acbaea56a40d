import { expect, test } from 'vitest';
import { readConfigJson } from '../../../sim/settings/config-json.js';
import { writeConfigJson } from '../../../sim/settings/config-writer.js';
import { parseJson } from '../../../sim/text/json.js';
import { ramBudget } from '../../../sim/settings/sketch-size.js';
import { resolveSettings } from '../../../sim/settings/resolve.js';
import { parseValue } from '../../../sim/settings/values.js';
import { flagLayer, settingsOf } from '../../support/scenarios.js';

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
  ['has no PWM', { PIN_MOTOR_LEFT_PWM: 2 }],
])('warns: %s', (warning, set) => {
  expect(settingsOf({ set }).warnings.join()).toContain(warning);
});

test.each([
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
  expect(() => parseValue('K_DERIVATIVE_DEFAULT', '1e39')).toThrow('float');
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
