/** arduino-cli, PlatformIO and Windows cannot be run here, so these tests hold the calls that they would get. */
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { describeOpenError } from '../../scripts/io/serial.js';
import { typedCommand } from '../../scripts/io/typed-command.js';
import { callOf, shellCall } from '../../scripts/sketch/calls.js';
import { findTool } from '../../scripts/sketch/tools.js';
import { sketchNameProblem } from '../../sim/export/sketch-name.js';
import { fixture, workspace } from '../support/cli.js';

const SKETCH = { hasIno: true, hasPlatformIoIni: false };
const windows = (...files) => ({
  platform: 'win32',
  home: 'C:\\Users\\Ana',
  env: {
    Path: 'C:\\Windows;"C:\\My Tools"',
    LOCALAPPDATA: 'C:\\Users\\Ana\\AppData\\Local',
    ProgramFiles: 'C:\\Program Files',
  },
  exists: (name) => files.some((file) => file === name || file.startsWith(`${name}\\`)),
  textOf: (name) =>
    name === 'C:\\Users\\Ana\\AppData\\Local\\Arduino15\\preferences.txt' ? 'a=b\r\nsketchbook.path=D:\\Book\r\n' : '',
});
const IN_IDE = 'Arduino IDE\\resources\\app\\lib\\backend\\resources\\arduino-cli.exe';

test.each([`C:\\Users\\Ana\\AppData\\Local\\Programs\\${IN_IDE}`, `C:\\Program Files\\${IN_IDE}`])(
  "it finds %s, and gives it the IDE's settings",
  (program) => {
    const settings = 'C:\\Users\\Ana\\.arduinoIDE\\arduino-cli.yaml';
    const tool = findTool(windows(program, settings), SKETCH);
    const options = { clockHz: 20e6, libraries: ['L'], flags: [] };
    expect(callOf(tool, options, { sketch: 'S', build: 'B', coreCache: '' })).toEqual({
      program,
      args: [
        ...['compile', '--fqbn', 'arduino:avr:nano', '--build-path', 'B', '--config-file', settings],
        ...['--libraries', 'L', '--build-property', 'build.f_cpu=20000000L', 'S'],
      ],
    });
  },
);

test("it finds the IDE on a Mac, a tool on Windows' path, and IDE 1.8 with its sketchbook", () => {
  const onMac = '/Applications/Arduino IDE.app/Contents/Resources/app/lib/backend/resources/arduino-cli';
  const mac = { platform: 'darwin', home: '/Users/ana', env: {}, exists: (name) => name === onMac };
  expect(findTool(mac, SKETCH).program).toBe(onMac);
  expect(findTool(windows('C:\\My Tools\\arduino-cli.exe'), SKETCH).program).toBe('C:\\My Tools\\arduino-cli.exe');
  const home = 'C:\\Program Files\\Arduino';
  const old = windows(`${home}\\arduino-builder.exe`, `${home}\\hardware\\tools\\avr`, 'D:\\Book\\libraries');
  expect(findTool(old, SKETCH).setUp).toEqual([
    ...['-hardware', `${home}\\hardware`, '-tools', `${home}\\hardware\\tools\\avr`],
    ...['-libraries', 'D:\\Book\\libraries'],
  ]);
});

/** A stand-in that notes its call, and writes a program that is known to lap. */
function withTool(name, hexAt, files) {
  const space = workspace();
  fs.mkdirSync(space.at('bin'));
  fs.mkdirSync(space.at('Kit-main'));
  for (const file of files) fs.writeFileSync(space.at(`Kit-main/${file}`), 'void setup() {}');
  const script = `#!${process.execPath}
    const [fs, path, args] = [require('fs'), require('path'), process.argv.slice(2)];
    const hex = ${hexAt};
    fs.writeFileSync('call.json', JSON.stringify({ args, files: fs.readdirSync(args.at(-1)) }));
    fs.mkdirSync(path.dirname(hex), { recursive: true });
    fs.copyFileSync(${JSON.stringify(fixture('sketches/l298n-kit.hex'))}, hex);`;
  if (name) fs.writeFileSync(space.at(`bin/${name}`), script, { mode: 0o755 });
  fs.writeFileSync(space.at('short.json'), '{"open": true, "segments": [{"straightMm": 600}]}');
  const env = { PATH: space.at('bin'), HOME: space.folder };
  return {
    ...space,
    ran: space.run('sim --sketch Kit-main --robot l298n-kit --track short.json --json', undefined, env),
  };
}

test('sim --sketch builds a copy with arduino-cli, in a folder named as the IDE needs, and says so', () => {
  const { ran, read, at } = withTool('arduino-cli', "path.join(args[4], 'Kit.ino.hex')", ['Kit.ino']);
  expect(ran.json()).toMatchObject({ outcome: 'finished', builtWith: 'arduino-cli' });
  const { args, files } = JSON.parse(read('call.json'));
  expect([path.basename(args.at(-1)), files, fs.readdirSync(at('Kit-main'))]).toEqual([
    'Kit',
    ['Kit.ino'],
    ['Kit.ino'],
  ]);
});

test('a PlatformIO project is built by pio', () => {
  const { ran, read } = withTool('pio', "path.join(args[2], '.pio/build/uno/firmware.hex')", ['platformio.ini']);
  expect(ran.json()).toMatchObject({ outcome: 'finished', builtWith: 'PlatformIO' });
  expect(JSON.parse(read('call.json')).args.slice(0, 2)).toEqual(['run', '-d']);
});

test.each([
  ['Kit.ino', 'Install the Arduino IDE'],
  ['platformio.ini', 'pio was not found'],
  ['notes.txt', 'holds no .ino'],
])('with no tool, a folder with %s is told what is missing', (file, message) => {
  expect(withTool(null, '', [file]).ran).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test('a path is one word to either shell, in any quotes or none', () => {
  expect(shellCall(`make {sketch} "in {hex}" '{hex}'`, {}, 'linux').program).toBe(
    `make "$ROBOTZERO_sketch" "in ""$ROBOTZERO_hex""" ''"$ROBOTZERO_hex"''`,
  );
  expect(shellCall(`"C:\\it's\\" {sketch} "{hex}"`, {}, 'win32').program).toBe(
    `"C:\\it's\\" "%ROBOTZERO_sketch%" "%ROBOTZERO_hex%"`,
  );
});

test.each([
  ['linux', {}, `npm run sim -- --track 'my mat.json' 1,2`],
  ['win32', {}, `npm.cmd run sim -- --track "my mat.json" "1,2"`],
  ['win32', { MSYSTEM: 'MINGW64' }, `npm run sim -- --track 'my mat.json' 1,2`],
])('on %s with %j a command is printed as %s', (platform, env, text) => {
  expect(
    typedCommand('sim', ['--track', 'my mat.json', '1,2'], { platform, env: { ...env, ROBOTZERO_SIM_CHECKOUT: '1' } }),
  ).toBe(text);
});

test.each([
  ['Opening COM4: Access denied', 'busy'],
  ['Opening COM9: File not found', 'no such port. These are there: COM4.'],
  ['Error: Permission denied, cannot open /dev/ttyUSB0', 'dialout'],
])('the port error %j', (message, meaning) => {
  expect(describeOpenError(message, [{ port: 'COM4' }])).toContain(meaning);
});

test('the names that the IDE refuses are refused, and no others', () => {
  const refused = [
    'CON',
    'aux',
    'com1',
    'nul.v2',
    'Robot.',
    '.Robot',
    '-Robot',
    'my robot',
    'Robô',
    'a'.repeat(64),
    '',
  ];
  const accepted = ['Console', '2024', '_a', 'v1.2-b', 'a'.repeat(63)];
  expect([...refused, ...accepted].filter(sketchNameProblem)).toEqual(refused);
});
