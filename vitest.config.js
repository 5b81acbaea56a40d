import path from 'node:path';
import process from 'node:process';

import { defineConfig } from 'vitest/config';
import { ROOT } from './scripts/build/bundle.js';
import { MODULES } from './test/support/build.ts';

/** Tests and scripts get `src` and `sim` as test/support/build.ts has compiled them. */
const compiledModules = {
  name: 'compiled-modules',
  enforce: 'pre',
  resolveId(name, importer) {
    const file = importer && name.startsWith('.') && path.relative(ROOT, path.resolve(importer, '..', name));
    return file && /^(src|sim)[/\\].*\.js$/.test(file) ? path.join(MODULES, file) : null;
  },
};

const project = (name, include, exclude = [], env = {}) => ({ extends: true, test: { name, include, exclude, env } });

export default defineConfig({
  plugins: [compiledModules],
  test: {
    globalSetup: 'test/support/build.ts',
    setupFiles: 'test/support/seed.ts',
    maxWorkers: '100%',
    server: { deps: { external: [/\/dist\//] } },
    // No module holds state, so files may share what they have imported and compiled.
    isolate: false,
    // Only a guard against hangs; speed is measured by `npm run bench`.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    projects: [
      project('unit', ['test/**/*.test.ts'], ['test/browser/**', 'test/toolchain/**']),
      project('browser', ['test/browser/*.test.ts']),
      // The tests of the board run again here, on their sketches as compiled afresh.
      project('toolchain', ['test/toolchain/*.test.ts', 'test/sim/board/avr/*.test.ts'], [], {
        SKETCHES: process.env.SKETCHES ?? 'build',
      }),
    ],
  },
});
