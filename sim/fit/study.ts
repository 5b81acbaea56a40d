/** What both ways of fitting share: the recordings, and the simulated runs that they are held against. */
import { mean, range } from '../numbers.js';
import { Random } from '../random.js';
import type { Figures } from '../robot/figures.js';
import type { Robot } from '../robot/robot.js';
import { Laboratory, type Evidence, type Experiment, type Experimenter } from './evidence.js';
import { timeFeatures, type Feature } from './features.js';
import type { Sightings } from './sightings.js';
import { UNKNOWNS, type FittedFigure, type Unknown } from './unknowns.js';

export interface FitRequest {
  evidence: Evidence[];
  /** The figures that are not estimated. */
  measured: string[];
  seed: number;
  /** The laps were driven by the user's own program, and not by the port. */
  isCompiled: boolean;
}

/** A recording, once it is known which stretch of the lap it covers. */
export interface Located {
  stretch: [number, number];
  observed: Feature[];
  /** For a trace: its rows with their distances, and how badly they follow the track. */
  sightings?: Sightings;
  mismatch?: number;
}

export interface Estimate {
  figures: Record<string, FittedFigure>;
  misfit: number;
  warnings: string[];
}

/** No plausible robot behaves as recorded. The message says how that shows. */
export class Unexplained extends Error {}
export const CHECK_RECORDINGS = 'Check the track (--track) and its direction, and the settings of each recording.';
export const IF_DIFFERENT = 'If the robot is that different, describe it (--robot).';

/** The runs that a robot's features are averaged over. A compiled program's take hundreds of times as long. */
const [PORT_RUNS, COMPILED_RUNS] = [24, 2];
/** Far from the small seeds that users try afterwards. */
const SEEDS = [2 ** 24, 2 ** 30] as const;

export class Study {
  readonly evidence: Evidence[];
  readonly isCompiled: boolean;
  readonly assumed: Robot;
  readonly unknowns: Unknown[];
  readonly laboratory: Laboratory;
  /** One for each recording. A trace has no features until it is placed on the track. */
  located: Located[];
  runs = 0;
  private readonly random: Random;
  /** Every robot meets the same noise, so that luck does not tell two apart. */
  private readonly commonSeed: number;

  constructor(
    { evidence, measured, seed, isCompiled }: FitRequest,
    private readonly experimenter: Experimenter,
    /** Takes the share of the work that is done. */
    readonly report: (share: number) => void,
  ) {
    this.evidence = evidence;
    this.isCompiled = isCompiled;
    this.assumed = evidence[0].scenario.robot;
    this.unknowns = UNKNOWNS.filter(({ figure }) => !measured.includes(figure));
    this.laboratory = new Laboratory(evidence);
    this.random = new Random(seed);
    this.commonSeed = this.newSeed();
    this.located = evidence.map((one, index) => ({
      stretch: [0, this.laboratory.surfaces[index].track.lapEnd],
      observed: one.kind === 'trace' ? [] : timeFeatures(one.seconds, one.kind === 'lap'),
    }));
  }

  newSeed(): number {
    return Math.floor(this.random.between(...SEEDS));
  }

  experiment(evidence: number, robots: Pick<Experiment, 'figures' | 'seed'>[]): Promise<(number[] | null)[]> {
    this.runs += robots.length;
    return this.experimenter(robots.map((robot) => ({ ...robot, evidence, stretch: this.located[evidence].stretch })));
  }

  /** One robot's features for each recording; null where under half of its runs get round. */
  meanFeatures(figures: Partial<Figures>): Promise<(number[] | null)[]> {
    const robots = range(this.isCompiled ? COMPILED_RUNS : PORT_RUNS).map((run) => ({
      figures,
      seed: this.commonSeed + run,
    }));
    return Promise.all(
      this.evidence.map(async (_, evidence) => {
        const finished = (await this.experiment(evidence, robots)).filter((features) => features !== null);
        if (finished.length < robots.length / 2) return null;
        return finished[0].map((_, feature) => mean(finished.map((features) => features[feature])));
      }),
    );
  }

  noLap({ name, scenario }: Evidence): Unexplained {
    return new Unexplained(
      this.isCompiled
        ? `the program does not get round ${scenario.track.name} at any speed of the motors. \`sim\` with the same flags says why.`
        : `hardly any robot that could have made ${name} gets round ${scenario.track.name} with its settings. ${CHECK_RECORDINGS}`,
    );
  }
}
