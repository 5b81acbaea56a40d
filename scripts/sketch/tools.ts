/** Finds the user's own Arduino tools. */
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { InputError } from '../../sim/input-error.js';

/** All that the search looks at, so that a test can stand in for another system. */
export interface Machine {
  platform: NodeJS.Platform;
  env: Record<string, string | undefined>;
  home: string;
  exists(name: string): boolean;
  /** Empty if it cannot be read. */
  textOf(name: string): string;
}

export interface Tool {
  name: 'arduino-cli' | 'arduino-builder' | 'PlatformIO';
  program: string;
  /** What tells it where the user's boards and libraries are. */
  setUp: string[];
}

export const DEBIAN_HARDWARE = '/usr/share/arduino/hardware';

export function thisMachine(): Machine {
  return {
    platform: process.platform,
    env: process.env,
    home: os.homedir(),
    exists: fs.existsSync,
    textOf: (name) => (fs.existsSync(name) ? fs.readFileSync(name, 'utf8') : ''),
  };
}

export function findTool(machine: Machine, project: { hasPlatformIoIni: boolean; hasIno: boolean }): Tool {
  const { hasPlatformIoIni, hasIno } = project;
  const tool =
    (hasPlatformIoIni ? platformIo(machine) : undefined) ??
    (hasIno || !hasPlatformIoIni ? (arduinoCli(machine) ?? arduinoBuilder(machine)) : undefined);
  if (tool) return tool;
  if (hasPlatformIoIni && !hasIno)
    throw new InputError('this is a PlatformIO project, and pio was not found. Install it, or run a .hex with --hex.');
  throw new InputError(
    'no tool to build it was found. Install the Arduino IDE from arduino.cc, and in its Boards Manager "Arduino AVR Boards"; ' +
      `or put arduino-cli${machine.platform === 'linux' ? " or Debian's arduino-builder" : ''} on the path. ` +
      'Or use "Export Compiled Binary" in the IDE, and run that with --hex.',
  );
}

const pathsOf = ({ platform }: Machine) => (platform === 'win32' ? path.win32 : path.posix);

/** On the path, or else in one of these folders. */
function locate(machine: Machine, name: string, folders: string[]): string | undefined {
  const { delimiter, join } = pathsOf(machine);
  const onPath = (machine.env.PATH ?? machine.env.Path ?? '').replaceAll('"', '').split(delimiter).filter(Boolean);
  const endings = machine.platform === 'win32' ? ['.exe', '.cmd', '.bat'] : [''];
  return [...onPath, ...folders]
    .flatMap((folder) => endings.map((ending) => join(folder, name + ending)))
    .find(machine.exists);
}

/** Where Windows installs a program of this name, for one user or for all. */
function windowsHomes({ env }: Machine, name: string): string[] {
  return [env.LOCALAPPDATA && `${env.LOCALAPPDATA}\\Programs`, env.ProgramFiles, env['ProgramFiles(x86)']].flatMap(
    (folder) => (folder ? `${folder}\\${name}` : []),
  );
}

function platformIo(machine: Machine): Tool | undefined {
  const own = ['bin', 'Scripts'].map((last) => pathsOf(machine).join(machine.home, '.platformio', 'penv', last));
  const program = locate(machine, 'pio', own);
  return program ? { name: 'PlatformIO', program, setUp: [] } : undefined;
}

function arduinoCli(machine: Machine): Tool | undefined {
  const { join, dirname } = pathsOf(machine);
  const insideIde = [
    ...windowsHomes(machine, 'Arduino IDE\\resources'),
    ...['/', machine.home].map((root) => join(root, 'Applications/Arduino IDE.app/Contents/Resources')),
  ].map((resources) => join(resources, 'app/lib/backend/resources'));
  const program = locate(machine, 'arduino-cli', insideIde);
  if (!program) return undefined;
  // The IDE keeps its own settings, which say where the sketchbook and its libraries are.
  const settings = join(machine.home, '.arduinoIDE', 'arduino-cli.yaml');
  const usesIdeSettings = insideIde.includes(dirname(program)) && machine.exists(settings);
  return { name: 'arduino-cli', program, setUp: usesIdeSettings ? ['--config-file', settings] : [] };
}

function arduinoBuilder(machine: Machine): Tool | undefined {
  const { join, dirname } = pathsOf(machine);
  const insideIde = [...windowsHomes(machine, 'Arduino'), '/Applications/Arduino.app/Contents/Java'];
  const program = locate(machine, 'arduino-builder', insideIde);
  if (!program) return undefined;
  const beside = (name: string) => join(dirname(program), name);
  const folders = machine.exists(beside('hardware'))
    ? [
        ['-hardware', beside('hardware')],
        ['-tools', beside('tools-builder')],
        ['-tools', beside('hardware/tools/avr')],
        ['-built-in-libraries', beside('libraries')],
      ]
    : [
        ['-hardware', DEBIAN_HARDWARE],
        ['-hardware', '/usr/share/arduino-builder'],
        ['-tools', '/usr/bin'],
        ['-built-in-libraries', '/usr/share/arduino/libraries'],
      ];
  const setUp = [...folders, ['-libraries', join(sketchbookOf(machine), 'libraries')]];
  return { name: 'arduino-builder', program, setUp: setUp.filter(([, folder]) => machine.exists(folder)).flat() };
}

/** arduino-builder has no settings of its own, so IDE 1.8's are read. */
function sketchbookOf(machine: Machine): string {
  const { join } = pathsOf(machine);
  const { home, env, platform } = machine;
  const preferences = [join(env.LOCALAPPDATA ?? join(home, 'Library'), 'Arduino15'), join(home, '.arduino15')]
    .map((folder) => machine.textOf(join(folder, 'preferences.txt')))
    .join('\n');
  return (
    /^sketchbook\.path=(.+)/m.exec(preferences)?.[1] ?? join(home, platform === 'linux' ? '' : 'Documents', 'Arduino')
  );
}
