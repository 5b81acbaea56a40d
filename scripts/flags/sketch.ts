/** `tune --sketch`: the user's folder, its parameters, and its tuned copy. */
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { inContext, InputError, printable, quoted } from '../../sim/input-error.js';
import { listSome } from '../../sim/numbers.js';
import { shellWord } from '../../sim/report/knobs.js';
import type { Parameter, Values } from '../../sim/tune/parameters.js';
import { SketchValues } from '../../sim/tune/sketch-values.js';
import { withFile } from '../io/files.js';
import { isWithin, readFolder, refuseUnwritableFolder, writeFiles } from '../io/folder.js';
import { SketchBuilder, type SketchBuild } from '../io/sketch-builder.js';
import { loadMemories, type CompiledFlags } from './hex.js';
import { refuseRepeats } from './search.js';

export interface SketchFlags extends CompiledFlags {
  sketch?: string;
  build?: string;
  out?: string;
  force?: boolean;
}

export class UserSketch {
  readonly values: SketchValues;
  readonly parameters: Parameter[];
  private readonly executables: string[];

  constructor(
    private readonly folder: string,
    parameterTexts: readonly string[],
    private readonly flags: SketchFlags,
  ) {
    if (!withFile(folder, () => fs.statSync(folder)).isDirectory())
      throw new InputError(`--sketch needs the sketch's folder, and ${printable(folder)} is a file.`);
    if (parameterTexts.length === 0)
      throw new InputError("--sketch needs --param NAME=LOW:HIGH for each of the sketch's values to tune.");
    if (flags.build !== undefined && !(flags.build.includes('{sketch}') && flags.build.includes('{hex}')))
      throw new InputError(
        '--build needs {sketch} where the folder goes, and {hex} where the program is to be written.',
      );
    const ranges = parameterTexts.map((text) => {
      const [, name, ends = ''] = /^\s*([a-z_]\w*)\s*(?:=(.*))?$/is.exec(text) ?? [];
      if (!name) throw new InputError(`--param: ${quoted(text)} is not NAME=LOW:HIGH.`);
      return { name, ends: ends.split(/:|\.\./) };
    });
    const names = ranges.map(({ name }) => name);
    refuseRepeats(names);
    const files = readFolder(folder);
    this.executables = [...files.keys()].filter((name) => fs.statSync(path.join(folder, name)).mode & 0o100);
    this.values = inContext(folder, () => new SketchValues(files, names));
    this.parameters = inContext('--param', () => ranges.map(({ name, ends }) => this.values.parameter(name, ends)));
    if (flags.out !== undefined) this.refuseOut(flags.out);
  }

  /** Builds it as it is, and once for each parameter, so that a search never runs on a value that does nothing. */
  async checkedBuild(scratch: string): Promise<SketchBuild> {
    const shipped = fileURLToPath(new URL('../scripts/build/sketch.sh', import.meta.url));
    const build = {
      command: this.flags.build ?? `bash ${shellWord(shipped)} {sketch} {hex}`,
      folderName: path.basename(path.resolve(this.folder)),
      files: this.values.files,
      executables: this.executables,
      names: this.parameters.map(({ name }) => name),
      scratch,
    };
    const builder = new SketchBuilder(build);
    const { current } = this.values;
    const asItIs = await builder.hexWith(current);
    await loadMemories(asItIs, this.flags);
    for (const { name, low, high } of this.parameters) {
      const changed = await builder.hexWith({
        ...current,
        [name]: high - current[name] > current[name] - low ? high : low,
      });
      if (fs.readFileSync(changed).equals(fs.readFileSync(asItIs)))
        throw new InputError(
          `changing ${name} does not change the compiled program. The sketch does not use it, or sets it again.`,
        );
    }
    return build;
  }

  save(out: string, values: Values): void {
    writeFiles(out, new Map([...this.values.files, ...this.values.edited(values)]), this.executables);
  }

  /** An earlier tuned copy may be replaced: it differs from the original only in these values. */
  private refuseOut(out: string): void {
    if (isWithin(out, this.folder) || isWithin(this.folder, out))
      throw new InputError("--out must be outside the sketch's own folder, which is never changed.");
    refuseUnwritableFolder(out);
    if (this.flags.force || !fs.existsSync(out)) return;
    const present = readFolder(out);
    const plain = Object.fromEntries(this.parameters.map(({ name }) => [name, 0.5]));
    const neutral = (files: Map<string, Uint8Array>) => {
      try {
        return new Map([...files, ...new SketchValues(files, Object.keys(plain)).edited(plain)]);
      } catch {
        return files;
      }
    };
    const [theirs, ours] = [neutral(present), neutral(this.values.files)];
    const edited = [...ours]
      .filter(([name, bytes]) => Buffer.compare(theirs.get(name) ?? bytes, bytes) !== 0)
      .map(([name]) => name);
    if (edited.length > 0)
      throw new InputError(
        `${printable(out)}: this would overwrite your own ${listSome(edited, 5)}. Choose another --out, or add --force.`,
      );
  }
}
