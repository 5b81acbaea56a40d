/** A Gaussian belief about the unknowns, and how a straight-line model of the simulator updates it. */
import { create, invDependencies } from 'mathjs';
import { range, sum } from '../numbers.js';
import type { Random } from '../random.js';
import type { Feature } from './features.js';

type Vector = number[];
type Matrix = Vector[];

const math = create({ invDependencies });
const invert = (matrix: Matrix): Matrix => (matrix.length === 0 ? [] : math.inv(matrix));
const dot = (first: Vector, second: Vector) => first.reduce((total, value, index) => total + value * second[index], 0);
const transpose = (matrix: Matrix) => matrix[0].map((_, column) => matrix.map((row) => row[column]));
/** The first times the second's transpose. */
const cross = (first: Matrix, second: Matrix) => first.map((row) => second.map((other) => dot(row, other)));

export interface Belief {
  mean: Vector;
  covariance: Matrix;
}

/** Near the present belief: slopes × unknowns = target, give or take noise with this precision. */
export interface Constraint {
  slopes: Matrix;
  target: Vector;
  precision: Matrix;
}

/** Fits the simulated features as a plane over the unknowns. What the plane misses, chatter included, is the noise. */
export function constraintFrom(unknowns: Matrix, features: Matrix, observed: Feature[]): Constraint {
  const design = transpose(unknowns.map((row) => [...row, 1]));
  const columns = transpose(features);
  const planes = cross(cross(columns, design), invert(cross(design, design)));
  const residuals = columns.map((column, feature) =>
    column.map((value, run) => value - dot(planes[feature], [...unknowns[run], 1])),
  );
  // Inverting a covariance that was itself estimated overstates the precision, unless its features are counted off too.
  const freedom = unknowns.length - design.length - observed.length - 1;
  const noise = cross(residuals, residuals).map((row, feature) =>
    row.map((value, other) => value / freedom + (feature === other ? observed[feature].tolerance ** 2 : 0)),
  );
  return {
    slopes: planes.map((plane) => plane.slice(0, -1)),
    target: planes.map((plane, feature) => observed[feature].value - plane[plane.length - 1]),
    precision: invert(noise),
  };
}

/** The same slopes, through the mean features of these runs of one robot. */
export function movedThrough(
  constraint: Constraint,
  unknowns: Vector,
  features: Matrix,
  observed: Feature[],
): Constraint {
  const target = transpose(features).map(
    (column, feature) =>
      observed[feature].value - sum(column) / column.length + dot(constraint.slopes[feature], unknowns),
  );
  return { ...constraint, target };
}

/** Before any data each unknown is 0 ± 1. `trust` below 1 weakens the constraints. */
export function beliefFrom(constraints: Constraint[], size: number, trust: number): Belief {
  const information = range(size).map((row) => range(size).map((column) => Number(row === column)));
  const pull = range(size).map(() => 0);
  for (const { slopes, target, precision } of constraints) {
    const byUnknown = transpose(slopes);
    const weighted = cross(byUnknown, precision);
    weighted.forEach((row, unknown) => {
      pull[unknown] += trust * dot(row, target);
      byUnknown.forEach((other, column) => (information[unknown][column] += trust * dot(row, other)));
    });
  }
  const covariance = invert(information);
  return { mean: covariance.map((row) => dot(row, pull)), covariance };
}

/** Chi-squared for each feature: about 1 when the model explains the data. */
export function misfitOf(constraints: Constraint[], mean: Vector): number {
  const squares = constraints.map(({ slopes, target, precision }) => {
    const misses = slopes.map((row, feature) => target[feature] - dot(row, mean));
    return dot(
      misses,
      precision.map((row) => dot(row, misses)),
    );
  });
  return (sum(squares) + dot(mean, mean)) / sum(constraints.map(({ target }) => target.length));
}

/** The likeliest unknowns, given that those in `held` have the values there. */
export function likeliestWith({ mean, covariance }: Belief, held: Map<number, number>): Vector {
  const among = (row: number) => [...held.keys()].map((column) => covariance[row][column]);
  const misses = [...held].map(([index, value]) => mean[index] - value);
  const weights = invert([...held.keys()].map(among)).map((row) => dot(row, misses));
  return mean.map((value, index) => held.get(index) ?? value - dot(among(index), weights));
}

export function draw({ mean, covariance }: Belief, count: number, random: Random): Matrix {
  const factor = cholesky(covariance);
  return range(count).map(() => {
    const normal = mean.map(() => random.normal());
    return mean.map((value, index) => value + dot(factor[index], normal));
  });
}

/** The lower-triangular factor. mathjs has none. */
function cholesky(matrix: Matrix): Matrix {
  const factor = matrix.map((row) => row.map(() => 0));
  matrix.forEach((values, row) => {
    for (let column = 0; column <= row; column++) {
      const rest = values[column] - sum(range(column).map((inner) => factor[row][inner] * factor[column][inner]));
      factor[row][column] = row === column ? Math.sqrt(Math.max(rest, 1e-14)) : rest / factor[column][column];
    }
  });
  return factor;
}
