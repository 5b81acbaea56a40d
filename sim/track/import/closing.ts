import { InputError } from '../../input-error.js';
import { inMm, RADIANS_PER_DEGREE, wrapSigned } from '../../numbers.js';
import { directionTo, distanceBetween, FULL_TURN, type Point } from '../geometry.js';
import { pointBetween, polylineLength, sharesAlong } from './polyline.js';

export interface Closed {
  /** The last point is the first again. */
  loop: Point[];
  notes: string[];
}

const ALREADY_CLOSED_M = 0.002;
/** Recordings end up to about 0.55 m from where they began, but a short course cannot drift by much of its length. */
const MOST_DRIFT_M = 0.7;
const MOST_DRIFT_SHARE = 0.12;
const LONGEST_OPENING_M = 2.5;
const MOST_HEADING_DRIFT_RAD = 0.5;
const IN_LINE_RAD = 0.03;
const END_SPAN_M = 0.1;

/** Joins the end of a line to its start: by the missing straight, by spreading a recording's drift, or by both. */
export function closeLine(points: Point[], isNoisy: boolean): Closed {
  const [start, end] = [points[0], points[points.length - 1]];
  const gap = distanceBetween(start, end);
  if (gap < ALREADY_CLOSED_M) return { loop: points.with(-1, start), notes: [] };

  const [firstChord, lastChord] = [distanceBetween(start, points[1]), distanceBetween(points[points.length - 2], end)];
  if (!isNoisy && gap < 1.5 * Math.max(firstChord, lastChord) && isAhead(points[points.length - 2], end, start)) {
    return { loop: [...points, start], notes: ['Joined the last point to the first.'] };
  }

  const span = isNoisy ? END_SPAN_M : 0;
  const startHeading = leavingHeading(points, span);
  const headingDrift = wrapSigned(leavingHeading(points.toReversed(), span) + Math.PI - startHeading, FULL_TURN);
  const aim = wrapSigned(directionTo(end, start) - startHeading, FULL_TURN);
  const straightNote = (length: number) => `Closed the opening between goal and start with a ${inMm(length)} straight.`;
  const isInLine = Math.abs(aim) < IN_LINE_RAD && Math.abs(headingDrift) < IN_LINE_RAD;
  if (isInLine && gap < LONGEST_OPENING_M && (!isNoisy || gap > MOST_DRIFT_M)) {
    return { loop: [...points, ...straightBetween(end, start)], notes: [straightNote(gap)] };
  }

  const mostDrift = Math.min(MOST_DRIFT_M, MOST_DRIFT_SHARE * polylineLength(points));
  const opening = gap > mostDrift ? gap * Math.cos(aim) : 0;
  const isOpenWithDrift = opening > 0 && opening < LONGEST_OPENING_M && Math.abs(gap * Math.sin(aim)) < mostDrift;
  if (gap > mostDrift && !(isOpenWithDrift && Math.abs(headingDrift) < MOST_HEADING_DRIFT_RAD)) {
    throw new InputError(
      `the line is not a circuit: it ends ${inMm(gap)} from its start, and not on the straight that leads there.`,
    );
  }
  const turn = Math.abs(headingDrift) < MOST_HEADING_DRIFT_RAD ? headingDrift : 0;
  const target = { x: start.x - opening * Math.cos(startHeading), y: start.y - opening * Math.sin(startHeading) };
  const loop = pullEndTo(unbend(points, turn), target);
  const drift = `${inMm(distanceBetween(end, target))} and ${(Math.abs(turn) / RADIANS_PER_DEGREE).toFixed(1)}°`;
  const notes = [`Spread ${drift} of drift along the course.`];
  if (opening === 0) return { loop, notes };
  return { loop: [...loop, ...straightBetween(target, start)], notes: [...notes, straightNote(opening)] };
}

function isAhead(from: Point, to: Point, point: Point): boolean {
  return (
    (to.x - from.x) * (point.x - to.x) + (to.y - from.y) * (point.y - to.y) > 0 ||
    distanceBetween(from, to) > END_SPAN_M
  );
}

function leavingHeading(points: Point[], span: number): number {
  return directionTo(points[0], points.find((point) => distanceBetween(points[0], point) > span) ?? points[1]);
}

function straightBetween(from: Point, to: Point): Point[] {
  const steps = Math.ceil(distanceBetween(from, to) / 0.01);
  return Array.from({ length: steps }, (_, step) => pointBetween(from, to, (step + 1) / steps));
}

/** Takes out a heading error that grew evenly with distance, as a gyro's or a wheel's does. */
function unbend(points: Point[], turn: number): Point[] {
  const shares = sharesAlong(points);
  let { x, y } = points[0];
  return points.map((point, index) => {
    const from = points[Math.max(0, index - 1)];
    const heading = directionTo(from, point) - turn * shares[index];
    const step = distanceBetween(from, point);
    return { x: (x += step * Math.cos(heading)), y: (y += step * Math.sin(heading)) };
  });
}

function pullEndTo(points: Point[], target: Point): Point[] {
  const end = points[points.length - 1];
  return sharesAlong(points).map((share, index) => ({
    x: points[index].x + (target.x - end.x) * share,
    y: points[index].y + (target.y - end.y) * share,
  }));
}
