/** Operations on pictures. In a mask a pixel is 0 or 1. */
import { clamp } from '../../../../src/arithmetic.js';
import { range } from '../../../numbers.js';
import type { Picture } from '../../floor.js';
import type { Point } from '../../geometry.js';

/** Red, green and blue; or one, for a picture in greys. */
export type Planes = Picture[];

/** Roughly the logarithm of each value, so that a shadow leaves a difference as it was. The 32 keeps the grain of black down. */
export const BRIGHTNESS = Uint8Array.from(range(256), (value) => 80 * Math.log2(1 + value / 32));
/** Lighter than this is white, or paint. */
export const MID_GREY = 128;
/** A mostly clear picture is laid on black if what it has is lighter than this. */
const LIGHT_INK = 160;
/** Keeps a sample's second pixel inside the picture. */
const LAST_PIXEL = 1.001;

/** From interleaved RGB or RGBA. What is transparent is floor, so it takes whichever colour lets the drawing show. */
export function planesOf(bytes: Uint8Array | Uint8ClampedArray, width: number, height: number): Planes {
  const count = width * height;
  const stride = bytes.length / count;
  let [isGrey, opacity, lightness] = [true, 0, 0];
  for (let at = 0; at < bytes.length; at += stride) {
    if (bytes[at] !== bytes[at + 1] || bytes[at] !== bytes[at + 2]) isGrey = false;
    if (stride < 4) continue;
    opacity += bytes[at + 3];
    lightness += bytes[at + 3] * bytes[at + 1];
  }
  const isSparse = opacity < MID_GREY * count;
  const floor = isSparse && lightness > LIGHT_INK * opacity ? 0 : 255;
  return range(isGrey ? 1 : 3).map((plane) => {
    const pixels = new Uint8Array(count);
    for (let at = 0, from = 0; at < count; at++, from += stride)
      pixels[at] = stride < 4 ? bytes[from + plane] : floor + ((bytes[from + plane] - floor) * bytes[from + 3]) / 255;
    return { width, height, pixels };
  });
}

/** Distances are in thirds of a pixel, where a diagonal step is four. */
const THIRDS = 3;
const FAR = 0xfff0;

/** Each pixel's distance to the nearest one that differs from `inside`. The picture's edge is no boundary. */
function distancesWithin({ width, height, pixels }: Picture, inside: number): Uint16Array {
  const distances = new Uint16Array(pixels.length);
  for (let at = 0; at < pixels.length; at++) if (pixels[at] === inside) distances[at] = FAR;
  for (const step of [1, -1]) {
    for (let y = step > 0 ? 0 : height - 1, rows = 0; rows < height; y += step, rows++) {
      for (let at = y * width + (step > 0 ? 0 : width - 1), columns = 0; columns < width; at += step, columns++) {
        let least = distances[at];
        if (least === 0) continue;
        const above = at - step * width;
        if (columns > 0) least = Math.min(least, distances[at - step] + 3);
        if (rows > 0) {
          least = Math.min(least, distances[above] + 3);
          if (columns > 0) least = Math.min(least, distances[above - step] + 4);
          if (columns < width - 1) least = Math.min(least, distances[above + step] + 4);
        }
        distances[at] = least;
      }
    }
  }
  return distances;
}

/** Grows the mask's 1s by this many pixels, or with a negative radius shrinks them. */
export function grown(mask: Picture, radius: number): Picture {
  const inside = radius > 0 ? 0 : 1;
  const distances = distancesWithin(mask, inside);
  const pixels = new Uint8Array(distances.length);
  const reach = THIRDS * Math.abs(radius);
  for (let at = 0; at < pixels.length; at++) pixels[at] = distances[at] > reach ? inside : 1 - inside;
  return { ...mask, pixels };
}

/** Each pixel through a table of 256 values. */
export function mapped(picture: Picture, valueOf: (grey: number) => number): Picture {
  const table = Uint8Array.from(range(256), valueOf);
  const pixels = new Uint8Array(picture.pixels.length);
  for (let at = 0; at < pixels.length; at++) pixels[at] = table[picture.pixels[at]];
  return { ...picture, pixels };
}

/** Between pixels' centres. Beyond the edge the picture repeats its last pixel. */
export function sampleAt({ width, height, pixels }: Picture, x: number, y: number): number {
  const column = Math.max(0, Math.min(width - LAST_PIXEL, x - 0.5));
  const row = Math.max(0, Math.min(height - LAST_PIXEL, y - 0.5));
  const at = (row | 0) * width + (column | 0);
  const upper = pixels[at] + (column - (column | 0)) * (pixels[at + 1] - pixels[at]);
  const lower = pixels[at + width] + (column - (column | 0)) * (pixels[at + width + 1] - pixels[at + width]);
  return upper + (row - (row | 0)) * (lower - upper);
}

/** With `factor` times as many pixels each way, each the mean of what it covers. */
export function resized(picture: Picture, factor: number): Picture {
  if (factor === 1) return picture;
  const [width, height] = [picture.width, picture.height].map((size) => Math.max(2, Math.floor(size * factor)));
  // Whole squares of pixels are much quicker to average.
  const whole = Math.floor(1 / factor);
  const [source, step] = whole > 1 ? [shrunk(picture, whole), 1 / factor / whole] : [picture, 1 / factor];
  const pixels = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) pixels[y * width + x] = sampleAt(source, (x + 0.5) * step, (y + 0.5) * step) + 0.5;
  }
  return { width, height, pixels };
}

/** The mean of each square of this many pixels each way. */
export function shrunk({ width, height, pixels }: Picture, size: number): Picture {
  const [across, down] = [width, height].map((length) => Math.max(2, Math.ceil(length / size)));
  const means = new Uint8Array(across * down);
  for (let row = 0; row < down; row++) {
    for (let column = 0; column < across; column++) {
      let total = 0;
      for (let y = row * size; y < (row + 1) * size; y++) {
        const start = Math.min(height - 1, y) * width;
        for (let x = column * size; x < (column + 1) * size; x++) total += pixels[start + (x < width ? x : width - 1)];
      }
      means[row * across + column] = total / (size * size) + 0.5;
    }
  }
  return { width: across, height: down, pixels: means };
}

/** The median of the square that reaches this far from each pixel, by Huang's sliding histogram. */
export function medianFiltered({ width, height, pixels }: Picture, reach: number): Picture {
  const medians = new Uint8Array(pixels.length);
  const counts = new Int32Array(256);
  for (let y = 0; y < height; y++) {
    const [top, bottom] = [Math.max(0, y - reach) * width, Math.min(height, y + reach + 1) * width];
    let [median, below, total] = [0, 0, 0];
    const count = (x: number, change: number) => {
      for (let at = top + x; x >= 0 && x < width && at < bottom; at += width) {
        counts[pixels[at]] += change;
        total += change;
        if (pixels[at] < median) below += change;
      }
    };
    counts.fill(0);
    for (let x = -reach; x < width; x++) {
      count(x + reach, 1);
      count(x - reach - 1, -1);
      while (2 * below > total) below -= counts[--median];
      while (2 * (below + counts[median]) <= total) below += counts[median++];
      if (x >= 0) medians[y * width + x] = median;
    }
  }
  return { width, height, pixels: medians };
}

/** The greatest of each pixel and its eight neighbours. */
export function maximumFiltered({ width, height, pixels }: Picture): Picture {
  const most = new Uint8Array(pixels.length);
  for (let at = 0; at < pixels.length; at++) {
    if (pixels[at] === 0) continue;
    const [column, row] = [at % width, Math.floor(at / width)];
    for (let y = Math.max(0, row - 1); y <= Math.min(height - 1, row + 1); y++)
      for (let x = Math.max(0, column - 1); x <= Math.min(width - 1, column + 1); x++)
        most[y * width + x] = Math.max(most[y * width + x], pixels[at]);
  }
  return { width, height, pixels: most };
}

export function fillDisc({ width, height, pixels }: Picture, centre: Point, radius: number, value: number): void {
  for (let y = Math.max(0, Math.floor(centre.y - radius)); y < Math.min(height, centre.y + radius); y++) {
    const half = Math.sqrt(Math.max(0, radius ** 2 - (y + 0.5 - centre.y) ** 2));
    const [from, to] = [centre.x - half, centre.x + half].map((x) => y * width + clamp(Math.round(x), 0, width));
    pixels.fill(value, from, to);
  }
}

/** The grey below which each share of the pixels lies. */
export function greyQuantiles({ pixels }: Picture, shares: number[]): number[] {
  const counts = new Uint32Array(256);
  for (let at = 0; at < pixels.length; at++) counts[pixels[at]]++;
  return shares.map((share) => {
    let remaining = share * pixels.length;
    return counts.findIndex((count) => (remaining -= count) < 0);
  });
}
