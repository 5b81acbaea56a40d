/** From a photograph at a slant to a plan of the floor. */
import { inverse, Matrix, solve } from 'ml-matrix';
import { clamp } from '../../../../src/arithmetic.js';
import { InputError } from '../../../input-error.js';
import { MM_PER_M, range } from '../../../numbers.js';
import { directionTo, distanceBetween, type Point } from '../../geometry.js';
import { boxOf } from '../polyline.js';
import { greyQuantiles, sampleAt, type Planes } from './raster.js';
import { MOST_DECODED_PIXELS } from './size-limit.js';

/** A picture to look for the line in, and how its pixels lie among those that the user sees. */
export interface View {
  planes: Planes;
  toUsers(point: Point): Point;
  fromUsers(point: Point): Point;
  /** Known only for a plan. */
  metresPerPixel?: number;
}

/** A corner that is clicked at the very edge may miss it by this share of the picture. */
const EDGE_SLACK = 0.005;
/** Beyond this the rectangle's top could as well be its side. */
const MOST_TURN_RAD = Math.PI / 3;
/** Toward the horizon the floor goes on for ever, and is too coarse to read. */
const FURTHEST_BEYOND_MM = 3000;
const ORDER = 'Give them clockwise from the top left: top left, top right, bottom right, bottom left.';
/** How much floor a photograph shows is judged from a grid of this many points each way. */
const GRID = 8;

export function checkCorners(corners: Point[], width: number, height: number): void {
  if (corners.length !== 4) throw new InputError(`--corners needs four points, not ${corners.length}. ${ORDER}`);
  const slack = EDGE_SLACK * Math.max(width, height);
  const outside = corners.find(
    ({ x, y }) => !(x >= -slack && y >= -slack && x <= width + slack && y <= height + slack),
  );
  if (outside)
    throw new InputError(
      `--corners: ${outside.x},${outside.y} is outside the picture, which is ${width} by ${height} pixels.`,
    );
  const turns = corners.map((corner, index) => {
    const [next, after] = [corners[(index + 1) % 4], corners[(index + 2) % 4]];
    return (next.x - corner.x) * (after.y - next.y) - (next.y - corner.y) * (after.x - next.x);
  });
  const problem = turns.every((turn) => turn < 0)
    ? 'they go anticlockwise'
    : !turns.every((turn) => turn > 0)
      ? 'in this order they cross, or are no rectangle'
      : Math.abs(directionTo(corners[0], corners[1])) > MOST_TURN_RAD && 'they do not begin at the top left';
  if (problem) throw new InputError(`--corners: ${problem}. ${ORDER}`);
}

/** The rectangle itself, or with `isWide` all of the floor that the photograph shows. `shrink` is its pixels for each of the user's. */
export function planView(planes: Planes, shrink: number, corners: Point[], sizeMm: Point, isWide: boolean): View {
  const rectangle = [0, 1, 2, 3].map((corner) => ({
    x: corner % 3 === 0 ? 0 : sizeMm.x,
    y: corner < 2 ? 0 : sizeMm.y,
  }));
  const toPhoto = homography(rectangle, corners);
  const [onPhoto, onFloor] = [projection(toPhoto), projection(inverse(toPhoto))];
  const [{ width, height }] = planes;
  const edges = range(GRID ** 2).map((step) => ({
    x: ((step % GRID) * width) / (GRID - 1) / shrink,
    y: (Math.floor(step / GRID) * height) / (GRID - 1) / shrink,
  }));
  const beyond = ({ x, y }: Point) => ({
    x: clamp(x, -FURTHEST_BEYOND_MM, sizeMm.x + FURTHEST_BEYOND_MM),
    y: clamp(y, -FURTHEST_BEYOND_MM, sizeMm.y + FURTHEST_BEYOND_MM),
  });
  const { low, high } = boxOf(
    isWide
      ? edges
          .map(onFloor)
          .filter(({ x }) => !Number.isNaN(x))
          .map(beyond)
      : rectangle,
  );

  // As fine as the nearest side was photographed.
  const finest = Math.max(
    ...range(4).map(
      (side) => distanceBetween(corners[side], corners[(side + 1) % 4]) / (side % 2 ? sizeMm.y : sizeMm.x),
    ),
  );
  const pixelsPerMm = Math.min(finest * shrink, Math.sqrt(MOST_DECODED_PIXELS / (high.x - low.x) / (high.y - low.y)));
  const [across, down] = [high.x - low.x, high.y - low.y].map((mm) => Math.max(2, Math.round(mm * pixelsPerMm)));
  const toUsers = ({ x, y }: Point) => onPhoto({ x: low.x + x / pixelsPerMm, y: low.y + y / pixelsPerMm });
  const plan = planes.map((plane) => ({
    width: across,
    height: down,
    pixels: new Uint8Array(across * down).fill(greyQuantiles(plane, [0.5])[0]),
  }));
  for (let row = 0; row < down; row++) {
    for (let column = 0; column < across; column++) {
      const { x, y } = toUsers({ x: column + 0.5, y: row + 0.5 });
      if (isWide && !(x >= 0 && y >= 0 && x * shrink <= width && y * shrink <= height)) continue;
      for (let plane = 0; plane < plan.length; plane++)
        plan[plane].pixels[row * across + column] = sampleAt(planes[plane], x * shrink, y * shrink) + 0.5;
    }
  }
  const fromUsers = (point: Point) => {
    const { x, y } = onFloor(point);
    return { x: (x - low.x) * pixelsPerMm, y: (y - low.y) * pixelsPerMm };
  };
  return { planes: plan, toUsers, fromUsers, metresPerPixel: 1 / pixelsPerMm / MM_PER_M };
}

/** The projective map that takes four points to four others. */
export function homography(from: Point[], to: Point[]): Matrix {
  const rows = from.flatMap(({ x, y }, index) => [
    [x, y, 1, 0, 0, 0, -x * to[index].x, -y * to[index].x],
    [0, 0, 0, x, y, 1, -x * to[index].y, -y * to[index].y],
  ]);
  const terms = solve(rows, Matrix.columnVector(to.flatMap(({ x, y }) => [x, y])));
  return Matrix.from1DArray(3, 3, [...terms.to1DArray(), 1]);
}

/** It gives NaN beyond the horizon. */
export function projection(map: Matrix): (point: Point) => Point {
  const [a, b, c, d, e, f, g, h, i] = map.to1DArray();
  return ({ x, y }) => {
    const depth = g * x + h * y + i;
    return depth > 0 ? { x: (a * x + b * y + c) / depth, y: (d * x + e * y + f) / depth } : { x: NaN, y: NaN };
  };
}
