/** From a route on a picture to a track: its marks, its gaps, its start, and the picture as its floor. */
import { clamp } from '../../../../src/arithmetic.js';
import { MM_PER_M, plural, round, sum, wrap } from '../../../numbers.js';
import { floorStartingAt, packPicture, type Picture } from '../../floor.js';
import { nearestLine } from '../../follower.js';
import { offsetPoint, seenFrom, type Point } from '../../geometry.js';
import { applyTrackOptions } from '../../options.js';
import {
  GOAL_BEFORE_START_M,
  MARK_ACROSS_M,
  MARK_ALONG_M,
  MARK_OFFSET_M,
  type FloorSpec,
  type Side,
  type TrackSpec,
} from '../../spec.js';
import { Track } from '../../track.js';
import { describeFitted } from '../import.js';
import { evenly } from '../polyline.js';
import { fitRoute, layOut, placed } from '../route-fit.js';
import type { Route } from '../route.js';
import { bestStart, startedAt, withStartOnStraight } from '../start.js';
import { fillDisc, mapped, MID_GREY, resized, sampleAt } from './raster.js';

export interface PaintedFloor {
  /** 255 is the line's colour. */
  covers: Picture;
  metresPerPixel: number;
  /** A place in these pixels, as the user would give it. */
  placeOf(point: Point): string;
  waypoints?: Point[];
  /** A traced route is a little noisy, and has no start or direction of its own. */
  isTraced: boolean;
}

const STEP_M = 0.001;
const SHORTEST_GAP_M = 0.003;
/** Keeps a run's page under 3 MB. Each try drops more of a photograph's grain: its greys, and the share taken as bare. */
const MOST_STORED_CHARACTERS = 1_600_000;
const FLATTENINGS = [
  [32, 0.06],
  [8, 0.15],
  [4, 0.3],
];
/** A route is fitted to within this much of a traced line, in pixels, or of a drawn one. */
const [TRACED_TOLERANCE_PIXELS, DRAWN_TOLERANCE_M] = [0.7, 0.0003];
/** Tracing leaves a tenth of a pixel of noise, which neighbouring points share over about this many pixels. */
const NOISE_REACH_PIXELS = 3;
/** In line widths from its middle: clear of its edge, but not as far as a mark. */
const BESIDE_WIDTHS = 1.2;
/** In lengths of a mark from its middle: where it must have paint, and where the floor must be bare. */
const [ON_MARK, OFF_MARK] = [
  [0, -0.35, 0.35],
  [-0.75, 0.75],
];
/** Two marks are a goal and a start if they are within this share of the rules' distance. */
const GOAL_SLACK = 0.2;
/** In line widths. A square corner reaches 0.71. */
const ROUTE_REACH_WIDTHS = 0.75;
/** Each time that a picture is still too large to store, its sides shrink by this, which halves it. */
const SHRINK = 0.7;

export function trackOnFloor(
  floor: PaintedFloor,
  route: Route,
  line: Pick<TrackSpec, 'name' | 'lineWidthMm' | 'lineColor'>,
  notes: string[],
): TrackSpec {
  const { metresPerPixel, isTraced, waypoints } = floor;
  const covers = { ...floor.covers, pixels: floor.covers.pixels.slice() };
  const noise = isTraced ? metresPerPixel / 10 : 0;
  const points = route.points.map(({ x, y }) => ({ x: x * metresPerPixel, y: -y * metresPerPixel }));
  const { segments, start, deviation } = fitRoute(
    points,
    route.isClosed,
    { noise, headingNoise: (NOISE_REACH_PIXELS * noise ** 2) / metresPerPixel },
    isTraced ? TRACED_TOLERANCE_PIXELS * metresPerPixel : DRAWN_TOLERANCE_M,
  );
  const laid = layOut(segments, route.isClosed);
  const pixelAt = (at: number, left: number) => {
    const { x, y } = offsetPoint(placed(start, laid.poseAt(at)), 0, left);
    return { x: x / metresPerPixel, y: -y / metresPerPixel };
  };
  const isPaint = (at: number, left: number, { x, y } = pixelAt(at, left)) => sampleAt(covers, x, y) >= MID_GREY;

  const marks = route.isClosed ? findMarks(laid, isPaint) : { finish: [], mode: [], finishSide: null };
  const sideOf = marks.finishSide === 'left' ? 1 : -1;
  for (const at of marks.finish) erase(covers, pixelAt(at, sideOf * MARK_OFFSET_M), MARK_REACH_M / metresPerPixel);
  for (const at of marks.mode) erase(covers, pixelAt(at, -sideOf * MARK_OFFSET_M), MARK_REACH_M / metresPerPixel);
  // Across an inverted patch the middle is not paint, but both sides are.
  const beside = (BESIDE_WIDTHS * line.lineWidthMm) / MM_PER_M;
  const gaps = runsAlong(laid, (at) => !isPaint(at, 0) && !(isPaint(at, beside) && isPaint(at, -beside))).filter(
    ({ from, to }) => to - from >= SHORTEST_GAP_M && (route.isClosed || (from > 0 && to < laid.length)),
  );
  const isPlain = !isTraced && holdsOnlyRoute(covers, route, line.lineWidthMm / MM_PER_M / metresPerPixel);
  const toMm = (metres: number) => round(metres * MM_PER_M, 1);
  const origin = { mmPerPixel: metresPerPixel * MM_PER_M, startXPx: 0, startYPx: 0, startHeadingDeg: 0, png: '' };
  let spec: TrackSpec = {
    ...laid.spec,
    ...line,
    modeMarksMm: marks.mode.map(toMm),
    gaps: gaps.map(({ from, to }) => ({ atMm: toMm(from), lengthMm: toMm(to - from) })),
    ...(!isPlain && { floor: floorStartingAt(stored(origin, covers), start) }),
  };

  const isDirectionFree = !waypoints || waypoints.length < 2;
  const isClockwise = sum(points.slice(1).map(({ x, y }, index) => points[index].x * y - points[index].y * x)) < 0;
  const nearestAt = (pixel: Point) =>
    nearestLine(laid, seenFrom(start, { x: pixel.x * metresPerPixel, y: -pixel.y * metresPerPixel })).at;
  const startsAtFarEnd = () =>
    waypoints ? nearestAt(waypoints[0]) > laid.length / 2 : isTraced && points[0].y < points[points.length - 1].y;
  const reverse =
    isDirectionFree &&
    (!route.isClosed ? startsAtFarEnd() : marks.finishSide ? marks.finishSide === 'left' : isTraced && isClockwise);
  const [goalAt, markAt = goalAt] = marks.finish;
  if (marks.finish.length === 2) spec.goalMarkMm = toMm(goalAt || laid.length);
  const startAt = markAt ?? (!route.isClosed ? 0 : waypoints ? nearestAt(waypoints[0]) : null);
  if (startAt) spec = startedAt(new Track(spec), startAt);
  spec = applyTrackOptions(spec, { reverse });
  if (startAt === null)
    spec = isTraced ? startedAt(new Track(spec), bestStart(new Track(spec)) ?? 0) : withStartOnStraight(spec, notes);

  if (marks.finishSide)
    notes.push(
      `Found ${plural(marks.finish.length, 'finish mark')} and ${plural(marks.mode.length, 'mode mark')}, which set the direction.`,
    );
  if (spec.floor) {
    const scale = spec.floor.mmPerPixel / origin.mmPerPixel;
    const place = floor.placeOf({ x: spec.floor.startXPx * scale, y: spec.floor.startYPx * scale });
    const way = ['right', 'up', 'left', 'down'][wrap(Math.round(spec.floor.startHeadingDeg / (360 / 4)), 4)];
    const what = !route.isClosed
      ? 'The line is open. The run starts'
      : marks.finish.length === 0
        ? 'There is no finish mark, so one was added'
        : 'The start mark is';
    notes.push(`${what} at ${place}, heading ${way}. Reverse it (--reverse) to go the other way.`);
  }
  if (gaps.length > 0) notes.push(`The route crosses ${plural(gaps.length, 'gap')} in the line.`);
  notes.push(describeFitted(spec, deviation));
  return spec;
}

/** How far a mark's paint, and its soft edge, reach from its centre. */
const MARK_REACH_M = 0.032;

function runsAlong(track: Track, holds: (at: number) => boolean): { from: number; to: number }[] {
  const runs: { from: number; to: number }[] = [];
  const steps = Math.floor(track.length / STEP_M);
  for (let step = 0, held = false; step < steps; step++) {
    const wasHeld = held;
    held = holds((step + 0.5) * STEP_M);
    if (held && !wasHeld) runs.push({ from: step * STEP_M, to: 0 });
    if (held) runs[runs.length - 1].to = step === steps - 1 ? track.length : (step + 1) * STEP_M;
  }
  return runs;
}

/**
 * Marks of the usual size in the usual place. They are lifted off the picture and painted as any track's are, so that
 * --reverse and --finish-side work. `finish` is the start mark, or the goal and then the start.
 */
function findMarks(
  track: Track,
  isPaint: (at: number, left: number) => boolean,
): { finish: number[]; mode: number[]; finishSide: Side | null } {
  const [left, right] = [1, -1].map((side) => {
    const isAt = (at: number, across: number) => isPaint(at, side * (MARK_OFFSET_M + across * MARK_ACROSS_M));
    const runs = runsAlong(
      track,
      (at) => ON_MARK.every((across) => isAt(at, across)) && !OFF_MARK.some((across) => isAt(at, across)),
    );
    if (runs.length > 1 && runs[0].from === 0 && runs[runs.length - 1].to === track.length)
      runs[0].from = (runs.pop()?.from ?? 0) - track.length;
    return runs
      .filter(({ from, to }) => to - from > MARK_ALONG_M / 3 && to - from < 3 * MARK_ALONG_M)
      .map(({ from, to }) => wrap((from + to) / 2, track.length));
  });
  const asFinish = (marks: number[]) => {
    const inOrder = [marks, marks.toReversed()].find(
      ([goal, start]) => Math.abs(wrap(start - goal, track.length) / GOAL_BEFORE_START_M - 1) < GOAL_SLACK,
    );
    return marks.length === 1 ? marks : marks.length === 2 ? inOrder : undefined;
  };
  for (const [finishSide, own, other] of [
    ['right', right, left],
    ['left', left, right],
  ] as const) {
    const finish = asFinish(own);
    if (finish) return { finish, mode: other, finishSide };
  }
  const finishSide = left.length > 0 === right.length > 0 ? null : left.length > 0 ? 'right' : 'left';
  return { finish: [], mode: finishSide ? [...left, ...right] : [], finishSide };
}

const erase = (picture: Picture, centre: Point, radius: number) => fillDisc(picture, centre, radius, 0);

/** Then the segments paint the same floor, and no picture need be kept. */
function holdsOnlyRoute(covers: Picture, { points }: Route, width: number): boolean {
  const rest = { ...covers, pixels: covers.pixels.slice() };
  for (const point of evenly(points, width / 4)) erase(rest, point, ROUTE_REACH_WIDTHS * width + 1);
  return !rest.pixels.some((cover) => cover > MID_GREY / 2);
}

function stored(origin: FloorSpec, covers: Picture, factor = 1): FloorSpec {
  const picture = resized(covers, factor);
  for (const [greys, bare] of FLATTENINGS) {
    const png = packPicture(
      mapped(
        picture,
        (cover) => (255 * Math.round(greys * clamp((cover / 255 - bare) / (1 - 2 * bare), 0, 1))) / greys,
      ),
    );
    if (png.length <= MOST_STORED_CHARACTERS) return { ...origin, mmPerPixel: origin.mmPerPixel / factor, png };
  }
  return stored(origin, covers, factor * SHRINK);
}
