import { Subject } from 'rxjs';
import { clamp } from '../../src/arithmetic.js';
import { InputError } from '../input-error.js';
import { mean, range, round, sum } from '../numbers.js';
import { Random } from '../random.js';
import type { Figures, Robot } from '../robot/robot.js';
import { align, bestStretch, templateOf } from './alignment.js';
import {
  beliefFrom,
  constraintFrom,
  draw,
  likeliestWith,
  misfitOf,
  movedThrough,
  type Belief,
  type Constraint,
} from './belief.js';
import { compareRuns, type Located } from './comparison.js';
import { Laboratory, type Evidence, type Experimenter } from './evidence.js';
import { lapFeatures, logFeatures, traceFeatures } from './features.js';
import type { Compared, FitResult, FittedFigure, Overlay } from './result.js';
import type { Sightings } from './sightings.js';
import { BY_TRACE, figuresAt, TAKEN_AS_GIVEN, UNKNOWNS, valueOf, type Unknown } from './unknowns.js';

export interface FitRequest {
  evidence: Evidence[];
  /** The figures that are not estimated. */
  measured: string[];
  seed: number;
}

/** Each round's runs for a recording, and how far its result is trusted in choosing the next round's robots. */
const ROUNDS: readonly [runs: number, trust: number][] = [
  [100, 0.1],
  [100, 0.2],
  [100, 0.3],
  [100, 0.3],
  [280, 1],
];
const RECENTRING_RUNS = 24;
const MOST_BATCHES = 4;
const FIRST_PACES = [0.6, 0.77, 1, 1.25, 1.55];
const TEMPLATE_RUNS = 4;
const LEAST_STRETCH_M = 1;
/** A pair of figures of which the data gives only the ratio keeps 0.71 of its spread. */
const DETERMINED_SPREAD = 0.65;
const RANGE_DEVIATIONS = 2.1;
/** Beyond these, no plausible robot is behaving as recorded. */
const MOST_MISMATCH = 0.4;
const MOST_DEVIATIONS = 3.5;
const MOST_TIME_ERROR = 0.06;
const NOTABLE_MISFIT = 2;
const GRIP_STEP = 0.8;
/** In deviations, about 10%: roughly what the other figures can do to a lap, and so hide of the speed. */
const SPEED_SPREAD_FROM_TIMES = 0.4;

class Unexplained extends Error {}

/**
 * Each round simulates robots drawn from the present belief, fits a plane to how their features vary, and solves that
 * plane for the recorded features. The rounds close in, so the plane need only hold near the answer.
 */
export class Fitter {
  /** The share of the work that is done. */
  readonly progress$ = new Subject<number>();
  overlays: Overlay[] = [];
  private runs = 0;
  /** In deviations. That the robot got round at all is evidence too, which a plane through finished runs leaves out. */
  private leastGrip = -Infinity;
  /**
   * In deviations. Times alone fit many robots, and their plane is too rough to solve. The robot given is the one whose
   * motors' speed meets them, found by correcting it after each batch of runs.
   */
  private speed = 0;
  private nextSeed: number;
  private readonly random: Random;
  private readonly laboratory: Laboratory;
  private readonly assumed: Robot;
  private readonly unknowns: Unknown[];

  constructor(
    private readonly request: FitRequest,
    private readonly experiment: Experimenter,
  ) {
    this.random = new Random(request.seed);
    this.nextSeed = Math.floor(this.random.between(2 ** 24, 2 ** 30));
    this.laboratory = new Laboratory(request.evidence);
    this.assumed = request.evidence[0].scenario.robot;
    this.unknowns = UNKNOWNS.filter(({ figure }) => !request.measured.includes(figure));
    if (this.unknowns.length === 0)
      throw new InputError(
        '--robot gives every figure, so there is nothing to fit. Leave out those that are not measured.',
      );
  }

  async run(): Promise<FitResult> {
    const size = this.unknowns.length;
    let belief = beliefFrom([], size, 1);
    let located: Located[] = [];
    let constraints: Constraint[] = [];
    try {
      for (const [index, [runs, trust]] of ROUNDS.entries()) {
        const figures = this.figuresAt(belief.mean);
        if (index % 2 === 0)
          located = this.request.evidence.map((_, evidence) => this.locate(evidence, figures, index === 0));
        constraints = await Promise.all(located.map((one, evidence) => this.constrain(evidence, one, belief, runs)));
        belief = beliefFrom(constraints, size, trust);
        // A plane fitted far from the answer can point anywhere, so the next round stays among conceivable robots.
        if (trust < 1)
          belief.mean = beliefFrom(constraints, size, 1).mean.map((value) =>
            clamp(value, -MOST_DEVIATIONS, MOST_DEVIATIONS),
          );
        this.progress$.next(
          sum(ROUNDS.slice(0, index + 1).map(([count]) => count)) / sum(ROUNDS.map(([count]) => count)),
        );
      }
    } catch (error) {
      if (!(error instanceof Unexplained)) throw error;
      return {
        explained: false,
        reason: error.message,
        figures: {},
        recordings: [],
        misfit: null,
        runs: this.runs,
        warnings: [],
      };
    }
    for (let pass = 0; pass < (this.hasOnlyTimes ? 3 : 2); pass++) {
      const recentred = await this.recentre(located, constraints);
      const missesLap = recentred.some((constraint, index) => constraint === constraints[index]);
      constraints = recentred;
      if (!missesLap || this.leastGrip > RANGE_DEVIATIONS) continue;
      this.leastGrip = Math.max(0, this.leastGrip) + GRIP_STEP;
      pass--;
    }
    return this.conclude(located, constraints);
  }

  private get hasOnlyTimes(): boolean {
    return this.request.evidence.every(({ kind }) => kind !== 'trace');
  }

  private figuresAt(deviations: number[]): Partial<Figures> {
    return figuresAt(this.unknowns, this.assumed, deviations);
  }

  private locate(index: number, figures: Partial<Figures>, isFirst: boolean): Located {
    const evidence = this.request.evidence[index];
    const { track } = this.laboratory.surfaces[index];
    if (evidence.kind !== 'trace')
      return {
        evidence,
        stretch: [0, track.lapEnd],
        observed: evidence.kind === 'lap' ? lapFeatures(evidence.seconds) : logFeatures(evidence.log),
      };

    // If this robot does not get round, a slower one still shows where the bends are.
    const runs: Sightings[] = [];
    for (let attempt = 0; runs.length < TEMPLATE_RUNS && attempt < 6 * TEMPLATE_RUNS; attempt++) {
      const batteryVolts = this.assumed.batteryVolts * 0.9 ** Math.floor(attempt / TEMPLATE_RUNS);
      const run = this.laboratory.drive({
        evidence: index,
        figures: { ...figures, batteryVolts },
        seed: this.nextSeed++,
      });
      if (run) runs.push(run.sightings);
    }
    if (runs.length === 0) throw this.noLap(evidence);
    const { distancesM, mismatch } = align(evidence.sightings, templateOf(runs, track), isFirst ? FIRST_PACES : [1]);
    const { lapStartM, stretch } = bestStretch(distancesM, track);
    const sightings = { ...evidence.sightings, distancesM: distancesM.map((distance) => distance - lapStartM) };
    const observed = traceFeatures(sightings, track, stretch);
    if (
      stretch[1] - stretch[0] < Math.min(LEAST_STRETCH_M, track.length / 2) ||
      observed.some(({ value }) => !Number.isFinite(value))
    )
      throw new Unexplained(
        `${evidence.name} has too few rows or bends to be placed on ${track.spec.name}. Record a whole lap, with a row for every loop.`,
      );
    return { evidence, stretch, observed, sightings, mismatch };
  }

  private async constrain(
    evidence: number,
    { stretch, observed }: Located,
    belief: Belief,
    runs: number,
  ): Promise<Constraint> {
    const needed = Math.max(runs / 2, this.unknowns.length + 2 * observed.length);
    // Each recording has a generator of its own, so that the order in which workers answer changes nothing.
    const random = new Random(this.nextSeed++);
    const [robots, features]: number[][][] = [[], []];
    for (let batch = 0; robots.length < needed; batch++) {
      if (batch === MOST_BATCHES) throw this.noLap(this.request.evidence[evidence]);
      const drawn = draw(belief, runs, random);
      const results = await this.experiment(
        drawn.map((deviations) => ({
          evidence,
          stretch,
          figures: this.figuresAt(deviations),
          seed: Math.floor(random.between(0, 2 ** 30)),
        })),
      );
      this.runs += runs;
      results.forEach((result, index) => result && (robots.push(drawn[index]), features.push(result)));
    }
    return constraintFrom(robots, features, observed);
  }

  /** A plane through a wide cloud of robots misses its curved middle, so each is moved to pass through the answer's own runs. */
  private async recentre(located: Located[], constraints: Constraint[]): Promise<Constraint[]> {
    const { likeliest } = this.judge(constraints);
    const figures = this.figuresAt(likeliest);
    const timeMisses = located.map(() => 0);
    const recentred = await Promise.all(
      located.map(async ({ stretch, observed }, evidence) => {
        const results = await this.experiment(
          range(RECENTRING_RUNS).map(() => ({ evidence, stretch, figures, seed: this.nextSeed++ })),
        );
        const finished = results.filter((features) => features !== null);
        this.runs += RECENTRING_RUNS;
        // The first feature is the logarithm of a time, which falls as that of the speed rises.
        if (finished.length > 0) timeMisses[evidence] = mean(finished.map(([time]) => time)) - observed[0].value;
        return finished.length < RECENTRING_RUNS / 2
          ? constraints[evidence]
          : movedThrough(constraints[evidence], likeliest, finished, observed);
      }),
    );
    this.speed = clamp(this.speed + mean(timeMisses) / UNKNOWNS[0].spread, -MOST_DEVIATIONS, MOST_DEVIATIONS);
    return recentred;
  }

  private noLap({ name, scenario }: Evidence): Unexplained {
    return new Unexplained(
      `hardly any robot that could have made ${name} gets round ${scenario.track.name} with its settings. Check --track, and the config.`,
    );
  }

  private judge(constraints: Constraint[]) {
    const { unknowns } = this;
    const exact = beliefFrom(constraints, unknowns.length, 1);
    const misfit = misfitOf(constraints, exact.mean);
    // What the model cannot account for is noise that it did not know of, and widens every range.
    const belief = beliefFrom(constraints, unknowns.length, 1 / Math.max(1, misfit));
    const spreads = unknowns.map((_, index) => Math.sqrt(belief.covariance[index][index]));
    const { hasOnlyTimes } = this;
    const isFreed = ({ figure }: Unknown) =>
      figure === 'tyreGrip' ? this.leastGrip > 0 : figure === 'motorFreeSpeedRpm' && hasOnlyTimes;
    const isHeld = (index: number) =>
      !isFreed(unknowns[index]) &&
      spreads[index] > DETERMINED_SPREAD &&
      Math.abs(belief.mean[index]) < RANGE_DEVIATIONS * spreads[index];
    const held = new Map(
      range(unknowns.length)
        .filter(isHeld)
        .map((index) => [index, 0]),
    );
    const grip = unknowns.findIndex(({ figure }) => figure === 'tyreGrip');
    if (belief.mean[grip] < this.leastGrip) held.set(grip, this.leastGrip);
    if (hasOnlyTimes && unknowns[0].figure === 'motorFreeSpeedRpm') held.set(0, this.speed);
    const likeliest = likeliestWith(belief, held);
    if (held.has(0) && isFreed(unknowns[0]))
      [belief.mean[0], spreads[0]] = [this.speed, Math.min(spreads[0], SPEED_SPREAD_FROM_TIMES)];
    return { exact, misfit, belief, spreads, isHeld, likeliest };
  }

  private conclude(located: Located[], constraints: Constraint[]): FitResult {
    const { unknowns, assumed } = this;
    const { exact, misfit, belief, spreads, isHeld, likeliest } = this.judge(constraints);
    const figures = unknowns.map((unknown, index): [string, FittedFigure] => {
      const at = (deviations: number) => Number(valueOf(unknown, assumed, deviations).toPrecision(4));
      const value = isHeld(index) ? assumed[unknown.figure] : at(likeliest[index]);
      const [low, high] = [-1, 1].map((side) => at(belief.mean[index] + side * RANGE_DEVIATIONS * spreads[index]));
      const determined = !isHeld(index);
      return [
        unknown.figure,
        {
          value,
          low: Math.min(low, value),
          high: Math.max(high, value),
          determined,
          ...(!determined && { determinedBy: unknown.remedy }),
          assumed: assumed[unknown.figure],
        },
      ];
    });

    const values = Object.fromEntries(figures.map(([name, { value }]) => [name, value]));
    const { recordings, overlays } = compareRuns(this.laboratory, located, values, this.nextSeed);
    this.overlays = overlays;
    const reason = this.whyUnexplained(located, recordings, exact.mean);
    const unmeasured = TAKEN_AS_GIVEN.filter((figure) => !this.request.measured.includes(figure));
    const warnings = [
      ...(misfit > NOTABLE_MISFIT && !reason
        ? [
            'The recordings show something that this robot lacks, such as backlash or a dragging skid, so the ranges are widened and may still miss. Add what you know to --robot.',
          ]
        : []),
      ...(unmeasured.length > 0
        ? [
            `Assumed ${unmeasured.map((figure) => `${figure} ${assumed[figure]}`).join(', ')}. The motor's figures make up for any error in those, so measure them if you can.`,
          ]
        : []),
    ];
    return {
      explained: !reason,
      reason,
      figures: Object.fromEntries(figures),
      recordings,
      misfit: round(misfit, 2),
      runs: this.runs,
      warnings,
    };
  }

  private whyUnexplained(located: Located[], recordings: Compared[], deviations: number[]): string | null {
    const check = 'Check --track and its direction, and the settings of each recording.';
    const astray = located.find(({ mismatch = 0 }) => mismatch > MOST_MISMATCH);
    if (astray)
      return `the bends and marks in ${astray.evidence.name} are not those of ${astray.evidence.scenario.track.name}. ${check}`;
    const extreme = this.unknowns.find(
      ({ remedy }, index) => remedy !== BY_TRACE && Math.abs(deviations[index]) > MOST_DEVIATIONS,
    );
    if (extreme)
      return `${extreme.figure} would have to be far from the ${this.assumed[extreme.figure]} assumed. ${check} If the robot is that different, describe it in --robot.`;
    const missed = recordings.find(
      ({ recordedSeconds, afterSeconds }) => !(Math.abs((afterSeconds ?? NaN) / recordedSeconds - 1) < MOST_TIME_ERROR),
    );
    if (!missed) return null;
    return `${missed.name} took ${missed.recordedSeconds.toFixed(2)} s, and the best robot ${missed.afterSeconds === null ? 'does not get round' : `takes ${missed.afterSeconds.toFixed(2)} s`}. ${check}`;
  }
}
