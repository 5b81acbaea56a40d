/** `tune --sketch`: the user's folder, its parameters, and its tuned copy. */
import fs from 'node:fs';
import path from 'node:path';
import { refuseSketchName } from '../../sim/export/sketch-name.js';
import { inContext, InputError, quoted } from '../../sim/input-error.js';
import type { Parameter, Values } from '../../sim/tune/parameters.js';
import { SketchValues } from '../../sim/tune/sketch-values.js';
import { isWithin, readFolder, refuseOverwriting, refuseUnwritableFolder, writeFiles } from '../io/folder.js';
import { namedAs, readSketch, sketchFolderOf, type SketchSource } from '../sketch/source.js';
import { refuseRepeats } from './search.js';

export interface CopyFlags {
  out?: string;
  force?: boolean;
}

type Files = SketchSource['files'];

export class UserSketch {
  readonly folder: string;
  readonly source: SketchSource;
  readonly values: SketchValues;
  readonly parameters: Parameter[];

  constructor(name: string, parameterTexts: readonly string[], { out, force }: CopyFlags) {
    this.folder = sketchFolderOf(name);
    if (parameterTexts.length === 0)
      throw new InputError("--sketch needs --param NAME=LOW:HIGH for each of the sketch's values to tune.");
    const ranges = parameterTexts.map((text) => {
      const [, name, ends = ''] = /^\s*([a-z_]\w*)\s*(?:=(.*))?$/is.exec(text) ?? [];
      if (!name) throw new InputError(`--param: ${quoted(text)} is not NAME=LOW:HIGH.`);
      return { name, ends: ends.split(/:|\.\./) };
    });
    const names = ranges.map(({ name }) => name);
    refuseRepeats(names);
    this.source = readSketch(this.folder);
    this.values = inContext(this.folder, () => new SketchValues(this.source.files, names));
    this.parameters = inContext('--param', () => ranges.map(({ name, ends }) => this.values.parameter(name, ends)));
    if (out !== undefined) inContext('--out', () => this.refuseOut(out, force));
  }

  save(out: string, values: Values): void {
    const { files, executables, main } = this.source;
    const copy = this.asCopy(new Map([...files, ...this.values.edited(values)]), out);
    writeFiles(
      out,
      copy,
      executables.filter((name) => copy.has(name)),
    );
    // An earlier copy may have the main tab under the original's name, and the IDE would compile both.
    if (main && !copy.has(main) && fs.readdirSync(out).includes(main)) fs.rmSync(path.join(out, main));
  }

  /** The IDE opens a folder by the .ino of the same name. */
  private asCopy(files: Files, out: string): Files {
    return namedAs(files, this.source.main, path.basename(path.resolve(out)));
  }

  /** An earlier tuned copy may be replaced: it differs from the original only in these values. */
  private refuseOut(out: string, force = false): void {
    if (isWithin(out, this.folder) || isWithin(this.folder, out))
      throw new InputError("it must be outside the sketch's own folder, which is never changed.");
    if (this.source.main) refuseSketchName(path.basename(path.resolve(out)));
    refuseUnwritableFolder(out);
    const plain = Object.fromEntries(this.parameters.map(({ name }) => [name, 0.5]));
    const neutral = (files: Files) => {
      try {
        return new Map([...files, ...new SketchValues(files, Object.keys(plain)).edited(plain)]);
      } catch {
        return files;
      }
    };
    const ours = neutral(this.source.files);
    const replaced = [...ours, ...this.asCopy(ours, out)];
    if (force || !fs.existsSync(out)) return;
    const theirs = neutral(readFolder(out));
    const edited = replaced.filter(([name, bytes]) => Buffer.compare(theirs.get(name) ?? bytes, bytes) !== 0);
    refuseOverwriting([...new Set(edited.map(([name]) => name))]);
  }
}
