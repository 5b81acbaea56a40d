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

test('a time says what was learned and what to do next, and tuning starts from the settings that were timed', async () => {
  const { call } = workspace({ ...SMALL, 'hidden.json': '{"motorFreeSpeedRpm": 800, "blackReading": 650}' });
  const track = '--track small.json --line-color black';
  const [{ seconds }] = (await call(`sim ${track} --config first-lap --robot hidden.json --json`)).json().laps;
  const { stdout } = await call(`fit ${track} --lap first-lap=${seconds} --out=mine.json`);
  expect(Number(/^Learned the motors' speed: (\d+) rpm/.exec(stdout)[1]) / 800).toBeCloseTo(1, 1.7);
  expect(stdout).toMatch(/Next:\n.*tune --track small.json --line-color black --robot mine.json --out tuned.json/);
  expect(stdout).toMatch(/Recorded \(s\).*A time says little of grip/s);
  expect(stdout).not.toMatch(/backlash|of \d+ figures/);
  const { baseline } = (await call(`tune ${track} --robot mine.json --budget 30 --json`)).json();
  expect(baseline).toMatchObject({
    values: { BASE_FAST: 120, K_DERIVATIVE_DEFAULT: 80 },
    finished: { runs: 3, of: 3 },
  });
});

test("a log's laps set the speed", async () => {
  const { call } = workspace({ ...SMALL, 'hidden.json': '{"motorFreeSpeedRpm": 870}' });
  await call('sim --track small.json --robot hidden.json --debug 1 --kd 80 --laps 2 --flash run.bin');
  expect(
    (await call('fit --log run.bin --track small.json --json')).json().figures.motorFreeSpeedRpm.value / 870,
  ).toBeCloseTo(1, 1.7);
});

test('a time that no robot could drive is exit 1, and saves nothing', async () => {
  const { call, list } = workspace(SMALL);
  expect([await call('fit --lap 0.3 --grip 1 --track small.json --out a.json'), list()]).toMatchObject([
    { status: 1, stdout: expect.stringMatching(/^No robot explains the data: [^\n]*\n\nNo robot was saved.\n$/) },
    ['small.json'],
  ]);
});
