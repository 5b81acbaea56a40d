import { useComputed, useSignal } from '@preact/signals';
import { useEffect, useLayoutEffect, useMemo } from 'preact/hooks';
import type { RunPage } from '../../report/html.js';
import { adjusted, commandLine, knobsFor, type Adjustments, type KnobKey } from '../../report/knobs.js';
import { unpackSeries } from '../../report/series.js';
import type { Remedy } from '../../run/result.js';
import type { Scenario } from '../../run/scenario.js';
import { setUpValues, writeConfigJson } from '../../settings/config-writer.js';
import { valuesByHeaderName } from '../../settings/header/names.js';
import { editHeader, writeHeader } from '../../settings/header/write.js';
import { resolveSettings, SAFETY_LAYER, settingsAsLayer, type Settings } from '../../settings/resolve.js';
import { decodeText } from '../../text/encoding.js';
import { Drive } from '../drive/drive.js';
import { LiveRun } from '../drive/live-run.js';
import { Sliders } from '../drive/sliders.js';
import { Card, copy, download, Hint } from '../parts.js';
import { urlOf } from '../work/messages.js';

/** The Drive tab alone, opened on a run of the command line, with the buttons that take its values back there. */
export function RunReport({ page, workerSource }: { page: RunPage; workerSource: string }) {
  const live = useMemo(() => new LiveRun(urlOf(workerSource)), []);
  const base = useSignal({ scenario: page.scenario, flags: page.flags });
  const adjustments = useSignal<Adjustments>({});
  const scenario = useComputed(() => adjusted(base.value.scenario, adjustments.value));
  useLayoutEffect(() => {
    const { recording, result, cured } = page;
    if (recording)
      return void (live.run.value = {
        scenario: page.scenario,
        result,
        recording: { ...recording, series: unpackSeries(recording.series) },
      });
    // The worker seeks no remedy, so the run that made the page keeps the page's own account of its failure.
    const known = { result, cured: cured && { ...cured, track: page.scenario.track } };
    return scenario.subscribe((wanted) => {
      const isOwn =
        base.peek().scenario === page.scenario &&
        Object.values(adjustments.peek()).every((value) => value === undefined);
      live.request(wanted, (run) => (isOwn ? { ...run, ...known } : run));
    });
  }, []);

  const adjust = (key: KnobKey, value: number) => {
    const isAsBefore = knobsFor(base.value.scenario).some((knob) => knob.key === key && knob.value === value);
    adjustments.value = { ...adjustments.value, [key]: isAsBefore ? undefined : value };
  };
  const applyRemedy = ({ flags }: Remedy, cured: Scenario) => {
    const added = flags.flatMap((word, index) => (index % 2 === 0 ? [[word, flags[index + 1]]] : []));
    base.value = { scenario: cured, flags: [...page.flags, ...added] };
    live.playback.showMoment(0);
  };
  const controls = page.recording ? (
    <Card title="Live gains">
      <Hint>A compiled program has its gains built in. Change them, build it, and run it again.</Hint>
    </Card>
  ) : (
    <Card title="Live gains" tools={<button onClick={() => (adjustments.value = {})}>Reset</button>}>
      <Sliders scenario={scenario.value} onAdjust={adjust} onDragging={(isDragging) => live.setDragging(isDragging)} />
      <WayBack
        page={page}
        settings={scenario.value.settings}
        command={commandLine({ ...page, ...base.value }, adjustments.value)}
      />
    </Card>
  );
  return <Drive live={live} controls={controls} onRemedy={applyRemedy} />;
}

function WayBack({ page, settings, command }: { page: RunPage; settings: Settings; command: string }) {
  const status = useSignal('');
  useEffect(() => void (status.value = ''), [command]);
  const isFixed = settings.variant === 'fixed';
  const save = (name: string, text: BlobPart, use: string) => {
    download(name, text);
    status.value = `Saved, for ${use}. Battery and grip are not firmware settings, so only the command has them.`;
  };
  const notes = { description: `Tuned by hand on ${page.title}`, tunedOn: setUpValues(page.scenario.settings) };
  const header = () => {
    const safe = resolveSettings([SAFETY_LAYER, settingsAsLayer(settings, '')]);
    return isFixed
      ? decodeText(editHeader(new TextEncoder().encode(page.sketchHeader), valuesByHeaderName(safe)).bytes)
      : writeHeader(settings.effective);
  };
  const headerUse = isFixed
    ? 'the folder that `firmware export` writes, or --config'
    : '--config, or to copy values from';
  return (
    <>
      <code class="command">{command}</code>
      <div class="tools">
        <button onClick={async () => (status.value = await copy(command))}>Copy command</button>
        <button onClick={() => save('tuned.json', writeConfigJson(settings, notes), '--config')}>Save config</button>
        <button onClick={() => save('config.h', header(), headerUse)}>Save config.h</button>
      </div>
      <p class="hint" role="status">
        {status}
      </p>
    </>
  );
}
