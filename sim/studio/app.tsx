import { useEffect } from 'preact/hooks';
import { wrap } from '../numbers.js';
import { openDropped } from './actions.js';
import { lapSecondsOf } from './drive/live-run.js';
import { DriveTab } from './drive/tab.js';
import { FlashTab } from './flash/tab.js';
import { showTab } from './next-step.js';
import { copy, download, inSeconds, Notice, Progress } from './parts.js';
import { writeLink, writeProject } from './project.js';
import { RobotTab } from './robot/tab.js';
import { Studio, TABS, type Tab } from './studio.js';
import { ThemeButton } from './theme.js';
import { TrackTab } from './track/tab.js';
import { TuneTab } from './tune-tab.js';

/** Good news that is this short goes away by itself. */
const [BRIEF_CHARACTERS, BRIEF_MS] = [80, 5000];
const PANELS = { Track: TrackTab, Robot: RobotTab, Drive: DriveTab, Tune: TuneTab, Flash: FlashTab };

export function App({ studio }: { studio: Studio }) {
  const tab = studio.tab.value;
  const Panel = PANELS[tab];
  useEffect(() => listenToWindow(studio), []);
  return (
    <>
      <div class="studio">
        <header>
          <h1>
            RobotZero <span class="brand">studio</span>
          </h1>
          <Standing studio={studio} />
          <Tools studio={studio} />
        </header>
        <Tabs studio={studio} />
        <main class="stack">
          <Activity studio={studio} />
          <div class="stack" role="tabpanel" aria-labelledby={`tab-${tab}`}>
            <Panel studio={studio} />
          </div>
        </main>
      </div>
      <div id="sheets" />
    </>
  );
}

function listenToWindow(studio: Studio): void {
  addEventListener('dragover', (event) => event.preventDefault());
  addEventListener('drop', async (event) => {
    event.preventDefault();
    for (const file of [...(event.dataTransfer?.files ?? [])]) await openDropped(studio, file);
  });
  addEventListener('keydown', (event) => {
    const isTyping = event.target instanceof HTMLInputElement && event.target.type !== 'range';
    if (isTyping || !(event.ctrlKey || event.metaKey) || !/^[zy]$/i.test(event.key)) return;
    event.preventDefault();
    studio.travel(event.shiftKey || event.key === 'y');
  });
}

/** What the work comes to at present, on every tab. */
function Standing({ studio }: { studio: Studio }) {
  const result = studio.live.run.value?.result;
  const verdict = !result
    ? studio.live.problem.value
      ? 'cannot run'
      : 'running'
    : result.failure
      ? result.outcome
      : inSeconds(lapSecondsOf(result));
  return (
    <p aria-busy={studio.live.isBusy}>
      {studio.program.value?.name ?? studio.robot.value.name} on {studio.track.value.name}:{' '}
      <b class={result ? (result.failure ? 'bad' : 'good') : ''}>{verdict}</b>
    </p>
  );
}

function Tools({ studio }: { studio: Studio }) {
  const open = async ({ currentTarget: input }: { currentTarget: HTMLInputElement }) => {
    const files = [...(input.files ?? [])];
    input.value = '';
    for (const file of files) await openDropped(studio, file);
  };
  const copyLink = async () => {
    const project = studio.project.value;
    const said = await copy(`${location.href.replace(/#.*/s, '')}#${writeLink(project)}`);
    const leftOut = [project.track.floor && 'the picture', project.program && 'the program'].filter(Boolean);
    const where =
      location.protocol === 'file:'
        ? ' On another computer, put its part from the # after the address of the studio there.'
        : '';
    studio.say('good', `${said}${leftOut.length > 0 ? ` It leaves out ${leftOut.join(' and ')}.` : ''}${where}`);
  };
  return (
    <div class="tools">
      <label class="button primary">
        Open a file
        <input id="open" type="file" class="unseen" multiple onChange={open} />
      </label>
      <button disabled={studio.past.value.length === 0} onClick={() => studio.travel(false)}>
        Undo
      </button>
      <button disabled={studio.future.value.length === 0} onClick={() => studio.travel(true)}>
        Redo
      </button>
      <button onClick={() => download('project.json', writeProject(studio.project.value))}>Save project</button>
      <button onClick={copyLink}>Copy link</button>
      <ThemeButton />
    </div>
  );
}

function Tabs({ studio }: { studio: Studio }) {
  const show = (tab: Tab) => showTab(studio, tab);
  const onKeyDown = ({ key }: KeyboardEvent) => {
    const at = TABS.indexOf(studio.tab.value);
    const to = ({ ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 } as Record<string, number | undefined>)[key];
    if (to !== undefined) show(TABS[wrap(to, TABS.length)]);
  };
  return (
    <nav>
      <div role="tablist" aria-label="Steps" onKeyDown={onKeyDown}>
        {TABS.map((tab, index) => (
          <button
            role="tab"
            id={`tab-${tab}`}
            aria-selected={tab === studio.tab.value}
            tabIndex={tab === studio.tab.value ? 0 : -1}
            onClick={() => show(tab)}
          >
            <i aria-hidden="true" data-step={index + 1} />
            {tab}
          </button>
        ))}
      </div>
    </nav>
  );
}

function Activity({ studio }: { studio: Studio }) {
  const [job, message] = [studio.job.value, studio.message.value];
  useEffect(() => {
    if (message?.tone !== 'good' || message.text.length > BRIEF_CHARACTERS) return undefined;
    const timer = setTimeout(() => (studio.message.value = null), BRIEF_MS);
    return () => clearTimeout(timer);
  }, [message]);
  return (
    <div class="activity stack">
      {job && <Progress {...job} onStop={job.stop} />}
      {message && (
        <div role={message.tone === 'bad' ? 'alert' : 'status'}>
          <Notice tone={message.tone}>
            <span>{message.text}</span>
            <button aria-label="Dismiss" onClick={() => (studio.message.value = null)}>
              ✕
            </button>
          </Notice>
        </div>
      )}
    </div>
  );
}
