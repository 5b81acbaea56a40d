import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { InputError, printable } from '../../sim/input-error.js';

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
  // A reader such as `head` may close the pipe early. That is no failure.
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'EPIPE') throw error;
    });
  }
  const program = new Command(name).description(description).version(version).exitOverride();
  const asked = process.argv[2];
  for (const commandName of Object.hasOwn(commands, asked) ? [asked] : Object.keys(commands)) {
    (await commands[commandName]()).define(program.command(commandName));
  }
  try {
    await program.parseAsync();
  } catch (error) {
    if (error instanceof InputError) process.stderr.write(`error: ${printable(error.message)}\n`);
    else if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? ExitCode.Success : ExitCode.BadInput;
  }
}

/** How the user would type a command again. */
export function commandPrefix(command: string): string {
  return process.env.ROBOTZERO_SIM_CHECKOUT ? `npm run ${command} --` : `robotzero-sim ${command}`;
}
