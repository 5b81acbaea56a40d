import { mean, plural } from '../../numbers.js';
import { describeMarkFault, describePlace, describeRemedy, type Failure, type RunResult } from '../../run/result.js';
import type { RunPage } from '../html.js';
import { adjusted, type Adjustments } from '../knobs.js';
import { unpackSeries } from '../series.js';
import {
  button,
  card,
  choice,
  columns,
  element,
  fill,
  notice,
  table,
  tile,
  tiles,
  warningNotices,
  type Child,
} from './dom.js';
import { gainsPanel } from './gains-panel.js';
import { LiveRunner } from './live-runner.js';
import { Player } from './player.js';
import { indexAt, PlotStack } from './plots.js';
import { axisValues, runPlots, type Axis } from './run-plots.js';
import { TrackView } from './track-view.js';
import type { RecordedRun } from './worker.js';

const LEAD_UP_SECONDS = 1.5;
/** The rest are marked on the plots. */
const FAULTS_SHOWN = 2;

const meanLap = ({ laps }: RunResult) => mean(laps.map((lap) => lap.seconds));

/** A run: its result, the track, the plots and, for the port, the sliders that run it again. */
export class RunView {
  readonly root = element('div', { class: 'stack' });
  private readonly figures = element('div', { role: 'status' });
  private readonly notices = element('div', { class: 'stack' });
  private readonly laps = element('div');
  private readonly track: TrackView;
  private readonly plots = new PlotStack(74, (row) => this.player.seek(this.run?.recording.series.seconds[row] ?? 0));
  private readonly player = new Player((seconds) => this.showTime(seconds));
  private axis: Axis = 'time';
  private run: RecordedRun | null = null;
  private ghost: RecordedRun | null = null;
  /** One drag of a slider is one change: the ghost stays the run from before it began. */
  private isDragging = false;
  private requested = '{}';

  constructor(
    private readonly page: RunPage,
    private readonly workerSource: string | null,
    private readonly isRerun = false,
  ) {
    this.track = new TrackView(page.scenario);
    const runner =
      workerSource === null ? null : new LiveRunner(workerSource, (run, isLatest) => this.show(run, isLatest));
    const onAdjust = (adjustments: Adjustments, isReleased: boolean) => {
      if (JSON.stringify(adjustments) !== this.requested) {
        this.requested = JSON.stringify(adjustments);
        if (!this.isDragging) this.ghost = this.run;
        this.root.setAttribute('aria-busy', 'true');
        runner?.request(adjusted(page.scenario, adjustments));
        this.isDragging = true;
      }
      if (isReleased) this.isDragging = false;
    };
    const axes = choice('Plot against', { time: 'Time', distance: 'Distance' }, (axis) =>
      this.plot(axis, this.viewSeconds()),
    );
    const noGains = card(
      'Live gains',
      [],
      element(
        'p',
        { class: 'hint' },
        'A compiled program has its gains built in. Change them, build it, and run it again.',
      ),
    );
    const layout = columns(
      // Notices come and go, so they stay out of the way of the sliders, which would otherwise move under the pointer.
      [
        card('Track', this.track.tools, this.track.root, this.player.root),
        this.notices,
        card('Telemetry', [axes, ...this.plots.tools], this.plots.root),
      ],
      [runner ? gainsPanel(page, onAdjust) : noGains, card('Laps', [], this.laps)],
    );
    layout.classList.add('with-controls');
    fill(this.root, this.figures, layout);
    this.root.setAttribute('aria-busy', 'true');
    if (!isRerun) this.showResult(page.result);
    runner?.request(page.scenario);
    if (page.recording)
      this.show(
        { result: page.result, recording: { ...page.recording, series: unpackSeries(page.recording.series) } },
        true,
      );
  }

  private show(run: RecordedRun, isLatest: boolean): void {
    // The worker seeks no remedy, so the run that made the page keeps the page's own account of its failure.
    if (!this.run && !this.isRerun) run.result = this.page.result;
    const { result, recording } = run;
    const keptView = this.run && !this.run.result.failure ? this.viewSeconds() : null;
    const isFirst = !this.run;
    this.run = run;
    this.showResult(result);
    this.track.show(recording, this.ghost?.recording ?? null, result.failure);
    this.player.setDuration(recording.series.seconds.at(-1) ?? 0);
    const failedAt = result.failure?.seconds;
    const failureView: [number, number] | null =
      failedAt === undefined ? null : [failedAt - LEAD_UP_SECONDS, failedAt + LEAD_UP_SECONDS / 3];
    const view = failureView ?? keptView ?? [0, this.lapSpan(0)[1] + 0.2];
    this.plot(this.axis, view);
    this.player.seek(failedAt ?? (keptView ? this.player.seconds : 0));
    if (isFirst && result.failure) this.track.follow(true);
    this.root.setAttribute('aria-busy', String(!isLatest));
  }

  private showTime(seconds: number): void {
    const row = indexAt(this.run?.recording.series.seconds ?? [], seconds);
    this.track.showCursor(row);
    this.plots.showCursor(row);
  }

  private plot(axis: Axis, viewSeconds: [number, number]): void {
    this.axis = axis;
    if (!this.run) return;
    const { recording, result } = this.run;
    this.plots.show(runPlots(recording, result, this.ghost?.recording ?? null, axis), this.onAxis(viewSeconds));
    this.showTime(this.player.seconds);
  }

  private onAxis(seconds: [number, number]): [number, number] {
    if (!this.run) return seconds;
    const { recording } = this.run;
    const x = axisValues(recording, this.axis);
    return [x[indexAt(recording.series.seconds, seconds[0])], x[indexAt(recording.series.seconds, seconds[1])]];
  }

  private viewSeconds(): [number, number] {
    if (!this.run) return [0, Infinity];
    const { recording } = this.run;
    const x = axisValues(recording, this.axis);
    const [from, to] = this.plots.view.map((value) => recording.series.seconds[indexAt(x, value)]);
    return [from, to];
  }

  private lapSpan(lap: number): [number, number] {
    const end = this.run?.recording.events.filter((event) => event.kind === 'lap')[lap]?.seconds ?? Infinity;
    return [end - (this.run?.result.laps[lap]?.seconds ?? 0), end];
  }

  private remedyNotice(failure: Failure | null): Child {
    const { page, workerSource } = this;
    if (failure?.remedy === undefined || page.recording) return null;
    const { remedy } = failure;
    const { cured } = page;
    if (!remedy || !cured) return notice('caution', describeRemedy(null));
    const apply = () => {
      const added = remedy.flags.flatMap((word, index) => (index % 2 === 0 ? [[word, remedy.flags[index + 1]]] : []));
      const scenario = { ...cured, track: page.scenario.track };
      this.root.replaceWith(
        new RunView({ ...page, scenario, flags: [...page.flags, ...added] }, workerSource, true).root,
      );
    };
    return notice(
      'good',
      describeRemedy(remedy),
      ' ',
      element('code', {}, remedy.flags.join(' ')),
      ' ',
      button('Apply the remedy', apply, { class: 'primary' }),
    );
  }

  private showResult(result: RunResult): void {
    const { outcome, failure, laps, loopMicros, flash, chip } = result;
    const change = this.ghost ? meanLap(result) - meanLap(this.ghost.result) : NaN;
    const changeText = Number.isNaN(change)
      ? null
      : `${change < 0 ? '−' : '+'}${Math.abs(change).toFixed(3)} s on previous`;
    const orDash = (text: string) => (laps.length > 0 ? text : '–');
    const { left, right } = result.motorRmsAmps;
    const worst = Math.max(...laps.map((lap) => lap.maxErrorMm));
    const figures = tiles(
      tile('Outcome', outcome, failure?.cause ?? plural(laps.length, 'lap'), failure ? 'bad' : 'good'),
      tile(
        'Mean lap',
        orDash(`${meanLap(result).toFixed(3)} s`),
        changeText ?? orDash(`best ${Math.min(...laps.map((lap) => lap.seconds)).toFixed(3)} s`),
      ),
      tile(
        'Max error',
        orDash(`${worst.toFixed(1)} mm`),
        orDash(`RMS ${mean(laps.map((lap) => lap.rmsErrorMm)).toFixed(1)} mm`),
      ),
      tile(
        'Loop time',
        `${(loopMicros.mean / 1000).toFixed(2)} ms`,
        `longest ${(loopMicros.max / 1000).toFixed(2)} ms`,
      ),
      tile('Stop', result.stopDistanceMm === null ? '–' : `${result.stopDistanceMm} mm`, 'past the finish'),
      tile(
        'Motor current',
        `${Math.max(left, right).toFixed(2)} A`,
        `RMS; left ${left.toFixed(2)}, right ${right.toFixed(2)}`,
      ),
      flash &&
        tile('Flash log', plural(flash.pages, 'page'), `${plural(flash.samples, 'sample')}, ${flash.dropped} dropped`),
      chip && tile('Program', `${chip.flashBytes} bytes`, `deepest stack ${chip.stackBytes} bytes`),
    );
    fill(this.figures, figures);
    const cause = failure && notice('bad', element('b', {}, `${describePlace(failure)}. `), failure.reason);
    const marks = result.markFaults
      .slice(0, FAULTS_SHOWN)
      .map((fault) => `${describePlace(fault)}. ${describeMarkFault(fault)}`);
    if (result.markFaults.length > FAULTS_SHOWN)
      marks.push(`${result.markFaults.length - FAULTS_SHOWN} more are marked on the plots.`);
    fill(this.notices, cause, this.remedyNotice(failure), ...warningNotices([...result.warnings, ...marks]));

    const showLap = (lap: number) => {
      this.plots.zoomTo(...this.onAxis(this.lapSpan(lap)));
      this.player.seek(this.lapSpan(lap)[0]);
    };
    const rows = laps.map(({ seconds, maxErrorMm, rmsErrorMm }, lap) => [
      button(`Lap ${lap + 1}`, () => showLap(lap), { class: 'link' }),
      seconds.toFixed(3),
      maxErrorMm.toFixed(1),
      rmsErrorMm.toFixed(1),
    ]);
    fill(
      this.laps,
      rows.length > 0
        ? table(['Show', 'Time (s)', 'Max (mm)', 'RMS (mm)'], rows)
        : element('p', { class: 'hint' }, 'No lap was completed.'),
    );
  }
}
