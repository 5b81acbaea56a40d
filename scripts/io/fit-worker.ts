import { workerData } from 'piscina';
import { Laboratory, type Experiment } from '../../sim/fit/evidence.js';

const laboratory = new Laboratory(workerData);

export default function runExperiment(experiment: Experiment): number[] | null {
  return laboratory.featuresOf(experiment);
}
