/** These need no toolchain, but each is a whole fit, which `npm test` has no time for. */
import { expect, test } from 'vitest';
import { workspace } from '../support/cli.js';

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
