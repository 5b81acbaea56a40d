import { workerData } from 'piscina';
import { TrialRunner, type Job, type Trial } from '../../sim/tune/trials.js';

const runner = new TrialRunner(workerData);

export default function runJob(job: Job): Trial[] {
  return runner.run(job);
}
