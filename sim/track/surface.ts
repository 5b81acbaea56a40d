import { wrapSigned } from '../numbers.js';
import { Floor } from './floor.js';
import { advance, distanceBetween, FULL_TURN, offsetPoint, type Point } from './geometry.js';
import { MARK_ACROSS_M, MARK_ALONG_M } from './spec.js';
import { bandCover, ROW_REACH_M, type SpotRow } from './spots.js';
import type { Mark, Piece, Track } from './track.js';

enum Kind {
  Straight,
  Arc,
  Mark,
}

interface Shape {
  kind: Kind;
  /** Its centre, and the unit vector along a straight or a mark, or from an arc's centre to its middle. */
  x: number;
  y: number;
  cos: number;
  sin: number;
  /** Half its length, or an arc's radius. */
  size: number;
  halfTurnCos: number;
  halfWidth: number;
}

interface Listing {
  shape: Shape;
  next: Listing | null;
}

/** Fine enough that a marker sensor beside the line finds its cell empty. */
const CELLS_PER_M = 64;
const GRID_BITS = 9;
const GRID_MASK = (1 << GRID_BITS) - 1;
/** Keeps cell coordinates positive, so that truncation rounds them down. */
const GRID_SHIFT_CELLS = 1 << 20;
/** Pieces overlap by this much, so that rounding leaves no seam between them. */
const SEAM = 1e-6;
const SPINE_STEP_M = 0.01;

const cellOf = (metres: number) => (metres * CELLS_PER_M + GRID_SHIFT_CELLS) | 0;
const cellIndex = (column: number, row: number) => (column & GRID_MASK) | ((row & GRID_MASK) << GRID_BITS);

/**
 * The paint on the floor. A grid lists the shapes near each cell, so a read costs the same on any length of track.
 * The grid repeats every 8 m: its size is fixed, and a far shape that shares a cell is just one more test.
 */
export class Surface {
  readonly isLineBlack: boolean;
  /** With a picture as the floor, only the marks are shapes. */
  readonly floor: Floor | null;
  private readonly cells = new Array<Listing | null>(1 << (2 * GRID_BITS)).fill(null);

  constructor(readonly track: Track) {
    this.isLineBlack = track.spec.lineColor === 'black';
    for (const mark of track.marks) {
      this.list(markShape(mark), mark, Math.hypot(MARK_ACROSS_M, MARK_ALONG_M) / 2 + ROW_REACH_M);
    }
    this.floor = track.spec.floor ? new Floor(track.spec.floor) : null;
    let last: Piece | undefined = track.isOpen ? undefined : track.pieces.at(-1);
    for (const piece of this.floor ? [] : track.paintedPieces()) {
      const reach = (track.lineWidth + SPINE_STEP_M) / 2 + ROW_REACH_M;
      const end = last && advance(last, last.curvature, last.length);
      // A disc fills the wedge on the outside of a corner.
      if (
        end &&
        distanceBetween(end, piece) < SPINE_STEP_M / 100 &&
        Math.abs(wrapSigned(end.heading - piece.heading, FULL_TURN)) > 0.001
      )
        this.list(shapeOf(Kind.Arc, piece, 0, 0, track.lineWidth / 2, Math.PI), piece, reach);
      last = piece;
      const shape = pieceShape(piece, track.lineWidth / 2);
      const steps = Math.ceil(piece.length / SPINE_STEP_M);
      for (let step = 0; step <= steps; step++) {
        const point = advance(piece, piece.curvature, (piece.length * step) / steps);
        this.list(shape, point, reach);
      }
    }
  }

  /** True if there is no paint anywhere near; false says nothing. */
  isBare({ x, y }: SpotRow): boolean {
    return this.floor === null && this.cells[cellIndex(cellOf(x), cellOf(y))] === null;
  }

  /** Raises `row.covers`, which the caller must have left at zero. */
  measure(row: SpotRow): void {
    const { x, y, count, covers, spotsPerMetre } = row;
    if (this.floor !== null) this.floor.measure(row);
    const toMiddle = (count - 1) * 0.5;
    for (let listing = this.cells[cellIndex(cellOf(x), cellOf(y))]; listing !== null; listing = listing.next) {
      // From here on lengths are in spot diameters, in the shape's own frame.
      const { shape } = listing;
      const cos = shape.cos * spotsPerMetre;
      const sin = shape.sin * spotsPerMetre;
      const alongStep = row.stepX * cos + row.stepY * sin;
      const asideStep = row.stepY * cos - row.stepX * sin;
      let along = (x - shape.x) * cos + (y - shape.y) * sin - toMiddle * alongStep;
      let aside = (y - shape.y) * cos - (x - shape.x) * sin - toMiddle * asideStep;
      const halfWidth = shape.halfWidth * spotsPerMetre;
      const size = shape.size * spotsPerMetre;
      // One loop for each kind of shape: this is the innermost work of the whole simulator.
      if (shape.kind === Kind.Straight) {
        for (let spot = 0; spot < count; spot++, along += alongStep, aside += asideStep) {
          if (Math.abs(aside) >= halfWidth + 0.5 || Math.abs(along) > size) continue;
          const cover = bandCover(aside, halfWidth);
          if (cover > covers[spot]) covers[spot] = cover;
        }
      } else if (shape.kind === Kind.Arc) {
        for (let spot = 0; spot < count; spot++, along += alongStep, aside += asideStep) {
          const fromCentre = Math.sqrt(along * along + aside * aside);
          if (Math.abs(fromCentre - size) >= halfWidth + 0.5 || along < fromCentre * shape.halfTurnCos) continue;
          const cover = bandCover(fromCentre - size, halfWidth);
          if (cover > covers[spot]) covers[spot] = cover;
        }
      } else {
        for (let spot = 0; spot < count; spot++, along += alongStep, aside += asideStep) {
          covers[spot] = Math.max(covers[spot], bandCover(along, size) * bandCover(aside, halfWidth));
        }
      }
    }
  }

  private list(shape: Shape, { x, y }: Point, radius: number): void {
    for (let column = cellOf(x - radius), lastColumn = cellOf(x + radius); column <= lastColumn; column++) {
      for (let row = cellOf(y - radius), lastRow = cellOf(y + radius); row <= lastRow; row++) {
        const next = this.cells[cellIndex(column, row)];
        if (next?.shape !== shape) this.cells[cellIndex(column, row)] = { shape, next };
      }
    }
  }
}

function shapeOf(kind: Kind, { x, y }: Point, direction: number, size: number, halfWidth: number, halfTurn = 0): Shape {
  return {
    kind,
    x,
    y,
    cos: Math.cos(direction),
    sin: Math.sin(direction),
    size,
    halfTurnCos: Math.cos(halfTurn),
    halfWidth,
  };
}

function markShape(mark: Mark): Shape {
  return shapeOf(Kind.Mark, mark, mark.heading, MARK_ALONG_M / 2, MARK_ACROSS_M / 2);
}

function pieceShape(piece: Piece, halfWidth: number): Shape {
  const { curvature, length } = piece;
  const middle = advance(piece, curvature, length / 2);
  if (curvature === 0) return shapeOf(Kind.Straight, middle, middle.heading, length / 2 + SEAM, halfWidth);
  const outward = middle.heading - (Math.sign(curvature) * Math.PI) / 2;
  const halfTurn = Math.abs(curvature * length) / 2 + SEAM;
  return shapeOf(
    Kind.Arc,
    offsetPoint(middle, 0, 1 / curvature),
    outward,
    1 / Math.abs(curvature),
    halfWidth,
    halfTurn,
  );
}
