import fs from 'node:fs';
import { createRequire } from 'node:module';
import { deflateRawSync } from 'node:zlib';
import { renderPage, type Page } from '../../sim/report/html.js';
import { decodeText } from '../../sim/text/encoding.js';
import { readSketchSources } from './sketch-sources.js';

/** The build puts the pages' bundles beside this module's own. */
const built = (name: string) => fs.readFileSync(new URL(name, import.meta.url), 'utf8');

export function reportHtml(page: Page): string {
  const worker = page.kind === 'run' && !page.recording ? built('report-worker.js') : null;
  return renderPage(page.title, { page, worker }, { script: built('report-main.js'), style: built('style.css') });
}

export function studioHtml(): string {
  const wasm = fs.readFileSync(createRequire(import.meta.url).resolve('@resvg/resvg-wasm/index_bg.wasm'));
  const assets = {
    resvg: deflateRawSync(wasm).toString('base64'),
    sketch: Object.fromEntries([...readSketchSources()].map(([name, bytes]) => [name, decodeText(bytes)])),
  };
  return renderPage(
    'Studio',
    { assets, worker: built('studio-worker.js'), licences: built('BUNDLED-LICENSES.txt') },
    { script: built('studio-main.js'), style: built('style.css') },
  );
}
