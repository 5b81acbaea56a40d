import fs from 'node:fs';
import path from 'node:path';
import type { Catalog } from '../../sim/catalog.js';
import { InputError, printable, quoted, suggestion } from '../../sim/input-error.js';
import { decodeText } from '../../sim/text/encoding.js';
import { readFile, withFile } from '../io/files.js';

export interface NamedText {
  text: string;
  /** What to call it when it does not name itself. */
  name: string;
}

/** What a flag such as `--track` names: something shipped, or else a file. */
export function readNamed(flag: string, choice: string, catalog: Catalog, limitBytes: number): NamedText {
  const { bytes, name } = readNamedBytes(flag, choice, catalog, limitBytes);
  return { text: withFile(choice, () => decodeText(bytes)), name };
}

export function readNamedBytes(
  flag: string,
  choice: string,
  catalog: Catalog,
  limitBytes: number,
): { bytes: Uint8Array; name: string } {
  if (catalog.has(choice)) return { bytes: Buffer.from(JSON.stringify(catalog.get(choice))), name: choice };
  if (choice !== '-' && !fs.existsSync(choice)) {
    const names = [...catalog.keys()];
    throw new InputError(
      `${flag} ${quoted(choice)} is neither a file nor one of ${names.join(', ')}.${suggestion(choice, names)}`,
    );
  }
  return {
    bytes: readFile(choice, limitBytes, (bytes) => bytes),
    name: printable(path.parse(choice).name).slice(0, 200),
  };
}
