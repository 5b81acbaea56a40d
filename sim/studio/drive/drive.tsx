import { computed, useSignal } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useMemo } from 'preact/hooks';
import { LOOKING_FOR_CAUSE } from '../../jobs/drive.js';
import { indexAt } from '../../numbers.js';
import type { Remedy } from '../../run/result.js';
import type { Scenario } from '../../run/scenario.js';
import type { Span } from '../charts/chart.js';
import { Plots } from '../charts/plots.js';
import { TrackView } from '../charts/track-view.js';
import { Choice } from '../fields.js';
import { Columns, Hint, Notice, Progress } from '../parts.js';
import { lapSpan, LiveRun, type Run } from './live-run.js';
import { Findings, Laps, RunFigures } from './results.js';
import { axisValues, runPlots, type Axis } from './run-plots.js';

interface DriveProps {
  live: LiveRun;
  /** The sliders, or what stands in their place. */
  controls: ComponentChildren;
  onRemedy?(remedy: Remedy, cured: Scenario): void;
}

const LEAD_UP_SECONDS = 1.5;

/** A run: its result, the track, the plots, and the controls that run it again. */
export function Drive({ live, controls, onRemedy }: DriveProps) {
  const { playback } = live;
  const [run, ghost] = [live.run.value, live.ghost.value];
  const axis = useSignal<Axis>('time');
  const span = useSignal<Span>([-Infinity, Infinity]);
  const data = useMemo(
    () => run && runPlots(run, ghost?.recording, axis.value),
    [run?.recording, run?.result, ghost, axis.value],
  );
  const times = run?.recording.series.seconds ?? [];
  const cursor = useMemo(() => computed(() => indexAt(times, playback.seconds.value)), [times]);
  const showSeconds = (seconds: Span, x = data?.x ?? []) =>
    (span.value = seconds.map((at) => x[indexAt(times, at)]) as Span);
  const failedAt = run?.result.failure?.seconds;
  useLayoutEffect(() => {
    if (!run) return;
    showSeconds(failedAt === undefined ? [0, Infinity] : [failedAt - LEAD_UP_SECONDS, failedAt + LEAD_UP_SECONDS / 3]);
    if (failedAt !== undefined) playback.showMoment(failedAt);
  }, [failedAt, run?.scenario.track, run?.result.lapsPlanned]);

  const changeAxis = (chosen: Axis) => {
    if (run && data)
      showSeconds(span.value.map((x) => times[indexAt(data.x, x)]) as Span, axisValues(run.recording, chosen));
    axis.value = chosen;
  };
  const showLap = (lap: number) => {
    const seconds = lapSpan(run as Run, lap);
    showSeconds(seconds);
    playback.showMoment(seconds[0]);
  };
  const side = (
    <>
      {controls}
      {run && <Laps result={run.result} onShow={showLap} />}
    </>
  );
  return (
    <div class="stack" aria-busy={live.isBusy}>
      {run && <RunFigures result={run.result} previous={ghost?.result} />}
      <Columns side={side} hasControls>
        {run ? (
          <TrackView title="Run" {...{ playback, ...run }} ghost={ghost?.recording} failure={run.result.failure}>
            {run.recording.map && (
              <Hint>Dashed: the robot's map, with its drift taken out. Orange: where it was unsure of its place.</Hint>
            )}
          </TrackView>
        ) : null}
        {/* Notices come and go, so they keep out of the way of the sliders, which would otherwise move under the pointer. */}
        <div class="stack">
          {live.problem.value && <Notice tone="bad">{live.problem.value}</Notice>}
          <Working live={live} />
          {run && <Findings run={run} onRemedy={onRemedy} />}
        </div>
        {data && (
          <Plots
            title="Telemetry"
            height={74}
            {...{ data, span, cursor }}
            onSeek={(row) => playback.showMoment(times[row])}
            tools={
              <Choice
                label="Plot against"
                options={{ time: 'Time', distance: 'Distance' }}
                value={axis.value}
                onChange={changeAxis}
              />
            }
          />
        )}
      </Columns>
    </div>
  );
}

function Working({ live }: { live: LiveRun }) {
  const step = live.progress.value;
  return step && <Progress {...step} onStop={step.label === LOOKING_FOR_CAUSE ? () => live.stop() : undefined} />;
}
