/** Commands as the user would type them, in their own shell. */
import { shellWord, type Shell } from '../../sim/text/shell.js';

type Surroundings = Pick<NodeJS.Process, 'platform' | 'env'>;

/** Git Bash sets MSYSTEM. */
export function usersShell({ platform, env }: Surroundings = process): Shell {
  return platform === 'win32' && !env.MSYSTEM ? 'windows' : 'posix';
}

export function typedCommand(command: string, words: string[] = [], surroundings: Surroundings = process): string {
  const shell = usersShell(surroundings);
  // By the bare name PowerShell runs a script, which it forbids by default, and which loses the "--".
  const ending = shell === 'windows' ? '.cmd' : '';
  const start = surroundings.env.ROBOTZERO_SIM_CHECKOUT
    ? `npm${ending} run ${command} --`
    : `robotzero-sim${ending} ${command}`;
  return [start, ...words.map((word) => shellWord(word, shell))].join(' ');
}
