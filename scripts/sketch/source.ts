/** A user's sketch, read into memory so that its own folder is never written to. */
import fs from 'node:fs';
import path from 'node:path';
import { InputError, printable } from '../../sim/input-error.js';
import { withFile } from '../io/files.js';
import { readFolder } from '../io/folder.js';

export interface SketchSource {
  folderName: string;
  files: Map<string, Uint8Array>;
  executables: string[];
  /** The .ino that the IDE opens, if there is one. */
  main?: string;
}

export const PLATFORMIO_INI = 'platformio.ini';
const isTab = (name: string) => /^[^/\\]+\.(ino|pde)$/i.test(name);

/** As in the IDE, naming a sketch's .ino means its folder. */
export function sketchFolderOf(name: string): string {
  if (withFile(name, () => fs.statSync(name)).isDirectory()) return name;
  if (isTab(path.basename(name))) return path.dirname(name);
  throw new InputError(`--sketch needs the sketch's folder, and ${printable(name)} is a file.`);
}

export function readSketch(folder: string): SketchSource {
  const folderName = path.basename(path.resolve(folder));
  const files = readFolder(folder);
  const names = [...files.keys()];
  if (!names.some((name) => name === PLATFORMIO_INI || /^(src[/\\].*|[^/\\]+)\.(ino|pde|cpp|c)$/i.test(name))) {
    const inner = names.find((name) => /\.ino$/i.test(name));
    const hint = inner ? ` Did you mean ${printable(path.join(folder, path.dirname(inner)))}?` : '';
    throw new InputError(`${printable(folder)}: it holds no .ino or .cpp file, and no ${PLATFORMIO_INI}.${hint}`);
  }
  const tabs = names.filter(isTab);
  const hasSetup = (name: string) => /\bvoid\s+setup\s*\(/.test(new TextDecoder().decode(files.get(name)));
  return {
    folderName,
    files,
    executables: names.filter((name) => fs.statSync(path.join(folder, name)).mode & 0o100),
    // A download from GitHub is in a folder of another name, such as Robot-main.
    main: tabs.find((name) => path.parse(name).name === folderName) ?? tabs.find(hasSetup) ?? tabs[0],
  };
}

/** The files as the IDE wants them in a folder of this name. */
export function namedAs(files: SketchSource['files'], main: string | undefined, folderName: string): typeof files {
  const wanted = `${folderName}.ino`;
  if (wanted !== main && [...files.keys()].some((name) => name !== main && name.toLowerCase() === wanted.toLowerCase()))
    throw new InputError(`the sketch already has a tab named ${printable(wanted)}. Choose another name.`);
  return new Map([...files].map(([name, bytes]) => [name === main ? wanted : name, bytes]));
}
