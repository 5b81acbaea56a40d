import { fileURLToPath } from 'node:url';
import { readFolder } from './folder.js';

/** The bundle is in dist/, beside src/. */
export function readSketchSources(): Map<string, Uint8Array> {
  return readFolder(fileURLToPath(new URL('../src/sketch', import.meta.url)));
}
