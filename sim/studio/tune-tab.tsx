import { useSignal } from '@preact/signals';
import { useEffect, useMemo } from 'preact/hooks';
import type { ConstantName } from '../../src/constants.js';
import { refusalOf } from '../input-error.js';
import { indexAt } from '../numbers.js';
import type { Recording } from '../report/run-recorder.js';
import { mapValues } from '../report/series.js';
import { buildScenario } from '../run/scenario.js';
import { boldOf } from '../tune/result.js';
import { tune } from './actions.js';
import { Playback } from './charts/player.js';
import { TrackView } from './charts/track-view.js';
import { lapSpan, LiveRun } from './drive/live-run.js';
import { CheckField, Choice } from './fields.js';
import { NextStep } from './next-step.js';
import { Card, Hint, inSeconds } from './parts.js';
import { TuneReport } from './reports/tune.js';
import { Studio, type Tuning } from './studio.js';
import { JobWorker } from './work/messages.js';
import type { PortJobs, RecordedRun } from './work/port-runs.js';

const EFFORTS = { quick: 0.2, usual: 1, thorough: 4 };

export function TuneTab({ studio }: { studio: Studio }) {
  const learns = useSignal(studio.settings.value.effective.LEARNS_COURSE === 1);
  const effort = useSignal<keyof typeof EFFORTS>('usual');
  const tuning = studio.currentTuning.value;
  if (studio.program.value)
    return (
      <NextStep studio={studio} to="Drive" label="Back to your program">
        A page cannot build your program with other values. <code>tune --sketch</code> on the command line can. To tune
        the RobotZero firmware here, close your program.
      </NextStep>
    );
  return (
    <>
      {tuning?.result.best.lapSeconds ? (
        <NextStep studio={studio} to="Flash" label="Put it on the robot">
          The settings that came out best are now yours. Undo brings back the old ones.
        </NextStep>
      ) : (
        <NextStep studio={studio}>
          Press Tune. It drives thousands of laps on every core, on full and flat batteries and with more and less grip,
          and keeps the fastest settings that still finish.
        </NextStep>
      )}
      <Card title="Search">
        <div class="search">
          <button
            class="primary large"
            disabled={studio.job.value !== null}
            onClick={() => tune(studio, learns.value, EFFORTS[effort.value])}
          >
            Tune
          </button>
          <Choice
            label="Effort"
            options={{ quick: 'Quick', usual: 'Usual', thorough: 'Thorough' }}
            value={effort.value}
            onChange={(chosen) => (effort.value = chosen)}
          />
          <CheckField
            label="Learn the course"
            value={learns.value}
            onChange={(chosen) => (learns.value = chosen)}
            hint="A slow first run makes a map, and later runs brake before the bends. So far this has run only in simulation."
          />
        </div>
        {!studio.robot.value.timed && Object.keys(studio.robot.value.ranges).length === 0 && (
          <Hint>
            This robot has not been fitted to a real lap, so the result holds only if its figures are right. The Robot
            tab can fit it.
          </Hint>
        )}
      </Card>
      {tuning ? (
        <TuneReport result={tuning.result} sweep={null} tools={<BoldButton studio={studio} tuning={tuning} />}>
          <Race studio={studio} before={tuning.before} />
        </TuneReport>
      ) : (
        <PresentRun live={studio.live} />
      )}
    </>
  );
}

function PresentRun({ live }: { live: LiveRun }) {
  const run = live.run.value;
  return run ? (
    <TrackView title="The lap to beat" {...run} failure={run.result.failure} playback={live.playback} />
  ) : null;
}

function BoldButton({ studio, tuning }: { studio: Studio; tuning: Tuning }) {
  const bold = boldOf(tuning.result);
  const { effective } = studio.settings.value;
  if (!bold || !tuning.result.improved) return null;
  const isBold = Object.entries(bold.values).every(([name, value]) => effective[name as ConstantName] === value);
  const toggle = () => {
    studio.change({ config: studio.configWith((isBold ? tuning.result.best : bold).values) });
    studio.noteTuning(tuning);
  };
  return (
    <button aria-pressed={isBold} onClick={toggle}>
      Use the bold ones
    </button>
  );
}

/** One lap of the old settings and one of the new, from the same moment at the start mark. */
function Race({ studio, before }: { studio: Studio; before: object }) {
  const playback = useMemo(() => new Playback(), []);
  const rival = useSignal<RecordedRun | null>(null);
  useEffect(() => {
    const worker = new JobWorker<PortJobs>(studio.workerUrl);
    refusalOf(
      () =>
        void worker
          .call('run', buildScenario(studio.partsWith(before)))
          .then((run) => ((rival.value = run), playback.autoplay())),
    );
    return () => worker.end();
  }, [before]);
  const [old, tuned] = [rival.value, studio.live.run.value];
  const laps = useMemo(() => old && tuned && [old, tuned].map(lastLapOf), [old, tuned]);
  if (!old || !tuned || !laps) return null;
  const verdict = ({ result }: RecordedRun) =>
    result.failure ? result.outcome : inSeconds(result.laps[result.laps.length - 1].seconds);
  return (
    <TrackView title="Race" scenario={tuned.scenario} recording={laps[1]} ghost={laps[0]} playback={playback}>
      <Hint>
        Solid: the new settings, {verdict(tuned)}. Dashed: the old, {verdict(old)}.
      </Hint>
    </TrackView>
  );
}

function lastLapOf(run: RecordedRun): Recording {
  const { series } = run.recording;
  const [from, to] = run.result.failure ? [0, Infinity] : lapSpan(run, run.result.laps.length - 1);
  const lap = mapValues(series, (values) =>
    values.subarray(indexAt(series.seconds, from), indexAt(series.seconds, to) + 1),
  );
  return { series: { ...lap, seconds: lap.seconds.map((seconds) => seconds - from) }, events: [] };
}
