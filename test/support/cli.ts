import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';

export const ROOT = path.resolve(import.meta.dirname, '../..');
export const CLI = path.join(ROOT, 'dist/cli.js');
export const fixture = (name) => path.join(ROOT, 'test/fixtures', name);

/** An empty folder for one test, and the real command run in it. */
export function workspace(files = {}) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'robotzero-test-'));
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }));
  const at = (name) => path.join(folder, name);
  for (const [name, content] of Object.entries(files)) fs.writeFileSync(at(name), content);
  /** A string is split at spaces; an array is taken as it is. */
  const run = (words, input = undefined, env = undefined) => {
    const list = typeof words === 'string' ? words.split(' ') : words;
    const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...list], {
      cwd: folder,
      encoding: 'utf8',
      input,
      env,
    });
    return { status, stdout, stderr, json: () => JSON.parse(stdout) };
  };
  return {
    folder,
    at,
    run,
    read: (name) => fs.readFileSync(at(name), 'utf8'),
    list: () => fs.readdirSync(folder).sort(),
  };
}
