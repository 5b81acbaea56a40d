import fs from 'node:fs';
import { expect, test } from 'vitest';
import { editedHeader } from '../../../sim/export/header.js';
import { describeButton, describeStops } from '../../../sim/export/sketch.js';
import { parseHeader } from '../../../sim/settings/header/read.js';
import { ROOT } from '../../support/cli.js';
import { flagLayer, settingsOf } from '../../support/scenarios.js';

const edited = (text, options) => {
  const { bytes, ...edit } = editedHeader(Buffer.from(text), 'config.h', [flagLayer(options)]);
  return { text: Buffer.from(bytes).toString(), ...edit };
};

test.each([
  ['#define FLASH_LOG_START 0x1a00', { FLASH_LOG_START: 0xf00 }, '0x0f00'],
  ['#define FLASH_LOG_START 0x1A00U', { FLASH_LOG_START: 0x2b00 }, '0x2B00U'],
  ['#define STOP_DELAY 300UL', { STOP_DELAY: 90 }, '90UL'],
  ['#define PIN_MARKER_LEFT A7', { PIN_MARKER_LEFT: 255 }, '255'],
  ['#define K_DERIVATIVE_DEFAULT 600', { K_DERIVATIVE_DEFAULT: 80 }, '80'],
  ['#define K_DERIVATIVE_DEFAULT 600', { K_DERIVATIVE_DEFAULT: 7.5 }, '7.5'],
  ['#define K_DERIVATIVE_DEFAULT 600.0F', { K_DERIVATIVE_DEFAULT: 80 }, '80.0F'],
  ['const int K_DERIVATIVE_DEFAULT = (6 * 100);', { K_DERIVATIVE_DEFAULT: 80 }, '80'],
])('in `%s`, %j is written as %s', (line, set, to) => {
  expect(edited(`${line}\n`, { set }).changes.map((change) => change.to)).toEqual([to]);
});

test("in the exported sketch's header a gain goes into the profile in force", () => {
  const { changes, warnings } = edited(fs.readFileSync(`${ROOT}/src/sketch/config.h`), {
    debug: 2,
    set: { K_PROPORTIONAL_DEFAULT: 2.5 },
  });
  expect([changes.map(({ name }) => name), warnings]).toEqual([
    ['DEBUG_LEVEL', 'K_PROPORTIONAL_DEFAULT', 'SPEED_PROFILE_K_PROPORTIONAL_DEFAULT'],
    [],
  ]);
});

test.each([
  ['#define K_DERIVATIVE_DEFAULT (1.5f + 2)', 3.5],
  ['#if NOT_A_MACRO + 1 == 1\n#define K_DERIVATIVE_DEFAULT 3\n#endif', 3],
  ['enum : uint8_t { A = 200, B };\nconst float K_DERIVATIVE_DEFAULT = B;', 201],
  ['#define min 4\n#define K_DERIVATIVE_DEFAULT max(min, 2)', 4],
  ['int twice(int);\n#define K_DERIVATIVE_DEFAULT 0b101', 5],
])('`%s` is %d', (text, value) => expect(parseHeader(text).constants.get('K_DERIVATIVE_DEFAULT').value).toBe(value));

test.each([
  ['#define K_DERIVATIVE_DEFAULT 1.0 / 0', 'divides by zero'],
  ['#define K_DERIVATIVE_DEFAULT 1--1', 'not a constant expression'],
  ['enum { K_DERIVATIVE_DEFAULT = 1.5 };', 'whole number'],
  ['#pragma push_macro("A")', 'not a directive that can be read'],
  ['#if max(defined(A), 1)\n#endif', '"defined" cannot be an argument'],
  [
    `#define A(x) x + x + x + x\n#define K_DERIVATIVE_DEFAULT ${'B + '.repeat(5001)}1\n#define B 1`,
    'expand more than the limit',
  ],
])('bad header %# is refused', (text, cause) => expect(() => parseHeader(text)).toThrow(cause));

test('the export says how the robot starts and stops', () => {
  expect([255, 11].map(describeButton)).toEqual([
    expect.stringContaining('never start'),
    expect.stringContaining('from D11 to 5 V'),
  ]);
  expect([{}, { STOP_ON_BUTTON: 1 }].map((set) => describeStops(settingsOf({ set })))).toEqual([
    'only at the finish, so it can run away',
    'at the finish; at a press of the button',
  ]);
});

test("a config does not raise a header's debug level, but a flag does", () => {
  const header = Buffer.from('#define DEBUG_LEVEL 0\n#define STOP_DELAY 300\n');
  const levelWith = (overridesProfile) =>
    editedHeader(header, 'config.h', [{ source: 'a', constants: { DEBUG_LEVEL: 1 }, overridesProfile }]);
  expect([false, true].map(levelWith)).toMatchObject([
    { changes: [], warnings: [expect.stringMatching(/^DEBUG_LEVEL stays 0, not 1/)] },
    {
      changes: [{ name: 'DEBUG_LEVEL', to: '1' }],
      warnings: [expect.stringMatching(/^DEBUG_LEVEL is now 1/), expect.anything(), expect.anything()],
    },
  ]);
});

test('a header with no debug level is not told to add one, and what will not reach the robot is named by its kind', () => {
  const header = '#define STOP_DELAY 300\n';
  const tuned = { source: 'a', constants: { DEBUG_LEVEL: 0, STOP_DELAY: 9 } };
  expect(editedHeader(Buffer.from(header), 'config.h', [tuned]).warnings).toEqual([]);
  expect(edited(header, { set: { GAP_HOLD_MM: 9 } }).warnings).toEqual([
    expect.stringMatching(/^GAP_HOLD_MM \(9\) .* no code that reads it/),
  ]);
  expect(edited(header, { debug: 1 }).warnings.join()).toMatch(
    /does not define DEBUG_LEVEL.*Set K_PROPORTIONAL_DEFAULT 4, /,
  );
});
