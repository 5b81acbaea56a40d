/** A track cut into sheets of paper, to print at true size. Everything is in millimetres, with y down. */
import { InputError } from '../input-error.js';
import { MM_PER_M, range } from '../numbers.js';
import { advance, offsetPoint, type Point } from './geometry.js';
import { MARK_ACROSS_M, MARK_ALONG_M } from './spec.js';
import { Track } from './track.js';

export const PAPERS = { A4: [210, 297], Letter: [215.9, 279.4], A3: [297, 420] } as const;
export type Paper = keyof typeof PAPERS;

/** No printer reaches the paper's edge. The foot also holds the sheet's name and its ruler. */
export const SHEET_MARGIN_MM = 14;
const SHEET_FOOT_MM = 28;
const MOST_SHEETS = 500;
const SHIFTS = [0.5, 0.25, 0.75, 0];
const SAMPLE_M = 0.003;

export interface Sheet extends Point {
  column: number;
  row: number;
}

export interface Sheets {
  width: number;
  height: number;
  /** Only those that have some of the line or of a mark, row by row. */
  sheets: Sheet[];
}

/** Columns have letters, as in a spreadsheet. */
export function sheetName({ column, row }: Pick<Sheet, 'column' | 'row'>): string {
  const letters = (index: number): string =>
    (index < 26 ? '' : letters(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
  return `${letters(column)}${row + 1}`;
}

export function cutIntoSheets(track: Track, paper: Paper): Sheets {
  const [width, height] = [PAPERS[paper][0] - 2 * SHEET_MARGIN_MM, PAPERS[paper][1] - SHEET_MARGIN_MM - SHEET_FOOT_MM];
  const edges = track.paintedPieces().flatMap((piece) => {
    const steps = Math.ceil(piece.length / SAMPLE_M);
    return range(steps + 1).flatMap((step) => {
      const pose = advance(piece, piece.curvature, (step * piece.length) / steps);
      return [-1, 1].map((side) => offsetPoint(pose, 0, side * (track.lineWidth / 2 + SAMPLE_M)));
    });
  });
  const marks = track.marks.flatMap((mark) =>
    [-1, 1].flatMap((along) =>
      [-1, 1].map((across) => offsetPoint(mark, (along * MARK_ALONG_M) / 2, (across * MARK_ACROSS_M) / 2)),
    ),
  );
  const paint = [...edges, ...marks].map(({ x, y }) => ({ x: x * MM_PER_M, y: -y * MM_PER_M }));
  const [left, top] = (['x', 'y'] as const).map((axis) =>
    Math.floor(paint.reduce((least, point) => Math.min(least, point[axis]), Infinity)),
  );
  const cut = (shiftX: number, shiftY: number) => {
    const sheets = new Map<number, Sheet>();
    for (const point of paint) {
      const [column, row] = [
        Math.floor((point.x - left + shiftX) / width),
        Math.floor((point.y - top + shiftY) / height),
      ];
      sheets.set(row * 2 ** 16 + column, {
        column,
        row,
        x: left - shiftX + column * width,
        y: top - shiftY + row * height,
      });
    }
    return sheets;
  };
  // A straight that runs along a join takes twice the paper, so the grid is tried in several places.
  const used = SHIFTS.flatMap((across) => SHIFTS.map((down) => cut(across * width, down * height))).reduce(
    (best, other) => (other.size < best.size ? other : best),
  );
  if (used.size > MOST_SHEETS)
    throw new InputError(
      `That would be ${used.size} sheets, and the limit is ${MOST_SHEETS}. Choose larger paper, or tape it.`,
    );
  return {
    width,
    height,
    sheets: [...used.values()].sort((first, second) => first.row - second.row || first.column - second.column),
  };
}
