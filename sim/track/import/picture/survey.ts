/** Measures a picture along a route. Everything is in its pixels. */
import { clamp } from '../../../../src/arithmetic.js';
import { mean, median, quantile, range, sum } from '../../../numbers.js';
import type { Picture } from '../../floor.js';
import { directionTo, offsetPoint, type Point, type Pose } from '../../geometry.js';
import type { TrackSpec } from '../../spec.js';
import { evenly, pointBetween } from '../polyline.js';
import type { Route } from '../route.js';
import { mapped, sampleAt } from './raster.js';

const MOST_WIDTH_CHANGE = 0.45;
/** Most of a dashed route may be floor, so the line is taken from this quantile of its contrast. */
export const LINE_QUANTILE = 0.8;
/** In line widths from its middle, clear of a blurred edge. */
const FLOOR_WIDTHS = 1.3;
/** A section has this many samples to a width, and reaches a width to each side. With more paint than this at its two ends, it is not just the line. */
const [SAMPLES_A_WIDTH, MOST_END_COVER] = [10, 0.4];

/** The picture this far to one side of each point of a line. */
function besideLine(picture: Picture, points: Point[], reach: number): (index: number, aside: number) => number {
  const headings = headingsOf(points, reach);
  return (index, aside) => {
    const { x, y } = offsetPoint({ ...points[index], heading: headings[index] }, 0, aside);
    return sampleAt(picture, x, y);
  };
}

function headingsOf(points: Point[], reach: number): number[] {
  return points.map((_, index) =>
    directionTo(points[Math.max(0, index - reach)], points[Math.min(points.length - 1, index + reach)]),
  );
}

/** The picture as shares of paint, from 0 for the floor beside the route to 255 for the line on it. */
export function coversAlong(
  picture: Picture,
  points: Point[],
  width: number,
): { covers: Picture; lineColor: TrackSpec['lineColor'] } {
  const greyAt = besideLine(picture, points, 2);
  const floor = median(
    points.flatMap((_, index) => [greyAt(index, -FLOOR_WIDTHS * width), greyAt(index, FLOOR_WIDTHS * width)]),
  );
  const contrasts = points.map((_, index) => greyAt(index, 0) - floor);
  const contrast = quantile(contrasts, mean(contrasts) > 0 ? LINE_QUANTILE : 1 - LINE_QUANTILE) || 1;
  return {
    covers: mapped(picture, (grey) => clamp(Math.round((255 * (grey - floor)) / contrast), 0, 255)),
    lineColor: contrast > 0 ? 'white' : 'black',
  };
}

/** The line's width at one place. */
export interface Section extends Pose {
  width: number;
}

export function surveyPoints({ points, isClosed }: Route, width: number): Point[] {
  return smoothed(evenly(points, width / 4), isClosed);
}

/** Moves a thinned route to the middle of the paint, which is good to a fraction of a pixel, and measures the line. */
export function surveyLine(
  covers: Picture,
  rough: Route,
  width: number,
  mostChange = MOST_WIDTH_CHANGE,
): { route: Route; sections: Section[] } {
  const points = surveyPoints(rough, width);
  const coverAt = besideLine(covers, points, 2);
  const headings = headingsOf(points, 2);
  const asides = range(2 * SAMPLES_A_WIDTH + 1).map((step) => (step / SAMPLES_A_WIDTH - 1) * width);
  const sections: Section[] = [];
  const centred = points.map((point, index) => {
    const section = asides.map((aside) => coverAt(index, aside) / 255);
    const across = (sum(section) * width) / SAMPLES_A_WIDTH;
    // At a crossing, a corner or a gap the section is not just the line.
    if (section[0] + section[2 * SAMPLES_A_WIDTH] > MOST_END_COVER || Math.abs(across / width - 1) > mostChange)
      return point;
    sections.push({ ...point, heading: headings[index], width: across });
    return offsetPoint(
      { ...point, heading: headings[index] },
      0,
      sum(section.map((cover, step) => cover * asides[step])) / sum(section),
    );
  });
  const line = smoothed(rough.isClosed ? centred.with(-1, centred[0]) : centred, rough.isClosed);
  // Thinning stops half a width short of each end.
  const beyond = (index: number, ahead: number) => offsetPoint({ ...line[index], heading: headings[index] }, ahead, 0);
  const route = {
    ...rough,
    points: rough.isClosed ? line : [beyond(0, -width / 2), ...line, beyond(line.length - 1, width / 2)],
  };
  return { route, sections };
}

function smoothed(points: Point[], isClosed: boolean): Point[] {
  const last = points.length - 1;
  return points.map((point, index) => {
    if (!isClosed && (index === 0 || index === last)) return point;
    return pointBetween(
      point,
      pointBetween(points[index === 0 ? last - 1 : index - 1], points[index === last ? 1 : index + 1], 0.5),
      0.5,
    );
  });
}
