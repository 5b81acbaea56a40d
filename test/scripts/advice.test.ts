import { expect, test } from 'vitest';
import { workspace } from '../support/cli.js';

test("a remedy's flags, added to the same command, make it finish", async () => {
  const { call } = workspace();
  const { remedy } = (await call('sim --finish-side left --kp -5 --json')).json().failure;
  expect([
    remedy.flags.length,
    (await call(['sim', '--finish-side', 'left', '--kp', '-5', ...remedy.flags])).status,
  ]).toEqual([4, 0]);
});

test("a skid's figures agree: the robot was faster than its tyres hold, at √(µgr)", async () => {
  const { stdout } = await workspace().call('sim --track contest --grip 0.3');
  const [radiusMm, speed, holds] = /in a (\d+) mm bend at ([\d.]+) m\/s; they hold at most ([\d.]+) m\/s/
    .exec(stdout)
    .slice(1)
    .map(Number);
  expect(holds).toBeCloseTo(Math.sqrt(0.3 * 9.81 * (radiusMm / 1000)), 2);
  expect(speed).toBeGreaterThan(holds);
  expect(stdout).toMatch(/Slow down. With that, 10 of 10 seeds finished.\n +--set BASE_FAST=/);
});

test('when nothing cures a run, it says so', async () => {
  expect((await workspace().call('sim --dead-sensor marker_right')).stdout).toContain('None of the likely changes');
});

test('tune cures a threshold before it searches, and saves the cure', async () => {
  const { call, read } = workspace({ 'pale.json': '{"blackReading": 650}' });
  const { stdout } = await call(
    'tune --line-color black --robot pale.json --param BASE_FAST --budget 120 --out t.json',
  );
  expect(stdout).toMatch(
    /Finished +0 of 3 +3 of 3.*Before the search: Take the marker threshold from the calibration/s,
  );
  expect(JSON.parse(read('t.json'))).toMatchObject({
    formatVersion: 3,
    AUTO_MARKER_THRESHOLD: 1,
    LOST_LINE_STOP_MS: 500,
  });
});

test('a config that often fails says so when it is saved, and when it is exported', async () => {
  const { call } = workspace();
  const { stdout } = await call('tune --battery 10.3 --kd 80 --param BOOST_DURATION=9:10 --budget 600 --out t.json');
  const [finished] = /only \d+ of \d+ runs/.exec(stdout);
  expect(stdout).toContain(`Saved as t.json, though it finished ${finished}`);
  for (const command of ['firmware export --out R', 'config export --out c.h'])
    expect((await call(`${command} --config t.json`)).stdout).toContain(
      `t.json finished ${finished} when it was tuned`,
    );
});
