import os from 'node:os';
import v8 from 'node:v8';
import { Piscina } from 'piscina';
import { InputError } from '../../sim/input-error.js';
import type { Pool } from '../../sim/jobs/pool.js';

/** Runs `work` with a pool of workers, one for each core unless told otherwise. Results keep the order of their jobs. */
export async function withPool<Job, Result, T>(
  worker: 'job' | 'sketch',
  workerData: unknown,
  workers: number | undefined,
  work: (evaluate: (jobs: Job[]) => Promise<Result[]>) => Promise<T>,
): Promise<T> {
  // The tick is many small methods. Inlining more of them is slow to compile, and repays that only over many runs.
  for (const limit of ['size=900', 'size-cumulative=4000', 'size-absolute=10000'])
    v8.setFlagsFromString(`--max-inlined-bytecode-${limit}`);
  const threads = workers ?? os.availableParallelism();
  const pool = new Piscina<Job, Result>({
    filename: new URL(`${worker}-worker.js`, import.meta.url).href,
    workerData,
    minThreads: threads,
    maxThreads: threads,
    // With the next job already waiting in the worker, it does not idle while the main thread gets its turn on a core.
    concurrentTasksPerWorker: 2,
  });
  try {
    return await work((jobs) => Promise.all(jobs.map((job) => pool.run(job))));
  } catch (error) {
    // An error loses its class on its way from a worker, but its stack still names it.
    throw error instanceof Error && error.stack?.startsWith('InputError')
      ? new InputError(error.message, { cause: error.cause })
      : error;
  } finally {
    await pool.destroy();
  }
}

export function threadPool(workers: number | undefined): Pool {
  return (setUp, job) => withPool('job', setUp, workers, job);
}
