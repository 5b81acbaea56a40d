/** What each release stored still gives what it gave then. */
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { fixture, workspace } from '../support/cli.js';

const lapsOf = (run, ...words) => run([...words, '--json']).json().laps;

test('the first exported config.h drives as it did, and its EEPROM log reads', () => {
  const { run } = workspace();
  expect(lapsOf(run, 'sim', '--config', fixture('formats-v2-export/config.h')).map((lap) => lap.seconds)).toEqual([
    4.4179, 4.4258,
  ]);
  expect(lapsOf(run, 'log', fixture('formats-v2-export/eeprom.bin')).map((lap) => lap.durationMs)).toEqual([
    4429, 4439,
  ]);
});

test('version 3: a fitted robot, with a learning config, races on a stored map', () => {
  const [robot, config, map] = ['robot.json', 'config.json', 'map.bin'].map((name) => fixture(`formats-v3/${name}`));
  const result = workspace()
    .run(['sim', '--track', 'precision', '--robot', robot, '--config', config, '--eeprom-in', map, '--json'])
    .json();
  expect(result).toMatchObject({ outcome: 'finished', learning: { firstLap: 'raced' } });
  expect(result.laps[0].seconds).toBeLessThan(0.8 * JSON.parse(fs.readFileSync(robot, 'utf8')).timed.seconds);
});
