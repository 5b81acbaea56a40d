import { RADIANS_PER_DEGREE, wrapSigned } from '../numbers.js';
import { distanceApart } from './follower.js';
import type { Point } from './geometry.js';
import type { Track } from './track.js';

export interface Crossing extends Point {
  /** The two distances along the line that meet here. */
  at: [number, number];
  /** 0 to 90. */
  angleDeg: number;
}

const CHORD_M = 0.01;
const BUCKET_M = 0.02;
/** Below this the two stretches lie on each other rather than cross. */
const PARALLEL_SINE = 0.02;
const MOST_CROSSINGS = 1000;

export function findCrossings(track: Track): Crossing[] {
  const count = Math.ceil(track.length / CHORD_M);
  const step = track.length / count;
  const points = Array.from({ length: count + 1 }, (_, index) => track.poseAt(index * step));
  const buckets = new Map<number, number[]>();
  const crossings: Crossing[] = [];

  for (let index = 0; index < count && crossings.length < MOST_CROSSINGS; index++) {
    const column = Math.floor(points[index].x / BUCKET_M);
    const row = Math.floor(points[index].y / BUCKET_M);
    for (let neighbour = 0; neighbour < 9; neighbour++) {
      for (const earlier of buckets.get(bucketKey(column + (neighbour % 3) - 1, row + Math.floor(neighbour / 3) - 1)) ??
        []) {
        if (distanceApart(track, index * step, earlier * step) < 3 * step) continue;
        const shares = intersect(points[earlier], points[earlier + 1], points[index], points[index + 1]);
        if (!shares) continue;
        const at: [number, number] = [(earlier + shares[0]) * step, (index + shares[1]) * step];
        // A crossing at the end of a chord is found once for each chord that touches it.
        const isNear = (one: number, other: number) => distanceApart(track, one, other) < step;
        const isKnown = crossings.some((known) => at.every((one) => known.at.some((other) => isNear(one, other))));
        if (!isKnown) crossings.push(crossingAt(track, at));
      }
    }
    const key = bucketKey(column, row);
    if (!buckets.get(key)?.push(index)) buckets.set(key, [index]);
  }
  return crossings.sort((first, second) => first.at[0] - second.at[0]);
}

function bucketKey(column: number, row: number): number {
  return column * 0x8000 + row;
}

function crossingAt(track: Track, at: [number, number]): Crossing {
  const [first, second] = at.map((distance) => track.poseAt(distance));
  const angleDeg = Math.abs(wrapSigned(first.heading - second.heading, Math.PI)) / RADIANS_PER_DEGREE;
  return { x: first.x, y: first.y, at, angleDeg };
}

/** How far along each of two chords they meet, if they do. */
function intersect(from: Point, to: Point, otherFrom: Point, otherTo: Point): [number, number] | null {
  const [dx, dy, otherDx, otherDy] = [to.x - from.x, to.y - from.y, otherTo.x - otherFrom.x, otherTo.y - otherFrom.y];
  const cross = dx * otherDy - dy * otherDx;
  if (Math.abs(cross) < PARALLEL_SINE * CHORD_M * CHORD_M) return null;
  const share = ((otherFrom.x - from.x) * otherDy - (otherFrom.y - from.y) * otherDx) / cross;
  const otherShare = ((otherFrom.x - from.x) * dy - (otherFrom.y - from.y) * dx) / cross;
  return Math.abs(share - 0.5) <= 0.501 && Math.abs(otherShare - 0.5) <= 0.501 ? [share, otherShare] : null;
}
