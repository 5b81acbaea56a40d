/** Operations on pictures. In a mask a pixel is 0 or 1. */
import { range } from '../../numbers.js';
import type { Picture } from '../floor.js';

/** Distances are in thirds of a pixel, where a diagonal step is four. */
export const THIRDS = 3;
const FAR = 0xfff0;

/** Each pixel's distance to the nearest one that differs from `inside`. The picture's edge is no boundary. */
export function distancesWithin({ width, height, pixels }: Picture, inside: number): Uint16Array {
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
  const column = Math.max(0, Math.min(width - 1.001, x - 0.5));
  const row = Math.max(0, Math.min(height - 1.001, y - 0.5));
  const at = (row | 0) * width + (column | 0);
  const upper = pixels[at] + (column % 1) * (pixels[at + 1] - pixels[at]);
  const lower = pixels[at + width] + (column % 1) * (pixels[at + width + 1] - pixels[at + width]);
  return upper + (row % 1) * (lower - upper);
}

/** With `factor` times as many pixels each way, each the mean of what it covers. */
export function resized(picture: Picture, factor: number): Picture {
  if (factor === 1) return picture;
  const [width, height] = [picture.width, picture.height].map((size) => Math.max(2, Math.floor(size * factor)));
  const taps = Math.ceil(1 / factor);
  const pixels = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      let total = 0;
      for (let down = 0.5; down < taps; down++)
        for (let across = 0.5; across < taps; across++)
          total += sampleAt(picture, (x + across / taps) / factor, (y + down / taps) / factor);
      pixels[y * width + x] = total / (taps * taps) + 0.5;
    }
  }
  return { width, height, pixels };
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
