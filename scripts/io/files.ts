import fs from 'node:fs';
import { inContext, InputError } from '../../sim/input-error.js';
import { refuseLarger } from '../../sim/size-limits.js';
import { SNIFF_BYTES } from '../../sim/text/encoding.js';

const STDIN = 0;

const PROBLEMS: Record<string, string> = {
  ENOENT: 'no such file or folder. Check the path.',
  ENOTDIR: 'part of the path is a file, not a folder.',
  EISDIR: 'this is a folder, not a file.',
  EACCES: 'permission denied.',
  EPERM: 'permission denied.',
  EROFS: 'the disk is read-only.',
  ENOSPC: 'the disk is full.',
};

export function describeFileError({ code = '', syscall }: NodeJS.ErrnoException): string {
  return PROBLEMS[code] ?? `cannot ${syscall} it (${code}).`;
}

/** Does something with a file, and turns any complaint into one that names it. */
export function withFile<T>(path: string, action: () => T): T {
  return inContext(path === '-' ? 'standard input' : path, () => {
    try {
      return action();
    } catch (error) {
      const problem = error as NodeJS.ErrnoException;
      throw problem.code && problem.syscall ? new InputError(describeFileError(problem)) : error;
    }
  });
}

/** Full chunks until the last, each valid until the next. With `position` null it reads on from where the file is, as a pipe must be read. */
export function* readChunks(descriptor: number, position: number | null): Generator<Uint8Array> {
  const chunk = new Uint8Array(SNIFF_BYTES);
  for (let filled = SNIFF_BYTES; filled === SNIFF_BYTES;) {
    filled = 0;
    for (let count = -1; count !== 0 && filled < SNIFF_BYTES; filled += count) {
      count = readWaiting(descriptor, chunk.subarray(filled), position === null ? null : position + filled);
    }
    if (position !== null) position += filled;
    if (filled > 0) yield chunk.subarray(0, filled);
  }
}

/** A pipe inherited in non-blocking mode says "try again" while its writer is slow. */
function readWaiting(descriptor: number, into: Uint8Array, position: number | null): number {
  for (;;) {
    try {
      return fs.readSync(descriptor, into, 0, into.length, position);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

/** `-` is standard input. */
export function openInput(path: string): number {
  return path === '-' ? STDIN : fs.openSync(path, 'r');
}

/** Reads a whole file and hands it to `parse`. */
export function readFile<T>(path: string, limitBytes: number, parse: (bytes: Uint8Array) => T): T {
  return withFile(path, () => {
    const descriptor = openInput(path);
    const chunks: Uint8Array[] = [];
    let size = 0;
    for (const chunk of readChunks(descriptor, null)) {
      refuseLarger((size += chunk.length), limitBytes);
      chunks.push(chunk.slice());
    }
    if (descriptor !== STDIN) fs.closeSync(descriptor);
    return parse(new Uint8Array(Buffer.concat(chunks)));
  });
}
