import { defineConfig } from 'vitest/config';

const project = (name, include, exclude = []) => ({ extends: true, test: { name, include, exclude } });

export default defineConfig({
  test: {
    globalSetup: 'test/support/build.ts',
    setupFiles: 'test/support/seed.ts',
    // Only a guard against hangs; speed is measured by `npm run bench`.
    maxWorkers: '100%',
    testTimeout: 180_000,
    hookTimeout: 180_000,
    projects: [
      project('unit', ['test/**/*.test.ts'], ['test/browser/**', 'test/toolchain/**']),
      project('browser', ['test/browser/*.test.ts']),
      project('toolchain', ['test/toolchain/*.test.ts']),
    ],
  },
});
