/** Turns a picture into shares of paint, by the line's own colour and its floor's at the nearest part of the route. */
import { mean, median, quantile, range, sum } from '../../../numbers.js';
import type { Picture } from '../../floor.js';
import type { Point } from '../../geometry.js';
import type { TrackSpec } from '../../spec.js';
import { BRIGHTNESS, fillDisc, MID_GREY, sampleAt } from './raster.js';
import type { Ridges } from './ridges.js';
import { LINE_QUANTILE } from './survey.js';

export interface Paint {
  /** 255 is the line's colour. */
  covers: Picture;
  lineColor: TrackSpec['lineColor'];
  /** The line is neither black, white nor grey. */
  isColoured: boolean;
  /** Where the line was painted in, because glare hid it. */
  glare: Point[];
}

type Colour = number[];

/** What the route has at one of its points. `step` leads from the floor's colour to the paint's. */
interface Swatch {
  floor: Colour;
  step: Colour;
  isInverted: boolean;
  /** Brighter than the usual floor, and with less contrast. What shines there may look like paint, so nothing is taken from it. */
  isInGlare?: boolean;
}

/** Under this share of the usual contrast there is no line. */
const GAP_SHARE = 0.08;
/** A point takes the boldest swatch within this many points, so that the soft end of a dash is not made bold. */
const SWATCH_REACH = 4;
/** A background this far toward the line's colour is paint. One that is less so is a shadow. */
const PANEL_SHARE = 0.85;
/** Keeps the grain of a deep shadow from being magnified. */
const LEAST_ROOM = 0.3;
/** Of 255: between a colour's strongest and weakest parts; and how bright glare is, and how much brighter than the floor. */
const [COLOURED, GLARE, GLARE_ABOVE_FLOOR] = [60, 235, 8];
const GLARE_CONTRAST = 0.7;
/** In steps of `BRIGHTNESS`. */
const SAME_LIGHT = 5;
const LUMINANCE = [0.3, 0.59, 0.11];

const dot = (first: Colour, second: Colour) => sum(first.map((value, plane) => value * second[plane]));
const size = (colour: Colour) => Math.sqrt(dot(colour, colour));
const luminance = (colour: Colour) => (colour.length === 1 ? colour[0] : dot(colour, LUMINANCE));

/** `points` are a quarter of a line width apart. In a photograph, only a panel that the route crosses is paint. */
export function paintAlong(ridges: Ridges, points: Point[], isPhotograph: boolean): Paint {
  const { planes, background, cellPixels, lineWidth } = ridges;
  const floors = points.map(({ x, y }) => background.map((plane) => sampleAt(plane, x / cellPixels, y / cellPixels)));
  const steps = points.map(({ x, y }, index) =>
    planes.map((plane, part) => sampleAt(plane, x, y) - floors[index][part]),
  );
  const sizes = steps.map(size);
  const least = Math.max(1, GAP_SHARE * quantile(sizes, LINE_QUANTILE));
  const seen = range(points.length).filter((index) => sizes[index] > least);
  const typical = (colours: Colour[]) =>
    planes.map((_, part) => median(seen.map((index) => colours[index][part])) ?? 0);
  const [usualFloor, usualStep] = [typical(floors), typical(steps)];

  const lightAt = (index: number) => BRIGHTNESS[Math.round(luminance(floors[index]))];
  const isBrighter = (index: number) => luminance(floors[index]) > luminance(usualFloor) + GLARE_ABOVE_FLOOR;
  const swatches = points.map((_, index): Swatch | null => {
    // Bare floor would take the faint tip of a dash as its swatch, and so magnify every speck in the gap.
    if (!(sizes[index] > least)) return null;
    const near = range(2 * SWATCH_REACH + 1).map((step) => index + step - SWATCH_REACH);
    const isInverted = (at: number) => dot(steps[at], usualStep) < -0.5 * sizes[at] * size(usualStep);
    const isLitAlike = (at: number) => at in floors && Math.abs(lightAt(at) - lightAt(index)) <= SAME_LIGHT;
    const boldest = near.filter(isLitAlike).reduce((best, at) => (sizes[at] > sizes[best] ? at : best), index);
    const [floor, step] = [floors[boldest], steps[boldest]];
    return isInverted(boldest)
      ? { floor: floor.map((value, part) => value + step[part]), step: step.map((value) => -value), isInverted: true }
      : {
          floor,
          step,
          isInverted: false,
          isInGlare: isBrighter(boldest) && sizes[boldest] < GLARE_CONTRAST * size(usualStep),
        };
  });

  const covers = coversOf(ridges, nearestSwatches(ridges, points, swatches), isPhotograph);
  const isHidden = (index: number) =>
    sizes[index] <= 2 * least && isBrighter(index) && luminance(floors[index]) > GLARE;
  const glare = points.filter((_, index) => isHidden(index));
  points.forEach((point, index) => {
    const isNearGlare = swatches
      .slice(Math.max(0, index - SWATCH_REACH), index + SWATCH_REACH + 1)
      .some((swatch) => swatch?.isInGlare);
    // The sharp edge of a shadow can nick the line.
    const isPaintAt = (at: number) => at in points && sampleAt(covers, points[at].x, points[at].y) >= MID_GREY;
    const isNick =
      isPhotograph &&
      !isPaintAt(index) &&
      !swatches[index]?.isInverted &&
      isPaintAt(index - 1) &&
      range(SWATCH_REACH).some((ahead) => isPaintAt(index + 1 + ahead));
    if (isHidden(index) || isNearGlare || isNick) fillDisc(covers, point, lineWidth / 2, 255);
  });
  const line = usualFloor.map((value, part) => value + usualStep[part]);
  return {
    covers,
    lineColor:
      luminance(usualStep) > 0 || (seen.length === 0 && mean(floors.map(luminance)) < MID_GREY) ? 'white' : 'black',
    isColoured: Math.max(...line) - Math.min(...line) > COLOURED,
    glare,
  };
}

/** For each cell, by spreading out from the route. */
function nearestSwatches(
  { background: [{ width, height }], cellPixels }: Ridges,
  points: Point[],
  swatches: (Swatch | null)[],
) {
  const nearest = new Array<Swatch | null>(width * height).fill(null);
  const queue: number[] = [];
  const claim = (cell: number, swatch: Swatch | null) => {
    if (swatch && nearest[cell] === null) nearest[queue[queue.push(cell) - 1]] = swatch;
  };
  points.forEach(({ x, y }, index) =>
    claim(Math.floor(y / cellPixels) * width + Math.floor(x / cellPixels), swatches[index]),
  );
  for (const cell of queue) {
    if (cell % width > 0) claim(cell - 1, nearest[cell]);
    if (cell % width < width - 1) claim(cell + 1, nearest[cell]);
    claim(cell - width, nearest[cell]);
    claim(cell + width, nearest[cell]);
  }
  return nearest;
}

function coversOf(
  { planes, background, cellPixels }: Ridges,
  nearest: (Swatch | null)[],
  isPhotograph: boolean,
): Picture {
  const [[{ width, height }], [{ width: across, height: down }]] = [planes, background];
  const pixels = new Uint8Array(width * height);
  const shareOf = ({ floor, step }: Swatch, picture: Picture[], at: number) => {
    let [along, squares] = [0, 0];
    for (let part = 0; part < step.length; part++) {
      along += (picture[part].pixels[at] - floor[part]) * step[part];
      squares += step[part] * step[part];
    }
    return along / squares;
  };
  for (let row = 0; row < down; row++) {
    for (let column = 0; column < across; column++) {
      const swatch = nearest[row * across + column];
      if (!swatch || swatch.isInGlare) continue;
      // The nearest to paint of the cells around, or the sharp edge of a shadow would show.
      let lighting = -Infinity;
      for (let y = Math.max(0, row - 1); y <= Math.min(down - 1, row + 1); y++)
        for (let x = Math.max(0, column - 1); x <= Math.min(across - 1, column + 1); x++)
          lighting = Math.max(lighting, shareOf(swatch, background, y * across + x));
      if (swatch.isInverted || (!isPhotograph && lighting > PANEL_SHARE)) lighting = 0;
      const gain = 255 / Math.max(LEAST_ROOM, 1 - lighting);
      for (let y = row * cellPixels; y < Math.min(height, (row + 1) * cellPixels); y++)
        for (
          let at = y * width + column * cellPixels;
          at < y * width + Math.min(width, (column + 1) * cellPixels);
          at++
        )
          pixels[at] = Math.max(0, Math.min(255, gain * (shareOf(swatch, planes, at) - lighting) + 0.5));
    }
  }
  return { width, height, pixels };
}
