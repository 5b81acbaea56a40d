import type { Scenario } from '../../run/scenario.js';
import type { RecordedRun } from './worker.js';

/** Runs scenarios in a worker. While one runs, only the newest request waits, so a dragged slider never builds a queue. */
export class LiveRunner {
  private readonly worker: Worker;
  private isBusy = false;
  private waiting: Scenario | null = null;

  constructor(workerSource: string, onRun: (run: RecordedRun, isLatest: boolean) => void) {
    this.worker = new Worker(URL.createObjectURL(new Blob([workerSource], { type: 'text/javascript' })));
    this.worker.onmessage = ({ data }: MessageEvent<RecordedRun>) => {
      const next = this.waiting;
      this.waiting = null;
      this.isBusy = false;
      if (next) this.request(next);
      onRun(data, !next);
    };
  }

  request(scenario: Scenario): void {
    if (this.isBusy) this.waiting = scenario;
    else this.worker.postMessage(scenario);
    this.isBusy = true;
  }
}
