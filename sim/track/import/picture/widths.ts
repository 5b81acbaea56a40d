/** Guesses the line's width, from how strongly a sample of rows and columns answers to a stripe of each width. */
import { range } from '../../../numbers.js';
import { BRIGHTNESS, type Planes } from './raster.js';

export const THINNEST_LINE_PIXELS = 3;
const LEAST_LINES_ACROSS = 12;
const WIDTH_STEP = 1.2;
const SCANS_EACH_WAY = 96;
/** Widths nearer than this find the same line. */
export const SAME_WIDTH = 1.6;
/** Enough that one of them lies squarely on the line. */
const TRIES_A_STRIPE = 6;

/** The likeliest first, in pixels. */
export function candidateWidths(planes: Planes): number[] {
  const [{ width, height }] = planes;
  const steps = Math.log(Math.max(width, height) / LEAST_LINES_ACROSS / THINNEST_LINE_PIXELS) / Math.log(WIDTH_STEP);
  const widths = [
    ...new Set(
      range(Math.max(1, Math.ceil(steps))).map((step) => Math.round(THINNEST_LINE_PIXELS * WIDTH_STEP ** step)),
    ),
  ];
  const scores = widths.map(() => 0);
  for (const scan of range(SCANS_EACH_WAY)) {
    const [row, column] = [height, width].map((size) => Math.floor(((scan + 0.5) * size) / SCANS_EACH_WAY));
    for (const sums of [runningSums(planes, row * width, 1, width), runningSums(planes, column, width, height)])
      // Of two stripes that are as long, the wider is more likely the line, and the thinner a grid or text.
      widths.forEach((stripe, index) => (scores[index] += answerTo(stripe, sums) * Math.sqrt(stripe)));
  }
  const isPeak = (index: number) => !(scores[index - 1] > scores[index] || scores[index + 1] > scores[index]);
  return range(widths.length)
    .sort((first, second) => Number(isPeak(second)) - Number(isPeak(first)) || scores[second] - scores[first])
    .map((index) => widths[index]);
}

function runningSums(planes: Planes, first: number, stride: number, count: number): Int32Array[] {
  return planes.map(({ pixels }) => {
    const sums = new Int32Array(count + 1);
    for (let step = 0; step < count; step++) sums[step + 1] = sums[step] + BRIGHTNESS[pixels[first + step * stride]];
    return sums;
  });
}

/** The sum of the cubed contrasts of the stripes along one scan, which lets a bold line outweigh much faint grain. */
function answerTo(stripe: number, planes: Int32Array[]): number {
  let [total, before, last] = [0, 0, 0];
  for (let at = stripe; at + 2 * stripe < planes[0].length; at += Math.ceil(stripe / TRIES_A_STRIPE)) {
    let squares = 0;
    for (const sums of planes) {
      const middle = sums[at + stripe] - sums[at];
      const overLeft = middle - sums[at] + sums[at - stripe];
      const overRight = middle - sums[at + 2 * stripe] + sums[at + stripe];
      if (overLeft * overRight > 0) squares += Math.min(overLeft * overLeft, overRight * overRight);
    }
    if (last > before && last >= squares) total += (Math.sqrt(last) / stripe) ** 3;
    before = last;
    last = squares;
  }
  return total;
}
