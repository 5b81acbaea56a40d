/** The work that jobs spread over every core. The command line and the page each bring their own kind of worker. */
import type { Memories } from '../board/avr/avr-board.js';
import { Laboratory, type Experiment, type Plan } from '../fit/evidence.js';
import type { Scenario } from '../run/scenario.js';
import { boardFor } from '../run/compiled.js';
import { TrialRunner, type Job, type Trial } from '../tune/trials.js';

/** For each kind of work: what a worker is given once, and then each task and its answer. */
export interface Work {
  trials: { given: { scenarios: Scenario[] }; task: Job; answer: Trial[] };
  experiments: { given: { plans: Plan[]; memories?: Memories }; task: Experiment; answer: number[] | null };
}

export type WorkerSetUp = { [Kind in keyof Work]: { kind: Kind } & Work[Kind]['given'] }[keyof Work];

/** Runs `job` with workers that are set up for it. Answers keep the order of their tasks. */
export type Pool = <Kind extends keyof Work, Result>(
  setUp: { kind: Kind } & Work[Kind]['given'],
  job: (run: (tasks: Work[Kind]['task'][]) => Promise<Work[Kind]['answer'][]>) => Promise<Result>,
) => Promise<Result>;

/** What one worker does with each task. */
export async function startWorker(setUp: WorkerSetUp): Promise<(task: never) => unknown> {
  if (setUp.kind === 'trials') {
    const runner = new TrialRunner(setUp.scenarios);
    return (job: Job) => runner.run(job);
  }
  const laboratory = new Laboratory(setUp.plans, setUp.memories && (await boardFor(setUp.memories)));
  return (experiment: Experiment) => laboratory.featuresOf(experiment);
}
