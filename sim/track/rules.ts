/** The Robotrace course rules of the New Technology Foundation. */
import { inMm, MM_PER_M, RADIANS_PER_DEGREE, round, wrap } from '../numbers.js';
import { findCrossings, type Crossing } from './crossings.js';
import { mergeSegments, type Segment } from './geometry.js';
import { GOAL_BEFORE_START_M, ROBOTRACE_LINE_WIDTH_MM, type TrackSpec } from './spec.js';
import { LEAST_CORNER_RAD, type Track } from './track.js';

export interface Violation {
  rule:
    | 'length'
    | 'line'
    | 'radius'
    | 'curvature-spacing'
    | 'crossing-angle'
    | 'crossing-straight'
    | 'goal'
    | 'start-straight';
  distanceM: number;
  xM: number;
  yM: number;
  message: string;
}

export interface TrackCheck {
  name: string;
  lengthM: number;
  /** 0 with a corner, and null with no bend at all. */
  minRadiusMm: number | null;
  crossings: number;
  lineWidthMm: number;
  lineColor: TrackSpec['lineColor'];
  gaps: number;
  closed: boolean;
  violations: Violation[];
}

const LONGEST_M = 60;
const LEAST_RADIUS_M = 0.1;
const LEAST_STRETCH_M = 0.1;
const CROSSING_STRAIGHT_M = 0.1;
const START_STRAIGHT_M = 0.1;
const CROSSING_SKEW_DEG = 5;
/** A course built exactly to a limit must not fail on the rounding in its file. */
const TOLERANCE_M = 0.001;

/** The stretches of constant curvature. One that runs through the start mark comes last, and whole. */
export function curvatureStretches(track: Track): (Segment & { from: number })[] {
  let from = 0;
  const stretches = mergeSegments(
    track.segments.filter(({ corner }) => corner === undefined || Math.abs(corner) > LEAST_CORNER_RAD),
  ).map((segment) => ({
    ...segment,
    from: (from += segment.length) - segment.length,
  }));
  const [first, last] = [stretches[0], stretches[stretches.length - 1]];
  if (
    first === last ||
    track.isOpen ||
    first.length * last.length === 0 ||
    Math.abs(first.curvature - last.curvature) > 0.01 * Math.abs(first.curvature)
  )
    return stretches;
  last.length += first.length;
  return stretches.slice(1);
}

export function checkTrack(track: Track): TrackCheck {
  const { spec } = track;
  const violations: Violation[] = [];
  const breach = (rule: Violation['rule'], at: number, message: string) => {
    const { x, y } = track.poseAt(at);
    violations.push({ rule, distanceM: round(at, 3), xM: round(x, 3), yM: round(y, 3), message });
  };

  if (track.length > LONGEST_M + TOLERANCE_M)
    breach('length', LONGEST_M, `The course is ${track.length.toFixed(1)} m long; the most is ${LONGEST_M} m.`);
  if (spec.lineWidthMm !== ROBOTRACE_LINE_WIDTH_MM || spec.lineColor !== 'white') {
    breach(
      'line',
      0,
      `The line is ${spec.lineColor} and ${spec.lineWidthMm} mm wide; it must be white and ${ROBOTRACE_LINE_WIDTH_MM} mm.`,
    );
  }
  if (track.isOpen) breach('line', track.length, 'The line is open; it must be a circuit.');
  for (const gap of track.gaps) breach('line', gap.from, `The line has a ${inMm(gap.to - gap.from)} gap.`);
  const goalToStart = track.length - track.lapEnd;
  if (!track.isOpen && goalToStart > 0 && Math.abs(goalToStart - GOAL_BEFORE_START_M) > 10 * TOLERANCE_M) {
    breach(
      'goal',
      track.lapEnd,
      `The goal is ${inMm(goalToStart)} before the start; it must be ${inMm(GOAL_BEFORE_START_M)}.`,
    );
  }

  const stretches = curvatureStretches(track);
  for (const { from, length, curvature, corner } of stretches) {
    if (corner) {
      breach(
        'radius',
        from,
        `The line has a ${Math.round(Math.abs(corner) / RADIANS_PER_DEGREE)}° corner; the least radius is ${inMm(LEAST_RADIUS_M)}.`,
      );
      continue;
    }
    const radius = 1 / Math.abs(curvature);
    if (radius < LEAST_RADIUS_M - TOLERANCE_M)
      breach('radius', from, `A bend has a radius of ${inMm(radius)}; the least is ${inMm(LEAST_RADIUS_M)}.`);
    if (length < LEAST_STRETCH_M - TOLERANCE_M) {
      breach(
        'curvature-spacing',
        from,
        `Curvature changes again after ${inMm(length)}; it must hold for more than ${inMm(LEAST_STRETCH_M)}.`,
      );
    }
  }

  const straightAround = (at: number) => {
    const stretch = stretches.find(({ from, length }) => wrap(at - from, track.length) <= length);
    if (stretch?.curvature !== 0) return 0;
    const into = wrap(at - stretch.from, track.length);
    return Math.min(into, stretch.length - into);
  };
  for (const { kind, at } of track.marks) {
    if (kind !== 'mode' && straightAround(at) < START_STRAIGHT_M - TOLERANCE_M)
      breach(
        'start-straight',
        at,
        `The ${kind} has ${inMm(straightAround(at))} of straight beside it; start and goal need ${inMm(START_STRAIGHT_M)} on each side.`,
      );
  }
  const crossings: Crossing[] = findCrossings(track);
  for (const { at, angleDeg } of crossings) {
    if (angleDeg < 90 - CROSSING_SKEW_DEG - 0.1) {
      breach(
        'crossing-angle',
        at[0],
        `Lines cross at ${Math.round(angleDeg)}°; they must cross at 90 ± ${CROSSING_SKEW_DEG}°.`,
      );
    }
    for (const pass of at.filter((distance) => straightAround(distance) < CROSSING_STRAIGHT_M - TOLERANCE_M)) {
      breach(
        'crossing-straight',
        pass,
        `A crossing has ${inMm(straightAround(pass))} of straight beside it; it needs ${inMm(CROSSING_STRAIGHT_M)}.`,
      );
    }
  }

  const sharpest = Math.max(...stretches.map(({ curvature, corner }) => (corner ? Infinity : Math.abs(curvature))));
  return {
    name: spec.name,
    lengthM: round(track.length, 3),
    minRadiusMm: sharpest === 0 ? null : round(MM_PER_M / sharpest, 1),
    crossings: crossings.length,
    lineWidthMm: spec.lineWidthMm,
    lineColor: spec.lineColor,
    gaps: track.gaps.length,
    closed: !track.isOpen,
    violations: violations.sort((first, second) => first.distanceM - second.distanceM),
  };
}
