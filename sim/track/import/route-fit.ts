/** From a line of points to segments, with where those lie among the points. */
import { InputError } from '../../input-error.js';
import { mean, quantile, sum } from '../../numbers.js';
import { Follower } from '../follower.js';
import {
  closeLoop,
  closureError,
  distanceBetween,
  offsetPoint,
  ORIGIN,
  seenFrom,
  segmentToSpec,
  startingAt,
  totalLength,
  type Point,
  type Pose,
  type Segment,
} from '../geometry.js';
import { MOST_SEGMENTS, ROBOTRACE_LINE_WIDTH_MM } from '../spec.js';
import { checkTrackLength, Track } from '../track.js';
import { fitAnchored } from './anchored-fit.js';
import { fitArcs } from './arc-fit.js';
import {
  fillLongChords,
  FINEST_STEP_M,
  pointBetween,
  polylineLength,
  sharesAlong,
  thin,
  turnsAlong,
} from './polyline.js';
import type { Smoothed } from './smoothing.js';

export interface Fitted {
  segments: Segment[];
  /** In the points' own frame. */
  start: Pose;
  deviation: number;
}

const SHARP_RAD = 0.45;
/** A line that doubles back like this has a stray point in it, or its points out of order. */
const SPIKE_RAD = 2.8;
const EXACT_TOLERANCE_M = 0.0003;
/** Between points this far apart, the curve is a guess however it is fitted. */
const SPARSE_M = 0.1;
const WORST_SPARSE_FIT_M = 0.02;
const WORST_FIT_M = 0.1;
/** A list is sparse on its straights, so its spacing is that of its denser part. */
const DENSE_QUANTILE = 0.25;

export function layOut(segments: Segment[], isClosed: boolean): Track {
  if (segments.length > MOST_SEGMENTS)
    throw new InputError(
      `the line zigzags into more than the limit of ${MOST_SEGMENTS} segments. Check the order of its points.`,
    );
  return new Track({
    name: '',
    lineWidthMm: ROBOTRACE_LINE_WIDTH_MM,
    lineColor: 'white',
    segments: segments.map(segmentToSpec),
    open: !isClosed,
    modeMarksMm: [],
    gaps: [],
  });
}

/** `tolerance` is for a route that must stay on its picture. */
export function fitRoute(
  line: Point[],
  isClosed: boolean,
  noise: Omit<Smoothed, 'points'>,
  tolerance?: number,
): Fitted {
  const points = fillLongChords(thin(line, FINEST_STEP_M), isClosed);
  checkTrackLength(polylineLength(points));
  const spacing = quantile(
    line.slice(1).map((to, index) => distanceBetween(line[index], to)),
    DENSE_QUANTILE,
  );
  const sharpest = turnsAlong(points, isClosed).reduce((most, turn) => Math.max(most, Math.abs(turn)), 0);
  const isRecorded = tolerance === undefined && noise.noise > 0;
  const hasSpike = tolerance === undefined && sharpest > SPIKE_RAD;
  if (isClosed && (sharpest < SHARP_RAD || isRecorded || hasSpike)) {
    const smooth = fitSmoothLoop(points, noise, spacing);
    if (
      smooth.deviation <
      (tolerance === undefined ? (spacing > SPARSE_M ? WORST_SPARSE_FIT_M : WORST_FIT_M) : 2 * tolerance)
    )
      return smooth;
  }
  if (hasSpike || (isRecorded && isClosed))
    throw new InputError('no smooth line follows these points. Check their order, and for stray ones.');
  const allowed = tolerance ?? EXACT_TOLERANCE_M + 2 * noise.noise;
  return { ...fitAnchored(points, isClosed, allowed), deviation: allowed };
}

function fitSmoothLoop(loop: Point[], noise: Omit<Smoothed, 'points'>, spacing: number): Fitted {
  // Fitting from the middle of a chord means that the two ends meet without a corner.
  const middle = pointBetween(loop[0], loop[1], 0.5);
  const points = [middle, ...loop.slice(1), middle];
  const segments = closeLoop(fitArcs(points, noise, spacing));
  const { x, y, heading } = closureError(segments);
  if (!(Math.hypot(x, y, heading) < FINEST_STEP_M)) return { segments, start: ORIGIN, deviation: Infinity };
  const track = layOut(segments, true);
  const { origin, deviation } = layOver(track, points);
  const drawnStart = totalLength(segments) - distanceBetween(loop[0], middle);
  return { segments: startingAt(segments, drawnStart), start: placed(origin, track.poseAt(drawnStart)), deviation };
}

/** A pose of a track, in the frame in which that track's origin is given. */
export function placed(origin: Pose, pose: Pose): Pose {
  return { ...offsetPoint(origin, pose.x, pose.y), heading: origin.heading + pose.heading };
}

/** Lays the track on the points as well as it can be, and finds the furthest that one then lies from it. */
function layOver(track: Track, points: Point[]): { origin: Pose; deviation: number } {
  const twins = sharesAlong(points).map((share) => track.poseAt(share * track.length));
  const [centre, twinCentre] = [points, twins].map((set) => ({
    x: mean(set.map(({ x }) => x)),
    y: mean(set.map(({ y }) => y)),
  }));
  const centred = points.map(({ x, y }) => ({ x: x - centre.x, y: y - centre.y }));
  const heading = Math.atan2(
    sum(centred.map(({ x, y }, index) => x * twins[index].y - y * twins[index].x)),
    sum(centred.map(({ x, y }, index) => x * twins[index].x + y * twins[index].y)),
  );
  const frame = { ...twinCentre, heading };
  const follower = new Follower(track, 0);
  let worst = 0;
  for (const { x, y } of centred) {
    follower.follow(offsetPoint(frame, x, y));
    worst = Math.max(worst, Math.abs(follower.offset));
  }
  const origin = seenFrom(frame, ORIGIN);
  return { origin: { x: centre.x + origin.x, y: centre.y + origin.y, heading: -heading }, deviation: worst };
}
