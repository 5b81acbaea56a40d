import { wrapSigned } from '../numbers.js';
import { advance, distanceBetween, type Point } from './geometry.js';
import { CORNER_REACH_M, type Piece, type Track } from './track.js';

/** A point's place beside one piece of line. Its fields start as fractions, so that V8 never changes how it stores them. */
class Projection {
  along = 0.5;
  /** Positive to the left of the line. */
  offset = 0.5;

  project({ x, y }: Point, piece: Piece): void {
    const ahead = (x - piece.x) * piece.cos + (y - piece.y) * piece.sin;
    const left = (y - piece.y) * piece.cos - (x - piece.x) * piece.sin;
    const { curvature } = piece;
    if (curvature === 0) {
      this.along = ahead;
      this.offset = left;
      return;
    }
    // In radii, from the arc's centre.
    const tangential = ahead * curvature;
    const radial = 1 - left * curvature;
    this.along = Math.atan2(tangential, radial) / curvature;
    this.offset = (1 - Math.sqrt(tangential * tangential + radial * radial)) / curvature;
  }
}

/** Follows a moving point along the line. It only ever steps to a neighbouring piece, so a crossing cannot fool it. */
export class Follower extends Projection {
  /** Distance from the start mark, not wrapped: it counts laps too. */
  progress: number;
  private index: number;
  private lapStart: number;

  constructor(
    private readonly track: Track,
    startAt: number,
  ) {
    super();
    this.progress = startAt;
    this.index = track.pieceIndexAt(startAt);
    this.lapStart = startAt - track.withinLap(startAt);
  }

  follow(point: Point): void {
    const { pieces, isOpen } = this.track;
    if (pieces[this.index].isNearCorner) return this.followNearest(point);
    this.project(point, pieces[this.index]);
    // One direction a call: inside a sharp corner the point is past one piece and yet before the next.
    const direction = this.along < 0 ? -1 : 1;
    for (let steps = 0; steps < pieces.length; steps++) {
      if (direction > 0 ? this.along <= pieces[this.index].length : this.along >= 0) break;
      if (isOpen && !pieces[this.index + direction]) break;
      this.index += direction;
      if (this.index === pieces.length || this.index < 0) {
        this.index -= direction * pieces.length;
        this.lapStart += direction * this.track.length;
      }
      this.project(point, pieces[this.index]);
    }
    this.progress = this.lapStart + pieces[this.index].from + this.along;
  }

  /** A robot that cuts a corner never passes the end of the piece before it, so the nearest piece within reach is taken. */
  private followNearest(point: Point): void {
    const { pieces, length, isOpen } = this.track;
    const { index: current, lapStart: currentLapStart, progress } = this;
    let nearest = Infinity;
    for (let direction = 1; direction >= -1; direction -= 2) {
      for (let step = direction > 0 ? 0 : -1; Math.abs(step) < pieces.length; step += direction) {
        const laps = Math.floor((current + step) / pieces.length);
        const index = current + step - laps * pieces.length;
        const piece = pieces[index];
        const from = currentLapStart + laps * length + piece.from;
        const isBeyondReach = from > progress + CORNER_REACH_M || from + piece.length < progress - CORNER_REACH_M;
        if (step !== 0 && (isBeyondReach || (isOpen && laps !== 0))) break;
        this.project(point, piece);
        const along = Math.max(0, Math.min(piece.length, this.along));
        const distance = Math.sqrt(this.offset * this.offset + (this.along - along) ** 2);
        if (distance >= nearest) continue;
        nearest = distance;
        this.index = index;
        this.lapStart = currentLapStart + laps * length;
        this.progress = from + along;
      }
    }
    this.project(point, pieces[this.index]);
    this.offset = this.offset < 0 ? -nearest : nearest;
  }
}

export interface NearestLine {
  at: number;
  distance: number;
}

/** The nearest line anywhere on the track. It searches every piece, so it is for explaining events, not for ticks. */
export function nearestLine(track: Track, point: Point): NearestLine {
  const projection = new Projection();
  let nearest = { at: 0, distance: Infinity };
  for (const piece of track.pieces) {
    if (Math.abs(point.x - piece.x) + Math.abs(point.y - piece.y) > 2 * (piece.length + nearest.distance)) continue;
    projection.project(point, piece);
    const along = Math.max(0, Math.min(piece.length, projection.along));
    const distance = distanceBetween(point, advance(piece, piece.curvature, along));
    if (distance < nearest.distance) nearest = { at: piece.from + along, distance };
  }
  return nearest;
}

/** The shorter way round the track between two places on it. */
export function distanceApart(track: Track, first: number, second: number): number {
  return Math.abs(track.isOpen ? first - second : wrapSigned(first - second, track.length));
}
