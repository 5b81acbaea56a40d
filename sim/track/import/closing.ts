import { inMm, RADIANS_PER_DEGREE, wrapSigned } from '../../numbers.js';
import { directionTo, distanceBetween, FULL_TURN, seenFrom, type Point } from '../geometry.js';
import { pointBetween, polylineLength, sharesAlong } from './polyline.js';

export interface Closed {
  /** The last point is the first again; null if the line is not a circuit. */
  loop: Point[] | null;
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
/** An end that misses the start by less than this to the side, for each metre short or past, is not merely drift. */
const MOST_SKEW = 0.7;
/** A recording that passes its start sooner than this share of the way is only wandering there. */
const LEAST_LAP_SHARE = 0.25;
/** A second pass is compared with the first at these shares of it, and may differ by this much, and this share of the way. */
const [PROBES, REPEAT_SLACK_M, REPEAT_DRIFT] = [[0.25, 0.5, 0.75, 1], 0.04, 0.08];
/** A list that leaves out its last point ends about one chord short. */
const LEFT_OUT_CHORDS = 1.5;
const BRIDGE_STEP_M = 0.01;

/** Joins the end of a line to its start: an overlap is trimmed, an opening gets its straight, and any drift is spread. */
export function closeLine(given: Point[], isNoisy: boolean): Closed {
  const points = withoutOverlap(given, isNoisy);
  const { loop, notes } = joinEnds(points, isNoisy);
  const overlap = polylineLength(given) - polylineLength(points);
  return {
    loop,
    notes: [...(points === given ? [] : [`Trimmed ${inMm(overlap)} that ran on past the start.`]), ...notes],
  };
}

const mostDriftOf = (points: Point[]) => Math.min(MOST_DRIFT_M, MOST_DRIFT_SHARE * polylineLength(points));

/** Cuts the line where it first passes its start again, if what follows is the way that it began. */
function withoutOverlap(points: Point[], isNoisy: boolean): Point[] {
  const start = { ...points[0], heading: leavingHeading(points, isNoisy ? END_SPAN_M : 0) };
  const [length, shares, mostDrift] = [polylineLength(points), sharesAlong(points), mostDriftOf(points)];
  const seen = points.map((point) => seenFrom(start, point));
  for (let index = 1; index < points.length; index++) {
    if (shares[index] < LEAST_LAP_SHARE || !(seen[index - 1].x < 0 && seen[index].x >= 0)) continue;
    const overlap = (1 - shares[index]) * length;
    const passing = pointBetween(
      points[index - 1],
      points[index],
      seen[index - 1].x / (seen[index - 1].x - seen[index].x),
    );
    if (overlap < END_SPAN_M / 4 || distanceBetween(passing, start) > Math.min(mostDrift, MOST_SKEW * overlap))
      continue;
    const repeatsTheStart = PROBES.every((part) => {
      const distance = part * Math.min(overlap, length - overlap);
      const [first, again] = [0, shares[index]].map(
        (from) => points.at(shares.findIndex((share) => share >= from + distance / length)) ?? start,
      );
      return (
        Math.hypot(again.x - passing.x - first.x + start.x, again.y - passing.y - first.y + start.y) <
        REPEAT_SLACK_M + REPEAT_DRIFT * distance
      );
    });
    if (repeatsTheStart) return [...points.slice(0, index), passing];
  }
  return points;
}

/** Whether an exact line ends pointing at its start, as a course drawn from start to goal does. */
export function endsInLine(points: Point[]): boolean {
  const startHeading = leavingHeading(points, 0);
  const [start, end] = [points[0], points[points.length - 1]];
  const headings = [directionTo(end, start), leavingHeading(points.toReversed(), 0) + Math.PI];
  return (
    distanceBetween(start, end) < LONGEST_OPENING_M &&
    headings.every((heading) => Math.abs(wrapSigned(heading - startHeading, FULL_TURN)) < IN_LINE_RAD)
  );
}

function joinEnds(points: Point[], isNoisy: boolean): Closed {
  const [start, end] = [points[0], points[points.length - 1]];
  const gap = distanceBetween(start, end);
  if (gap < ALREADY_CLOSED_M) return { loop: points.with(-1, start), notes: [] };

  const [firstChord, lastChord] = [distanceBetween(start, points[1]), distanceBetween(points[points.length - 2], end)];
  if (
    !isNoisy &&
    gap < LEFT_OUT_CHORDS * Math.max(firstChord, lastChord) &&
    isAhead(points[points.length - 2], end, start)
  ) {
    return { loop: [...points, start], notes: ['Joined the last point to the first.'] };
  }

  const span = isNoisy ? END_SPAN_M : 0;
  const startHeading = leavingHeading(points, span);
  const headingDrift = wrapSigned(leavingHeading(points.toReversed(), span) + Math.PI - startHeading, FULL_TURN);
  const aim = wrapSigned(directionTo(end, start) - startHeading, FULL_TURN);
  const straightNote = (length: number) => `Closed the opening between goal and start with a ${inMm(length)} straight.`;
  if (!isNoisy && endsInLine(points))
    return { loop: [...points, ...straightBetween(end, start)], notes: [straightNote(gap)] };

  const mostDrift = mostDriftOf(points);
  const isAligned = Math.abs(headingDrift) < MOST_HEADING_DRIFT_RAD;
  const [short, aside] = [gap * Math.cos(aim), Math.abs(gap * Math.sin(aim))];
  const stopsShort =
    isAligned &&
    short > 0 &&
    short < LONGEST_OPENING_M &&
    aside < mostDrift &&
    (gap > mostDrift || aside < MOST_SKEW * short);
  if (!stopsShort && (gap > mostDrift || !(isAligned || isNoisy))) return { loop: null, notes: [] };
  const opening = stopsShort ? short : 0;
  const turn = isAligned ? headingDrift : 0;
  const target = { x: start.x - opening * Math.cos(startHeading), y: start.y - opening * Math.sin(startHeading) };
  const loop = pullEndTo(unbend(points, turn), target);
  const drift = `${inMm(distanceBetween(end, target))} and ${(Math.abs(turn) / RADIANS_PER_DEGREE).toFixed(1)}°`;
  const notes = [`Spread ${drift} of drift along the course.`];
  if (opening === 0) return { loop, notes };
  return { loop: [...loop, ...straightBetween(target, start)], notes: [straightNote(opening), ...notes] };
}

function isAhead(from: Point, to: Point, point: Point): boolean {
  return (
    (to.x - from.x) * (point.x - to.x) + (to.y - from.y) * (point.y - to.y) > 0 ||
    distanceBetween(from, to) > END_SPAN_M
  );
}

/** In a bend a chord points inside the line, by an angle that grows with its length. Two chords give that away. */
function leavingHeading(points: Point[], span: number): number {
  const [near, far] = [span / 2, span].map((reach) =>
    directionTo(points[0], points.find((point) => distanceBetween(points[0], point) > reach) ?? points[1]),
  );
  return near - wrapSigned(far - near, FULL_TURN);
}

function straightBetween(from: Point, to: Point): Point[] {
  const steps = Math.ceil(distanceBetween(from, to) / BRIDGE_STEP_M);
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
