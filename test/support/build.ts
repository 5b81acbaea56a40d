import fs from 'node:fs';
import path from 'node:path';
import { build } from 'rolldown';
import { bundleIfStale, DIST, ROOT } from '../../scripts/build/bundle.js';

/** Vitest turns every use of an import into a getter call, which makes a simulation ten times slower. So Node runs these itself. */
export const MODULES = path.join(DIST, 'modules');

export async function setup() {
  await bundleIfStale();
  const sources = ['src', 'sim'].flatMap((folder) =>
    fs.readdirSync(path.join(ROOT, folder), { recursive: true }).map((name) => path.join(ROOT, folder, name)),
  );
  await build({
    input: sources.filter((name) => /(?<!\.d)\.ts$/.test(name)),
    platform: 'node',
    external: (name) => !name.startsWith('.') && !path.isAbsolute(name),
    optimization: { inlineConst: { mode: 'all' } },
    output: {
      dir: MODULES,
      cleanDir: true,
      preserveModules: true,
      preserveModulesRoot: ROOT,
      topLevelVar: false,
      sourcemap: true,
    },
  });
}
