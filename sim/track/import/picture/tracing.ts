/** Tries the likely widths and strengths of line, and keeps the route that is most like a track. */
import { mean } from '../../../numbers.js';
import type { Picture } from '../../floor.js';
import type { Point } from '../../geometry.js';
import { boxOf, evenly, polylineLength } from '../polyline.js';
import { CLOSED_WEIGHT, findRoute } from '../route-finder.js';
import type { Route } from '../route.js';
import { resized, type Planes } from './raster.js';
import { Ridges } from './ridges.js';
import { MOST_DECODED_PIXELS } from './size-limit.js';
import { skeletonOf } from './skeleton.js';
import { SAME_WIDTH } from './widths.js';

export interface Tracing {
  ridges: Ridges;
  /** The ridges' pixels for each of the picture's. The route is in those. */
  factor: number;
  route: Route;
  /** The share of the route that is on a line, and of the picture's diagonal that it spans. */
  paintedShare: number;
  spanShare: number;
  score: number;
}

/** Finer than the second adds nothing to what a sensor sees, and coarser than the first is too rough to thin. */
const LEAST_LINE_PIXELS = 6;
export const LINE_PIXELS = 10;
const MOST_WIDTHS_TRIED = 3;
/** Of the line's usual strength. The second reaches into glare, and lets in more of the floor's own pattern. */
const STRENGTH_SHARES = [0.35, 0.08];
/** The fainter try is made only if it adds this share to the line. */
const WORTH_RETRYING = 0.002;
const [LEAST_PAINTED_SHARE, WELL_PAINTED_SHARE, UNBROKEN_SHARE] = [0.25, 0.75, 0.999];
/** A less likely width may find the same line, so it must score this much more. */
const CLEARLY_BETTER = 1.25;
const SLENDER_WIDTHS = 80;
export const LEAST_SPAN_SHARE = 0.35;
/** A floor's joints close too, but fork at every turn. This many doubts halve a route's score. */
const HALVING_DOUBTS = 4;
/** Resampling blurs, so a line that is only this much wider than wanted is left as it is. */
const WORTH_SHRINKING = 1.25;

export function traceLine(
  planes: Planes,
  widths: number[],
  given: { route?: Point[]; open?: boolean },
  /** What a line is taken to have where waypoints lead over no line at all. */
  usualWidth?: number,
): { best: Tracing | null; isBlank: boolean } {
  const tried: number[] = [];
  let [best, isBlank] = [null as Tracing | null, true];
  for (const width of widths) {
    if (tried.some((other) => Math.max(width / other, other / width) < SAME_WIDTH)) continue;
    if (tried.push(width) > MOST_WIDTHS_TRIED || (best && isConvincing(best))) break;
    const factor = workingFactor(planes[0], width);
    const ridges = new Ridges(
      planes.map((plane) => resized(plane, factor)),
      width * factor,
    );
    isBlank &&= ridges.isBlank;
    const waypoints = given.route?.map(({ x, y }) => ({ x: x * factor, y: y * factor }));
    for (const [rung, share] of STRENGTH_SHARES.entries()) {
      const isUnbroken = best?.ridges === ridges && best.route.isClosed && best.paintedShare > UNBROKEN_SHARE;
      if (rung > 0 && (isUnbroken || ridges.countAt(share) < (1 + WORTH_RETRYING) * ridges.countAt(STRENGTH_SHARES[0])))
        break;
      const tracing = traced(ridges, factor, ridges.maskAt(share), waypoints, given.open);
      if (tracing && tracing.score > (best ? (best.ridges === ridges ? 1 : CLEARLY_BETTER) * best.score : -1))
        best = tracing;
    }
  }
  const isUnseen = best && best.paintedShare < LEAST_PAINTED_SHARE && usualWidth && widths.length > 1;
  return isUnseen ? traceLine(planes, [usualWidth], given) : { best, isBlank };
}

const isConvincing = ({ route, spanShare, paintedShare, ridges }: Tracing) =>
  route.isClosed &&
  route.doubts.length === 0 &&
  spanShare > LEAST_SPAN_SHARE &&
  paintedShare > WELL_PAINTED_SHARE &&
  slenderness(route, ridges) === 1;

/** A ring of panels may close too, but a line is long for its width. */
const slenderness = ({ points }: Route, { lineWidth }: Ridges) =>
  Math.min(1, polylineLength(points) / lineWidth / SLENDER_WIDTHS);

function workingFactor({ pixels }: Picture, width: number): number {
  const wanted =
    width < LEAST_LINE_PIXELS
      ? LEAST_LINE_PIXELS / width
      : width > WORTH_SHRINKING * LINE_PIXELS
        ? LINE_PIXELS / width
        : 1;
  return Math.min(wanted, Math.sqrt(Math.max(1, MOST_DECODED_PIXELS / pixels.length)));
}

function traced(ridges: Ridges, factor: number, mask: Picture, waypoints?: Point[], open?: boolean): Tracing | null {
  const route = findRoute(skeletonOf(mask), ridges.lineWidth, true, waypoints, open);
  if (!route) return null;
  const paintedShare = mean(
    evenly(route.points, 1).map(({ x, y }) => mask.pixels[Math.floor(y) * mask.width + Math.floor(x)] ?? 0),
  );
  if (Math.min(paintedShare, ridges.twoSidedShare(route.points)) < LEAST_PAINTED_SHARE && (waypoints?.length ?? 0) < 2)
    return null;
  const { low, high } = boxOf(route.points);
  const spanShare = Math.hypot(high.x - low.x, high.y - low.y) / Math.hypot(mask.width, mask.height);
  // Being on paint counts twice, so that a route gains nothing by wandering across the floor.
  const worth =
    (polylineLength(route.points) / factor) *
    (paintedShare * slenderness(route, ridges)) ** 2 *
    ridges.strengthAlong(route.points);
  const score = (worth * (route.isClosed ? CLOSED_WEIGHT : 1)) / (1 + route.doubts.length / HALVING_DOUBTS);
  return { ridges, factor, route, paintedShare, spanShare, score };
}
