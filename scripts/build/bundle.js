/** Builds dist/ with esbuild. Plain JavaScript, because it runs before anything is compiled. */
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const DIST = path.join(ROOT, 'dist');
const STAMP = path.join(DIST, '.sources');

/** By content, because times do not survive a checkout and can miss a quick edit. */
function hashSources() {
  const hash = createHash('sha256');
  /** @param {string} name */
  const add = (name) => {
    const file = path.join(ROOT, name);
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    if (stats?.isDirectory()) fs.readdirSync(file).forEach((entry) => add(path.join(name, entry)));
    else if (stats?.isFile()) hash.update(name).update(fs.readFileSync(file));
  };
  ['src', 'sim', 'scripts', 'config', 'tracks', 'package.json', 'tsconfig.json'].forEach(add);
  return hash.digest('hex');
}

export async function bundleIfStale() {
  const sources = hashSources();
  if (fs.existsSync(STAMP) && fs.readFileSync(STAMP, 'utf8') === sources) return;

  const { build } = await import('esbuild');
  const shared = { absWorkingDir: ROOT, outdir: DIST, bundle: true, target: 'es2023' };
  const results = await Promise.all([
    build({
      ...shared,
      write: false,
      entryPoints: {
        cli: 'scripts/cli.ts',
        measure: 'scripts/measure/cli.ts',
        'trial-worker': 'scripts/io/trial-worker.ts',
        index: 'sim/index.ts',
      },
      platform: 'node',
      format: 'esm',
      packages: 'external',
      splitting: true,
      // This inlines constants and enums across files, which the tick's speed depends on.
      minifySyntax: true,
    }),
    build({
      ...shared,
      write: false,
      entryPoints: {
        page: 'sim/report/page/main.ts',
        'page-worker': 'sim/report/page/worker.ts',
        style: 'sim/report/page/style.css',
      },
      format: 'iife',
      minify: true,
      banner: { js: '/* robotzero-sim (MIT), with uPlot (MIT), RxJS (Apache-2.0) and fastest-levenshtein (MIT). */' },
    }),
  ]);

  fs.mkdirSync(DIST, { recursive: true });
  // Another command may be running from dist/: files are swapped whole, and hashed chunks land before their importers.
  const isChunk = (/** @type {{ path: string }} */ file) => Number(/-[A-Z\d]{8}\.js$/.test(file.path));
  const files = results
    .flatMap((result) => result.outputFiles)
    .sort((first, second) => isChunk(second) - isChunk(first));
  for (const file of [...files, { path: STAMP, contents: sources }]) {
    const temporary = `${file.path}.${process.pid}`;
    fs.writeFileSync(temporary, file.contents, { mode: file.path.endsWith('cli.js') ? 0o755 : 0o644 });
    fs.renameSync(temporary, file.path);
  }
}
