import { clamp } from '../../../src/arithmetic.js';
import { quantile } from '../../numbers.js';
import { distanceBetween, type Point } from '../geometry.js';
import { coarseLengthM } from './polyline.js';

export interface Smoothed {
  points: Point[];
  /** The standard deviation of the noise that was found; 0 if the points were left alone. */
  noise: number;
  /** The heading noise that is left, as a squared error over its own length: rad² m. */
  headingNoise: number;
}

const NEGLIGIBLE_NOISE_M = 0.00005;
/** Between points further apart than this, noise cannot be told from the shape of the course. */
const SPARSE_M = 0.035;
const FINEST_SPACING_M = 0.002;
/** Fewer points than this cannot show their noise. */
const LEAST_POINTS = 20;
/** A blur of 20 mm suits 1 mm of noise at 10 mm spacing. Past 40 mm, it would open out a 100 mm bend. */
const [USUAL_BLUR_M, USUAL_NOISE_M, USUAL_SPACING_M, LEAST_BLUR_M, MOST_BLUR_M] = [0.02, 0.001, 0.01, 0.008, 0.04];
/** These cancel any smooth shape, and leave their own size times the noise. */
const FOURTH_DIFFERENCE = [1, -4, 6, -4, 1];
const [UPPER_QUARTILE, ITS_DEVIATIONS] = [0.75, 1.15];

export function smooth(raw: readonly Point[]): Smoothed {
  const length = coarseLengthM(raw);
  const points = averageRuns(raw, Math.floor((FINEST_SPACING_M * raw.length) / length));
  const spacing = length / points.length;
  const noise = spacing < SPARSE_M && points.length > LEAST_POINTS ? estimateNoise(points, spacing) : 0;
  if (!(noise > NEGLIGIBLE_NOISE_M)) return { points: [...raw], noise: 0, headingNoise: 0 };

  const width = clamp(
    USUAL_BLUR_M * Math.sqrt((noise / USUAL_NOISE_M) * Math.sqrt(spacing / USUAL_SPACING_M)),
    LEAST_BLUR_M,
    MOST_BLUR_M,
  );
  const once = blur(points, width / spacing);
  const twice = blur(once, width / spacing);
  // Blurring pulls a bend toward its centre. Adding back what a second blur removes undoes that.
  const restored = once.map(({ x, y }, index) => ({ x: 2 * x - twice[index].x, y: 2 * y - twice[index].y }));
  return { points: restored, noise, headingNoise: (noise ** 2 * spacing) / width ** 2 };
}

function averageRuns(points: readonly Point[], run: number): readonly Point[] {
  if (run < 2) return points;
  return Array.from({ length: Math.floor(points.length / run) }, (_, index) =>
    points
      .slice(index * run, (index + 1) * run)
      .reduce((total, { x, y }) => ({ x: total.x + x / run, y: total.y + y / run }), { x: 0, y: 0 }),
  );
}

function estimateNoise(points: readonly Point[], spacing: number): number {
  const reach = Math.max(2, Math.round(USUAL_BLUR_M / spacing));
  const residuals: number[] = [];
  for (let index = reach; index < points.length - reach; index++) {
    const [from, to] = [points[index - reach], points[index + reach]];
    const fourth = (axis: 'x' | 'y') =>
      FOURTH_DIFFERENCE.reduce((total, weight, tap) => total + weight * points[index + tap - 2][axis], 0);
    const span = distanceBetween(from, to);
    if (span > 0) residuals.push(Math.abs(fourth('y') * (to.x - from.x) - fourth('x') * (to.y - from.y)) / span);
  }
  return quantile(residuals, UPPER_QUARTILE) / ITS_DEVIATIONS / Math.hypot(...FOURTH_DIFFERENCE);
}

/** A Gaussian blur. Near the ends it fits a straight line instead, which neither shortens the course nor trusts one point. */
function blur(points: readonly Point[], widthInPoints: number): Point[] {
  const reach = Math.ceil(3 * widthInPoints) + 1;
  const kernel = Array.from({ length: reach + 1 }, (_, tap) =>
    Math.exp(-0.5 * (tap / Math.max(0.5, widthInPoints)) ** 2),
  );
  return points.map((_, centre) => {
    let [weights, taps, squares, x, y, tapX, tapY] = [0, 0, 0, 0, 0, 0, 0];
    for (let tap = Math.max(-reach, -centre); tap <= reach && centre + tap < points.length; tap++) {
      const weight = kernel[Math.abs(tap)];
      const point = points[centre + tap];
      weights += weight;
      taps += weight * tap;
      squares += weight * tap * tap;
      x += weight * point.x;
      y += weight * point.y;
      tapX += weight * tap * point.x;
      tapY += weight * tap * point.y;
    }
    const determinant = weights * squares - taps * taps;
    return { x: (x * squares - tapX * taps) / determinant, y: (y * squares - tapY * taps) / determinant };
  });
}
