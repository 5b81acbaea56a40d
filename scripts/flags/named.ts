import fs from 'node:fs';
import type { Catalog } from '../../sim/catalog.js';
import { InputError, quoted, suggestion } from '../../sim/input-error.js';
import { userFile, type UserFile } from '../../sim/jobs/files.js';
import { readFile } from '../io/files.js';

/** What a flag such as `--track` names: something shipped, or else a file. */
export function readNamed(flag: string, choice: string, catalog: Catalog, limitBytes: number): UserFile {
  if (catalog.has(choice)) return userFile(choice, Buffer.from(JSON.stringify(catalog.get(choice))));
  if (choice !== '-' && !fs.existsSync(choice)) {
    const names = [...catalog.keys()];
    throw new InputError(
      `${flag} ${quoted(choice)} is neither a file nor one of ${names.join(', ')}.${suggestion(choice, names)}`,
    );
  }
  return readFile(choice, limitBytes, (bytes) => userFile(choice, bytes));
}
