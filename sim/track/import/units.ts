import { InputError } from '../../input-error.js';
import { quantile, wrapSigned } from '../../numbers.js';
import { directionTo, distanceBetween, FULL_TURN, type Point } from '../geometry.js';
import { METRES_PER_UNIT, type LengthUnit } from './drawing.js';
import { coarsened, polylineLength } from './polyline.js';

/** What real courses are like. Only inference relies on these; a track with a stated unit may lie outside them. */
const PLAUSIBLE_LENGTH_M = [1.5, 66];
const PLAUSIBLE_RADIUS_M = 0.04;
/** A few corners or glitches are tighter than any true bend. */
const GLITCH_SHARE = 0.1;

/** The one unit that makes these points a plausible course. */
export function inferUnit(points: readonly Point[]): LengthUnit {
  const coarse = coarsened(points);
  const length = polylineLength(coarse);
  const units = Object.keys(METRES_PER_UNIT) as LengthUnit[];
  let plausible = units.filter((unit) => {
    const metres = length * METRES_PER_UNIT[unit];
    return metres >= PLAUSIBLE_LENGTH_M[0] && metres <= PLAUSIBLE_LENGTH_M[1];
  });
  if (plausible.length > 1) {
    const radius = tightRadius(coarse);
    plausible = plausible.filter((unit) => radius * METRES_PER_UNIT[unit] >= PLAUSIBLE_RADIUS_M);
  }
  if (plausible.length === 1) return plausible[0];
  const readings = units.map((unit) => `${Number((length * METRES_PER_UNIT[unit]).toPrecision(3))} m long in ${unit}`);
  throw new InputError(`the unit is not certain: the line is ${readings.join(', ')}. Add --unit mm, cm or m.`);
}

/** The radius of the tightest bends. */
function tightRadius(points: readonly Point[]): number {
  const radii = points.slice(2).map((next, index) => {
    const [previous, point] = [points[index], points[index + 1]];
    const turn = wrapSigned(directionTo(point, next) - directionTo(previous, point), FULL_TURN);
    return distanceBetween(previous, next) / 2 / Math.abs(turn);
  });
  return quantile(radii, GLITCH_SHARE);
}
