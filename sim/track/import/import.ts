import { InputError } from '../../input-error.js';
import { mean, MM_PER_M, plural, quantile, round, sum } from '../../numbers.js';
import { Follower } from '../follower.js';
import {
  closeLoop,
  distanceBetween,
  segmentToSpec,
  startingAt,
  totalLength,
  offsetPoint,
  type Point,
  type Segment,
} from '../geometry.js';
import { MOST_SEGMENTS, ROBOTRACE_LINE_WIDTH_MM, type TrackSpec } from '../spec.js';
import { checkTrackLength, Track } from '../track.js';
import { fitArcs } from './arc-fit.js';
import { closeLine } from './closing.js';
import { METRES_PER_UNIT, type Drawing, type LengthUnit } from './drawing.js';
import { fillLongChords, pointBetween, polylineLength, sharesAlong, thin } from './polyline.js';
import { smooth } from './smoothing.js';
import { inferUnit } from './units.js';

export interface Imported {
  spec: TrackSpec;
  /** What was done to the file's line, in order. */
  notes: string[];
}

/** The straight that a start needs behind it for the robot to stand on, and ahead of it for the mark to be seen. */
const RUN_UP_M = 0.35;
const RUN_OUT_M = 0.08;
const WORST_FIT_M = 0.1;

/** Turns a drawing into a closed track of straights and arcs, with one start mark. */
export function importDrawing(drawing: Drawing, name: string, unit?: LengthUnit): Imported {
  const notes = [...drawing.notes];
  const raw = inMetres(drawing, notes, unit);
  const smoothed = drawing.isExact ? { points: raw, noise: 0, headingNoise: 0 } : smooth(raw);
  if (smoothed.noise > 0) notes.push(`Smoothed about ${round(smoothed.noise * MM_PER_M, 1)} mm of noise.`);
  const line = thin(smoothed.points);
  if (line.length < 3) throw new InputError('the points do not make a line.');
  const closed = closeLine(line, smoothed.noise > 0);
  notes.push(...closed.notes);
  const loop = fillLongChords(thin(closed.loop, 0.001));
  checkTrackLength(polylineLength(loop));

  // Fitting from the middle of a chord means that the two ends meet without a corner.
  const middle = pointBetween(loop[0], loop[1], 0.5);
  const points = [middle, ...loop.slice(1), middle];
  const spacing = quantile(
    line.slice(1).map((to, index) => distanceBetween(line[index], to)),
    0.25,
  );
  const fitted = fitArcs(points, smoothed, spacing);
  if (fitted.length > MOST_SEGMENTS)
    throw new InputError('the points zigzag too much to be a track. Check their order.');
  const segments = closeLoop(fitted);
  const specOf = (chain: Segment[]): TrackSpec => ({
    name,
    lineWidthMm: drawing.lineWidthMm ?? ROBOTRACE_LINE_WIDTH_MM,
    lineColor: 'white',
    segments: chain.map(segmentToSpec),
    modeMarksMm: [],
    gaps: [],
  });
  const deviation = worstDeviation(new Track(specOf(segments)), points);
  if (!(deviation < WORST_FIT_M))
    throw new InputError('no smooth line follows these points. Check their order, and for stray ones.');

  const asDrawn = startingAt(segments, totalLength(segments) - distanceBetween(loop[0], middle));
  const spec = specOf(withStartOnStraight(asDrawn, notes));
  notes.push(
    `Fitted ${plural(spec.segments.length, 'segment')}, within ${round(deviation * MM_PER_M, 1)} mm of the line.`,
  );
  return { spec, notes };
}

function inMetres({ points, metresPerUnit, isExact }: Drawing, notes: string[], unit?: LengthUnit): Point[] {
  if (points.length < 3) throw new InputError(`a track needs at least 3 points, and this has ${points.length}.`);
  if (polylineLength(points) === 0) throw new InputError('every point is in the same place.');
  let scale = unit && !isExact ? METRES_PER_UNIT[unit] : metresPerUnit;
  if (scale === null) {
    const inferred = inferUnit(points);
    notes.push(`Took the unit to be ${inferred}, the only one that gives a plausible course.`);
    scale = METRES_PER_UNIT[inferred];
  }
  const scaled = points.map(({ x, y }) => ({ x: (x - points[0].x) * scale, y: (y - points[0].y) * scale }));
  checkTrackLength(polylineLength(thin(scaled, 0.03)));
  return scaled;
}

/** The furthest that a point lies from the track, once the two are laid on each other as well as they can be. */
function worstDeviation(track: Track, points: Point[]): number {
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
  return worst;
}

function withStartOnStraight(segments: Segment[], notes: string[]): Segment[] {
  const isGentle = (chain: Segment[], reach: number) => {
    let turn = 0;
    for (const { length, curvature } of chain) {
      turn += Math.abs(curvature) * Math.min(length, reach);
      if ((reach -= length) <= 0) break;
    }
    return turn < 0.15;
  };
  if (isGentle(segments, RUN_OUT_M) && isGentle(segments.toReversed(), RUN_UP_M)) return segments;
  const straights = segments.filter(({ length, curvature }) => curvature === 0 && length > RUN_UP_M + RUN_OUT_M);
  if (straights.length === 0) return segments;
  // Of equal straights the first is taken, whatever rounding makes of their lengths.
  const longest = straights.reduce((best, straight) => (straight.length > best.length + 0.005 ? straight : best));
  const distance = totalLength(segments.slice(0, segments.indexOf(longest))) + Math.max(RUN_UP_M, longest.length / 2);
  notes.push(
    `Moved the start ${distance.toFixed(2)} m on, into the longest straight: the line began in or just after a bend.`,
  );
  return startingAt(segments, distance);
}
