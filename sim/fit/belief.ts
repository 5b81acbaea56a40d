/** A Gaussian belief about the unknowns, and how a straight-line model of the simulator updates it. */
import { CholeskyDecomposition, inverse, Matrix, solve } from 'ml-matrix';
import { range, sum } from '../numbers.js';
import type { Random } from '../random.js';
import type { Feature } from './features.js';

export interface Belief {
  mean: number[];
  covariance: Matrix;
}

/** Near the present belief: slopes × unknowns = target, give or take noise with this precision. */
export interface Constraint {
  slopes: Matrix;
  target: Matrix;
  precision: Matrix;
}

const column = Matrix.columnVector;

/** Fits the simulated features as a plane over the unknowns. What the plane misses, chatter included, is the noise. */
export function constraintFrom(unknowns: number[][], features: number[][], observed: Feature[]): Constraint {
  const [inputs, outputs] = [new Matrix(unknowns), new Matrix(features)];
  const [meanInput, meanOutput] = [inputs.mean('column'), outputs.mean('column')];
  const slopes = solve(inputs.subRowVector(meanInput), outputs.subRowVector(meanOutput));
  const residuals = outputs.sub(inputs.mmul(slopes));
  // Inverting a covariance that was itself estimated overstates the precision, unless its features are counted off too.
  const freedom = inputs.rows - inputs.columns - observed.length - 2;
  const noise = residuals.transpose().mmul(residuals).div(freedom);
  const precision = inverse(noise.add(Matrix.diag(observed.map(({ tolerance }) => tolerance ** 2))));
  return through({ slopes: slopes.transpose(), precision }, meanInput, meanOutput, observed);
}

/** The plane with these slopes that gives these features at these unknowns. */
export function through(
  { slopes, precision }: Omit<Constraint, 'target'>,
  unknowns: number[],
  features: number[],
  observed: Feature[],
): Constraint {
  const misses = column(observed.map(({ value }, index) => value - features[index]));
  return { slopes, precision, target: misses.add(slopes.mmul(column(unknowns))) };
}

/** Before any data each unknown is 0 ± 1. `trust` below 1 weakens the constraints. */
export function beliefFrom(constraints: Constraint[], size: number, trust: number): Belief {
  const [information, pull] = [Matrix.eye(size), Matrix.zeros(size, 1)];
  for (const { slopes, target, precision } of constraints) {
    const weighted = slopes.transpose().mmul(precision).mul(trust);
    information.add(weighted.mmul(slopes));
    pull.add(weighted.mmul(target));
  }
  const covariance = inverse(information);
  return { mean: covariance.mmul(pull).to1DArray(), covariance };
}

/** Chi-squared for each feature: about 1 when the model explains the data. */
export function misfitOf(constraints: Constraint[], mean: number[]): number {
  const squares = constraints.map(({ slopes, target, precision }) => {
    const misses = Matrix.sub(target, slopes.mmul(column(mean)));
    return misses.dot(precision.mmul(misses));
  });
  return (sum(squares) + column(mean).dot(column(mean))) / sum(constraints.map(({ target }) => target.rows));
}

/** The likeliest unknowns, given that those in `held` are 0. */
export function likeliestWith({ mean, covariance }: Belief, held: number[]): number[] {
  if (held.length === 0) return mean;
  const weights = solve(covariance.selection(held, held), column(held.map((index) => mean[index])));
  const shifts = covariance.selection(range(mean.length), held).mmul(weights);
  return mean.map((value, index) => (held.includes(index) ? 0 : value - shifts.get(index, 0)));
}

export function draw({ mean, covariance }: Belief, count: number, random: Random): number[][] {
  // Rounding leaves an inverse a little short of symmetric, which the factoring refuses.
  const factor = new CholeskyDecomposition(Matrix.add(covariance, covariance.transpose()).div(2)).lowerTriangularMatrix;
  return range(count).map(() =>
    factor
      .mmul(column(mean.map(() => random.normal())))
      .add(column(mean))
      .to1DArray(),
  );
}
