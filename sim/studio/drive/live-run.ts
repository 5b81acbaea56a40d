import { batch, signal } from '@preact/signals';
import type { Driving } from '../../jobs/drive.js';
import { mean } from '../../numbers.js';
import type { RunResult } from '../../run/result.js';
import type { Scenario } from '../../run/scenario.js';
import type { Span } from '../charts/chart.js';
import { Playback } from '../charts/player.js';
import { JobWorker } from '../work/messages.js';
import type { PortJobs, RecordedRun } from '../work/port-runs.js';
import type { Step, StudioJobs } from '../work/studio-jobs.js';

export interface Run extends RecordedRun {
  scenario: Scenario;
  /** The run that the failure's remedy gives. */
  cured?: Scenario | null;
}

/** A slider is given this long to move on before the cause of a failure is sought. */
const SETTLE_MS = 300;

/** The run of whatever was last asked for. While one is under way only the newest request waits, so a slider builds no queue. */
export class LiveRun {
  readonly run = signal<Run | null>(null);
  /** The run before the last change. One drag of a slider is one change. */
  readonly ghost = signal<Run | null>(null);
  readonly isBusy = signal(false);
  readonly progress = signal<Step | null>(null);
  /** What kept the last request from running. */
  readonly problem = signal<string | null>(null);
  readonly playback = new Playback();
  /** The drag that is under way has already made a change. */
  continuesDrag = false;
  private readonly quick: JobWorker<PortJobs>;
  private slow: JobWorker<StudioJobs> | null = null;
  private wanted: Scenario | null = null;
  private isRunning = false;
  private isDragging = false;

  private settling = 0;

  constructor(private readonly workerUrl: string) {
    this.quick = new JobWorker(workerUrl);
  }

  setDragging(isDragging: boolean): void {
    this.isDragging = isDragging;
    this.continuesDrag &&= isDragging;
  }

  refuse(problem: string): void {
    this.abandon();
    this.continuesDrag = this.isDragging;
    batch(() => {
      this.run.value = this.ghost.value = null;
      this.problem.value = problem;
      this.isBusy.value = false;
    });
  }

  /** `explain` gives what is known of a run of the port besides what it shows. */
  request(scenario: Scenario, explain: (run: Run) => Run | Driving): void {
    this.begin(scenario);
    this.wanted = scenario;
    this.explain = explain;
    if (!this.isRunning) void this.runWanted();
  }

  requestCompiled(driving: Driving): void {
    this.begin(driving.scenario);
    this.run.value = this.ghost.value = null;
    void this.driveFully(driving);
  }

  /** Ends the search for a cause, with what it has found. */
  stop(): void {
    this.slow?.stop();
  }

  private explain: (run: Run) => Run | Driving = (run) => run;

  private begin({ track }: Scenario): void {
    this.abandon();
    const before = this.run.peek();
    if (before?.scenario.track !== track) this.ghost.value = null;
    else if (!this.continuesDrag) this.ghost.value = before;
    this.continuesDrag = this.isDragging;
    this.problem.value = null;
    this.isBusy.value = true;
  }

  private abandon(): void {
    clearTimeout(this.settling);
    this.slow?.end();
    this.slow = this.wanted = this.progress.value = null;
  }

  private async runWanted(): Promise<void> {
    this.isRunning = true;
    for (let scenario = this.wanted; scenario; scenario = this.wanted === scenario ? null : this.wanted) {
      const recorded = await this.quick.call('run', scenario).catch((error: Error) => this.refuse(error.message));
      if (!recorded) break;
      const run = { ...recorded, scenario };
      if (this.wanted !== scenario) {
        if (this.wanted) this.run.value = run;
        continue;
      }
      const explained = this.explain(run);
      const isWhole = 'result' in explained;
      if (!isWhole) this.settling = window.setTimeout(() => this.driveFully(explained), SETTLE_MS);
      batch(() => {
        this.run.value = isWhole ? explained : run;
        this.isBusy.value = !isWhole;
      });
    }
    this.isRunning = false;
  }

  private async driveFully(driving: Driving): Promise<void> {
    const slow = (this.slow = new JobWorker<StudioJobs>(this.workerUrl));
    try {
      const driven = await slow.call('drive', driving, (step) => (this.progress.value = step));
      this.abandon();
      batch(() => {
        this.run.value = { ...driven, scenario: driving.scenario };
        this.isBusy.value = false;
      });
    } catch (error) {
      this.refuse((error as Error).message);
    }
  }
}

/** What a run is judged by: the mean lap, but not one that only learned. */
export function lapSecondsOf({ laps, learning }: RunResult): number {
  return mean(laps.slice(Number(learning?.firstLap === 'learned' && laps.length > 1)).map((lap) => lap.seconds));
}

export function lapSpan({ recording, result }: RecordedRun, lap: number): Span {
  const end = recording.events.filter((event) => event.kind === 'lap')[lap]?.seconds ?? Infinity;
  return [end - (result.laps[lap]?.seconds ?? 0), end];
}
