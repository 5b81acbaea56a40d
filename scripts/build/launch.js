/** What `npm run <command>` starts: rebuilds if a source has changed, so that an edit takes effect at once. */
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { bundleIfStale, DIST } from './bundle.js';

try {
  await bundleIfStale();
} catch (error) {
  // A compile error's message shows its place in the source, which a stack trace would bury.
  if (!(error instanceof Error && 'errors' in error)) throw error;
  process.stderr.write(`${error.message}\n`);
  process.exit(2);
}
const MEASUREMENTS =
  'bench courses agreement parity motors fits remedies searches pictures outcomes causes learning'.split(' ');
const [, , name] = process.argv;
const entry = MEASUREMENTS.includes(name) ? 'measure.js' : name === 'build-sketch' ? 'build-sketch.js' : 'cli.js';
// npm runs a script from the package's root; paths are meant from where the user typed.
process.chdir(process.env.INIT_CWD ?? '.');
process.env.ROBOTZERO_SIM_CHECKOUT = 'true';
await import(pathToFileURL(path.join(DIST, entry)).href);
