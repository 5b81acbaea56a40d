/** The line is whatever differs from its own surroundings, on both of its sides alike: in any colour, lighter or darker. */
import { mean, median, range, sum } from '../../../numbers.js';
import type { Picture } from '../../floor.js';
import { directionTo, offsetPoint, type Point } from '../../geometry.js';
import { evenly } from '../polyline.js';
import { BRIGHTNESS, grown, mapped, maximumFiltered, medianFiltered, sampleAt, shrunk, type Planes } from './raster.js';

// In cells, of which a line is about two wide.
/** Even a crossing fills under half of a window that reaches this far, so the median there is the floor. */
const BACKGROUND_REACH = 6;
/** From anywhere in a line, or in a crossing, this leads out of it. */
const FLANK = 3;
const DIRECTIONS = 8;
/** In steps of `BRIGHTNESS`. Less than this is grain. */
const FAINTEST = 7;
/** In line widths. Paint that is thinner than twice this is a grid or text. */
const HAIRLINE_RADIUS = 0.22;
/** Growing back this much further also fills the pinholes that grain leaves. */
const PINHOLE_PIXELS = 0.4;

export class Ridges {
  readonly cellPixels: number;
  /** The picture without its lines, a pixel for each cell. It follows shadows, glare and panels. */
  readonly background: Planes;
  /** What the boldest line in the picture has, if it is at least as long as the picture is wide. */
  readonly usualStrength: number;
  /** For each cell, the strongest ridge in it or beside it. */
  private readonly strengths: Picture;

  constructor(
    readonly planes: Planes,
    readonly lineWidth: number,
  ) {
    this.cellPixels = Math.max(2, Math.round(lineWidth / 2));
    const cells = planes.map((plane) => shrunk(plane, this.cellPixels));
    this.background = cells.map((plane) => medianFiltered(plane, BACKGROUND_REACH));
    const ridges = ridgeStrengths(...([cells, this.background].map(inBrightness) as [Planes, Planes]));
    const counts = new Uint32Array(256);
    for (const strength of ridges.pixels) counts[strength]++;
    let cellsWanted = Math.max(ridges.width, ridges.height);
    this.usualStrength = Math.max(
      0,
      counts.findLastIndex((count) => (cellsWanted -= count) < 0),
    );
    this.strengths = maximumFiltered(ridges);
  }

  get isBlank(): boolean {
    return !this.strengths.pixels.some((strength) => strength > FAINTEST);
  }

  strengthAlong(points: Point[]): number {
    return median(points.map(({ x, y }) => sampleAt(this.strengths, x / this.cellPixels, y / this.cellPixels)));
  }

  /** The share of a route that has something else on both sides, and the same way. The rim of a blob stands out too, but only along itself. */
  twoSidedShare(points: Point[]): number {
    const { planes, lineWidth } = this;
    const least = this.strengthAlong(points) / 4;
    const steps = evenly(points, lineWidth);
    const colourAt = ({ x, y }: Point) => planes.map((plane) => BRIGHTNESS[sampleAt(plane, x, y) | 0]);
    return mean(
      steps.slice(1).map((point, index) => {
        const pose = { ...point, heading: directionTo(steps[index], point) };
        const [middle, left, right] = [0, 1, -1].map((side) =>
          colourAt(offsetPoint(pose, 0, side * FLANK * this.cellPixels)),
        );
        return Number(
          sum(middle.map((value, plane) => (value - left[plane]) * (value - right[plane]))) > least * least,
        );
      }),
    );
  }

  /** How many cells have a ridge of this share of the usual strength. */
  countAt(share: number): number {
    const least = this.leastAt(share);
    return this.strengths.pixels.reduce((count, strength) => count + Number(strength > least), 0);
  }

  /** The pixels of those ridges, out to half of their strength. */
  maskAt(share: number): Picture {
    const { planes, background, strengths, cellPixels } = this;
    const [{ width, height }] = planes;
    const least = this.leastAt(share);
    const pixels = new Uint8Array(width * height);
    for (let y = 0; y < height; y++) {
      const firstCell = Math.floor(y / cellPixels) * strengths.width;
      for (let x = 0; x < width; x++) {
        const cell = firstCell + ((x / cellPixels) | 0);
        const strength = strengths.pixels[cell];
        if (strength <= least) continue;
        let squares = 0;
        for (let plane = 0; plane < planes.length; plane++)
          squares +=
            (BRIGHTNESS[planes[plane].pixels[y * width + x]] - BRIGHTNESS[background[plane].pixels[cell]]) ** 2;
        pixels[y * width + x] = Number(4 * squares > planes.length * strength * strength);
      }
    }
    const radius = Math.max(1, HAIRLINE_RADIUS * this.lineWidth + PINHOLE_PIXELS);
    return grown(grown({ width, height, pixels }, -radius), radius + 1);
  }

  private leastAt(share: number): number {
    return Math.max(FAINTEST, share * this.usualStrength);
  }
}

const inBrightness = (planes: Planes) => planes.map((plane) => mapped(plane, (value) => BRIGHTNESS[value]));

/**
 * How far each cell stands out from the background, and in the same colour from both of its sides, in the best
 * direction. The edge of a shadow or a panel has only one such side, and the floor between two lines is the background.
 */
function ridgeStrengths(cells: Planes, background: Planes): Picture {
  const [{ width, height }] = cells;
  const flanks = range(DIRECTIONS).map((step) =>
    [Math.cos, Math.sin].map((part) => Math.round(FLANK * part((step * Math.PI) / DIRECTIONS))),
  );
  const pixels = new Uint8Array(width * height);
  const colour = new Float32Array(cells.length);
  const standsOut = (at: number, x: number, y: number) => {
    const side = Math.max(0, Math.min(height - 1, y)) * width + Math.max(0, Math.min(width - 1, x));
    let along = 0;
    for (let plane = 0; plane < cells.length; plane++)
      along += colour[plane] * (cells[plane].pixels[at] - cells[plane].pixels[side]);
    return along;
  };
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at++) {
      let squares = 0;
      for (let plane = 0; plane < cells.length; plane++)
        squares += (colour[plane] = cells[plane].pixels[at] - background[plane].pixels[at]) ** 2;
      if (squares < cells.length * FAINTEST ** 2) continue;
      let best = 0;
      for (const [across, down] of flanks)
        best = Math.max(best, Math.min(standsOut(at, x + across, y + down), standsOut(at, x - across, y - down)));
      pixels[at] = Math.min(best, squares) / Math.sqrt(squares * cells.length);
    }
  }
  return { width, height, pixels };
}
