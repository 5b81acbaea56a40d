import { decodeImage } from '../log/image.js';
import type { Log } from '../log/log.js';
import type { Figures } from '../robot/robot.js';
import { paintSurface, type Scenario } from '../run/scenario.js';
import { Simulation } from '../run/simulation.js';
import type { Surface } from '../track/surface.js';
import { lapFeatures, logFeatures, traceFeatures } from './features.js';
import { noSightings, watchSightings, type Sightings } from './sightings.js';

/** One thing that the user recorded, with the run that is to reproduce it. */
export type Evidence = { name: string; scenario: Scenario } & (
  { kind: 'trace'; sightings: Sightings } | { kind: 'log'; log: Log } | { kind: 'lap'; seconds: number }
);

/** One simulated run of one piece of evidence. A trace is compared over a stretch of the lap. */
export interface Experiment {
  evidence: number;
  figures: Partial<Figures>;
  seed: number;
  stretch: [number, number];
}

/** Null for a run that did not get round. */
export type Experimenter = (experiments: Experiment[]) => Promise<(number[] | null)[]>;

/** Runs experiments where it stands: in a worker, or in a test. */
export class Laboratory {
  readonly surfaces: Surface[];

  constructor(private readonly plans: readonly Pick<Evidence, 'kind' | 'scenario'>[]) {
    this.surfaces = plans.map(({ scenario }) => paintSurface(scenario));
  }

  drive({
    evidence,
    figures,
    seed,
  }: Omit<Experiment, 'stretch'>): { seconds: number; sightings: Sightings; log: Log | null } | null {
    const { kind, scenario } = this.plans[evidence];
    const simulation = new Simulation(
      { ...scenario, robot: { ...scenario.robot, ...figures }, seed },
      { surface: this.surfaces[evidence] },
    );
    const sightings = kind === 'trace' ? watchSightings(simulation) : noSightings();
    const [lap] = simulation.run().laps;
    return lap
      ? { seconds: lap.seconds, sightings, log: kind === 'log' ? decodeImage(simulation.flash.bytes) : null }
      : null;
  }

  featuresOf(experiment: Experiment): number[] | null {
    const run = this.drive(experiment);
    if (!run) return null;
    const { track } = this.surfaces[experiment.evidence];
    const features = run.log
      ? logFeatures(run.log)
      : this.plans[experiment.evidence].kind === 'trace'
        ? traceFeatures(run.sightings, track, experiment.stretch)
        : lapFeatures(run.seconds);
    return features.every(({ value }) => Number.isFinite(value)) ? features.map(({ value }) => value) : null;
  }
}
