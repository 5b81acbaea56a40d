import { range, wrap, wrapSigned } from '../../numbers.js';
import { advance, directionTo, distanceBetween, FULL_TURN, type Point } from '../geometry.js';

/** Closer points say more about rounding than about direction. */
const SHORTEST_CHORD_M = 0.004;
const LONGEST_CHORD_M = 0.02;
const FILL_STEP_M = 0.01;
/** Between sparse points, a sharper turn than this is meant as a corner and not as a sample of a curve. */
const CORNER_RAD = 0.87;
const ROUNDING_RAD = 1e-9;
/** Points closer than this are the same point, to any sensor. */
export const FINEST_STEP_M = 0.001;

export function polylineLength(points: readonly Point[]): number {
  let length = 0;
  for (let index = 1; index < points.length; index++) length += distanceBetween(points[index - 1], points[index]);
  return length;
}

/** Each point's share of the way along the line. */
export function sharesAlong(points: readonly Point[]): number[] {
  const total = polylineLength(points);
  let travelled = 0;
  return points.map((point, index) => (travelled += distanceBetween(points[Math.max(0, index - 1)], point)) / total);
}

export function pointBetween(from: Point, to: Point, share: number): Point {
  return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
}

/** Drops points that are nearer than `spacing` to the one before. Both ends stay. */
export function thin(points: readonly Point[], spacing = SHORTEST_CHORD_M): Point[] {
  const kept = [points[0]];
  for (const point of points) if (distanceBetween(kept[kept.length - 1], point) >= spacing) kept.push(point);
  if (kept.length > 1) kept[kept.length - 1] = points[points.length - 1];
  return kept;
}

/** Fills the long chords of a line: with an arc where the points sample a curve, else with a straight. */
export function fillLongChords(loop: readonly Point[], isClosed: boolean): Point[] {
  const chords = loop.slice(1).map((to, index) => ({
    length: distanceBetween(loop[index], to),
    heading: directionTo(loop[index], to),
  }));
  const filled = [loop[0]];
  chords.forEach(({ length, heading }, index) => {
    const steps = length > LONGEST_CHORD_M ? Math.ceil(length / FILL_STEP_M) : 1;
    // The angle between this chord and the curve at one of its ends, from the circle through three points.
    const bulge = (side: number) => {
      const other = chords[isClosed ? wrap(index + side, chords.length) : index + side];
      if (!other) return 0;
      const turn = side * wrapSigned(other.heading - heading, FULL_TURN);
      return Math.abs(turn) > CORNER_RAD || length > 3 * other.length ? 0 : (turn * length) / (length + other.length);
    };
    const halfTurn = steps > 1 ? (bulge(-1) + bulge(1)) / 2 : 0;
    const curvature = Math.abs(halfTurn) < ROUNDING_RAD ? 0 : (2 * Math.sin(halfTurn)) / length;
    const arcLength = curvature === 0 ? length : (2 * halfTurn) / curvature;
    const start = { x: loop[index].x, y: loop[index].y, heading: heading - halfTurn };
    for (let step = 1; step < steps; step++) filled.push(advance(start, curvature, (arcLength * step) / steps));
    filled.push(loop[index + 1]);
  });
  return filled;
}

/** The same line with its points evenly spaced, about `spacing` apart. Both ends stay. */
export function evenly(points: readonly Point[], spacing: number): Point[] {
  const shares = sharesAlong(points);
  const steps = Math.max(1, Math.round(polylineLength(points) / spacing));
  let index = 1;
  return range(steps + 1).map((step) => {
    while (index < points.length - 1 && shares[index] < step / steps) index++;
    return pointBetween(
      points[index - 1],
      points[index],
      (step / steps - shares[index - 1]) / (shares[index] - shares[index - 1] || 1),
    );
  });
}

/** The turn at each point, in radians. A closed line's last point is its first. */
export function turnsAlong(points: readonly Point[], isClosed: boolean): number[] {
  const headings = points.slice(1).map((to, index) => directionTo(points[index], to));
  const turns = headings.map((heading, index) => wrapSigned(heading - (headings.at(index - 1) ?? heading), FULL_TURN));
  return isClosed ? turns : turns.slice(1);
}

export function boxOf(points: readonly Point[]): { low: Point; high: Point } {
  const extreme = (pick: (first: number, second: number) => number) =>
    points.reduce((best, { x, y }) => ({ x: pick(best.x, x), y: pick(best.y, y) }));
  return { low: extreme(Math.min), high: extreme(Math.max) };
}

/** Chords this long, or this many to a line of unknown scale, pass over noise, which would lengthen it and sharpen its bends. */
const [COARSE_CHORD_M, COARSE_CHORDS] = [0.03, 400];
export const coarseLengthM = (points: readonly Point[]) => polylineLength(thin(points, COARSE_CHORD_M));
export const coarsened = (points: readonly Point[]) => thin(points, polylineLength(points) / COARSE_CHORDS);

/** A stray point is this many times as far from each neighbour as they are apart, and as the coarse chords are long. */
const STRAY_FACTOR = 5;
/** Any more are no glitches, but points out of order. */
const MOST_STRAY_SHARE = 0.05;

/** The indices of points that a glitch or a slip of the finger threw off the line. */
export function straysAmong(points: readonly Point[]): Set<number> {
  const least = polylineLength(points) / COARSE_CHORDS;
  const strays = range(points.length).filter((index) => {
    const [before, point, after] = [points[index - 1], points[index], points[index + 1]];
    if (!before || !after) return false;
    const reach = Math.min(distanceBetween(before, point), distanceBetween(point, after));
    return reach > STRAY_FACTOR * Math.max(least, distanceBetween(before, after));
  });
  return new Set(strays.length > MOST_STRAY_SHARE * points.length ? [] : strays);
}
