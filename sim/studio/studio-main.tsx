import { render } from 'preact';
import { App } from './app.js';
import { embedded } from './embedded.js';
import { readLink } from './project.js';
import { keepInBrowser } from './storage.js';
import { Studio } from './studio.js';
import { followSystemTheme } from './theme.js';

async function start(): Promise<void> {
  followSystemTheme();
  const studio = new Studio({ workerSource: embedded('worker'), ...embedded('assets') });
  await keepInBrowser(studio);
  const followLink = () => {
    const link = location.hash.slice(1);
    if (!link) return;
    studio.attempt(() => studio.change({ program: undefined, ...readLink(link) }));
    // Otherwise a reload would put the link's work in place of what was done since.
    history.replaceState(null, '', location.href.replace(/#.*/s, ''));
  };
  addEventListener('hashchange', followLink);
  followLink();
  studio.startDriving();
  render(<App studio={studio} />, document.body.appendChild(document.createElement('div')));
}

void start();
