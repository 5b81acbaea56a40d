/** Users' sketches that are easy to build wrongly, or to blame wrongly. */
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { ROBOTS } from '../../sim/catalog.js';
import { fixture, workspace } from '../support/cli.js';
import { build } from '../support/sketches.js';

const sketch = (name) => fixture(`cases/sketches/${name}`);
const robotOf = (name) =>
  name === 'kit' ? ROBOTS.get('l298n-kit') : JSON.parse(fs.readFileSync(`${sketch(name)}/robot.json`, 'utf8'));

function run(name, { defines = [], robot = {}, flags = [] } = {}) {
  const { run } = workspace({
    'robot.json': JSON.stringify({ ...robotOf(name), ...robot }),
    'a.hex': build(sketch(name), defines).hex,
  });
  return run(['sim', '--hex', 'a.hex', '--robot', 'robot.json', '--no-stop', '--json', ...flags]).json();
}

test.each(['lib-needs-lib', 'lib-subfolder', 'isr-prototype', 'permissive'])('%s builds, as in the IDE', (name) => {
  const words = ['sim', '--sketch', sketch(name), '--libraries', sketch('libraries'), '--robot', 'l298n-kit', '--json'];
  expect(workspace().run(words).json()).toMatchObject({
    builtWith: 'arduino-builder',
    failure: { cause: 'never-drove' },
  });
});

test("the user's installed libraries are found, and a missing one is named", () => {
  const { run, folder, at } = workspace();
  const sim = () =>
    run(['sim', '--sketch', sketch('lib-needs-lib'), '--json'], undefined, { ...process.env, HOME: folder });
  expect(sim()).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--libraries.*lib-needs-lib.ino:1:.*Outer.h/s),
  });
  fs.cpSync(sketch('libraries'), at('Arduino/libraries'), { recursive: true });
  expect(sim().json().builtWith).toBe('arduino-builder');
});

const ON_D4 = { motors: { ...ROBOTS.get('l298n-kit').motors, left: { forward: 'D7', reverse: 'D8', pwm: 'D4' } } };

test.each([
  ['swapped-motors', {}, 'wiring', /laps with left and right swapped/],
  ['false-saturation', {}, 'weak-steering', /steering too weakly/],
  ['junction', { flags: ['--track', 'contest'] }, 'junction', /crossing/],
  ['blank-eeprom', {}, 'setting', /^The program read EEPROM that was never written.*laps when that holds 100/],
  ['sonar', {}, 'never-drove', /waiting on D2.*"sonars"/],
  ['soft-serial', {}, 'never-drove', /waiting on D2.*"serialModule"/],
  ['servo-wheels', {}, 'wiring', /^The program sends a servo's pulses on D5 and D6/],
  ['shift-register', {}, 'wiring', /^The program clocks D4.*"shiftRegister"/],
  ['kit', { defines: ['-DINV'] }, 'wiring', /polarity is the opposite/],
  ['kit', { defines: ['-DSWAP'] }, 'wiring', /laps with left and right swapped/],
  ['kit', { defines: ['-DLPWM=4', '-DSPEED=110'], robot: ON_D4 }, 'wiring', /^D4 has no hardware PWM/],
  ['kit', { defines: ['-DNODDR'] }, 'never-drove', /D5 and D6 are not outputs/],
  ['kit', { defines: ['-DHALF'] }, 'never-drove', /D5 and D6 never go high/],
])('%s with %j has the cause %s, and any correction laps', (name, options, cause, reason) => {
  const { failure } = run(name, options);
  expect(failure).toMatchObject({ cause, reason: expect.stringMatching(reason) });
  expect(failure.remedy?.robot !== undefined).toBe(/swapped|polarity/.test(failure.reason));
  if (failure.remedy) expect(run(name, { ...options, robot: failure.remedy.robot }).outcome).toBe('finished');
});

test('a pin with no hardware PWM is warned of even if the run finishes', () => {
  const { outcome, warnings } = run('kit', {
    defines: ['-DLPWM=4', '-DSPEED=220'],
    robot: { ...ON_D4, motorFreeSpeedRpm: 90 },
  });
  expect([outcome, warnings]).toEqual([
    'finished',
    expect.arrayContaining([expect.stringMatching(/^D4 has no hardware PWM/)]),
  ]);
});

test.each([
  ['false-saturation', { defines: ['-DDIP=255'] }],
  ['sonar', { robot: { otherParts: [], sonars: [{ trigger: 'D3', echo: 'D2' }] } }],
  ['soft-serial', { robot: { otherParts: [], serialModule: { rx: 'D2', tx: 'D3' } } }],
  ['servo-wheels', { robot: { driver: 'servo', motors: { left: { signal: 'D5' }, right: { signal: 'D6' } } } }],
  [
    'shift-register',
    {
      robot: {
        shiftRegister: { data: 'D8', clock: 'D4', latch: 'D12', enable: 'D7' },
        motors: {
          left: { forward: 'Q2', reverse: 'Q3', pwm: 'D11' },
          right: { forward: 'Q1', reverse: 'Q4', pwm: 'D3' },
        },
      },
    },
  ],
])('%s laps once it is mended or described', (name, options) => {
  const { outcome, warnings } = run(name, options);
  expect([outcome, warnings.filter((warning) => !warning.includes('A RMS'))]).toEqual(['finished', []]);
});

test('a value that the sketch sets again is refused', () => {
  const words = [
    'tune',
    '--sketch',
    sketch('dead-param'),
    '--robot',
    `${sketch('dead-param')}/robot.json`,
    '--no-stop',
  ];
  expect(workspace().run([...words, '--param', 'speed=60:255'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('speed changes no run'),
  });
});

test('a stopwatch time fits any robot', () => {
  const { run, read } = workspace({ 'hidden.json': JSON.stringify({ ...robotOf('kit'), motorFreeSpeedRpm: 115 }) });
  const lapOf = (robot) =>
    run(['sim', '--sketch', sketch('kit'), '--robot', robot, '--no-stop', '--json']).json().laps[0].seconds;
  const seconds = lapOf('hidden.json');
  run([
    'fit',
    '--sketch',
    sketch('kit'),
    '--robot',
    'l298n-kit',
    '--track',
    'oval',
    '--lap',
    seconds.toFixed(1),
    '--out',
    'mine.json',
  ]);
  expect([JSON.parse(read('mine.json')).motorFreeSpeedRpm / 115, lapOf('mine.json') / seconds]).toEqual([
    expect.closeTo(1, 1.4),
    expect.closeTo(1, 1.6),
  ]);
});
