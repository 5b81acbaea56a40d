/** Robot figures typed with units, such as "0.57 kgf cm". mathjs is slow to load, so import this only when needed. */
import { create, createUnitDependencies, unitDependencies } from 'mathjs';
import { InputError, quoted } from '../input-error.js';
import { ROBOT_FIGURES, type RobotFigure } from './figures.js';

export function convertQuantities(json: object): object {
  const math = create({ createUnitDependencies, unitDependencies });
  math.createUnit({ rpm: '1 minute^-1', ozf: '0.27801385 N', gf: '0.001 kgf' });
  return Object.fromEntries(
    Object.entries(json).map(([key, value]: [string, unknown]) => {
      const unit = Object.hasOwn(ROBOT_FIGURES, key) ? ROBOT_FIGURES[key as RobotFigure][2] : undefined;
      if (typeof value !== 'string' || !unit) return [key, value];
      try {
        return [key, math.unit(value.replace(/[·⋅]/g, ' ').replace('Ω', 'ohm')).toNumber(unit)];
      } catch {
        const hint = key === 'motorStallTorqueNm' ? ' A datasheet\'s "kg·cm" is "kgf cm".' : '';
        throw new InputError(`${key}: ${quoted(value)} is not a quantity that converts to ${unit}.${hint}`);
      }
    }),
  );
}
