/** What `--report` writes: one part of the studio, opened on a command's result. */
import { render } from 'preact';
import type { Page } from '../report/html.js';
import { embedded } from './embedded.js';
import { FitReport } from './reports/fit.js';
import { LogReport } from './reports/log.js';
import { ReplayReport } from './reports/replay.js';
import { RunReport } from './reports/run.js';
import { TuneReport } from './reports/tune.js';
import { followSystemTheme, ThemeButton } from './theme.js';

function subtitleOf(page: Page): string {
  if (page.kind === 'tune') return page.result ? 'Tuning' : 'Sweep';
  if (page.kind !== 'run') return { log: 'Flash log', replay: 'Replay', fit: 'Fit' }[page.kind];
  const { settings, robot, seed } = page.scenario;
  const firmware = page.recording
    ? 'Compiled firmware'
    : `Firmware ${settings.variant}, debug ${settings.effective.DEBUG_LEVEL}`;
  return `${firmware} · robot ${robot.name} · seed ${seed}`;
}

function Report({ page }: { page: Page }) {
  return (
    <>
      <header>
        <span class="brand">robotzero-sim</span>
        <h1>{page.title}</h1>
        <p>{subtitleOf(page)}</p>
        <ThemeButton />
      </header>
      <main class="stack">
        {page.kind === 'run' && <RunReport page={page} workerSource={embedded('worker') ?? ''} />}
        {page.kind === 'fit' && <FitReport {...page} />}
        {page.kind === 'log' && <LogReport {...page} />}
        {page.kind === 'replay' && <ReplayReport {...page} />}
        {page.kind === 'tune' && <TuneReport {...page} />}
      </main>
    </>
  );
}

followSystemTheme();
render(<Report page={embedded('page')} />, document.body.appendChild(document.createElement('div')));
