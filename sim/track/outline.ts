/** A track as the points that its straights run between, each rounded by an arc. However they are moved, it still closes. */
import { clamp } from '../../src/arithmetic.js';
import { MM_PER_M, RADIANS_PER_DEGREE, range, round, wrap, wrapSigned } from '../numbers.js';
import {
  advance,
  directionTo,
  distanceBetween,
  FULL_TURN,
  offsetPoint,
  ORIGIN,
  poseAfter,
  seenFrom,
  segmentToSpec,
  startingAt,
  type Point,
  type Pose,
  type Segment,
} from './geometry.js';
import type { SegmentSpec } from './spec.js';
import { Track } from './track.js';

/** In millimetres. A radius of 0 is a sharp corner. */
export interface Bend extends Point {
  radiusMm: number;
}

export interface Outline {
  /** In driving order. The first and the last of an open line are its ends. */
  bends: Bend[];
  isOpen: boolean;
  /** The start is as near this as it can be on the straight before the first bend. */
  start: Point;
}

/** An arc that turns further than this has its point far from the line, so it gets several. */
const WIDEST_TURN_RAD = 125 * RADIANS_PER_DEGREE;
/** Less than these is only rounding. */
const [LEAST_STRAIGHT_MM, LEAST_TURN_RAD] = [0.05, 1e-5];

const toMm = ({ x, y }: Point) => ({ x: x * MM_PER_M, y: y * MM_PER_M });

/** A picture's track lies the way up that the picture does. */
export function outlineOf({ segments, isOpen, spec }: Track): Outline {
  const bends: Bend[] = [];
  let pose: Pose = { ...ORIGIN, heading: (spec.floor?.startHeadingDeg ?? 0) * RADIANS_PER_DEGREE };
  for (const segment of segments) {
    const { length, curvature, corner } = segment;
    if (corner) bends.push({ ...toMm(pose), radiusMm: 0 });
    const parts = Math.ceil(Math.abs(length * curvature) / WIDEST_TURN_RAD);
    for (const part of range(parts)) {
      const reach = Math.tan((length * curvature) / parts / 2) / curvature;
      const at = offsetPoint(advance(pose, curvature, (part * length) / parts), reach, 0);
      bends.push({ ...toMm(at), radiusMm: round(MM_PER_M / Math.abs(curvature), 2) });
    }
    pose = poseAfter(pose, segment);
  }
  const ends = [ORIGIN, pose].map((end) => ({ ...toMm(end), radiusMm: 0 }));
  return { bends: isOpen ? [ends[0], ...bends, ends[1]] : bends, isOpen, start: ORIGIN };
}

/** What each point comes to: the straight that leads to it, and its turn. Where two arcs have no room, both are made tighter. */
export function measureBends({
  bends,
  isOpen,
}: Outline): { straightMm: number; turn: number; radiusMm: number; reachMm: number }[] {
  const at = <Item>(items: Item[], index: number) => items[wrap(index, items.length)];
  const isEnd = (index: number) => isOpen && (index === 0 || index === bends.length - 1);
  const sides = bends.map((bend, index) => distanceBetween(at(bends, index - 1), bend));
  const turns = bends.map((bend, index) =>
    isEnd(index)
      ? 0
      : wrapSigned(directionTo(bend, at(bends, index + 1)) - directionTo(at(bends, index - 1), bend), FULL_TURN),
  );
  const wanted = bends.map(({ radiusMm }, index) => radiusMm * Math.tan(Math.abs(turns[index]) / 2));
  const room = sides.map((side, index) => Math.min(1, side / (at(wanted, index - 1) + wanted[index]) || 0));
  const shares = room.map((share, index) => Math.min(share, at(room, index + 1)));
  const reaches = wanted.map((reach, index) => reach * shares[index]);
  return bends.map(({ radiusMm }, index) => ({
    straightMm: isOpen && index === 0 ? 0 : Math.max(0, sides[index] - at(reaches, index - 1) - reaches[index]),
    turn: turns[index],
    radiusMm: round(radiusMm * shares[index], 2),
    reachMm: reaches[index],
  }));
}

/** The segments, and where among the points they start. */
export function routeOf(outline: Outline): { segments: SegmentSpec[]; start: Pose } {
  const { bends, isOpen } = outline;
  const measured = measureBends(outline);
  const segments = measured.flatMap(({ straightMm, turn, radiusMm }): Segment[] => [
    ...(straightMm < LEAST_STRAIGHT_MM ? [] : [{ length: straightMm / MM_PER_M, curvature: 0 }]),
    ...(Math.abs(turn) < LEAST_TURN_RAD
      ? []
      : radiusMm < 1
        ? [{ length: 0, curvature: 0, corner: turn }]
        : [{ length: (radiusMm / MM_PER_M) * Math.abs(turn), curvature: (Math.sign(turn) * MM_PER_M) / radiusMm }]),
  ]);
  const [from, to] = isOpen ? bends : [bends[bends.length - 1], bends[0]];
  const side = { ...from, heading: directionTo(from, to) };
  const leadMm = isOpen ? 0 : measured[bends.length - 1].reachMm;
  const alongMm = isOpen ? 0 : clamp(seenFrom(side, outline.start).x - leadMm, 0, measured[0].straightMm);
  return {
    segments: startingAt(segments, alongMm / MM_PER_M).map(segmentToSpec),
    start: { ...offsetPoint(side, leadMm + alongMm, 0), heading: side.heading },
  };
}
