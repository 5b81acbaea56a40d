/** Everything slow that the studio does. Each is a thin caller of the job that the command line calls. */
import { inContext, InputError } from '../../input-error.js';
import { drive, type Driving } from '../../jobs/drive.js';
import { lapExhibit, logExhibit, traceExhibit, type Exhibit, type Venue } from '../../jobs/evidence.js';
import type { UserFile } from '../../jobs/files.js';
import { fit, type Fitting } from '../../jobs/fit.js';
import { importTrack } from '../../jobs/import.js';
import { startWorker, type Pool, type WorkerSetUp } from '../../jobs/pool.js';
import { describeProgress, tuneFirmware, type FirmwareTuning } from '../../jobs/tune.js';
import type { Watcher } from '../../jobs/watcher.js';
import { decodeLog } from '../../log/decode.js';
import { range } from '../../numbers.js';
import { RunRecorder } from '../../report/run-recorder.js';
import { buildCompiledScenario, buildScenario, type Scenario } from '../../run/scenario.js';
import { Simulation } from '../../run/simulation.js';
import type { ImportOptions } from '../../track/import/drawing.js';
import { browserDecoders } from './decoders.js';
import { JobWorker, urlOf, type Handlers } from './messages.js';
import { kindOf, openFile, traceIn } from './open.js';
import { MOST_ROWS, portJobs, type RecordedRun } from './port-runs.js';

export interface Step {
  share: number;
  label: string;
}

/** A job that spreads over the cores starts workers of its own, from the same code. */
interface Spread {
  workerSource: string;
}

export type Recorded = { lapSeconds: number } | { file: UserFile };

export function studioJobs() {
  let work: (task: never) => unknown;
  return {
    ...portJobs(),
    setUp: async (setUp: WorkerSetUp) => void (work = await startWorker(setUp)),
    work: (task: unknown) => work(task as never),

    async drive(driving: Driving, watcher: Watcher<Step>): Promise<RecordedRun & { cured: Scenario | null }> {
      let recorder: RunRecorder | undefined;
      const watch = (simulation: Simulation) => void (recorder = new RunRecorder(simulation, MOST_ROWS));
      const { result, cured } = await drive({ ...driving, watch }, watcher);
      return { result, cured, recording: (recorder as RunRecorder).recording() };
    },

    tune: ({ workerSource, ...tuning }: FirmwareTuning & Spread, { onProgress, signal }: Watcher<Step>) =>
      tuneFirmware(tuning, workerPool(workerSource), {
        onProgress: (progress) => onProgress({ share: progress.share, label: describeProgress(progress) }),
        signal,
      }),

    fit(
      request: Omit<Fitting, 'exhibits'> & Spread & { recorded: Recorded; venue: Venue },
      { onProgress }: Watcher<Step>,
    ) {
      const exhibits = [exhibitOf(request.recorded, request.venue, request.memories !== undefined)];
      return fit({ ...request, exhibits }, workerPool(request.workerSource), (share) =>
        onProgress({ share, label: 'fitting' }),
      );
    },

    open: (file: UserFile) => openFile(file),

    importTrack: (
      { file, options, resvg }: { file: UserFile; options: ImportOptions; resvg: string },
      { onProgress }: Watcher<Step>,
    ) => importTrack(file, options, browserDecoders(resvg), (share, label) => onProgress({ share, label })),
  };
}

export type StudioJobs = ReturnType<typeof studioJobs>;

function exhibitOf(recorded: Recorded, venue: Venue, isCompiled: boolean): Exhibit {
  if ('lapSeconds' in recorded)
    return lapExhibit('stopwatch', recorded.lapSeconds, venue, isCompiled ? buildCompiledScenario : buildScenario);
  if (isCompiled) throw new InputError('A fit of your own program takes only a stopwatch time.');
  const { bytes, fileName } = recorded.file;
  return inContext(fileName, () =>
    kindOf(recorded.file) === 'log'
      ? logExhibit(fileName, decodeLog(bytes), venue)
      : traceExhibit(fileName, traceIn(bytes), venue),
  );
}

function workerPool(source: string): Pool {
  return async (setUp, job) => {
    const url = urlOf(source);
    const workers = range(navigator.hardwareConcurrency).map(() => new JobWorker<Handlers>(url));
    try {
      await Promise.all(workers.map((worker) => worker.call('setUp', setUp as never)));
      return await job(async (tasks) => {
        const answers: never[] = [];
        const queue = tasks.entries();
        // With its next task already waiting, a worker does not idle while this one gets its turn on a core.
        await Promise.all(
          [...workers, ...workers].map(async (worker) => {
            for (const [index, task] of queue) answers[index] = (await worker.call('work', task as never)) as never;
          }),
        );
        return answers;
      });
    } finally {
      for (const worker of workers) worker.end();
    }
  };
}
