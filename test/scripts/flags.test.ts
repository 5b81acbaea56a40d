/** Each flag reaches what it is for, or is refused with its reason. */
import { Command } from 'commander';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { addCompiledFlags, buildPlanOf, loadEeprom, loadMemories } from '../../scripts/flags/compiled.js';
import { loadEvidence } from '../../scripts/flags/evidence.js';
import { loadLayers } from '../../scripts/flags/settings.js';
import { UserSketch } from '../../scripts/flags/sketch.js';
import { addTraceFlags } from '../../scripts/flags/trace.js';
import { addWorldFlags, loadRobot, loadScenario } from '../../scripts/flags/world.js';
import { fixture, workspace } from '../support/cli.js';
import { hexFrom } from '../support/compiled.js';

const flagsOf = (...words) =>
  addTraceFlags(addWorldFlags(addCompiledFlags(new Command())))
    .parse(
      words.flatMap((word) => (word.startsWith('--') ? word.split(' ') : word)),
      { from: 'user' },
    )
    .opts();

test.each([
  ['--battery 6 --grip 0.5 --noise 9', { robot: { batteryVolts: 6, tyreGrip: 0.5, noiseCounts: 9 } }],
  ['--weak-motor left --weak-motor right=0.4', { faults: { leftMotorStrength: 0.7, rightMotorStrength: 0.4 } }],
  ['--dead-sensor 2 --dead-sensor Marker_Left', { faults: { deadSensors: ['s2', 'marker_left'] } }],
  ['--ambient 0.3 --seed 5 --no-stop', { faults: { ambientLight: 0.3 }, seed: 5, mustStop: false }],
  ['--track contest --track oval --line-width 25', { track: { name: 'oval', lineWidthMm: 25 } }],
  [
    '--kp 1 --ki 0.5 --kd 3 --alpha 0.25',
    {
      settings: {
        effective: {
          K_PROPORTIONAL_DEFAULT: 1,
          K_INTEGRAL_DEFAULT: 0.5,
          K_DERIVATIVE_DEFAULT: 3,
          FILTER_COEFFICIENT_DEFAULT: 0.25,
        },
      },
    },
  ],
])('%s', async (words, expected) => {
  const flags = flagsOf(words);
  expect((await loadScenario(flags, await loadLayers(flags))).scenario).toMatchObject(expected);
});

test('lists of columns, points and sizes are read as people type them', () => {
  expect(flagsOf('--columns', '7-4, b,1-1', '--route', '1, 2;3,4', '--size-mm', '2400 × 1600mm')).toMatchObject({
    columns: ['7', '6', '5', '4', 'b', '1'],
    route: [
      { x: 1, y: 2 },
      { x: 3, y: 4 },
    ],
    sizeMm: { x: 2400, y: 1600 },
  });
});

const SKETCH = { 'Robot.ino': '#define KP 2\r\nvoid setup() {}', 'notes.txt': 'mine' };
function withSketch() {
  const space = workspace({ 'short.bin': 'x' });
  fs.mkdirSync(space.at('Robot'));
  for (const [name, text] of Object.entries(SKETCH)) fs.writeFileSync(space.at(`Robot/${name}`), text);
  return space;
}

test.each([
  ['sim --weak-motor front', 'Give left or right'],
  ['sim --seed 1.5', 'Give a whole number'],
  ['sim --grip=', 'Give a number'],
  ['sim --set BASE_FAST', 'is not NAME=VALUE'],
  ['sim --route 1,2,3', 'Give points as'],
  ['sim --size-mm 2400x1', 'Give the width and the height'],
  ['sim --size-mm 2400x999999', 'Give the width and the height'],
  ['sim --libraries Robot', '--libraries goes with --sketch'],
  ['sim --routine none', '--routine goes with --hex or --sketch'],
  ['sim --eeprom-in short.bin', 'is 1024 bytes, or Intel HEX, and this is 1 bytes'],
  ['sim --hex short.bin --record t.csv', 'does not go with --hex'],
  ['sim --sketch Robot --build make{sketch}', '--build needs {sketch}'],
  ['sim --sketch Robot --build {sketch}{hex} --libraries Robot', 'name the libraries in that command'],
  ['sim --sketch Robot --libraries gone', 'gone is not a folder'],
  ['sim --report Robot', 'this is a folder; --report needs a file name'],
  ['sim --report new/', 'this is a folder; --report needs a file name'],
  ['sim --eeprom-in short.bin --flash short.bin', 'would overwrite an input'],
  ['replay short.bin --columns 1-5', 'Give 6 columns, left to right, not 5'],
  ['capture --port COM3', '--port needs --out'],
  ['firmware export --out short.bin/R', 'is inside one; --out needs a folder'],
  ['config export --config short.bin --out short.bin', 'would overwrite an input'],
  ['fit --track oval', 'give something to fit to'],
  ['fit --track oval --lap 0', 'is not CONFIG=SECONDS'],
  ['fit --track oval --lap 7 --eeprom-in short.bin', '--eeprom-in goes with --hex'],
  ['fit --lap 5', 'give the --track that was driven'],
  ['fit --lap 5 --track oval --track oval', 'give the --track that was driven'],
  [`fit --track oval${' --lap 5'.repeat(13)}`, 'the limit is 12 recordings, and this is 13'],
  ['fit --track oval --hex short.bin --lap 5 --log short.bin', 'takes only stopwatch times'],
  ['fit --track oval --hex short.bin --lap first-lap=5', 'give just the time: --lap 5'],
  ['tune --param kp,kp', 'K_PROPORTIONAL_DEFAULT is given twice'],
  ['tune --firmware original --param ki', 'has no K_INTEGRAL_DEFAULT'],
  ['tune --track oval --track contest --budget 50', 'at least 30 runs for each track'],
  ['tune --config Robot/Robot.ino --out Robot/Robot.ino', 'would overwrite an input'],
  ['tune --sketch Robot', '--sketch needs --param'],
  ['tune --sketch Robot --param 3', 'is not NAME=LOW:HIGH'],
  ['tune --sketch Robot --param KP=3:1', 'needs a range from low to high'],
  ['tune --sketch Robot --param KP=1:2:3', 'needs a range from low to high'],
  ['tune --sketch Robot --param KP=1:3 --out Robot/Tuned', "outside the sketch's own folder"],
  ['tune --sketch Robot --param KP=1:3 --out .', "outside the sketch's own folder"],
  ['tune --sketch Robot --param KP=1:3 --out con', 'Windows reserves that name'],
  ['tune --sketch Robot --param KP=1:3 --report Robot/r.html', "outside the sketch's own folder"],
])('`%s` is refused', async (words, cause) => {
  const { call, list } = withSketch();
  expect([await call(words), list()]).toMatchObject([
    { status: 2, stderr: expect.stringContaining(cause) },
    ['Robot', 'short.bin'],
  ]);
});

test('a tuned copy is named as its folder, and replaces an earlier copy but no edit', () => {
  const { at, read } = withSketch();
  const tunedInto = (out, KP, force = false) =>
    new UserSketch(at('Robot'), ['KP=1:9'], { out: at(out), force }).save(at(out), { KP });
  fs.cpSync(at('Robot'), at('Fast'), { recursive: true });
  tunedInto('Fast', 5);
  tunedInto('Fast', 7);
  expect([fs.readdirSync(at('Fast')).sort(), read('Fast/Fast.ino'), read('Robot/Robot.ino')]).toEqual([
    ['Fast.ino', 'notes.txt'],
    SKETCH['Robot.ino'].replace('2', '7'),
    SKETCH['Robot.ino'],
  ]);
  fs.appendFileSync(at('Fast/notes.txt'), ' too');
  expect(() => tunedInto('Fast', 3)).toThrow('your own notes.txt');
  tunedInto('Fast', 3, true);
  expect(read('Fast/notes.txt')).toBe('mine');
});

test("a sketch is built for its robot's clock", async () => {
  expect(buildPlanOf({}, { build: '{sketch} {hex}' }, await loadRobot('3pi')).clockHz).toBe(20e6);
});

test('the chip gets its bootloader, its EEPROM in either form, and the flash above the program', async () => {
  const { at } = workspace({
    'old.bin': new Uint8Array(32768).fill(7),
    'raw.bin': new Uint8Array(1024).fill(3),
    'e.hex': hexFrom([[2, Uint8Array.of(9)]]),
  });
  const flags = { bootloader: fixture('sketches/boot-section.hex'), flashIn: at('old.bin'), eepromIn: at('e.hex') };
  const { program, eeprom } = await loadMemories('a.hex', hexFrom([[0, new Uint8Array(130).fill(1)]]), flags);
  // The program takes two pages of 128 bytes.
  expect([129, 255, 256, 0x7dff].map((address) => program.flash[address])).toEqual([1, 0xff, 7, 7]);
  expect([program.bootStart, ...eeprom.subarray(1, 3), (await loadEeprom(at('raw.bin')))[9]]).toEqual([
    0x7e00, 0xff, 9, 3,
  ]);
});

test('each lap gets its own track and config, in order', async () => {
  const flags = { track: ['oval', 'contest', 'precision'], config: 'first-lap', lap: ['default=5,5s', '2025=6', '7'] };
  const exhibits = await loadEvidence(flags, await loadRobot('default'));
  expect(
    exhibits.map(({ evidence: { name, seconds, scenario }, warnings }) => [
      `${name} ${seconds} ${scenario.track.name} ${scenario.settings.effective.BASE_FAST}`,
      ...warnings,
    ]),
  ).toEqual([['default 5.5 oval 180'], [expect.stringMatching(/^2025 6 contest/)], ['first-lap 7 precision 120']]);
});

test('--config is said to do nothing where each lap names its own', async () => {
  const flags = { track: ['oval'], config: 'first-lap', lap: ['default=5'] };
  expect((await loadEvidence(flags, await loadRobot('default')))[0].warnings).toEqual([
    expect.stringContaining('--config has no effect'),
  ]);
});
