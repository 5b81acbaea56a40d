import { range, sum } from '../numbers.js';
import type { Random } from '../random.js';

type Vector = number[];

const combine = (vectors: Vector[], weights: number[]) =>
  vectors[0].map((_, axis) => sum(weights.map((weight, rank) => weight * vectors[rank][axis])));

/**
 * CMA-ES with its usual constants, minimising over the unit cube. It uses only the ranking within a generation,
 * so each generation can be scored under conditions of its own.
 */
export class CmaEs {
  private stepSize: number;
  private covariance: Vector[];
  private covariancePath: Vector;
  private stepPath: Vector;
  private samples: { normal: Vector; step: Vector }[] = [];
  private readonly weights: number[];
  /** The number of equally weighted parents that the weights are worth. */
  private readonly parents: number;

  constructor(
    public mean: Vector,
    stepSize: number,
    private readonly population: number,
    private readonly random: Random,
  ) {
    this.stepSize = stepSize;
    this.covariance = mean.map((_, row) => mean.map((__, column) => Number(row === column)));
    this.covariancePath = this.stepPath = mean.map(() => 0);
    const raw = range(population >> 1).map((rank) => Math.log((population + 1) / 2 / (rank + 1)));
    this.weights = raw.map((weight) => weight / sum(raw));
    this.parents = 1 / sum(this.weights.map((weight) => weight ** 2));
  }

  /** Points may lie outside the cube; the caller scores the nearest point inside, and `tell` penalises the excess. */
  ask(): Vector[] {
    const factor = cholesky(this.covariance);
    this.samples = range(this.population).map(() => {
      const normal = this.mean.map(() => this.random.normal());
      return { normal, step: factor.map((row) => sum(row.map((value, axis) => value * normal[axis]))) };
    });
    return this.samples.map(({ step }) => this.pointAt(step));
  }

  tell(costs: number[]): void {
    const { weights, parents } = this;
    const size = this.mean.length;
    const excess = (step: Vector) => sum(this.pointAt(step).map((share) => Math.max(0, -share, share - 1) ** 2));
    const ranked = this.samples
      .map((sample, index) => ({ ...sample, cost: costs[index] * (1 + excess(sample.step)) }))
      .sort((first, second) => first.cost - second.cost);
    const steps = ranked.map(({ step }) => step);
    const meanStep = combine(steps, weights);
    const meanNormal = combine(
      ranked.map(({ normal }) => normal),
      weights,
    );
    this.mean = this.pointAt(meanStep);

    const fade = (path: Vector, rate: number, step: Vector) =>
      combine([path, step], [1 - rate, Math.sqrt(rate * (2 - rate) * parents)]);
    const stepRate = (parents + 2) / (size + parents + 5);
    this.stepPath = fade(this.stepPath, stepRate, meanNormal);
    const path = (this.covariancePath = fade(
      this.covariancePath,
      (4 + parents / size) / (size + 4 + (2 * parents) / size),
      meanStep,
    ));

    const rankOne = 2 / ((size + 1.3) ** 2 + parents);
    const rankMany = Math.min(1 - rankOne, (2 * (parents - 2 + 1 / parents)) / ((size + 2) ** 2 + parents));
    this.covariance = this.covariance.map((values, row) =>
      values.map(
        (value, column) =>
          (1 - rankOne - rankMany) * value +
          rankOne * path[row] * path[column] +
          rankMany * sum(weights.map((weight, rank) => weight * steps[rank][row] * steps[rank][column])),
      ),
    );
    const randomWalk = Math.sqrt(size) * (1 - 1 / (4 * size) + 1 / (21 * size ** 2));
    const damping = 1 + stepRate + 2 * Math.max(0, Math.sqrt((parents - 1) / (size + 1)) - 1);
    this.stepSize = Math.min(
      0.5,
      this.stepSize * Math.exp((stepRate / damping) * (Math.hypot(...this.stepPath) / randomWalk - 1)),
    );
  }

  private pointAt(step: Vector): Vector {
    return this.mean.map((share, axis) => share + this.stepSize * step[axis]);
  }
}

/** The lower-triangular factor. mathjs has none. */
export function cholesky(matrix: Vector[]): Vector[] {
  const factor = matrix.map((row) => row.map(() => 0));
  matrix.forEach((values, row) => {
    for (let column = 0; column <= row; column++) {
      const rest = values[column] - sum(range(column).map((inner) => factor[row][inner] * factor[column][inner]));
      factor[row][column] = row === column ? Math.sqrt(Math.max(rest, 1e-14)) : rest / factor[column][column];
    }
  });
  return factor;
}
