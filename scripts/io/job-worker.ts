import { workerData } from 'piscina';
import { startWorker } from '../../sim/jobs/pool.js';

export default await startWorker(workerData);
