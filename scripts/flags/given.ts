import type { Command } from 'commander';

/** The flags that the user typed, each with its value, without those named in `except`. */
export function givenFlags(command: Command, except: readonly string[]): string[][] {
  const words = process.argv.slice(3).flatMap((word) => /^(--[\w-]+)=(.*)$/s.exec(word)?.slice(1) ?? [word]);
  const flags: string[][] = [];
  while (words.length > 0) {
    const takesValue = command.options.find((option) => option.long === words[0])?.required;
    flags.push(words.splice(0, takesValue ? 2 : 1));
  }
  return flags.filter(([name]) => !except.includes(name));
}
