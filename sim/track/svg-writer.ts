import { MM_PER_M, round } from '../numbers.js';
import { escapeMarkup } from '../text/markup.js';
import { packPicture, unpackPicture } from './floor.js';
import { advance, offsetPoint, type Point } from './geometry.js';
import { MARK_ACROSS_M, MARK_ALONG_M, type FloorSpec } from './spec.js';
import type { Mark, Piece, Track } from './track.js';

/** Floor beyond the line for the robot to run on. */
export const FLOOR_MARGIN_M = 0.2;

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
  if (track.spec.floor) return routeOverFloor(track, track.spec.floor);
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
    `  <path id="line" fill="none" stroke-linejoin="round" stroke="${paint}" stroke-width="${track.spec.lineWidthMm}" d="${linePath(track.paintedPieces())}"/>`,
    ...track.marks.map((mark) => `  <path class="${mark.kind}" fill="${paint}" d="${markPath(mark)}"/>`),
    '</svg>\n',
  ].join('\n');
}

/** What was understood of a picture: its floor the way up that it was drawn, with the route and the marks over it. */
function routeOverFloor(track: Track, floor: FloorSpec): string {
  const picture = unpackPicture(floor.png);
  const isBlack = track.spec.lineColor === 'black';
  const png = isBlack ? packPicture({ ...picture, pixels: picture.pixels.map((cover) => 255 - cover) }) : floor.png;
  const [width, height, x, y] = [picture.width, picture.height, floor.startXPx, floor.startYPx].map((pixels) =>
    round(pixels * floor.mmPerPixel, 2),
  );
  const size = track.spec.lineWidthMm;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}mm" height="${height}mm" viewBox="0 0 ${width} ${height}">`,
    `  <title>${escapeMarkup(track.spec.name)}</title>`,
    `  <desc>${track.length.toFixed(2)} m. The route is red, and starts at the arrow. The marks that the simulator paints are blue.</desc>`,
    `  <image width="${width}" height="${height}" href="data:image/png;base64,${png}"/>`,
    `  <g transform="translate(${x} ${y}) rotate(${-floor.startHeadingDeg})">`,
    `    <path id="route" fill="none" stroke="#f33" stroke-linejoin="round" stroke-width="${round(size / 3, 1)}" d="${linePath(track.pieces)}"/>`,
    `    <path fill="#f33" d="M0 ${-size}l${3 * size} ${size}l${-3 * size} ${size}z"/>`,
    ...track.marks.map((mark) => `    <path class="${mark.kind}" fill="#29f" d="${markPath(mark)}"/>`),
    '  </g>',
    '</svg>\n',
  ].join('\n');
}
