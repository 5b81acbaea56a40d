/** The `prepare` step: a clean dist/ with the library's type declarations, for `npm pack` and installs from git. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { BUNDLED, bundleIfStale, DIST, ROOT } from './bundle.js';

fs.rmSync(DIST, { recursive: true, force: true });
await bundleIfStale();
const licences = [...BUNDLED, 'uplot'].map((name) => {
  const folder = path.join(ROOT, 'node_modules', name);
  const files = fs.readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
  return [`=== ${name} ===`, ...files.map((file) => fs.readFileSync(path.join(folder, file), 'utf8'))].join('\n\n');
});
fs.writeFileSync(path.join(DIST, 'BUNDLED-LICENSES.txt'), licences.join('\n\n'));
const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
execFileSync(process.execPath, [compiler, '--project', 'scripts/build/tsconfig.types.json'], {
  cwd: ROOT,
  stdio: 'inherit',
});
