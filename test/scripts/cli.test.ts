import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { unpackSeries } from '../../sim/report/series.js';
import { CLI, fixture, ROOT, workspace } from '../support/cli.js';
import { CALM_LEARNING, SMALL_TRACK } from '../support/scenarios.js';

describe('sim', () => {
  test('the summary is plain when piped, and the serial output is saved', async () => {
    const { call, read } = workspace();
    const { status, stdout, stderr } = await call('sim --track oval --debug 1 --serial s.txt');
    expect([status, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(/Kp 4 {2}Ki 0 {2}Kd 500.*finished: 5 laps.*Lap {2}Time.*Largest error.*Log RAM/s);
    expect(stdout).toMatch(/^[ -~\n]*$/);
    expect(read('s.txt')).toMatch(/^Starting setup\r\nSetup completed\r\nBase: 140 Error: -?\d+ Correction: -?\d+\r\n/);
  });

  test('--json has the documented keys, and the same bytes each time', async () => {
    const { call } = workspace();
    const first = await call('sim --debug 2 --seed 7 --json');
    const number = expect.any(Number);
    expect(first.json()).toMatchObject({
      outcome: 'finished',
      lapsPlanned: 3,
      laps: Array(3).fill({ seconds: number, maxErrorMm: number, rmsErrorMm: number }),
      simulatedSeconds: number,
      loopMicros: { mean: number, max: number },
      stopDistanceMm: number,
      warnings: expect.any(Array),
      motorRmsAmps: { left: number, right: number },
      flash: { controlByte: 0xaa, samples: number, dropped: 0 },
    });
    expect((await call('sim --debug 2 --seed 7 --json')).stdout).toBe(first.stdout);
  });

  test('a failure is exit 1, and warnings are NDJSON on stderr', async () => {
    const { status, stdout, stderr } = await workspace().call('sim --firmware original');
    expect([status, stdout]).toEqual([1, expect.stringContaining('overran: ')]);
    const lines = stderr
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(lines).toContainEqual({ level: 'warn', msg: expect.stringContaining('BASE_FAST') });
  });

  test('a file that debug 0 leaves empty is warned of, unless warnings are off', async () => {
    const { call } = workspace();
    expect((await call('sim --flash f.bin --serial s.txt')).stdout).toMatch(
      /\n\nWarning: Debug 0 has no logger.*\nWarning: Debug 0 prints nothing/,
    );
    expect(await call('sim --flash f.bin --log-level error')).toMatchObject({ status: 0, stderr: '' });
  });

  test('a map carries over from run to run in one EEPROM file', async () => {
    const { call } = workspace({ 'learn.json': JSON.stringify(CALM_LEARNING) });
    const firstLapOf = async (flags) =>
      (await call(`sim --config learn.json --eeprom e.bin ${flags}`)).json().learning.firstLap;
    expect([await firstLapOf('--json'), await firstLapOf('--json --eeprom-in e.bin')]).toEqual(['learned', 'raced']);
  });

  test('help is no error', async () => {
    expect(await workspace().call('sim --help')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Examples'),
    });
  });

  test('the heavy packages load only when they are used', () => {
    const heavyPackagesOf = (...words) => {
      const env = { ...process.env, NODE_DEBUG: 'esm' };
      const { stderr } = spawnSync(process.execPath, [CLI, ...words], { env, encoding: 'utf8', maxBuffer: 2 ** 28 });
      return ['avr8js', 'mathjs', 'piscina'].filter((name) => stderr.includes(`node_modules/${name}/`));
    };
    expect(heavyPackagesOf('sim', '--debug', '1')).toEqual([]);
    expect(heavyPackagesOf('sim', '--hex', `${ROOT}/docs/example/qtr8.hex`, '--robot', 'qtr8', '--no-stop')).toEqual([
      'avr8js',
    ]);
  });

  test('stored version 1 files still run', async () => {
    const [track, robot, config] = ['track', 'robot', 'config'].map((name) => fixture(`formats-v1/${name}.json`));
    const { stdout } = await workspace().call(['sim', '--track', track, '--robot', robot, '--config', config]);
    expect(stdout).toMatch(/stored track.*stored robot, 7.2 V.*debug 2.*Kp 3.5.*finished: 3 laps/s);
  });

  test('--hex runs a compiled program with a routine from a file', async () => {
    const { json, status } = await workspace().call([
      'sim',
      '--hex',
      `${ROOT}/docs/example/follower.hex`,
      '--routine',
      fixture('formats-v1/routine.json'),
      '--json',
    ]);
    expect([status, json()]).toEqual([
      0,
      expect.objectContaining({
        outcome: 'finished',
        chip: { flashBytes: expect.any(Number), ramBytes: expect.any(Number), stackBytes: expect.any(Number) },
      }),
    ]);
  });
});

test.each([
  ['sim --trak oval', '--track'],
  ['sim --track ovel', 'Did you mean oval?'],
  ['sim --robot nobody', '--robot "nobody"'],
  ['sim --config gone.h', 'gone.h'],
  ['sim --config bad.json', 'bad.json: line 1'],
  ['sim --track .', 'a folder'],
  ['sim --debug 3', '--debug'],
  ['sim --kp fast', '--kp'],
  ['sim --set BASE_FST=1', 'Did you mean BASE_FAST?'],
  ['sim --set BASE_FAST=256', 'uint8_t'],
  ['sim --laps 0', '--laps'],
  ['sim --record t.csv --flash missing/f.bin', 'missing/f.bin'],
  ['sim --record t.csv --serial t.csv', 'would overwrite'],
  ['sim --record --json', 'needs a file name'],
  ['sim --hex bad.json', 'not an Intel HEX record'],
  ['replay bad.json --out bad.json', 'would overwrite an input'],
  ['replay bad.json --out t.csv', 'no rows'],
  ['log bad.json --csv t.csv', 'neither a flash image'],
  ['tune --budget 5', '--budget'],
  ['track check', 'name a track'],
  ['simulate', 'unknown command'],
])('`%s` is exit 2, names the cause, and writes nothing', async (words, cause) => {
  const { call, list, read } = workspace({ 'bad.json': '{oops' });
  const { status, stdout, stderr } = await call(words);
  expect([status, stdout, list(), read('bad.json')]).toEqual([2, '', ['bad.json'], '{oops']);
  expect(stderr).toContain(cause);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test('a flash image is read, sent over serial, and run on again', async () => {
  const { call, read, at } = workspace();
  const { flash } = (await call('sim --debug 2 --flash f.bin --json')).json();
  const log = (await call('log f.bin --json --csv s.csv')).json();
  expect([log.ready, log.samples.length, read('s.csv').split('\n').length]).toEqual([
    true,
    flash.samples,
    flash.samples + 2,
  ]);
  expect((await call('sim --debug 1 --flash-in f.bin')).stderr).toContain('Use `download` first');
  expect((await call('download f.bin --serial sent.bin --flash f.bin')).status).toBe(0);
  expect((await call('log sent.bin --json')).json().samples).toEqual(log.samples);
  expect((await call('sim --debug 1 --flash-in f.bin --flash f.bin')).status).toBe(0);
  fs.writeFileSync(at('f.bin'), fs.readFileSync(at('f.bin')).fill(0, 0x1230, 0x1240));
  expect(await call('log f.bin')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/Damage at offset \d+ \(0x12/),
  });
});

test('a recording replays from a file or a pipe, and other gains diverge', async () => {
  const { run, call, read } = workspace();
  await call('sim --record t.csv --kd 90');
  expect(run('replay - --out again.csv', read('t.csv'))).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/All \d+ compared rows match/),
  });
  expect(read('again.csv')).toBe(read('t.csv'));
  expect(await call('replay t.csv --kp 9')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/First divergence.*Before.*open loop/s),
  });
  expect((await call(['replay', fixture('serial-forms/clean.csv')])).stdout).toContain('Nothing was compared');
});

test('config export changes only what was set, and leaves its source alone', async () => {
  const header =
    'const float K_PROPORTIONAL_DEFAULT = 5.0f; // mine\r\n#define TURN_SPEED 99\r\n#define BASE_FAST 115\r\n';
  const { call, read } = workspace({ 'config.h': header });
  expect((await call('config export --into config.h --kp 7')).stdout).toBe(header.replace('5.0f', '7.0f'));
  expect(read('config.h')).toBe(header);
  expect((await call('config show --config config.h --json')).json()).toMatchObject({
    TURN_SPEED: 99,
    sources: { TURN_SPEED: 'config.h:2' },
  });
  await call('config export --into config.h --out config.h --set TURN_SPEED=90');
  expect(read('config.h')).toBe(header.replace('99', '90'));
});

test('track import writes a track that runs, and check fails a breach', async () => {
  const { call, list } = workspace({
    'mine.txt': '#length[m], curvature[rad/m]\n0.5,0\n0.94248,3.33333\n2,0\n0.94248,3.33333\n0.5,0\n',
  });
  expect((await call('track import mine.txt --out t.json --svg t.svg --goal-mark')).stdout).toContain(
    'Closed the opening',
  );
  expect([list(), (await call('sim --track t.json')).status]).toEqual([['mine.txt', 't.json', 't.svg'], 0]);
  expect((await call('track check t.json --json')).json()).toMatchObject({
    lengthM: 5.885,
    minRadiusMm: 300,
    crossings: 0,
    violations: [],
  });
  expect((await call('track check t.json --line-width 10')).status).toBe(1);
  expect((await call('track list --json')).json().tracks).toHaveLength(4);
});

describe('tune', () => {
  const TUNE = 'tune --debug 1 --laps 1 --param kd --param BASE_FAST --json';

  test('the result does not depend on the workers, and its config runs exactly those values', async () => {
    const { call } = workspace();
    const one = await call(`${TUNE} --budget 80 --track oval --track precision --workers 1 --out tuned.json`);
    expect((await call(`${TUNE} --budget 80 --track oval --track precision --workers 2`)).stdout).toBe(one.stdout);
    expect(one.json().improved).toBe(true);
    expect((await call('config show --debug 1 --config tuned.json --json')).json()).toMatchObject(
      one.json().best.values,
    );
  });

  test.skipIf(process.platform === 'win32')('Ctrl-C saves the best so far', async () => {
    const { folder, read } = workspace();
    const child = spawn(process.execPath, [CLI, ...`${TUNE} --budget 1000000 --out tuned.json`.split(' ')], {
      cwd: folder,
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    let stdout = '';
    child.stdout.on('data', (data) => (stdout += data));
    expect(String(await once(child.stderr, 'data'))).toContain('etaSeconds');
    child.kill('SIGINT');
    expect(await once(child, 'close')).toEqual([0, null]);
    expect([JSON.parse(stdout).interrupted, JSON.parse(read('tuned.json')).DEBUG_LEVEL]).toEqual([true, 1]);
  });
});

test('sweep and stability answer in words', async () => {
  const { call, read } = workspace();
  expect(await call('sweep --steps 3 --runs 1 --csv map.csv')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('Fastest: K_PROPORTIONAL_DEFAULT'),
  });
  expect(read('map.csv').trim().split('\n')).toHaveLength(10);
  expect(await call('stability --kd 0')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/Unstable: the robot weaves.*cure it: .*Kd from/s),
  });
});

test.skipIf(!fs.existsSync('/dev/full'))('a full disk under stdout is one line and exit 2', () => {
  const stdio = ['ignore', fs.openSync('/dev/full', 'w'), 'pipe'];
  expect(spawnSync(process.execPath, [CLI, 'track', 'list', '--json'], { stdio, encoding: 'utf8' })).toMatchObject({
    status: 2,
    stderr: 'error: the output could not be written: the disk is full.\n',
  });
});

test('--seconds becomes a budget that is reported, and piped progress is NDJSON', () => {
  const { json, stderr } = workspace().run('tune --seconds 1 --debug 1 --json');
  // A second is far short of the usual budget, on any machine.
  expect(json().budget).toSatisfy((runs) => runs === json().runs && runs < 3000);
  expect(JSON.parse(stderr.split('\n')[0])).toMatchObject({ level: 'info', percent: expect.any(Number) });
});

test('version 2 files open whole', async () => {
  const [track, robot, config, routine, trace] = [
    'track.json',
    'robot.json',
    'config.json',
    'routine.json',
    'trace.bin',
  ].map((name) => fixture(`formats-v2/${name}`));
  const { call } = workspace();
  expect((await call(['track', 'check', track, '--json'])).json()).toMatchObject({
    lengthM: expect.closeTo(3.88, 1),
    lineColor: 'black',
    closed: true,
  });
  expect((await call(['sim', '--track', track, '--config', config])).stdout).toMatch(/Kp 0.8.*finished: 1 lap/s);
  expect(
    (
      await call([
        'sim',
        '--track',
        track,
        '--hex',
        `${ROOT}/docs/example/qtr8.hex`,
        '--robot',
        robot,
        '--routine',
        routine,
        '--no-stop',
      ])
    ).stdout,
  ).toMatch(/stored robot.*finished: 1 lap/s);
  expect((await call(['replay', trace, '--json'])).json().rows).toBeGreaterThan(100);
});

describe('each page holds what its kind needs', () => {
  const dataOf = (html) =>
    Object.fromEntries(
      Array.from(html.matchAll(/"application\/json" id="(\w+)">([^<]*)/g), ([, id, json]) => [id, JSON.parse(json)]),
    );

  test("the port's run is run again in it, with its remedy and its own flags", async () => {
    const { call, read } = workspace();
    await call('sim --reverse --finish-side left --report r.html');
    expect(dataOf(read('r.html'))).toMatchObject({
      page: {
        title: 'oval',
        flags: [['--reverse'], ['--finish-side', 'left']],
        cured: { finishSide: 'right', track: null },
        sketchHeader: expect.stringContaining('BASE_FAST'),
      },
      worker: expect.any(String),
    });
  });

  test("a compiled program's carries its recording, and a replay's its series", async () => {
    const { call, read } = workspace({ 'short.json': '{"open": true, "segments": [{"straightMm": 600}]}' });
    await call([
      'sim',
      '--hex',
      fixture('sketches/l298n-kit.hex'),
      ...'--robot l298n-kit --track short.json --routine none --report r.html'.split(' '),
    ]);
    const { page, worker } = dataOf(read('r.html'));
    expect([page.title, page.recording.events.length > 0, page.scenario.routine.steps, worker]).toEqual([
      'l298n-kit.hex on short',
      true,
      [],
      null,
    ]);
    await call(['replay', fixture('serial-forms/clean.csv'), '--report', 'r.html', '--out', 'clean.csv']);
    expect([
      unpackSeries(dataOf(read('r.html')).page.series).seconds.length,
      read('clean.csv').match(/^\d/gm).length,
    ]).toEqual([240, 240]);
  });

  test('the studio is written where it is asked for, and not opened', async () => {
    const { call, read } = workspace();
    expect((await call('studio --out s.html')).stdout).toMatch(/^Wrote s.html. Open it in a browser./);
    expect(Object.keys(dataOf(read('s.html')).assets.sketch)).toContain('config.h');
  });
});

test.each([
  [
    '--firmware original --config mine.json --out mine.json',
    0,
    /Saved as mine.json. To flash it:\n.*config export --config mine.json --into config.h/,
  ],
  ['--out t.json', 0, /Saved as t.json. To flash it:\n.*firmware export --config t.json --out Tuned\n/],
  ['--robot timed.json', 0, /Before is the config that you timed at 7 s.\n(?!.*Saved)/s],
  ['--dead-sensor marker_right --out t.json', 1, /\nNo config was saved./],
])('tune %s says what is next', async (flags, status, text) => {
  const timed = JSON.stringify({ timed: { track: 'small', seconds: 7, config: {} } });
  const { call, list } = workspace({
    'small.json': JSON.stringify(SMALL_TRACK),
    'mine.json': '{}',
    'timed.json': timed,
  });
  expect(await call(`tune --track small.json --param BASE_FAST=150:180 --budget 30 ${flags}`)).toMatchObject({
    status,
    stdout: expect.stringMatching(text),
  });
  expect(list().includes('t.json')).toBe(flags === '--out t.json');
});
