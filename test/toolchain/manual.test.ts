import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, workspace } from '../support/cli.js';
import { build } from '../support/sketches.js';

const PAGES = [
  'README.md',
  ...fs
    .readdirSync(`${ROOT}/docs`)
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => fs.readFileSync(path.join(ROOT, page), 'utf8');

/** Runs each of a page's commands in turn, in a folder that has only the manual. */
function follow(page) {
  const space = workspace();
  fs.symlinkSync(`${ROOT}/docs`, space.at('docs'));
  const commands = [...textOf(page).matchAll(/^npm run (\w+) -- ([^#\n]*)/gm)].map(
    ([, name, flags]) => `${name} ${flags.trim()}`,
  );
  const runs = commands.map((command) => ({ command, ...space.run(command) }));
  expect(runs.filter(({ status }) => status !== 0)).toEqual([]);
  return { ...space, runs };
}

test("the README's commands work, print what it shows, and export a sketch that builds", () => {
  const { runs, at } = follow('README.md');
  expect(runs).toHaveLength(5);
  expect(runs[0].stdout).toContain(/```text\n([^`]*)```/.exec(textOf('README.md'))[1]);
  expect(build(at('Robot')).printed).toMatch(/Flash \d+ bytes/);
});

/** `npm run outcomes` types the page's own commands, with a hidden robot for the floor. Here the chip drives it too. */
test('the walk-through ends in a faster robot, on a black line and on a white one', () => {
  const { run, at, folder } = workspace();
  const measure = [`${ROOT}/dist/measure.js`, 'outcomes', '--robots', '2', '--keep', folder, '--json'];
  const { outcomes } = JSON.parse(execFileSync(process.execPath, measure, { encoding: 'utf8' }));
  expect(outcomes.map(({ lineColor }) => lineColor)).toEqual(['black', 'white']);
  outcomes.forEach(({ timedSeconds, onVariedDays }, robot) => {
    const { outcome, laps } = run([
      'sim',
      '--sketch',
      at(`${robot}/Tuned`),
      '--track',
      `${robot}/mat.json`,
      '--robot',
      `${robot}/hidden.json`,
      '--json',
    ]).json();
    expect([outcome, laps[0].seconds < timedSeconds, onVariedDays.finishRate >= 0.95]).toEqual([
      'finished',
      true,
      true,
    ]);
  });
});

test("the manual's property holds for its sketch, and fails where the tyres cannot", () => {
  const [, script] = /```js\n([^`]*)```/.exec(textOf('docs/library.md'));
  const run = (code) =>
    spawnSync(process.execPath, ['--input-type=module', '--eval', code], { cwd: ROOT, encoding: 'utf8' });
  expect(run(script)).toMatchObject({ status: 0, stderr: '' });
  const onIce = script.replace('between(0.6, 1.2)', 'fc.constant(0.05)').replace('numRuns: 3', 'endOnFailure: true');
  expect(run(onIce).stderr).toContain('Property failed');
});

test.each(PAGES)('every link in %s leads somewhere', (page) => {
  const anchorsOf = (text) =>
    [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...textOf(page).matchAll(/\]\((?!http)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
    const target = file ? path.join(path.dirname(page), file) : page;
    return !fs.existsSync(path.join(ROOT, target)) || (anchor && !anchorsOf(textOf(target)).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
