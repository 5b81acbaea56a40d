import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { InputError } from '../../sim/input-error.js';
import { listSome } from '../../sim/numbers.js';
import { MEGABYTE } from '../../sim/size-limits.js';
import { withFile } from './files.js';
import { OutputFiles } from './output-files.js';

/** Lists what was written, so that the next time can tell a user's edits from its own work. */
const MANIFEST = '.robotzero-sim';
const NOT_SOURCE = ['.git', '.svn', '.hg', '.pio', '.cache', '.DS_Store', MANIFEST];
const FOLDER_LIMIT_BYTES = 50 * MEGABYTE;
const FOLDER_LIMIT_FILES = 5000;

/** Git on Windows changes line ends, which is no edit. */
const digestOf = (bytes: Uint8Array) =>
  createHash('sha256')
    .update(bytes.filter((byte) => byte !== 13))
    .digest('hex');

/** Every file under a folder by its relative name, without what version control and build tools keep there. */
export function readFolder(folder: string): Map<string, Uint8Array> {
  const files = new Map<string, Uint8Array>();
  let totalBytes = 0;
  const visit = (relative: string) => {
    for (const entry of fs.readdirSync(path.join(folder, relative)).sort()) {
      const name = path.join(relative, entry);
      const stats = NOT_SOURCE.includes(entry)
        ? undefined
        : fs.statSync(path.join(folder, name), { throwIfNoEntry: false });
      if (stats?.isDirectory()) visit(name);
      if (!stats?.isFile()) continue;
      if ((totalBytes += stats.size) > FOLDER_LIMIT_BYTES || files.size === FOLDER_LIMIT_FILES)
        throw new InputError(
          `the limit for a sketch's folder is ${FOLDER_LIMIT_BYTES / MEGABYTE} MB and ${FOLDER_LIMIT_FILES} files.`,
        );
      files.set(name, new Uint8Array(fs.readFileSync(path.join(folder, name))));
    }
  };
  withFile(folder, () => visit(''));
  return files;
}

export function writeFiles(folder: string, files: Map<string, Uint8Array>, executables: string[] = []): void {
  const created = withFile(folder, () => fs.mkdirSync(folder, { recursive: true }));
  try {
    for (const name of files.keys())
      withFile(folder, () => fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true }));
    const names = Object.fromEntries([...files.keys()].map((name) => [name, path.resolve(folder, name)]));
    new OutputFiles(names).save(Object.fromEntries([...files].map(([name, bytes]) => [name, () => bytes])));
    for (const name of executables) fs.chmodSync(names[name], 0o755);
  } catch (error) {
    if (created) fs.rmSync(created, { recursive: true, force: true });
    throw error;
  }
}

/** The nearest part of a path that exists, with its links followed, and the rest. */
function splitAtExisting(name: string): [existing: string, rest: string] {
  let existing = path.resolve(name);
  while (!fs.existsSync(existing)) existing = path.dirname(existing);
  return [fs.realpathSync.native(existing), path.relative(existing, path.resolve(name))];
}

export function isWithin(name: string, folder: string): boolean {
  const [inner, outer] = [name, folder].map((given) => path.join(...splitAtExisting(given), path.sep));
  return inner.startsWith(outer);
}

/** Before the work, and not after it. */
export function refuseUnwritableFolder(folder: string): void {
  withFile(folder, () => {
    const [existing] = splitAtExisting(folder);
    if (!fs.statSync(existing).isDirectory())
      throw new InputError('this is a file, or is inside one; --out needs a folder.');
    fs.accessSync(existing, fs.constants.W_OK);
  });
}

/** Refuses to replace a file that is neither what an earlier run wrote nor what this one would. */
function refuseEdits(folder: string, files: Map<string, Uint8Array>): void {
  refuseUnwritableFolder(folder);
  withFile(folder, () => {
    const read = (name: string) =>
      fs.existsSync(path.join(folder, name)) ? fs.readFileSync(path.join(folder, name)) : null;
    const written = read(MANIFEST)?.toString() ?? '';
    const edited = [...files].flatMap(([name, bytes]) => {
      const present = read(name);
      return !present || digestOf(present) === digestOf(bytes) || written.includes(`${digestOf(present)} ${name}`)
        ? []
        : [name];
    });
    refuseOverwriting(edited);
  });
}

export function refuseOverwriting(edited: string[]): void {
  if (edited.length > 0)
    throw new InputError(`this would overwrite your own ${listSome(edited, 5)}. Choose another --out, or add --force.`);
}

export function saveFolder(folder: string, files: Map<string, Uint8Array>, force = false): void {
  if (!force) refuseEdits(folder, files);
  const manifest = [...files].map(([name, bytes]) => `${digestOf(bytes)} ${name}\n`).join('');
  writeFiles(folder, new Map([...files, [MANIFEST, Buffer.from(manifest)]]));
}

export async function withScratchFolder<T>(work: (folder: string) => Promise<T> | T): Promise<T> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'robotzero-'));
  try {
    return await work(folder);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
