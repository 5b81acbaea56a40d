import { createRequire } from 'node:module';
import { Option, type Command } from 'commander';
import type { Logger, pino } from 'pino';
import type { build } from 'pino-pretty';
import { printable } from '../../sim/input-error.js';
import { styleFor, type Style } from '../text/style.js';
import { ExitCode } from './program.js';

const LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;
type Level = (typeof LEVELS)[number];

export interface OutputFlags {
  json?: boolean;
  logLevel: Level;
}

export function addOutputFlags(command: Command): Command {
  return command
    .optionsGroup('Output:')
    .option('--json', 'print one JSON document')
    .addOption(new Option('--log-level <level>', 'diagnostics on stderr').choices(LEVELS).default('warn'));
}

/** Results go to stdout, and everything else to stderr. */
export class Output {
  private logger: Logger | undefined;

  constructor(private readonly flags: OutputFlags) {}

  get showsProgress(): boolean {
    return LEVELS.indexOf(this.flags.logLevel) <= LEVELS.indexOf('warn');
  }

  log(level: 'debug' | 'info' | 'warn', message: string, fields: object = {}): void {
    if (LEVELS.indexOf(level) < LEVELS.indexOf(this.flags.logLevel)) return;
    this.logger ??= createLogger(this.flags.logLevel);
    this.logger[level](fields, printable(message));
  }

  warn(warnings: readonly string[]): void {
    for (const warning of warnings) this.log('warn', warning);
  }

  /** Prints a command's answer and sets the exit code. */
  answer(result: object, lines: (style: Style) => string[], isGood = true): void {
    const { warnings = [] } = result as { warnings?: string[] };
    const style = styleFor(process.stdout);
    // On a terminal the summary's own list of warnings is enough.
    if (this.flags.json || !process.stdout.isTTY) this.warn(warnings);
    const listed = warnings.map((warning) => `${style.yellow('Warning:')} ${printable(warning)}`);
    const text = this.flags.json
      ? JSON.stringify(result, null, 2)
      : [...lines(style), ...(listed.length > 0 ? ['', ...listed] : [])].join('\n');
    process.stdout.write(`${text}\n`);
    process.exitCode = isGood ? ExitCode.Success : ExitCode.BadAnswer;
  }
}

/** Most runs log nothing, so pino is loaded with the first message. */
function createLogger(level: Level): Logger {
  const require = createRequire(import.meta.url);
  const create: typeof pino = require('pino');
  const options = {
    level,
    base: undefined,
    timestamp: false,
    formatters: { level: (label: string) => ({ level: label }) },
  };
  if (!process.stderr.isTTY) return create(options, process.stderr);
  const pretty: typeof build = require('pino-pretty');
  return create(
    options,
    pretty({ destination: 2, sync: true, singleLine: true, colorize: styleFor(process.stderr).isColorSupported }),
  );
}
