import fs from 'node:fs';
import { renderPage, type Page } from '../../sim/report/html.js';

/** The build puts the page's bundles beside this module's own. */
export function reportHtml(page: Page): string {
  const asset = (name: string) => fs.readFileSync(new URL(name, import.meta.url), 'utf8');
  return renderPage(page, { script: asset('page.js'), worker: asset('page-worker.js'), style: asset('style.css') });
}
