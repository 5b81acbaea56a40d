import fs from 'node:fs';
import { expect, test } from 'vitest';
import { PRESETS, ROBOTS, TRACKS } from '../../../sim/catalog.js';
import { InputError } from '../../../sim/input-error.js';
import { readRobotFile, userFile } from '../../../sim/jobs/files.js';
import { convertQuantities } from '../../../sim/robot/quantities.js';
import { readRobotJson } from '../../../sim/robot/robot-json.js';
import { ROOT } from '../../support/cli.js';

test('figures may be typed with units', () => {
  const json = {
    motorStallTorqueNm: '0.57 kgf·cm',
    massKg: '180 g',
    wheelDiameterMm: '1 inch',
    motorFreeSpeedRpm: '10 Hz',
  };
  expect(readRobotJson(convertQuantities(json), 'mine')).toMatchObject({
    name: 'mine',
    motorStallTorqueNm: expect.closeTo(0.0559, 4),
    massKg: expect.closeTo(0.18),
    wheelDiameterMm: expect.closeTo(25.4),
    motorFreeSpeedRpm: expect.closeTo(600),
    trackWidthMm: 130,
  });
  expect(() => convertQuantities({ motorStallTorqueNm: '0.57 kg cm' })).toThrow('kgf cm');
});

test.each([
  [{ massKg: 200 }, 'massKg: expected a number from 0.01 to 10'],
  [{ masKg: 0.2 }, 'Did you mean massKg?'],
  [{ whiteReading: 950 }, 'white reads low'],
  [{ motorFreeCurrentAmps: 2 }, 'less than motorStallCurrentAmps'],
])('refuses %j', (json, message) => {
  expect(() => readRobotJson(json, '')).toThrow(message);
});

test.each([
  ['tracks', TRACKS],
  ['config/robots', ROBOTS],
  ['config/firmware', PRESETS],
])('every file in %s is in the catalog', (folder, catalog) => {
  expect([...catalog.keys()].map((name) => `${name}.json`).sort()).toEqual(fs.readdirSync(`${ROOT}/${folder}`).sort());
});

test('a file has its units converted, and its driver may be in capitals', async () => {
  const read = (text) => readRobotFile(userFile('mine.json', Buffer.from(text)));
  expect((await read('{"massKg": "180 g", "driver": "L298N"}')).robot).toMatchObject({
    massKg: expect.closeTo(0.18),
    driver: 'l298n',
  });
  await expect(read('null')).rejects.toThrow(InputError);
});
