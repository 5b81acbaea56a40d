import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { InputError, printable } from '../../sim/input-error.js';
import { describeFileError } from './files.js';

export enum ExitCode {
  Success,
  BadAnswer,
  BadInput,
}

type CommandLoader = () => Promise<{ define(command: Command): void }>;

/** Loads only the command that was asked for, which keeps start-up short. */
export async function runProgram(
  name: string,
  description: string,
  commands: Record<string, CommandLoader>,
): Promise<void> {
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    // A reader such as `head` may close the pipe early. That is no failure.
    if (error.code === 'EPIPE') return;
    process.stderr.write(`error: the output could not be written: ${describeFileError(error)}\n`);
    process.exit(ExitCode.BadInput);
  });
  // Diagnostics that cannot be written are no reason to lose the answer.
  process.stderr.on('error', () => undefined);
  const program = new Command(name).description(description).version(version).exitOverride();
  const asked = process.argv[2];
  for (const commandName of Object.hasOwn(commands, asked) ? [asked] : Object.keys(commands)) {
    (await commands[commandName]()).define(program.command(commandName));
  }
  await reportingBadInput(() => program.parseAsync());
}

export async function reportingBadInput(work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (error instanceof InputError)
      process.stderr.write(`${[`error: ${error.message}`, ...error.quotedLines].map(printable).join('\n')}\n`);
    else if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? ExitCode.Success : ExitCode.BadInput;
  }
}

/** npm passes Ctrl-C on, so it can arrive twice; every one is taken the same way. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  process.on('SIGINT', () => controller.abort());
  return controller.signal;
}
