import { deflateSync } from 'fflate';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { ROBOTS } from '../../../sim/catalog.js';
import { userFile } from '../../../sim/jobs/files.js';
import {
  checkProject,
  firstProject,
  readLink,
  readProject,
  robotJsonOf,
  writeLink,
  writeProject,
} from '../../../sim/studio/project.js';
import { kindOf, openFile } from '../../../sim/studio/work/open.js';
import { fixture, ROOT } from '../../support/cli.js';

const fileAt = (path, name = path) => userFile(name, fs.readFileSync(path));
const textFile = (name, text) => userFile(name, Buffer.from(text));

test.each([
  ...['config', 'robot', 'routine', 'track'].flatMap((kind) =>
    [1, 2].map((version) => [`formats-v${version}/${kind}.json`, kind]),
  ),
  ['formats-v1/flash.bin', 'log'],
  ['formats-v1/trace.csv', 'trace'],
  ['formats-v2/trace.bin', 'trace'],
  ['formats-v2-export/config.h', 'config'],
  ['formats-v2-export/eeprom.bin', 'log'],
  ['formats-v3/project.json', 'project'],
  ['sketches/zumo.hex', 'program'],
  ['cases/pictures/drawio.svg', 'track'],
])('%s opens as a %s, whatever it is named', async (name, kind) => {
  expect((await openFile(fileAt(fixture(name), 'download'))).kind).toBe(kind);
});

test('a trace is a trace however it was saved, and a list of points is a track', () => {
  const forms = fs.readdirSync(fixture('serial-forms')).filter((name) => !/readme/i.test(name));
  expect(forms.filter((name) => kindOf(fileAt(fixture(`serial-forms/${name}`))) !== 'trace')).toEqual([]);
  expect(['x;y\n1,5;2,5\n3,5;4,5\n', '0.1\t-2e-3\n0.2\t1e-3\n'].map((text) => kindOf(textFile('a.txt', text)))).toEqual(
    ['track', 'track'],
  );
});

test('a sketch is refused, with the way to its hex file', async () => {
  await expect(openFile(fileAt(`${ROOT}/docs/example/follower.ino`))).rejects.toThrow('Export Compiled Binary');
});

const project = {
  ...firstProject(),
  track: JSON.parse(fs.readFileSync(fixture('formats-v2/track.json'), 'utf8')),
  robot: { name: 'Ñandú ロボ', massKg: 0.3 },
  program: { name: 'z.hex', hex: fs.readFileSync(fixture('sketches/zumo.hex'), 'utf8'), stops: false },
};

test('a project file holds everything, and a link all but the picture and the program', () => {
  expect(readProject(JSON.parse(writeProject(project)))).toEqual(project);
  expect(readLink(writeLink(project))).toEqual({
    ...project,
    track: { ...project.track, floor: undefined },
    program: undefined,
  });
  expect(writeLink(project)).toMatch(/^[\w-]+$/);
});

test.each([
  [writeLink(project).slice(0, -40), /damaged or cut short/],
  ['%%%', /damaged or cut short/],
  [Buffer.from(deflateSync(new Uint8Array(50e6).fill(32))).toString('base64url'), /larger than the 1 MB limit/],
  [writeLink({ ...project, robot: { massKg: 50 } }), /massKg: expected a number from 0.01 to 10/],
])('a bad link is refused: %#', (link, message) => {
  expect(() => readLink(link)).toThrow(message);
});

test('a project from a later release says so', () => {
  expect(() => readProject({ ...JSON.parse(writeProject(project)), formatVersion: 2 })).toThrow(
    'needs a newer robotzero-sim',
  );
});

test.each([
  [{ track: { segments: [] } }, /segments/],
  [{ track: { ...project.track, floor: { ...project.track.floor, png: 'AAAA' } } }, /png|picture/i],
  [{ config: { BASE_FAST: 999 } }, /uint8_t/],
  [{ robot: { massKg: 50 } }, /massKg/],
  [{ program: { ...project.program, hex: 'text' } }, /Intel HEX/],
])('an edit that cannot be read is refused: %#', (edit, message) => {
  expect(() => checkProject({ ...project, ...edit }, project)).toThrow(message);
});

test("a robot's file has its base's figures, but for the default's, which would count as measured", () => {
  const [zumo, usual] = ['zumo', 'default'].map((base) => robotJsonOf({ base, robot: { tyreGrip: 0.5 } }));
  expect([zumo, usual.massKg]).toMatchObject([{ massKg: ROBOTS.get('zumo').massKg, tyreGrip: 0.5 }, undefined]);
});
