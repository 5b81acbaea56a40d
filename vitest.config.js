import path from 'node:path';
import process from 'node:process';
import { build } from 'rolldown';
import { defineConfig } from 'vitest/config';

/** Vitest turns every use of an import into a getter call, which makes a simulation ten times slower than a bundle is. */
const bundleSimulations = {
  name: 'bundle-simulations',
  enforce: 'pre',
  async load(id) {
    if (!/test\/support\/(compiled|scenarios|pictures)\.ts$/.test(id)) return null;
    const { output } = await build({
      input: id,
      write: false,
      platform: 'node',
      external: (name) => !name.startsWith('.') && !path.isAbsolute(name),
      optimization: { inlineConst: { mode: 'all' } },
      output: { topLevelVar: false, codeSplitting: false },
    });
    return output[0].code;
  },
};

const project = (name, include, exclude = [], env = {}) => ({ extends: true, test: { name, include, exclude, env } });

export default defineConfig({
  plugins: [bundleSimulations],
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
