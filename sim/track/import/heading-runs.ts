/** Along a straight or an arc, heading is a straight line against distance. This finds those lines. */
import { wrapSigned } from '../../numbers.js';
import { directionTo, distanceBetween, FULL_TURN, type Point } from '../geometry.js';

export interface Chord {
  /** The distance along the line to the chord's middle. */
  at: number;
  length: number;
  /** Not wrapped. */
  heading: number;
}

/** Chords `from` up to but not including `to`. */
export interface Run {
  from: number;
  to: number;
}

/** Longer runs are split and joined again later, which keeps the search linear on long straights. */
const LONGEST_RUN_CHORDS = 400;
/** Chords with less spread than this are all in one place, and show no slope. */
const LEAST_SPREAD = 1e-12;

export function chordsOf(points: readonly Point[]): Chord[] {
  let travelled = 0;
  let heading = directionTo(points[0], points[1]);
  return points.slice(1).map((to, index) => {
    const length = distanceBetween(points[index], to);
    heading += wrapSigned(directionTo(points[index], to) - heading, FULL_TURN);
    travelled += length;
    return { at: travelled - length / 2, length, heading };
  });
}

/** A least-squares line through chords' headings, each weighted by its length. */
export class HeadingLine {
  private weight = 0;
  private meanAt = 0;
  private meanHeading = 0;
  private atSpread = 0;
  private covariance = 0;
  private headingSpread = 0;

  /** Welford's update: sums of squares would lose a straight's tiny residual among distances of tens of metres. */
  add({ at, heading, length }: Chord): void {
    this.weight += length;
    const atStep = at - this.meanAt;
    const headingStep = heading - this.meanHeading;
    this.meanAt += (atStep * length) / this.weight;
    this.meanHeading += (headingStep * length) / this.weight;
    this.atSpread += length * atStep * (at - this.meanAt);
    this.covariance += length * atStep * (heading - this.meanHeading);
    this.headingSpread += length * headingStep * (heading - this.meanHeading);
  }

  get slope(): number {
    return this.atSpread > LEAST_SPREAD ? this.covariance / this.atSpread : 0;
  }

  get squaredError(): number {
    return this.headingSpread - this.slope * this.covariance;
  }

  headingAt(at: number): number {
    return this.meanHeading + this.slope * (at - this.meanAt);
  }
}

/** The split that minimises squared error plus `penalty` for each run, by dynamic programming with PELT's pruning. */
export function splitIntoRuns(chords: readonly Chord[], penalty: number): Run[] {
  const bestCost = new Float64Array(chords.length + 1);
  const bestFrom = new Int32Array(chords.length + 1);
  const open: { from: number; line: HeadingLine; cost: number }[] = [];
  chords.forEach((chord, index) => {
    open.push({ from: index, line: new HeadingLine(), cost: Infinity });
    let least = Infinity;
    for (const run of open) {
      run.line.add(chord);
      run.cost = bestCost[run.from] + run.line.squaredError;
      if (run.cost < least) [least, bestFrom[index + 1]] = [run.cost, run.from];
    }
    bestCost[index + 1] = least + penalty;
    let kept = 0;
    for (const run of open) {
      if (run.cost === least || (run.cost < least + penalty && index - run.from < LONGEST_RUN_CHORDS))
        open[kept++] = run;
    }
    open.length = kept;
  });
  const runs: Run[] = [];
  for (let to = chords.length; to > 0; to = bestFrom[to]) runs.push({ from: bestFrom[to], to });
  return runs.reverse();
}
