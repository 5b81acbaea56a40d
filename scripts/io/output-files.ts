import fs from 'node:fs';
import path from 'node:path';
import { InputError } from '../../sim/input-error.js';
import { withFile } from './files.js';

type Content = string | Uint8Array | { chunks(): Iterable<Uint8Array> };

const statOf = (name: string) => fs.statSync(name, { throwIfNoEntry: false });
/** A link is written through, not replaced. Only the native call knows that Windows takes `Config.h` for `config.h`. */
const realPath = (name: string) =>
  statOf(name)
    ? fs.realpathSync.native(name)
    : path.join(fs.realpathSync.native(path.dirname(name)), path.basename(name));
/** Such as /dev/null or a pipe, which cannot be swapped for another file. */
const isSpecial = (name: string) => statOf(name)?.isFile() === false;

/** Refuses a name that cannot be written, or that would overwrite an input or another output. */
export function checkOutputNames(names: Record<string, string | undefined>, inputs: (string | undefined)[]): void {
  const taken = new Map<string, string>();
  for (const input of inputs)
    if (input && fs.existsSync(input) && !isSpecial(input)) taken.set(realPath(input), 'an input');
  for (const [flag, name] of Object.entries(names)) {
    if (name === undefined) continue;
    if (name === '' || name.startsWith('-')) throw new InputError(`--${flag} needs a file name.`);
    withFile(name, () => {
      if (statOf(name)?.isDirectory() || /[/\\]$/.test(name))
        throw new InputError(`this is a folder; --${flag} needs a file name.`);
      if (isSpecial(name)) return;
      const target = realPath(name);
      fs.accessSync(path.dirname(target), fs.constants.W_OK);
      if (statOf(target)) fs.accessSync(target, fs.constants.W_OK);
      if (taken.has(target))
        throw new InputError(`--${flag} would overwrite ${taken.get(target)}. Choose another name.`);
      taken.set(target, `the output of --${flag}`);
    });
  }
}

/** A command's output files: checked before its work, and put in place whole after it. */
export class OutputFiles<Flag extends string> {
  constructor(
    private readonly names: Record<Flag, string | undefined>,
    inputs: (string | undefined)[] = [],
  ) {
    checkOutputNames(names, inputs);
  }

  /** A content function is called only if its file was asked for; null skips a file. None is replaced until all are written. */
  save(contents: Record<Flag, (() => Content) | null>): void {
    const staged: { name: string; temporary: string; target: string }[] = [];
    try {
      for (const [flag, name] of Object.entries<string | undefined>(this.names)) {
        const make = contents[flag as Flag];
        if (name === undefined || !make) continue;
        const content = make();
        withFile(name, () => {
          if (isSpecial(name)) return write(name, content);
          const target = realPath(name);
          const temporary = path.join(path.dirname(target), `.robotzero-sim-${process.pid}-${staged.length}.tmp`);
          staged.push({ name, temporary, target });
          write(temporary, content, statOf(target)?.mode);
        });
      }
      for (const { name, temporary, target } of staged) withFile(name, () => fs.renameSync(temporary, target));
    } finally {
      for (const { temporary } of staged) fs.rmSync(temporary, { force: true });
    }
  }
}

function write(name: string, content: Content, mode?: number): void {
  const descriptor = fs.openSync(name, 'w', mode);
  try {
    for (const chunk of typeof content === 'object' && 'chunks' in content ? content.chunks() : [content])
      fs.writeFileSync(descriptor, chunk);
  } finally {
    fs.closeSync(descriptor);
  }
}
