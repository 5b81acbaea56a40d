import fs from 'node:fs';
import { expect, test } from 'vitest';
import { ROOT, workspace } from '../support/cli.js';
import { SMALL_TRACK } from '../support/scenarios.js';

const HIDDEN = { motorFreeSpeedRpm: 820, whiteReading: 110 };
const SMALL = { 'small.json': JSON.stringify(SMALL_TRACK) };
const ASSUMED = JSON.parse(fs.readFileSync(`${ROOT}/config/robots/default.json`, 'utf8'));
/** Few unknowns keep the fits short. */
const measuredBut = (...figures) =>
  JSON.stringify(Object.fromEntries(Object.entries(ASSUMED).filter(([figure]) => !figures.includes(figure))));

test('a trace that starts late and loses rows gives back the hidden figures, within their ranges', async () => {
  const { call, read, at } = workspace({
    ...SMALL,
    'hidden.json': JSON.stringify(HIDDEN),
    'known.json': measuredBut('motorFreeSpeedRpm', 'whiteReading', 'tyreGrip'),
  });
  await call('sim --track small.json --robot hidden.json --debug 1 --laps 1 --line-color black --record t.csv');
  fs.writeFileSync(
    at('t.csv'),
    read('t.csv')
      .split('\n')
      .filter((line, index) => !/^\d/.test(line) || (index > 200 && index % 50 !== 0))
      .join('\n'),
  );
  const { figures } = (
    await call('fit --trace t.csv --track small.json --line-color black --robot known.json --out fitted.json --json')
  ).json();
  expect(Object.keys(figures).sort()).toEqual(['motorFreeSpeedRpm', 'tyreGrip', 'whiteReading']);
  expect(figures.motorFreeSpeedRpm.value / 820).toBeCloseTo(1, 1.4);
  for (const [figure, truth] of Object.entries(HIDDEN))
    expect(figures[figure]).toMatchObject({
      determined: true,
      low: expect.toSatisfy((low) => low < truth),
      high: expect.toSatisfy((high) => high > truth),
    });
  expect(JSON.parse(read('fitted.json'))).toMatchObject({
    massKg: ASSUMED.massKg,
    ranges: { tyreGrip: [figures.tyreGrip.low, figures.tyreGrip.high] },
  });
});

test('a stopwatch time sets the speed, and leaves the rest as assumed', async () => {
  const { call } = workspace({ ...SMALL, 'calm.json': '{"K_DERIVATIVE_DEFAULT": 80}' });
  const { figures } = (await call('fit --lap calm.json=2.2 --track small.json --out a.json --json')).json();
  expect(figures.tyreGrip).toMatchObject({
    value: 1,
    determined: false,
    determinedBy: expect.stringContaining('bends'),
  });
  // The data says nothing of grip, so it is taken to be within about 30%.
  expect(figures.tyreGrip.low).toBeCloseTo(0.7, 1.5);
  expect(
    (await call('sim --track small.json --robot a.json --config calm.json --json')).json().laps[0].seconds / 2.2,
  ).toBeCloseTo(1, 1.3);
});

test('a time says what was learned and what to do next, and tuning starts from the settings that were timed', async () => {
  const { call } = workspace({ ...SMALL, 'hidden.json': '{"motorFreeSpeedRpm": 800, "blackReading": 650}' });
  const track = '--track small.json --line-color black';
  const [{ seconds }] = (await call(`sim ${track} --config first-lap --robot hidden.json --json`)).json().laps;
  const { stdout } = await call(`fit ${track} --lap first-lap=${seconds} --out mine.json`);
  expect(Number(/^Learned the motors' speed: (\d+) rpm/.exec(stdout)[1]) / 800).toBeCloseTo(1, 1.7);
  expect(stdout).toMatch(/Next:\n.*tune --track small.json --line-color black --robot mine.json --out tuned.json/);
  expect(stdout).not.toMatch(/backlash|of \d+ figures/);
  const { baseline } = (await call(`tune ${track} --robot mine.json --budget 30 --json`)).json();
  expect(baseline).toMatchObject({
    values: { BASE_FAST: 120, K_DERIVATIVE_DEFAULT: 80 },
    finished: { runs: 3, of: 3 },
  });
});

test('a lap that the assumed tyres could not have held raises the grip', async () => {
  const { call } = workspace({
    ...SMALL,
    'hidden.json': '{"tyreGrip": 0.55}',
    'start.json': '{"tyreGrip": 0.4, "ranges": {"tyreGrip": [0.2, 0.8]}}',
  });
  const [{ seconds }] = (await call('sim --track small.json --kd 80 --robot hidden.json --json')).json().laps;
  const { tyreGrip } = (await call(`fit --track small.json --kd 80 --lap ${seconds} --robot start.json --json`)).json()
    .figures;
  const slippery = await call(`sim --track small.json --kd 80 --no-stop --grip ${0.85 * tyreGrip.low} --json`);
  expect([slippery.json().outcome, tyreGrip.low < 0.55, tyreGrip.value > tyreGrip.low]).toEqual([
    'lost-line',
    true,
    true,
  ]);
});

test("a log's laps set the speed", async () => {
  const { call } = workspace({ ...SMALL, 'hidden.json': '{"motorFreeSpeedRpm": 870}' });
  await call('sim --track small.json --robot hidden.json --debug 1 --kd 80 --laps 2 --flash run.bin');
  expect(
    (await call('fit --log run.bin --track small.json --json')).json().figures.motorFreeSpeedRpm.value / 870,
  ).toBeCloseTo(1, 1.7);
});

test('a time alone was driven with --config, and a flag that would do nothing says so', async () => {
  const { call } = workspace({ ...SMALL, 'hidden.json': '{"motorFreeSpeedRpm": 1200}' });
  const [{ seconds }] = (await call('sim --track small.json --config first-lap --robot hidden.json --json')).json()
    .laps;
  const fitted = (flags) => call(`fit --track small.json --config first-lap ${flags} --json`);
  const { figures, recordings } = (await fitted(`--lap ${seconds}`)).json();
  expect(figures.motorFreeSpeedRpm.value / 1200).toBeCloseTo(1, 1.7);
  expect(recordings[0].name).toBe('first-lap');
  expect((await fitted('--lap first-lap=0.1')).json().warnings[0]).toMatch(/--config has no effect/);
  expect((await fitted('--lap 7 --eeprom-in hidden.json')).stderr).toMatch(/--eeprom-in goes with --hex/);
});
