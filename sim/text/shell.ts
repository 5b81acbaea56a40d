/** `windows` is for cmd.exe and PowerShell alike, since a program cannot tell which of them started it. */
export type Shell = 'posix' | 'windows';

export function shellWord(word: string, shell: Shell): string {
  // PowerShell makes a list of a word with a comma, and splats one that starts with @.
  if (shell === 'windows') return /^[\w./\\:=+-]+$/.test(word) ? word : `"${word.replaceAll('"', '""')}"`;
  return /^[\w./:=+,@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
