import type { Page } from '../html.js';
import { element, fill, type Child } from './dom.js';
import { fitPage } from './fit-page.js';
import { logPage } from './log-page.js';
import { replayPage } from './replay-page.js';
import { RunView } from './run-page.js';
import { themeButton } from './theme.js';
import { tunePage } from './tune-page.js';

const embedded = (id: string) => JSON.parse(document.getElementById(id)?.textContent ?? 'null');

function subtitleOf(page: Page): string {
  if (page.kind === 'tune') return page.result ? 'Tuning' : 'Sweep';
  if (page.kind !== 'run') return { log: 'Flash log', replay: 'Replay', fit: 'Fit' }[page.kind];
  const { settings, robot, seed } = page.scenario;
  const firmware = page.recording
    ? 'Compiled firmware'
    : `Firmware ${settings.variant}, debug ${settings.effective.DEBUG_LEVEL}`;
  return `${firmware} · robot ${robot.name} · seed ${seed}`;
}

function contentOf(page: Page): Child[] {
  if (page.kind === 'run') return [new RunView(page, embedded('worker')).root];
  if (page.kind === 'fit') return fitPage(page);
  return page.kind === 'log' ? logPage(page) : page.kind === 'replay' ? replayPage(page) : tunePage(page);
}

const page: Page = embedded('page');
const main = element('main', { class: 'stack' });
const titles = [
  element('span', { class: 'brand' }, 'robotzero-sim'),
  element('h1', {}, page.title),
  element('p', {}, subtitleOf(page)),
];
document.body.append(element('header', {}, ...titles, themeButton()), main);
fill(main, ...contentOf(page));
