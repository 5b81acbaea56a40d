/**
 * Each round simulates robots drawn from the present belief, fits a plane to how their features vary, and solves that
 * plane for the recorded features. The rounds close in, so the plane need only hold near the answer.
 */
import { clamp } from '../../src/arithmetic.js';
import { InputError } from '../input-error.js';
import { range, sum } from '../numbers.js';
import { Random } from '../random.js';
import type { Figures } from '../robot/figures.js';
import { align, bestStretch, templateOf } from './alignment.js';
import {
  beliefFrom,
  constraintFrom,
  draw,
  likeliestWith,
  misfitOf,
  through,
  type Belief,
  type Constraint,
} from './belief.js';
import { traceFeatures } from './features.js';
import type { Sightings } from './sightings.js';
import { CHECK_RECORDINGS, IF_DIFFERENT, Unexplained, type Estimate, type Located, type Study } from './study.js';
import {
  assumedFigure,
  BY_TRACE,
  figuresAt,
  MOST_DEVIATIONS,
  RANGE_DEVIATIONS,
  roughly,
  valueOf,
  type FittedFigure,
} from './unknowns.js';

/** Each round's runs for a recording, and how far its result is trusted in choosing the next round's robots. */
const ROUNDS: readonly [runs: number, trust: number][] = [
  [100, 0.1],
  [100, 0.2],
  [100, 0.3],
  [100, 0.3],
  [280, 1],
];
const RECENTRINGS = 2;
const MOST_BATCHES = 4;
/** At first the robot's speed is not known, so a trace is placed at each of these multiples of the assumed one. */
const FIRST_PACES = [0.6, 0.77, 1, 1.25, 1.55];
const TEMPLATE_RUNS = 4;
/** If a robot does not get round, a slower one still shows where the bends are. */
const TEMPLATE_BATTERIES = [1, 0.9, 0.8, 0.7, 0.6, 0.5];
const LEAST_STRETCH_M = 1;
/** A pair of figures of which the data gives only the ratio keeps 0.71 of its spread. */
const DETERMINED_SPREAD = 0.65;
/** Beyond this share of its steering or marks, a trace is of another track. */
const MOST_MISMATCH = 0.4;
const NOTABLE_MISFIT = 2;

export async function estimateFromTraces(study: Study): Promise<Estimate> {
  const { unknowns, assumed, evidence } = study;
  const size = unknowns.length;
  if (size === 0)
    throw new InputError(
      "the robot's description gives every figure, so there is nothing to fit. Leave out those that are not measured.",
    );
  const robotAt = (deviations: number[]) => figuresAt(unknowns, assumed, deviations);
  const runsIn = (rounds: typeof ROUNDS) => sum(rounds.map(([runs]) => runs));

  let belief = beliefFrom([], size, 1);
  let constraints: Constraint[] = [];
  for (const [round, [runs, trust]] of ROUNDS.entries()) {
    if (round % 2 === 0)
      study.located = evidence.map((_, index) => locate(study, index, robotAt(belief.mean), round === 0));
    constraints = await Promise.all(evidence.map((_, index) => constrain(study, index, belief, runs)));
    // A plane fitted far from the answer can point anywhere, so the next round stays among conceivable robots.
    const mean = beliefFrom(constraints, size, 1).mean.map((value) => clamp(value, -MOST_DEVIATIONS, MOST_DEVIATIONS));
    belief = { mean, covariance: beliefFrom(constraints, size, trust).covariance };
    study.report(runsIn(ROUNDS.slice(0, round + 1)) / runsIn(ROUNDS));
  }
  const astray = evidence.find((_, index) => (study.located[index].mismatch ?? 0) > MOST_MISMATCH);
  if (astray)
    throw new Unexplained(
      `the bends and marks in ${astray.name} are not those of ${astray.scenario.track.name}. ${CHECK_RECORDINGS}`,
    );

  // A plane through a wide cloud of robots misses its curved middle, so each is moved to pass through the answer's own runs.
  for (let pass = 0; pass < RECENTRINGS; pass++) {
    const { likeliest } = conclude(constraints, size);
    const features = await study.meanFeatures(robotAt(likeliest));
    constraints = constraints.map((constraint, index) =>
      features[index] ? through(constraint, likeliest, features[index], study.located[index].observed) : constraint,
    );
  }

  const { mean, spreads, held, likeliest, misfit } = conclude(constraints, size);
  const extreme = unknowns.find(({ remedy }, index) => remedy !== BY_TRACE && Math.abs(mean[index]) > MOST_DEVIATIONS);
  if (extreme)
    throw new Unexplained(
      `${extreme.figure} would have to be far from the ${assumed[extreme.figure]} assumed. ${CHECK_RECORDINGS} ${IF_DIFFERENT}`,
    );
  const figures = unknowns.map((unknown, index): [string, FittedFigure] => {
    const at = (deviations: number) => roughly(valueOf(unknown, assumed, deviations));
    const figure = held.includes(index)
      ? assumedFigure(unknown, assumed)
      : { value: at(likeliest[index]), determined: true, assumed: assumed[unknown.figure] };
    const ends = [figure.value, ...[-1, 1].map((side) => at(mean[index] + side * RANGE_DEVIATIONS * spreads[index]))];
    return [unknown.figure, { ...figure, low: Math.min(...ends), high: Math.max(...ends) }];
  });
  const lacksSomething =
    "The recordings show something that this robot lacks, such as backlash or a dragging skid, so the ranges are widened and may still miss. Add what you know to the robot's description.";
  return { figures: Object.fromEntries(figures), misfit, warnings: misfit > NOTABLE_MISFIT ? [lacksSomething] : [] };
}

/** A figure that the data neither narrows nor moves is held at its assumed value, and the others make up for that. */
function conclude(constraints: Constraint[], size: number) {
  const misfit = misfitOf(constraints, beliefFrom(constraints, size, 1).mean);
  // What the model cannot account for is noise that it did not know of, and widens every range.
  const belief = beliefFrom(constraints, size, 1 / Math.max(1, misfit));
  const { mean } = belief;
  const spreads = belief.covariance.diag().map(Math.sqrt);
  const held = range(size).filter(
    (index) => spreads[index] > DETERMINED_SPREAD && Math.abs(mean[index]) < RANGE_DEVIATIONS * spreads[index],
  );
  return { mean, spreads, held, misfit, likeliest: likeliestWith(belief, held) };
}

function locate(study: Study, index: number, figures: Partial<Figures>, isFirst: boolean): Located {
  const evidence = study.evidence[index];
  if (evidence.kind !== 'trace') return study.located[index];
  const { track } = study.laboratory.surfaces[index];
  const runs: Sightings[] = [];
  for (const share of TEMPLATE_BATTERIES.flatMap((battery) => range(TEMPLATE_RUNS).map(() => battery))) {
    if (runs.length === TEMPLATE_RUNS) break;
    const slowed = { ...figures, batteryVolts: share * study.assumed.batteryVolts };
    const run = study.laboratory.drive({ evidence: index, figures: slowed, seed: study.newSeed() });
    if (run) runs.push(run.sightings);
  }
  if (runs.length === 0) throw study.noLap(evidence);

  const { distancesM, mismatch } = align(evidence.sightings, templateOf(runs, track), isFirst ? FIRST_PACES : [1]);
  const { lapStartM, stretch } = bestStretch(distancesM, track);
  const sightings = { ...evidence.sightings, distancesM: distancesM.map((distance) => distance - lapStartM) };
  const observed = traceFeatures(sightings, track, stretch);
  const isShort = stretch[1] - stretch[0] < Math.min(LEAST_STRETCH_M, track.length / 2);
  if (isShort || observed.some(({ value }) => !Number.isFinite(value)))
    throw new Unexplained(
      `${evidence.name} has too few rows or bends to be placed on ${track.spec.name}. Record a whole lap, with a row for every loop.`,
    );
  return { stretch, observed, sightings, mismatch };
}

async function constrain(study: Study, index: number, belief: Belief, runs: number): Promise<Constraint> {
  const { observed } = study.located[index];
  const needed = Math.max(runs / 2, study.unknowns.length + 2 * observed.length);
  // Each recording has a generator of its own, so that the order in which workers answer changes nothing.
  const firstSeed = study.newSeed();
  const random = new Random(firstSeed);
  const [robots, features]: number[][][] = [[], []];
  for (let batch = 0; robots.length < needed; batch++) {
    if (batch === MOST_BATCHES) throw study.noLap(study.evidence[index]);
    const drawn = draw(belief, runs, random);
    const results = await study.experiment(
      index,
      drawn.map((deviations, run) => ({
        figures: figuresAt(study.unknowns, study.assumed, deviations),
        seed: firstSeed + batch * runs + run,
      })),
    );
    results.forEach((result, run) => result && (robots.push(drawn[run]), features.push(result)));
  }
  return constraintFrom(robots, features, observed);
}
