import fs from 'node:fs';
import { expect, test } from 'vitest';
import { valuesByHeaderName } from '../../sim/settings/header/names.js';
import { parseHeader } from '../../sim/settings/header/read.js';
import { ROOT, workspace } from '../support/cli.js';
import { settingsOf } from '../support/scenarios.js';

const TUNED = {
  formatVersion: 2,
  DEBUG_LEVEL: 2,
  STOP_DELAY: 250,
  profiles: { speed: { K_DERIVATIVE_DEFAULT: 82.5 }, analysis: { SPEED_FAST: 99 } },
  tunedOn: { LINE_IS_BLACK: 1 },
};
const valuesOf = ({ sources, warnings, ...values }) => (expect([sources, warnings]).not.toContain(undefined), values);

test("the sketch's own config.h holds every setting, as an export with none given has them", () => {
  const { constants } = parseHeader(fs.readFileSync(`${ROOT}/src/sketch/config.h`, 'utf8'));
  expect(Object.fromEntries([...constants].map(([name, { value }]) => [name, value]))).toEqual(
    valuesByHeaderName(settingsOf({ set: { LOST_LINE_STOP_MS: 500, STOP_ON_BUTTON: 1 } })),
  );
});

test('the exported config.h reads back to the same settings, at every level, with what they were tuned on', async () => {
  const { call, at } = workspace({ 'tuned.json': JSON.stringify(TUNED) });
  expect((await call('firmware export --config tuned.json --kp 3.25 --out My_Robot')).status).toBe(0);
  expect(fs.existsSync(at('My_Robot/My_Robot.ino'))).toBe(true);
  const shown = async (flags) => valuesOf((await call(`config show --json ${flags}`)).json());
  expect(await shown('--config My_Robot/config.h')).toEqual(
    await shown(
      '--config tuned.json --kp 3.25 --set LINE_IS_BLACK=1 --set LOST_LINE_STOP_MS=500 --set STOP_ON_BUTTON=1',
    ),
  );
  expect(await shown('--config My_Robot/config.h --debug 1')).toMatchObject({
    BASE_FAST: 99,
    K_DERIVATIVE_DEFAULT: 500,
  });
});

test('export replaces its own files, and a user’s edits only when forced', async () => {
  const { call, read, at } = workspace();
  expect([
    (await call('firmware export --out R')).status,
    (await call('firmware export --out R --kp 2')).status,
  ]).toEqual([0, 0]);
  fs.appendFileSync(at('R/pid.h'), '// mine\n');
  expect(await call('firmware export --out R --kp 3')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('your own pid.h'),
  });
  expect([read('R/pid.h').includes('mine'), read('R/config.h').includes('K_PROPORTIONAL_DEFAULT = 2.0f')]).toEqual([
    true,
    true,
  ]);
  expect([(await call('firmware export --out R --force')).status, read('R/pid.h').includes('mine')]).toEqual([
    0,
    false,
  ]);
});

test.each([
  [['--firmware', 'original', '--out', 'R'], 'config export'],
  [['--out', 'my robot'], 'cannot open a folder named'],
  [['--debug', '1', '--set', 'FLASH_PAGE_SIZE=512', '--out', 'R'], 'the stack needs'],
  [['--robot', 'zumo', '--out', 'R'], 'cannot drive'],
])('export %j is refused, and writes nothing', async (flags, cause) => {
  const { call, list } = workspace();
  expect(await call(['firmware', 'export', ...flags])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(cause),
  });
  expect(list()).toEqual([]);
});

test("a tuned config does not raise an unchanged RobotZero's debug level, though --debug does", async () => {
  const header = '#define DEBUG_LEVEL 0\nconst float K_DERIVATIVE_DEFAULT = 600.0f;\n';
  const { call } = workspace({ 'tuned.json': JSON.stringify(TUNED), 'config.h': header });
  const exported = async (flags) =>
    (await call(`config export --into config.h --config tuned.json --json${flags}`)).json();
  expect(await exported('')).toMatchObject({
    header: header.replace('600.0', '82.5'),
    warnings: expect.arrayContaining([expect.stringMatching(/stays 0.*-DDEBUG_LEVEL/)]),
  });
  expect(await exported(' --debug 2')).toMatchObject({
    header: expect.stringContaining('DEBUG_LEVEL 2'),
    warnings: expect.arrayContaining([expect.stringMatching(/now 2.*-DDEBUG_LEVEL/)]),
  });
});

test('a stop that is turned off stays off through tune and export, and the summary says how the button is wired', async () => {
  const { call, read } = workspace();
  await call('tune --set LOST_LINE_STOP_MS=0 --budget 30 --out t.json');
  const { stdout } = await call('firmware export --config t.json --out R');
  expect(read('R/config.h')).toMatch(/LOST_LINE_STOP_MS = 0;\n.*STOP_ON_BUTTON = 1;/);
  expect(stdout).toMatch(/from D11 to 5 V, with a 10 kΩ resistor.*\n.*at the finish; at a press of the button/);
});

test.each([
  ['--set PIN_STATUS_LED=1', []],
  ['--set PIN_STATUS_LED=1 --debug 1', ['PIN_STATUS_LED is D1']],
  ['--set PIN_STATUS_LED=0 --set TRACE_OUTPUT=1', ['PIN_STATUS_LED is D0']],
  ['--set PIN_STATUS_LED=2 --debug 1', []],
])("with %s, the serial port's pins get these warnings: %j", async (flags, pins) => {
  const { warnings } = (await workspace().call(`firmware export ${flags} --out R --json`)).json();
  expect(warnings).toEqual(pins.map((pin) => expect.stringContaining(pin)));
});

test.each([
  ['', /white line, one finish mark on the right.*after 500 ms with no line.*for the stack\n\nNo physical/s],
  ['--line-color black', /black line, one finish mark/],
  ['--track contest --goal-mark --debug 2', /debug 2 \(speed profile\), 3 laps.*start and goal marks.*pages of flash/s],
])('the export with "%s" says what the sketch is set up for', async (flags, text) => {
  expect((await workspace().call(`firmware export --out R ${flags}`.trim())).stdout).toMatch(text);
});

test('config export lists what it changed', async () => {
  const { call } = workspace({ 'config.h': '\n#define TURN_SPEED 99\n' });
  expect(
    (await call('config export --into config.h --config config.h --set TURN_SPEED=90 --out config.h')).stdout,
  ).toBe('Wrote config.h, with 1 value changed.\n  line 2: TURN_SPEED 99 -> 90\n');
  expect((await call('config export --out new.h')).stdout).toMatch(/^Wrote new.h.\n/);
});
