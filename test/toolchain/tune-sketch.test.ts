import fs from 'node:fs';
import { expect, test } from 'vitest';
import { ROOT, workspace } from '../support/cli.js';

const SOURCE = fs.readFileSync(`${ROOT}/docs/example/qtr8/qtr8.ino`, 'utf8').replaceAll('\n', '\r\n');
const FOLDER = `my "robot's" $HOME`;
const BUILD = `bash '${ROOT}/scripts/build/sketch.sh' {sketch} "{hex}"`;

function withSketch(source = SOURCE) {
  const space = workspace();
  fs.mkdirSync(space.at(FOLDER));
  fs.writeFileSync(space.at(`${FOLDER}/main.ino`), source);
  fs.writeFileSync(space.at(`${FOLDER}/.notes`), 'mine');
  const tune = (...words) =>
    space.run([
      'tune',
      '--sketch',
      FOLDER,
      '--build',
      BUILD,
      '--robot',
      'qtr8',
      '--no-stop',
      '--budget',
      '30',
      '--json',
      ...words,
    ]);
  return { ...space, tune };
}

test('a sketch is tuned in a copy, which differs only in the tuned value', () => {
  const { tune, read } = withSketch();
  const { best, baseline, changedLines } = tune('--param', 'SPEED=60:160', '--out', 'tuned').json();
  expect(best.lapSeconds).toBeLessThan(0.8 * baseline.lapSeconds);
  const line = `#define SPEED ${best.values.SPEED}`;
  expect(changedLines).toEqual([{ file: 'main.ino', line: 4, before: '#define SPEED 70', after: line }]);
  expect([read(`${FOLDER}/main.ino`), read('tuned/tuned.ino'), read('tuned/.notes')]).toEqual([
    SOURCE,
    SOURCE.replace('#define SPEED 70', line),
    'mine',
  ]);
});

test.each([
  ['a missing name', SOURCE, ['--param', 'KI=0:1'], /KI is not a #define/],
  [
    'a failed build',
    `${SOURCE}oops`,
    ['--param', 'SPEED=60:160'],
    /main.ino:\d+:\d+: error: .oops. does not name a type/,
  ],
  [
    'a build that fails only at some values',
    `${SOURCE}static_assert(SPEED == 70 || SPEED == 160, "no");`,
    ['--param', 'SPEED=60:160'],
    /with SPEED=\d+.\n.*static assertion failed/s,
  ],
  ['a value that does nothing', `${SOURCE}int spare = 1;`, ['--param', 'spare=0:9'], /spare changes no run/],
  [
    'a copy inside the original',
    SOURCE,
    ['--param', 'SPEED=60:160', '--out', `${FOLDER}/tuned`],
    /outside the sketch's own folder/,
  ],
])('%s is exit 2, and writes nothing', (_, source, words, message) => {
  const { tune, at } = withSketch(source);
  expect(tune(...words)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
  expect(fs.readdirSync(at(FOLDER))).toEqual(['.notes', 'main.ino']);
});
