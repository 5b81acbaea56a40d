/** What each tool is told, to build a sketch for the Nano. */
import path from 'node:path';
import { DEBIAN_HARDWARE, type Tool } from './tools.js';

export interface BuildOptions {
  clockHz: number;
  /** Folders of libraries, besides the user's installed ones. */
  libraries: string[];
  /** For the compiler and the linker. */
  flags: string[];
  /** arduino-builder's name for the board, if it is not the stock Nano. */
  board?: string;
}

export interface BuildFolders {
  /** It is named as its main .ino is. */
  sketch: string;
  build: string;
  /** Where arduino-builder keeps the compiled core. */
  coreCache: string;
}

export interface Call {
  program: string;
  args: string[];
  env?: Record<string, string>;
  shell?: boolean;
}

const NANO = 'arduino:avr:nano';
const NANO_CLOCK_HZ = 16e6;
/** Debian's core uses this macro, which its compiler's float.h leaves out of C++. */
const DEBIAN_FLAG = '-DDECIMAL_DIG=__DECIMAL_DIG__';
/** What IDE 1.8.19 gives the ARDUINO macro. The builder's own default is older than some libraries accept. */
const IDE_VERSION = '10819';

export function callOf({ name, program, setUp }: Tool, options: BuildOptions, folders: BuildFolders): Call {
  const { libraries, flags, board = `${NANO}:cpu=atmega328` } = options;
  const { sketch, build, coreCache } = folders;
  if (name === 'PlatformIO') {
    const env = libraries.length > 0 ? { PLATFORMIO_LIB_EXTRA_DIRS: libraries.join('\n') } : undefined;
    return { program, args: ['run', '-d', sketch], env };
  }
  const each = (flag: string, values: string[]) => values.flatMap((value) => [flag, value]);
  // The IDE silences the compiler's warnings, whatever else it is told.
  const warnings = flags.some((flag) => /^-W(?!l,)/.test(flag)) ? ['more'] : [];
  const properties = propertiesOf(options, setUp.includes(DEBIAN_HARDWARE));
  const args =
    name === 'arduino-cli'
      ? [
          ...['compile', '--fqbn', NANO, '--build-path', build, ...setUp],
          ...each('--libraries', libraries),
          ...each('--build-property', properties),
          ...each('--warnings', warnings),
          sketch,
        ]
      : [
          ...['-compile', ...setUp, '-fqbn', board, '-core-api-version', IDE_VERSION],
          ...['-build-path', build, '-build-cache', coreCache],
          ...each('-libraries', libraries),
          ...properties.map((property) => `-prefs=${property}`),
          ...each('-warnings', warnings),
          path.join(sketch, `${path.basename(sketch)}.ino`),
        ];
  return { program, args };
}

function propertiesOf({ clockHz, flags }: BuildOptions, isDebian: boolean): string[] {
  // The tools split a recipe at spaces, outside quotes.
  const words = flags.map((flag) => (/\s/.test(flag) ? `'${flag}'` : flag));
  return Object.entries({
    'build.f_cpu': clockHz === NANO_CLOCK_HZ ? [] : [`${clockHz}L`],
    'compiler.cpp.extra_flags': isDebian ? [DEBIAN_FLAG, ...words] : words,
    'compiler.c.extra_flags': words,
    'compiler.S.extra_flags': words,
    'compiler.c.elf.extra_flags': words,
  }).flatMap(([key, values]) => (values.length > 0 ? `${key}=${values.join(' ')}` : []));
}

/** The paths travel as variables, so the shell never reads them as code, whether or not the user put quotes round them. */
export function shellCall(command: string, paths: { sketch: string; hex: string }, platform = process.platform): Call {
  let quote = '';
  const program = command.replace(
    platform === 'win32' ? /"|\{(sketch|hex)\}/g : /\\.|["']|\{(sketch|hex)\}/g,
    (token, name?: string) => {
      if (name && platform === 'win32') return quote ? `%ROBOTZERO_${name}%` : `"%ROBOTZERO_${name}%"`;
      if (name) return `${quote}"$ROBOTZERO_${name}"${quote}`;
      if (token.length === 1 && (quote === '' || quote === token)) quote = quote ? '' : token;
      return token;
    },
  );
  return { program, args: [], shell: true, env: { ROBOTZERO_sketch: paths.sketch, ROBOTZERO_hex: paths.hex } };
}
