import { advance, offsetPoint, type Pose } from './geometry.js';
import { MARK_ACROSS_M, MARK_ALONG_M } from './spec.js';
import type { Piece, Track } from './track.js';

/** A sensor's spot on the floor. Its numbers travel in an object because V8 allocates for those passed to a call. */
export class Probe {
  x = 0.5;
  y = 0.5;
  /** The share of the spot that is on paint, set by `Surface.measure`. */
  cover = 0.5;
  readonly inverseDiameter: number;

  constructor(diameter: number) {
    this.inverseDiameter = 1 / diameter;
  }
}

export const LARGEST_SPOT_M = 0.02;

/** The share of a spot that is past an edge, given how far past its centre is, in diameters. */
function pastEdge(diameters: number): number {
  return diameters >= 0.5 ? 1 : diameters <= -0.5 ? 0 : 0.5 + diameters * (1.5 - 2 * diameters * diameters);
}

/** The share of a spot that is on a band of paint. Both arguments are in spot diameters. */
export function bandCover(offCentre: number, halfWidth: number): number {
  const offset = Math.abs(offCentre);
  return pastEdge(halfWidth - offset) - pastEdge(-halfWidth - offset);
}

enum Shape {
  Straight,
  Arc,
  Mark,
}

/** A shape's numbers: its centre, the unit vector along a straight or mark or to the middle of an arc, and its size. */
enum Field {
  Shape,
  X,
  Y,
  Cos,
  Sin,
  /** Half the length; for an arc, the cosine of half its turn. */
  Reach,
  Radius,
  Count,
}

const CELL_M = 0.032;
const GRID_BITS = 8;
const GRID_MASK = (1 << GRID_BITS) - 1;
/** Keeps cell coordinates positive, so that truncation rounds them down. */
const GRID_SHIFT_CELLS = 1 << 20;
/** Pieces overlap by this much, so that rounding leaves no seam between them. */
const SEAM = 1e-6;

const cellOf = (metres: number) => (metres * (1 / CELL_M) + GRID_SHIFT_CELLS) | 0;
const cellIndex = (column: number, row: number) => (column & GRID_MASK) | ((row & GRID_MASK) << GRID_BITS);

/**
 * The paint on the floor. A grid lists the shapes near each cell, so a read costs the same on any length of track.
 * The grid repeats every 8 m: its size is fixed, and a far shape that shares a cell is just one more test.
 */
export class Surface {
  readonly isLineBlack: boolean;
  private readonly halfWidth: number;
  private readonly shapes: Float64Array;
  private readonly cellStarts = new Int32Array((1 << (2 * GRID_BITS)) + 1);
  private readonly cellShapes: Int32Array;

  constructor(readonly track: Track) {
    this.isLineBlack = track.spec.lineColor === 'black';
    this.halfWidth = track.lineWidth / 2;
    const shapes: number[] = [];
    const cells = new Map<number, number[]>();
    const add = (fields: number[], spine: Pose[], radius: number) => {
      for (const point of spine) listNear(cells, point, radius + LARGEST_SPOT_M / 2, shapes.length);
      shapes.push(...fields);
    };
    for (const piece of track.paintedPieces()) {
      const steps = Math.ceil(piece.length / 0.008);
      const spine = Array.from({ length: steps + 1 }, (_, step) =>
        advance(piece, piece.curvature, (piece.length * step) / steps),
      );
      add(pieceFields(piece), spine, this.halfWidth + 0.004);
    }
    for (const mark of track.marks) {
      const fields = [Shape.Mark, mark.x, mark.y, Math.cos(mark.heading), Math.sin(mark.heading), MARK_ALONG_M / 2, 0];
      add(fields, [mark], Math.hypot(MARK_ACROSS_M + LARGEST_SPOT_M, MARK_ALONG_M) / 2);
    }

    this.shapes = Float64Array.from(shapes);
    const listed: number[] = [];
    for (let cell = 0; cell < this.cellStarts.length - 1; cell++) {
      const near = cells.get(cell);
      if (near) for (const shape of near) listed.push(shape);
      this.cellStarts[cell + 1] = listed.length;
    }
    this.cellShapes = Int32Array.from(listed);
  }

  measure(probe: Probe): void {
    const { shapes } = this;
    const { x, y, inverseDiameter } = probe;
    const cell = cellIndex(cellOf(x), cellOf(y));
    let most = 0;
    for (let entry = this.cellStarts[cell], end = this.cellStarts[cell + 1]; entry < end; entry++) {
      const at = this.cellShapes[entry];
      const dx = x - shapes[at + Field.X];
      const dy = y - shapes[at + Field.Y];
      const along = dx * shapes[at + Field.Cos] + dy * shapes[at + Field.Sin];
      const shape = shapes[at + Field.Shape];
      let across = dy * shapes[at + Field.Cos] - dx * shapes[at + Field.Sin];
      let halfWidth = this.halfWidth;
      let share = 1;
      if (shape === Shape.Arc) {
        const fromCentre = Math.sqrt(dx * dx + dy * dy);
        if (along < fromCentre * shapes[at + Field.Reach]) continue;
        across = fromCentre - shapes[at + Field.Radius];
      } else if (shape === Shape.Straight) {
        if (Math.abs(along) > shapes[at + Field.Reach]) continue;
      } else {
        halfWidth = MARK_ACROSS_M / 2;
        share = bandCover(along * inverseDiameter, shapes[at + Field.Reach] * inverseDiameter);
      }
      const cover = share * bandCover(across * inverseDiameter, halfWidth * inverseDiameter);
      if (cover > most) most = cover;
    }
    probe.cover = most;
  }
}

function pieceFields(piece: Piece): number[] {
  const { curvature, length } = piece;
  const middle = advance(piece, curvature, length / 2);
  const cos = Math.cos(middle.heading);
  const sin = Math.sin(middle.heading);
  if (curvature === 0) return [Shape.Straight, middle.x, middle.y, cos, sin, length / 2 + SEAM, 0];
  const centre = offsetPoint(middle, 0, 1 / curvature);
  const side = Math.sign(curvature);
  const reach = Math.cos(Math.abs(curvature * length) / 2 + SEAM);
  return [Shape.Arc, centre.x, centre.y, side * sin, -side * cos, reach, 1 / Math.abs(curvature)];
}

function listNear(cells: Map<number, number[]>, { x, y }: Pose, radius: number, shape: number): void {
  for (let column = cellOf(x - radius); column <= cellOf(x + radius); column++) {
    for (let row = cellOf(y - radius); row <= cellOf(y + radius); row++) {
      const near = cells.get(cellIndex(column, row));
      if (!near) cells.set(cellIndex(column, row), [shape]);
      else if (near.at(-1) !== shape) near.push(shape);
    }
  }
}
