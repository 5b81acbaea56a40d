import { MM_PER_M, range, round, wrap, wrapSigned } from '../../numbers.js';
import { findCrossings } from '../crossings.js';
import { floorStartingAt } from '../floor.js';
import { distanceApart } from '../follower.js';
import { FULL_TURN, segmentToSpec, startingAt } from '../geometry.js';
import type { TrackSpec } from '../spec.js';
import { Track } from '../track.js';

/** The straight that a start needs behind it for the robot to stand on, and ahead of it for the mark to be seen. */
const RUN_UP_M = 0.35;
const RUN_OUT_M = 0.08;
const GENTLE_RAD = 0.15;
const STEP_M = 0.01;
/** A stretch counts as straight if it turns by less than this, and is this far from any crossing, as the rules ask. */
const [STRAIGHT_RAD, FROM_CROSSING_M] = [0.02, 0.1];

function isClear(track: Track, from: number, to: number, mostTurn: number): boolean {
  const { heading } = track.poseAt(from);
  return range(Math.ceil((to - from) / STEP_M) + 1).every((step) => {
    const at = track.withinLap(Math.min(to, from + step * STEP_M));
    return (
      Math.abs(wrapSigned(track.poseAt(at).heading - heading, FULL_TURN)) < mostTurn &&
      !track.gaps.some((gap) => at > gap.from && at < gap.to)
    );
  });
}

function canStartAt(track: Track, at: number): boolean {
  return isClear(track, at - RUN_UP_M, at, GENTLE_RAD) && isClear(track, at, at + RUN_OUT_M, GENTLE_RAD);
}

/** The middle of the longest unbroken straight that has no crossing; null if none is long enough. */
export function bestStart(track: Track): number | null {
  const steps = Math.floor(track.length / STEP_M);
  const crossings = findCrossings(track).flatMap(({ at }) => at);
  const isStraight = range(steps).map(
    (step) =>
      isClear(track, step * STEP_M, (step + 4) * STEP_M, STRAIGHT_RAD) &&
      crossings.every((at) => distanceApart(track, at, step * STEP_M) > FROM_CROSSING_M),
  );
  let best = { from: 0, count: 0 };
  for (let from = 0; from < steps; from++) {
    if (isStraight.at(from - 1)) continue;
    let count = 0;
    while (count < steps && isStraight[(from + count) % steps]) count++;
    // Of equal straights the first is taken, whatever rounding makes of their lengths.
    if (count > best.count + 2) best = { from, count };
  }
  const length = (best.count + 3) * STEP_M;
  return length > RUN_UP_M / 2
    ? wrap(best.from * STEP_M + Math.max(Math.min(RUN_UP_M, length - RUN_OUT_M), length / 2), track.length)
    : null;
}

/** The same circuit, with its start mark `distance` further on. */
export function startedAt(track: Track, distance: number): TrackSpec {
  const { spec } = track;
  const lengthMm = track.length * MM_PER_M;
  const moved = (atMm: number) => round(wrap(atMm - distance * MM_PER_M, lengthMm), 1);
  return {
    ...spec,
    segments: startingAt(track.segments, distance).map(segmentToSpec),
    goalMarkMm: spec.goalMarkMm === undefined ? undefined : moved(spec.goalMarkMm),
    modeMarksMm: spec.modeMarksMm.map(moved).sort((first, second) => first - second),
    gaps: spec.gaps
      .map(({ atMm, lengthMm: gapMm }) => ({
        atMm: moved(atMm),
        lengthMm: Math.min(gapMm, round(lengthMm - moved(atMm), 1)),
      }))
      .sort((first, second) => first.atMm - second.atMm),
    ...(spec.floor && { floor: floorStartingAt(spec.floor, track.poseAt(distance)) }),
  };
}

export function withStartOnStraight(spec: TrackSpec, notes: string[]): TrackSpec {
  const track = new Track(spec);
  const distance = track.isOpen || canStartAt(track, 0) ? null : bestStart(track);
  if (distance === null) return spec;
  notes.push(
    `Moved the start ${distance.toFixed(2)} m on, into the longest straight: the line began in or just after a bend or a gap.`,
  );
  return startedAt(track, distance);
}
