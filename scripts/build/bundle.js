/** Builds dist/ with Rolldown. Plain JavaScript, because it runs before anything is compiled. */
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { bannerFor, licencesOf } from './licences.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const DIST = path.join(ROOT, 'dist');
const STAMP = path.join(DIST, '.sources');

/** Loaded one file at a time, these would double the start-up of every command. */
const BUNDLED = [
  'commander',
  'fast-png',
  'fastest-levenshtein',
  'fflate',
  'iobuffer',
  'jsonc-parser',
  'picocolors',
  'rxjs',
  'tslib',
  'zod',
];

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

  const { build } = await import('rolldown');
  const shared = /** @type {const} */ ({ cwd: ROOT, write: false, optimization: { inlineConst: { mode: 'all' } } });
  // V8 folds a top-level `const` into the code but reloads a `var`, which would cost the tick a quarter of its speed.
  const forNode = /** @type {const} */ ({ ...shared, platform: 'node', output: { topLevelVar: false } });
  /** @type {(id: string, importer: string | undefined) => boolean} */
  const isPackage = (id, importer) => importer !== undefined && !id.startsWith('.') && !path.isAbsolute(id);
  const results = await Promise.all([
    build({
      ...forNode,
      input: {
        cli: 'scripts/cli.ts',
        'build-sketch': 'scripts/build-sketch.ts',
        measure: 'scripts/measure/cli.ts',
        'job-worker': 'scripts/io/job-worker.ts',
        'sketch-worker': 'scripts/sketch/sketch-worker.ts',
      },
      external: (id, importer) => isPackage(id, importer) && !BUNDLED.some((name) => id.startsWith(name)),
      resolve: { mainFields: ['module', 'main'], conditionNames: ['es2015', 'import', 'default'] },
    }),
    // The library shares its caller's packages, so that its observables are the caller's kind.
    build({ ...forNode, input: 'sim/index.ts', external: isPackage }),
    ...['report-main.tsx', 'studio-main.tsx', 'work/report-worker.ts', 'work/studio-worker.ts'].map((entry) =>
      build({
        ...shared,
        input: `sim/studio/${entry}`,
        output: { format: 'iife', minify: true, codeSplitting: false },
      }),
    ),
  ]);
  const styles = ['node_modules/uplot/dist/uPlot.min.css', 'sim/studio/style.css', 'sim/studio/studio.css'];
  const style = styles.map((name) => fs.readFileSync(path.join(ROOT, name), 'utf8')).join('\n');

  fs.mkdirSync(DIST, { recursive: true });
  // Another command may be running from dist/: files are swapped whole, and hashed chunks land before their importers.
  const chunks = results.flatMap(({ output }) => output.filter((file) => file.type === 'chunk'));
  const files = chunks
    .sort((first, second) => Number(first.isEntry) - Number(second.isEntry))
    .map(({ fileName, code, isEntry, moduleIds }) => ({
      path: path.join(DIST, fileName),
      contents: /^(report|studio)-/.test(fileName) && isEntry ? `${bannerFor(moduleIds)}\n${code}` : code,
    }));
  for (const file of [
    ...files,
    { path: path.join(DIST, 'style.css'), contents: style },
    {
      path: path.join(DIST, 'BUNDLED-LICENSES.txt'),
      contents: licencesOf(chunks.flatMap(({ moduleIds }) => moduleIds)),
    },
    { path: STAMP, contents: sources },
  ]) {
    const temporary = `${file.path}.${process.pid}`;
    fs.writeFileSync(temporary, file.contents, { mode: file.path.endsWith('cli.js') ? 0o755 : 0o644 });
    fs.renameSync(temporary, file.path);
  }
}
