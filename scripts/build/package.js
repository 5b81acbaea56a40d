/** The `prepare` step: a clean dist/ with the studio and the library's type declarations, for `npm pack` and installs from git. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { bundleIfStale, DIST, ROOT } from './bundle.js';

fs.rmSync(DIST, { recursive: true, force: true });
await bundleIfStale();
execFileSync(process.execPath, [path.join(DIST, 'cli.js'), 'studio', '--out', path.join(DIST, 'studio.html')]);
const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
execFileSync(process.execPath, [compiler, '--project', 'scripts/build/tsconfig.types.json'], {
  cwd: ROOT,
  stdio: 'inherit',
});
