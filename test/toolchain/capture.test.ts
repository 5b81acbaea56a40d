/** `capture` on one end of a pair of ptys, with the emulated chip on the other. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { CLI, workspace } from '../support/cli.js';
import { compiledRun } from '../support/compiled.js';
import { settingsOf } from '../support/scenarios.js';
import { BOOT_SECTION, buildExported, QUICK, SEND, START } from '../support/sketches.js';

async function cable() {
  const space = workspace();
  const [port, robot] = [space.at('port'), space.at('robot')];
  const socat = spawn(
    'socat',
    [port, robot].map((link) => `pty,raw,echo=0,link=${link}`),
  );
  onTestFinished(() => socat.kill());
  while (![port, robot].every(fs.existsSync)) await sleep(20);
  const end = await fs.promises.open(robot, fs.constants.O_RDWR | fs.constants.O_NOCTTY);
  onTestFinished(() => end.close());
  const capture = spawn(process.execPath, [CLI, 'capture', '--port', port, '--out', 'got.bin', '--json'], {
    cwd: space.folder,
  });
  onTestFinished(() => capture.kill('SIGKILL'));
  let stdout = '';
  capture.stdout.on('data', (text) => (stdout += text));
  const ended = once(capture, 'close').then(([status]) => ({ status, ...JSON.parse(stdout) }));
  expect(String(await once(capture.stderr, 'data'))).toContain('Listening');
  const send = async (serial) => (await end.writeFile(Buffer.from(serial, 'latin1')), sleep(500));
  return { ...space, port, send, ended, unplug: () => socat.kill(), interrupt: () => capture.kill('SIGINT') };
}

const sketch = (debug, set = {}) => buildExported(settingsOf({ debug, set: { ...QUICK, ...set } })).hex;

function sentLog() {
  const hex = sketch(1);
  const { result, simulation } = compiledRun(hex, { steps: START });
  const { eeprom } = simulation.board.memories;
  return { seconds: result.laps[0].seconds, serial: compiledRun(hex, { eeprom, steps: SEND, seconds: 1 }).serial };
}

test('a log is saved as soon as it is whole, and gives the true lap', async () => {
  const { seconds, serial } = sentLog();
  const { send, ended, run } = await cable();
  await send(serial);
  expect(await ended).toMatchObject({ status: 0, kind: 'log', ended: 'complete', bytes: serial.length });
  expect(run('log got.bin --json').json().laps[0].durationMs / 1000).toBeCloseTo(seconds, 1.7);
});

test('a log that the cable cut off is kept, and is exit 1', async () => {
  const { serial } = sentLog();
  const { send, ended, unplug, run } = await cable();
  await send(serial.slice(0, -10));
  unplug();
  expect(await ended).toMatchObject({ status: 1, kind: 'log', ended: 'disconnected' });
  expect(run('log got.bin --json').json().header.kp).toBe(4);
});

test.each(['complete', 'interrupted', 'disconnected'])(
  'a trace whose capture is %s keeps every byte, and replays',
  async (how) => {
    const { serial } = compiledRun(sketch(0, { TRACE_OUTPUT: 1 }), {
      steps: START,
      bootloader: BOOT_SECTION,
      seconds: 4,
    });
    const { send, ended, unplug, interrupt, run, at } = await cable();
    await send(serial);
    if (how === 'interrupted') interrupt();
    if (how === 'disconnected') unplug();
    // On a slow machine the silence may end it first.
    expect(await ended).toMatchObject({ status: 0, kind: 'trace', ended: expect.toBeOneOf([how, 'complete']) });
    expect(fs.readFileSync(at('got.bin'), 'latin1') === serial).toBe(true);
    expect(run('replay got.bin --json').json()).toMatchObject({
      mismatches: 0,
      rows: expect.toSatisfy((rows) => rows > 1000),
    });
  },
);

test('a busy port and a missing one are named, and silence saves nothing', async () => {
  const { port, run, interrupt, ended, list } = await cable();
  expect(run(['capture', '--port', port, '--out', 'b.bin'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`${port}: the port is busy`),
  });
  expect(run('capture --port COM9 --out b.bin')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('COM9: there is no such port'),
  });
  interrupt();
  expect([await ended, list()]).toMatchObject([
    { status: 1, kind: 'nothing', ended: 'interrupted' },
    ['port', 'robot'],
  ]);
});
