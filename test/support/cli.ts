import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { onTestFinished, vi } from 'vitest';

export const ROOT = path.resolve(import.meta.dirname, '../..');
export const CLI = path.join(ROOT, 'dist/cli.js');
export const fixture = (name) => path.join(ROOT, 'test/fixtures', name);

/** A string is split at spaces; an array is taken as it is. */
const listOf = (words) => (typeof words === 'string' ? words.split(' ') : words);
const answer = ({ status, stdout, stderr }) => ({ status, stdout, stderr, json: () => JSON.parse(stdout) });

/** `sim` gives up looking for a cause by the clock. With the clock stopped, its answer is the same on any machine. */
const needsStoppedClock = ([command]) => command === 'sim';
const STOP_THE_CLOCK = ['--import', 'data:text/javascript,Date.now = () => 0'];

/** The built command in this process, which spares it most of a second of loading and compiling. */
async function callIn(folder, words) {
  const printed = { stdout: '', stderr: '' };
  const [argv, cwd] = [process.argv, process.cwd()];
  const spies = [
    ...Object.keys(printed).flatMap((name) => [
      vi.spyOn(process[name], 'write').mockImplementation((text) => Boolean((printed[name] += Buffer.from(text)))),
      vi.spyOn(process[name], 'on').mockReturnThis(),
    ]),
    vi.spyOn(process, 'on').mockReturnThis(),
    // The other cores have tests of their own, and each worker must compile the simulator afresh.
    vi.spyOn(os, 'availableParallelism').mockReturnValue(1),
    ...(needsStoppedClock(words) ? [vi.spyOn(Date, 'now').mockReturnValue(0)] : []),
  ];
  process.argv = [process.execPath, CLI, ...words];
  process.chdir(folder);
  try {
    // A new address runs the entry again, and keeps what it imports.
    await import(`${pathToFileURL(CLI)}?${crypto.randomUUID()}`);
    return answer({ ...printed, status: process.exitCode ?? 0 });
  } finally {
    for (const spy of spies) spy.mockRestore();
    [process.argv, process.exitCode] = [argv, undefined];
    process.chdir(cwd);
  }
}

/** An empty folder for one test. `run` gives the command a process of its own there, and `call` does not. */
export function workspace(files = {}) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'robotzero-test-'));
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }));
  const at = (name) => path.join(folder, name);
  for (const [name, content] of Object.entries(files)) fs.writeFileSync(at(name), content);
  const run = (words, input = undefined, env = undefined) => {
    const command = [...(needsStoppedClock(listOf(words)) ? STOP_THE_CLOCK : []), CLI, ...listOf(words)];
    return answer(spawnSync(process.execPath, command, { cwd: folder, encoding: 'utf8', input, env }));
  };
  return {
    folder,
    at,
    run,
    call: (words) => callIn(folder, listOf(words)),
    read: (name) => fs.readFileSync(at(name), 'utf8'),
    list: () => fs.readdirSync(folder).sort(),
  };
}
