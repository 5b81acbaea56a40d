import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { ByteSource } from '../../sim/replay/lines.js';
import { openInput, readChunks, withFile } from './files.js';

const HELD_CHARACTERS = 1 << 16;

/** Holds any amount of data on disk, in a file with no name, so that nothing is left behind however the process ends. */
export class Spool {
  private descriptor: number | undefined;
  private held = '';

  append(data: string | Uint8Array): void {
    if (typeof data !== 'string') return this.spill(data);
    this.held += data;
    if (this.held.length > HELD_CHARACTERS) this.spill(new Uint8Array());
  }

  *chunks(): Generator<Uint8Array> {
    if (this.descriptor !== undefined) yield* readChunks(this.descriptor, 0);
    if (this.held !== '') yield Buffer.from(this.held);
  }

  private spill(data: Uint8Array): void {
    withFile(os.tmpdir(), () => {
      if (this.descriptor === undefined) {
        const name = path.join(os.tmpdir(), `robotzero-sim-${randomUUID()}`);
        this.descriptor = fs.openSync(name, 'wx+', 0o600);
        fs.unlinkSync(name);
      }
      if (this.held !== '') fs.writeFileSync(this.descriptor, this.held);
      fs.writeFileSync(this.descriptor, data);
      this.held = '';
    });
  }
}

/** A file that can be read more than once. A pipe is spooled only as far as it has been read, so a refusal is quick. */
export function rereadable(name: string): ByteSource {
  const descriptor = openInput(name);
  if (fs.fstatSync(descriptor).isFile()) return () => readChunks(descriptor, 0);
  const spool = new Spool();
  const pipe = readChunks(descriptor, null);
  return function* () {
    yield* spool.chunks();
    for (let next = pipe.next(); !next.done; next = pipe.next()) {
      spool.append(next.value);
      yield next.value;
    }
  };
}
