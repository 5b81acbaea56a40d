/** These need no toolchain, but each is a whole fit, which `npm test` has no time for. */
import { expect, test } from 'vitest';
import { workspace } from '../support/cli.js';
import { SMALL_TRACK } from '../support/scenarios.js';

test('a trace of another track is exit 1, even where its bends are alike, and no robot is saved', () => {
  const { run, list } = workspace({ 'hidden.json': '{"motorFreeSpeedRpm": 820}' });
  run('sim --robot hidden.json --debug 1 --laps 1 --record t.csv');
  expect(run('fit --trace t.csv --track figure-eight --out wrong.json')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('are not those of figure-eight'),
  });
  expect(list()).toEqual(['hidden.json', 't.csv']);
});

test('a fit gives the same bytes on any number of workers', () => {
  const { run, read } = workspace();
  for (const workers of [1, 2]) run(`fit --lap default=5.9 --track oval --workers ${workers} --out ${workers}.json`);
  expect(read('1.json')).toBe(read('2.json'));
});

test('a lap that the assumed tyres could not have held raises the grip', async () => {
  const { call } = workspace({
    'small.json': JSON.stringify(SMALL_TRACK),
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
