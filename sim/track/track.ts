import { InputError } from '../input-error.js';
import { inMm, MM_PER_M, RADIANS_PER_DEGREE, round, wrap, wrapSigned } from '../numbers.js';
import {
  advance,
  closeLoop,
  closureError,
  offsetPoint,
  ORIGIN,
  seenFrom,
  segmentFromSpec,
  totalLength,
  type Point,
  type Pose,
  type Segment,
} from './geometry.js';
import { LONGEST_TRACK_M, MARK_OFFSET_M, SHORTEST_TRACK_M, type Side, type TrackSpec } from './spec.js';

/** A straight, or an arc of at most a quarter turn, in its place on the floor. */
export interface Piece extends Segment, Pose {
  /** Distance along the line. */
  from: number;
  cos: number;
  sin: number;
  /** Near a corner, a point may be beside several pieces at once. */
  isNearCorner: boolean;
}

export interface Mark extends Pose {
  kind: 'start' | 'goal' | 'mode';
  side: Side;
  at: number;
}

/** Rounded figures leave this much between a written track's end and its start; more is a mistake. */
const CLOSURE_TOLERANCE_M = 0.01;
const CLOSURE_TOLERANCE_DEG = 1;
const MOST_TURNS = 2000;
/** A traced route has slight kinks, which are not corners. */
export const LEAST_CORNER_RAD = 0.26;
const CORNER_RADIUS_M = 0.05;
export const CORNER_REACH_M = 0.2;
/** On a circuit, far enough before the start mark that the first lap is at full speed. */
const RUN_UP_M = 0.25;
/** An open line is timed between points this far from its ends, where the sensors are still on it. */
const OPEN_END_M = 0.03;

export function checkTrackLength(lengthM: number): void {
  if (lengthM >= SHORTEST_TRACK_M && lengthM <= LONGEST_TRACK_M) return;
  throw new InputError(
    `the track is ${Number(lengthM.toPrecision(4))} m long; it must be from ${SHORTEST_TRACK_M} to ${LONGEST_TRACK_M} m. ` +
      'Check its units.',
  );
}

/** The route, laid out on the floor, starting at the origin along +x. Metres and radians. */
export class Track {
  readonly segments: Segment[];
  readonly pieces: Piece[] = [];
  readonly length: number;
  readonly lineWidth: number;
  readonly isOpen: boolean;
  /** In driving order. */
  readonly marks: Mark[];
  readonly gaps: { from: number; to: number }[];

  constructor(
    readonly spec: TrackSpec,
    readonly finishSide: Side = 'right',
  ) {
    this.segments = joinedSegments(spec);
    this.isOpen = spec.open ?? false;
    this.length = totalLength(this.segments);
    this.lineWidth = spec.lineWidthMm / MM_PER_M;
    this.layOut();
    this.gaps = spec.gaps.map(({ atMm, lengthMm }) => ({
      from: this.checkedDistance('a gap', atMm),
      to: this.checkedDistance('the end of a gap', atMm + lengthMm),
    }));
    this.marks = [
      ...(this.isOpen ? [] : [this.markAt('start', 0)]),
      ...(spec.goalMarkMm === undefined ? [] : [this.markAt('goal', spec.goalMarkMm)]),
      ...spec.modeMarksMm.map((atMm) => this.markAt('mode', atMm)),
    ].sort((first, second) => first.at - second.at);
  }

  /** Where the sensor array is put down. */
  get standAt(): number {
    return this.isOpen ? OPEN_END_M : -RUN_UP_M;
  }

  /** Where a lap's time is taken: at the goal if there is one, else back at the start, or at an open line's far end. */
  get lapEnd(): number {
    if (this.isOpen) return this.length - OPEN_END_M;
    return this.marks.find((mark) => mark.kind === 'goal')?.at ?? this.length;
  }

  /** An open line is taken to run straight on past its ends. */
  withinLap(distance: number): number {
    return this.isOpen ? distance : wrap(distance, this.length);
  }

  pieceIndexAt(distance: number): number {
    const at = this.withinLap(distance);
    let low = 0;
    for (let high = this.pieces.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (this.pieces[middle].from <= at) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  curvatureAt(distance: number): number {
    return this.pieces[this.pieceIndexAt(distance)].curvature;
  }

  poseAt(distance: number): Pose {
    const piece = this.pieces[this.pieceIndexAt(distance)];
    return advance(piece, piece.curvature, this.withinLap(distance) - piece.from);
  }

  /** The pieces, less the gaps. */
  paintedPieces(): Piece[] {
    const gaps = this.gaps.toSorted((first, second) => first.from - second.from);
    return this.pieces.flatMap((piece) => {
      const end = piece.from + piece.length;
      const painted: Piece[] = [];
      let from = piece.from;
      for (const gap of [...gaps, { from: end, to: end }]) {
        const to = Math.min(gap.from, end);
        if (to > from)
          painted.push(pieceOf(advance(piece, piece.curvature, from - piece.from), piece.curvature, from, to - from));
        from = Math.max(from, gap.to);
      }
      return painted;
    });
  }

  /** The box around the line and its marks, as seen with `heading` to the right. */
  bounds(margin: number, heading = 0): { low: Point; high: Point } {
    const low = { x: Infinity, y: Infinity };
    const high = { x: -Infinity, y: -Infinity };
    for (let at = 0; at < this.length; at += 0.02) {
      const pose = seenFrom({ ...ORIGIN, heading }, this.poseAt(at));
      for (const axis of ['x', 'y'] as const) {
        low[axis] = Math.min(low[axis], pose[axis] - margin);
        high[axis] = Math.max(high[axis], pose[axis] + margin);
      }
    }
    return { low, high };
  }

  private layOut(): void {
    let pose: Pose = ORIGIN;
    let from = 0;
    const corners: number[] = [];
    for (const { length, curvature, corner = 0 } of this.segments) {
      if (Math.abs(corner) > LEAST_CORNER_RAD || Math.abs(curvature) * CORNER_RADIUS_M > 1) corners.push(from);
      pose = { ...pose, heading: pose.heading + corner };
      if (length === 0) continue;
      const count = Math.max(1, Math.ceil(Math.abs(length * curvature) / (Math.PI / 2) - 1e-6));
      for (let index = 0; index < count; index++) {
        this.pieces.push(pieceOf(pose, curvature, from, length / count));
        pose = advance(pose, curvature, length / count);
        from += length / count;
      }
    }
    for (const piece of this.pieces) {
      const middle = piece.from + piece.length / 2;
      piece.isNearCorner = corners.some(
        (at) => Math.abs(wrapSigned(at - middle, this.length)) < piece.length / 2 + CORNER_REACH_M,
      );
    }
  }

  private markAt(kind: Mark['kind'], atMm: number): Mark {
    const at = this.checkedDistance(`a ${kind} mark`, atMm);
    const pose = this.poseAt(at);
    const side = (kind === 'mode') === (this.finishSide === 'right') ? 'left' : 'right';
    return {
      kind,
      side,
      at,
      heading: pose.heading,
      ...offsetPoint(pose, 0, side === 'left' ? MARK_OFFSET_M : -MARK_OFFSET_M),
    };
  }

  private checkedDistance(what: string, atMm: number): number {
    if (atMm / MM_PER_M <= this.length + CLOSURE_TOLERANCE_M) return Math.min(atMm / MM_PER_M, this.length);
    throw new InputError(`${what} is at ${atMm} mm, beyond the end of the ${inMm(this.length)} track.`);
  }
}

function pieceOf({ x, y, heading }: Pose, curvature: number, from: number, length: number): Piece {
  return {
    x,
    y,
    heading,
    curvature,
    from,
    length,
    cos: Math.cos(heading),
    sin: Math.sin(heading),
    isNearCorner: false,
  };
}

function joinedSegments(spec: TrackSpec): Segment[] {
  const segments = spec.segments.map(segmentFromSpec);
  checkTrackLength(totalLength(segments));
  const turns = segments.reduce(
    (total, { length, curvature }) => total + Math.abs(length * curvature) / (2 * Math.PI),
    0,
  );
  if (turns > MOST_TURNS)
    throw new InputError(`the track winds through more than ${MOST_TURNS} full turns. Check its radii.`);
  if (spec.open && spec.goalMarkMm !== undefined)
    throw new InputError('an open track ends at its far end, so it has no goal mark.');
  if (spec.open) return segments;
  const { x, y, heading } = closureError(segments);
  const turnDeg = heading / RADIANS_PER_DEGREE;
  if (Math.hypot(x, y) > CLOSURE_TOLERANCE_M || Math.abs(turnDeg) > CLOSURE_TOLERANCE_DEG) {
    throw new InputError(
      `the track does not close: it ends at x = ${round(x * MM_PER_M, 0)} mm, y = ${round(y * MM_PER_M, 0)} mm, ` +
        `heading ${round(turnDeg, 1)}°. Change the segments until all three are 0, or add "open": true.`,
    );
  }
  return closeLoop(segments);
}
