import fs from 'node:fs';
import { createRequire } from 'node:module';
import type { Decoders } from '../../sim/jobs/import.js';

let resvgLoaded: Promise<void> | undefined;

/** Each is slow to load, so it waits until it is needed. */
export const DECODERS: Decoders = {
  decodePicture: async (bytes) => (await import('./picture.js')).decodePicture(bytes),
  async loadResvg() {
    const { initWasm } = await import('@resvg/resvg-wasm');
    await (resvgLoaded ??= initWasm(
      fs.readFileSync(createRequire(import.meta.url).resolve('@resvg/resvg-wasm/index_bg.wasm')),
    ));
  },
};
