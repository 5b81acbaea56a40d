import { wrapSigned } from '../../numbers.js';
import { directionTo, distanceBetween, FULL_TURN, seenFrom, type Point, type Pose, type Segment } from '../geometry.js';
import { pointBetween } from './polyline.js';

const MOST_TURN_RAD = 3.3;
/** Beyond this a radius is no longer worth writing. */
const LARGEST_RADIUS_M = 100;
/** An arc can always be stretched a little past a straight's end, which would only bend the straight. */
const ARC_ADVANTAGE = 1.3;
const ROUNDING_RAD = 1e-6;

/**
 * Straights and arcs whose ends all lie on the line, with a corner wherever they meet at an angle. Unlike a smooth fit it
 * cannot drift, so it keeps sharp corners, open ends, and a route's place on its picture.
 */
export function fitAnchored(
  points: readonly Point[],
  isClosed: boolean,
  tolerance: number,
): { segments: Segment[]; start: Pose } {
  const segments: Segment[] = [];
  let [firstHeading, heading] = [NaN, NaN];
  const turnTo = (next: number) => {
    const corner = wrapSigned(next - heading, FULL_TURN);
    if (Math.abs(corner) > ROUNDING_RAD) segments.push({ length: 0, curvature: 0, corner });
  };
  for (let from = 0; from < points.length - 1;) {
    const reach = (mayBend: boolean) =>
      lastWhere(from + 1, points.length - 1, (to) => turnThrough(points, from, to, mayBend, tolerance) !== null);
    const [straightEnd, arcEnd] = [reach(false), reach(true)];
    const isArc = arcEnd - from > ARC_ADVANTAGE * (straightEnd - from);
    const to = isArc ? arcEnd : straightEnd;
    const turn = turnThrough(points, from, to, isArc, tolerance) ?? 0;
    const chord = distanceBetween(points[from], points[to]);
    const leaving = directionTo(points[from], points[to]) - turn / 2;
    if (from === 0) firstHeading = leaving;
    else turnTo(leaving);
    const length = turn === 0 ? chord : (chord * turn) / 2 / Math.sin(turn / 2);
    segments.push({ length, curvature: turn / length });
    heading = leaving + turn;
    from = to;
  }
  if (isClosed) turnTo(firstHeading);
  return { segments, start: { x: points[0].x, y: points[0].y, heading: firstHeading } };
}

/** By doubling and then halving. `first` is taken to hold. */
function lastWhere(first: number, last: number, holds: (index: number) => boolean): number {
  let [good, step] = [first, 1];
  for (; good + step <= last && holds(good + step); step *= 2) good += step;
  for (step >>= 1; step > 0; step >>= 1) if (good + step <= last && holds(good + step)) good += step;
  return good;
}

/** The turn of the straight, or of the arc through the middle point, from one point to another; null if it strays. */
function turnThrough(
  points: readonly Point[],
  from: number,
  to: number,
  mayBend: boolean,
  tolerance: number,
): number | null {
  const [start, middle, end] = [points[from], points[(from + to) >> 1], points[to]];
  const chord = distanceBetween(start, end);
  const bend =
    mayBend && to - from > 1 ? 2 * wrapSigned(directionTo(middle, end) - directionTo(start, middle), FULL_TURN) : 0;
  const turn = Math.abs(bend) * LARGEST_RADIUS_M < chord ? 0 : bend;
  if (Math.abs(turn) > MOST_TURN_RAD || chord === 0) return null;
  const curvature = (2 * Math.sin(turn / 2)) / chord;
  const frame = { x: start.x, y: start.y, heading: directionTo(start, end) - turn / 2 };
  // Each point is tried, and the middle of the chord before it, since a few points always lie on some circle.
  for (let index = from + 1; index <= to; index++) {
    for (const point of [points[index], pointBetween(points[index - 1], points[index], 0.5)]) {
      const { x, y } = seenFrom(frame, point);
      const offset = turn === 0 ? y : (1 - Math.hypot(x * curvature, 1 - y * curvature)) / curvature;
      if (Math.abs(offset) > tolerance) return null;
    }
  }
  return turn;
}
