import { escapeMarkup } from '../text/markup.js';
import { MM_PER_M, round } from '../numbers.js';
import { advance, offsetPoint, type Point } from './geometry.js';
import { MARK_ACROSS_M, MARK_ALONG_M } from './spec.js';
import type { Mark, Piece, Track } from './track.js';

/** Floor beyond the line for the robot to run on. */
const FLOOR_MARGIN_M = 0.2;

const mm = (metres: number) => round(metres * MM_PER_M, 2);
/** SVG's y runs down the page. */
const xy = ({ x, y }: Point) => `${mm(x)} ${mm(-y)}`;

/** Path data in millimetres. */
export function linePath(pieces: readonly Piece[]): string {
  return pieces
    .map((piece, index) => {
      const { curvature, length } = piece;
      const previous: Piece | undefined = pieces[index - 1];
      const move = previous && Math.abs(previous.from + previous.length - piece.from) < 1e-6 ? '' : `M${xy(piece)}`;
      const radius = mm(1 / Math.abs(curvature));
      const draw = curvature === 0 ? 'L' : `A${radius} ${radius} 0 0 ${Number(curvature < 0)} `;
      return move + draw + xy(advance(piece, curvature, length));
    })
    .join('');
}

export function markPath(mark: Mark): string {
  const corner = (along: number, across: number) =>
    xy(offsetPoint(mark, (along * MARK_ALONG_M) / 2, (across * MARK_ACROSS_M) / 2));
  return `M${corner(-1, -1)}L${corner(1, -1)}L${corner(1, 1)}L${corner(-1, 1)}Z`;
}

/** The floor at true scale: one unit is one millimetre. Nothing is drawn that a sensor could take for a mark. */
export function writeTrackSvg(track: Track): string {
  const { low, high } = track.bounds(FLOOR_MARGIN_M);
  const [x, y, width, height] = [low.x, -high.y, high.x - low.x, high.y - low.y].map((metres) =>
    Math.round(metres * MM_PER_M),
  );
  const [paint, floor] = track.spec.lineColor === 'white' ? ['#fff', '#000'] : ['#000', '#fff'];
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}mm" height="${height}mm" viewBox="${x} ${y} ${width} ${height}">`,
    `  <title>${escapeMarkup(track.spec.name)}</title>`,
    `  <desc>${track.length.toFixed(2)} m. Print at 100%. The robot passes the start mark heading right.</desc>`,
    `  <rect x="${x}" y="${y}" width="${width}" height="${height}" fill="${floor}"/>`,
    `  <path id="line" fill="none" stroke="${paint}" stroke-width="${track.spec.lineWidthMm}" d="${linePath(track.paintedPieces())}"/>`,
    ...track.marks.map((mark) => `  <path class="${mark.kind}" fill="${paint}" d="${markPath(mark)}"/>`),
    '</svg>\n',
  ].join('\n');
}
