/** What the track has at the place where a robot left it, judged from the route and from the paint itself. */
import { inMm, RADIANS_PER_DEGREE, range, wrapSigned } from '../numbers.js';
import { FULL_TURN, offsetPoint } from '../track/geometry.js';
import { SpotRow } from '../track/spots.js';
import type { Surface } from '../track/surface.js';
import type { Diagnosis } from './result.js';

const STEP_M = 0.004;
/** A robot that is thrown by something loses the line within this distance after it, or just before, if it turns there. */
const [BEHIND_M, AHEAD_M] = [0.1, 0.03];
/** A corner turns this much within this distance, which is under half the tightest radius of any contest. */
const [CORNER_DEG, CORNER_M] = [40, 0.024];
/** The floor is looked at this far beyond each edge of the line, which is short of any mark. */
const FLANK_M = 0.012;
const SPOTS_PER_METRE = 250;
/** Further than this along an inverted stretch or a gap there is no need to look. */
const LONGEST_M = 2;

type Paint = 'line' | 'gap' | 'inversion' | 'junction';

export function diagnosePlace(surface: Surface, progress: number): Diagnosis | null {
  const { track } = surface;
  const places = range(Math.round((BEHIND_M + AHEAD_M) / STEP_M))
    .map((step) => progress - BEHIND_M + step * STEP_M)
    .filter((at) => at > track.standAt && !(track.isOpen && at > track.lapEnd));
  const paints = places.map((at) => paintAt(surface, at));
  const lengthOf = (paint: Paint) => {
    const from = places[paints.indexOf(paint)];
    const stepsAlike = (direction: number) =>
      range(LONGEST_M / STEP_M).findIndex((step) => paintAt(surface, from + direction * step * STEP_M) !== paint);
    const [back, on] = [stepsAlike(-1), stepsAlike(1)];
    const written = track.gaps.find(
      (gap) => track.withinLap(from) >= gap.from - STEP_M && track.withinLap(from) <= gap.to + STEP_M,
    );
    return written
      ? inMm(written.to - written.from)
      : back < 0 || on < 0
        ? `over ${LONGEST_M} m`
        : inMm((back + on - 1) * STEP_M);
  };

  if (paints.includes('inversion'))
    return {
      cause: 'inversion',
      reason: 'Inversion: the line and the floor change colours here, and the robot did not follow that.',
    };
  if (paints.includes('gap'))
    return { cause: 'gap', reason: `A ${lengthOf('gap')} gap in the line, which the robot did not get across.` };

  const turnDeg = (at: number, reach: number) =>
    Math.abs(wrapSigned(track.poseAt(at + reach).heading - track.poseAt(at - reach).heading, FULL_TURN)) /
    RADIANS_PER_DEGREE;
  const corner = places.filter((at) => turnDeg(at, CORNER_M / 2) >= CORNER_DEG);
  if (corner.length > 0) {
    const degrees = Math.round(Math.max(...corner.map((at) => turnDeg(at, CORNER_M))));
    return { cause: 'corner', reason: `A ${degrees}° corner, which the robot did not get round.` };
  }
  if (!paints.includes('junction')) return null;
  return {
    cause: 'junction',
    reason: 'A junction: the robot turned or stopped at a crossing or a branch, where its route goes on.',
  };
}

function paintAt(surface: Surface, at: number): Paint {
  const pose = surface.track.poseAt(at);
  const flank = surface.track.lineWidth / 2 + FLANK_M;
  const [left, middle, right] = [flank, 0, -flank].map((aside) => {
    const spot = Object.assign(new SpotRow(1, SPOTS_PER_METRE), offsetPoint(pose, 0, aside));
    surface.measure(spot);
    return spot.covers[0] > 0.5;
  });
  if (middle) return left || right ? 'junction' : 'line';
  return left && right ? 'inversion' : left || right ? 'line' : 'gap';
}
