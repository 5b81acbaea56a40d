import { MM_PER_M, RADIANS_PER_DEGREE, round, sum, wrapSigned } from '../numbers.js';
import type { SegmentSpec } from './spec.js';

/** Metres and radians throughout. A positive curvature turns left, and zero is a straight. */
export interface Segment {
  length: number;
  curvature: number;
  /** A corner has no length, and turns by this at once. */
  corner?: number;
}

export interface Point {
  x: number;
  y: number;
}

export interface Pose extends Point {
  heading: number;
}

export const FULL_TURN = 2 * Math.PI;
export const ORIGIN: Readonly<Pose> = { x: 0, y: 0, heading: 0 };

export function advance(from: Pose, curvature: number, distance: number): Pose {
  const turn = curvature * distance;
  const chord = curvature === 0 ? distance : (2 * Math.sin(turn / 2)) / curvature;
  const direction = from.heading + turn / 2;
  return {
    x: from.x + chord * Math.cos(direction),
    y: from.y + chord * Math.sin(direction),
    heading: from.heading + turn,
  };
}

export function poseAfter(from: Pose, { curvature, length, corner = 0 }: Segment): Pose {
  return advance({ ...from, heading: from.heading + corner }, curvature, length);
}

/** A point as seen from a pose: x ahead, and y to the left. */
export function seenFrom({ x, y, heading }: Pose, point: Point): Point {
  return offsetPoint({ ...ORIGIN, heading: -heading }, point.x - x, point.y - y);
}

export function offsetPoint({ x, y, heading }: Pose, ahead: number, left: number): Point {
  const cos = Math.cos(heading);
  const sin = Math.sin(heading);
  return { x: x + ahead * cos - left * sin, y: y + ahead * sin + left * cos };
}

export function distanceBetween(from: Point, to: Point): number {
  return Math.hypot(to.x - from.x, to.y - from.y);
}

export function directionTo(from: Point, to: Point): number {
  return Math.atan2(to.y - from.y, to.x - from.x);
}

export function totalLength(segments: readonly Segment[]): number {
  return sum(segments.map((segment) => segment.length));
}

/** The pose at the end of each segment. */
function endPoses(segments: readonly Segment[]): Pose[] {
  let pose: Pose = ORIGIN;
  return segments.map((segment) => (pose = poseAfter(pose, segment)));
}

/** How far the end of the chain is from joining its start. */
export function closureError(segments: readonly Segment[]): Pose {
  const end = endPoses(segments).at(-1) ?? ORIGIN;
  return { ...end, heading: wrapSigned(end.heading, FULL_TURN) };
}

/** Changes the segments' lengths as little as will make the chain a smooth loop. Every radius is kept. */
export function closeLoop(segments: readonly Segment[]): Segment[] {
  const closed = segments.map((segment) => ({ ...segment }));
  for (let iteration = 0; iteration < 20; iteration++) {
    const ends = endPoses(closed);
    const end = ends[ends.length - 1];
    const error = [end.x, end.y, wrapSigned(end.heading, FULL_TURN)];
    if (Math.hypot(...error) < 1e-7) break;
    // Lengthening a segment pushes the rest along its end tangent and, for an arc, swings the rest about its end.
    const effects = closed.map(({ curvature }, index) => [
      Math.cos(ends[index].heading) - curvature * (end.y - ends[index].y),
      Math.sin(ends[index].heading) + curvature * (end.x - ends[index].x),
      curvature,
    ]);
    // The small diagonal term keeps a lone circle, which has one freedom for three conditions, solvable.
    const normal = error.map((_, row) =>
      error.map(
        (__, column) =>
          sum(effects.map((effect, index) => closed[index].length * effect[row] * effect[column])) +
          (row === column ? 1e-7 : 0),
      ),
    );
    const multipliers = solve3(normal, error);
    closed.forEach((segment, index) => {
      segment.length *= Math.max(0.5, 1 - sum(effects[index].map((effect, row) => effect * multipliers[row])));
    });
  }
  return closed;
}

/** Cramer's rule. mathjs would do, but is too slow to load on every run. */
function solve3(matrix: number[][], target: number[]): number[] {
  const determinant = ([[a, b, c], [d, e, f], [g, h, i]]: number[][]) =>
    a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);
  const whole = determinant(matrix);
  return target.map((_, column) => determinant(matrix.map((row, index) => row.with(column, target[index]))) / whole);
}

export function segmentFromSpec(spec: SegmentSpec): Segment {
  if ('cornerDeg' in spec) return { length: 0, curvature: 0, corner: spec.cornerDeg * RADIANS_PER_DEGREE };
  if ('straightMm' in spec) return { length: spec.straightMm / MM_PER_M, curvature: 0 };
  const radius = spec.radiusMm / MM_PER_M;
  return { length: radius * Math.abs(spec.turnDeg) * RADIANS_PER_DEGREE, curvature: Math.sign(spec.turnDeg) / radius };
}

export function segmentToSpec({ length, curvature, corner }: Segment): SegmentSpec {
  if (corner !== undefined) return { cornerDeg: round(corner / RADIANS_PER_DEGREE, 4) };
  if (curvature === 0) return { straightMm: round(length * MM_PER_M, 2) };
  return {
    radiusMm: round(MM_PER_M / Math.abs(curvature), 2),
    turnDeg: round((length * curvature) / RADIANS_PER_DEGREE, 4),
  };
}

/** Joins neighbours of equal curvature. */
export function mergeSegments(segments: readonly Segment[]): Segment[] {
  const merged: Segment[] = [];
  for (const segment of segments) {
    const last = merged.at(-1);
    if (last?.curvature === segment.curvature && last.length > 0 && segment.length > 0) last.length += segment.length;
    else merged.push({ ...segment });
  }
  return merged;
}

/** The same loop, begun `distance` further on. */
export function startingAt(segments: readonly Segment[], distance: number): Segment[] {
  const before: Segment[] = [];
  const after: Segment[] = [];
  let from = 0;
  for (const segment of segments) {
    const { length, curvature } = segment;
    if (length === 0) (from < distance ? before : after).push(segment);
    const cut = Math.max(0, Math.min(length, distance - from));
    // A sliver goes with the rest of its segment.
    const behind = cut < 0.001 ? 0 : length - cut < 0.001 ? length : cut;
    if (behind > 0) before.push({ length: behind, curvature });
    if (behind < length) after.push({ length: length - behind, curvature });
    from += length;
  }
  return mergeSegments([...after, ...before]);
}
