import { expect, test } from 'vitest';
import { workspace } from '../support/cli.js';

test.each([
  ['--track contest --robot 10to1 --battery 6.0', /^--set BASE_FAST=\d+ --set TURN_SPEED=\d+$/, /^(?!.*wiring)/],
  ['--set MARKER_DETECTION_THRESHOLD=900', /^--set AUTO_MARKER_THRESHOLD=1$/, /bare floor reads/],
  [
    '--firmware original --debug 1 --laps 1',
    /^--firmware fixed$/,
    /Printing stretches the original's loop from 1.4 ms to 7.\d ms/,
  ],
  ['--kp -5 --kd 500', /^--kp 5$/, /steered away/],
  ['--line-width 8', /^--set SENSOR_THRESHOLD=\d+$/, /too narrow/],
  ['--finish-side left', /^--finish-side right$/, /other side/],
])('the remedy for `sim %s` is small, agrees with the cause, and works on other seeds', (words, flags, reason) => {
  const { run } = workspace();
  const { failure } = run(`sim ${words} --json`).json();
  expect([failure.remedy.flags.join(' '), failure.reason]).toEqual([
    expect.stringMatching(flags),
    expect.stringMatching(reason),
  ]);
  expect(
    [1, 77].map((seed) => run([...`sim ${words} --seed ${seed}`.split(' '), ...failure.remedy.flags]).status),
  ).toEqual([0, 0]);
});

test("a skid's figures agree: the robot was faster than its tyres hold, at √(µgr)", () => {
  const { stdout } = workspace().run('sim --track contest --grip 0.3');
  const [radiusMm, speed, holds] = /in a (\d+) mm bend at ([\d.]+) m\/s; they hold at most ([\d.]+) m\/s/
    .exec(stdout)
    .slice(1)
    .map(Number);
  expect(holds).toBeCloseTo(Math.sqrt(0.3 * 9.81 * (radiusMm / 1000)), 2);
  expect(speed).toBeGreaterThan(holds);
  expect(stdout).toMatch(/Slow down. With that, 10 of 10 seeds finished.\n +--set BASE_FAST=/);
});

test('when nothing cures a run, it says so', () => {
  const { run } = workspace();
  expect(run('sim --dead-sensor marker_right --json').json().failure.remedy).toBeNull();
  expect(run('sim --dead-sensor marker_right').stdout).toContain('None of the likely changes');
});

test('tune cures a threshold before it searches, and saves the cure', () => {
  const { run, read } = workspace({ 'pale.json': '{"blackReading": 650}' });
  const { stdout } = run('tune --line-color black --robot pale.json --param BASE_FAST --budget 120 --out t.json');
  expect(stdout).toMatch(
    /Finished +0 of 3 +3 of 3.*Before the search: Take the marker threshold from the calibration/s,
  );
  expect(JSON.parse(read('t.json'))).toMatchObject({
    formatVersion: 3,
    AUTO_MARKER_THRESHOLD: 1,
    LOST_LINE_STOP_MS: 500,
  });
});

test('a config that often fails says so when it is saved, and when it is exported', () => {
  const { run } = workspace();
  const { stdout } = run('tune --battery 10.3 --kd 80 --param BOOST_DURATION=9:10 --budget 600 --out t.json');
  const [finished] = /only \d+ of \d+ runs/.exec(stdout);
  expect(stdout).toContain(`Saved as t.json, though it finished ${finished}`);
  for (const command of ['firmware export --out R', 'config export --out c.h'])
    expect(run(`${command} --config t.json`).stdout).toContain(`t.json finished ${finished} when it was tuned`);
});

test('a gap is cured by holding the course', () => {
  const track = JSON.stringify({ open: true, segments: [{ straightMm: 2000 }], gaps: [{ atMm: 800, lengthMm: 150 }] });
  const { failure } = workspace({ 'gap.json': track }).run('sim --track gap.json --json').json();
  expect(failure).toMatchObject({ cause: 'gap', remedy: { flags: ['--set', 'GAP_HOLD_MM=250'] } });
});
