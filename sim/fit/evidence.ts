import type { Log } from '../log/log.js';
import type { Figures } from '../robot/figures.js';
import { paintSurface, type Scenario } from '../run/scenario.js';
import { Simulation, type CreateBoard } from '../run/simulation.js';
import type { Surface } from '../track/surface.js';
import { timeFeatures, traceFeatures } from './features.js';
import { noSightings, watchSightings, type Sightings } from './sightings.js';

/** One thing that the user recorded, with the run that is to reproduce it. */
export type Evidence = { name: string; scenario: Scenario } & (
  | { kind: 'trace'; sightings: Sightings }
  | { kind: 'log'; log: Log; seconds: number }
  | { kind: 'lap'; seconds: number }
);

export type Plan = Pick<Evidence, 'kind' | 'scenario'>;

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

  constructor(
    private readonly plans: readonly Plan[],
    private readonly createBoard?: CreateBoard,
  ) {
    this.surfaces = plans.map(({ scenario }) => paintSurface(scenario));
  }

  drive({
    evidence,
    figures,
    seed,
  }: Omit<Experiment, 'stretch'>): { seconds: number; sightings: Sightings; flash: Uint8Array } | null {
    const { kind, scenario } = this.plans[evidence];
    const simulation = new Simulation(
      { ...scenario, robot: { ...scenario.robot, ...figures }, seed },
      { surface: this.surfaces[evidence], createBoard: this.createBoard },
    );
    const sightings = kind === 'trace' ? watchSightings(simulation) : noSightings();
    const [lap] = simulation.run().laps;
    return lap ? { seconds: lap.seconds, sightings, flash: simulation.flash.bytes } : null;
  }

  featuresOf(experiment: Experiment): number[] | null {
    const run = this.drive(experiment);
    if (!run) return null;
    const { track } = this.surfaces[experiment.evidence];
    const isTrace = this.plans[experiment.evidence].kind === 'trace';
    const features = isTrace
      ? traceFeatures(run.sightings, track, experiment.stretch)
      : timeFeatures(run.seconds, false);
    return features.every(({ value }) => Number.isFinite(value)) ? features.map(({ value }) => value) : null;
  }
}
