import { clamp } from '../../src/arithmetic.js';
import type { ConstantName, Constants } from '../../src/constants.js';
import { InputError, quoted } from '../input-error.js';
import type { Scenario } from '../run/scenario.js';
import { checkedValue, constantNamed, GAIN_FLAGS, isInteger, parseValue } from '../settings/values.js';

export interface Parameter {
  name: ConstantName;
  low: number;
  high: number;
}

const DEFAULT_RANGES: Partial<Record<ConstantName, [number, number]>> = {
  K_PROPORTIONAL_DEFAULT: [0.5, 20],
  K_INTEGRAL_DEFAULT: [0, 0.2],
  K_DERIVATIVE_DEFAULT: [10, 1500],
  FILTER_COEFFICIENT_DEFAULT: [0.1, 1],
  BASE_FAST: [40, 255],
  SPEED_FAST: [40, 255],
  SPEED_SLOW: [40, 255],
  TURN_SPEED: [20, 255],
  TURN_THRESHOLD: [20, 99],
  STRAIGHT_THRESHOLD: [2, 60],
  ACCELERATION_STEP: [1, 100],
  BRAKE_STEP: [1, 150],
  BOOST_DURATION: [0, 255],
  BOOST_INCREMENT: [0, 80],
};

/** The speed of precision mode matters only where marks switch it on. */
export function defaultParameters(scenarios: readonly Scenario[]): string[] {
  const hasModeMarks = scenarios.some(({ track }) => track.modeMarksMm.length > 0);
  return [
    'kp',
    'kd',
    'alpha',
    'BASE_FAST',
    'TURN_SPEED',
    'TURN_THRESHOLD',
    'STRAIGHT_THRESHOLD',
    ...(hasModeMarks ? ['SPEED_SLOW'] : []),
  ];
}

/** These decide how a run is set up or judged, not how the robot drives. */
const UNTUNABLE = /^(PIN_|FLASH_|DEBUG_|LOG_|LED_|SETUP_|CALIBRATION_|DEBOUNCE_|NUM_|FINISH_|LINE_)/;

/** `NAME` or `NAME=LOW:HIGH`, where the name is a constant's or `kp`, `ki`, `kd` or `alpha`. */
export function parseParameter(text: string): Parameter {
  const [, typed, limits] = /^([^=]*)(?:=(.*))?$/s.exec(text.trim()) ?? [];
  const name = Object.entries(GAIN_FLAGS).find(([flag]) => flag === typed.toLowerCase())?.[1] ?? constantNamed(typed);
  if (UNTUNABLE.test(name)) throw new InputError(`${name} is not something that can be tuned.`);
  const ends = limits?.split(/:|\.\./).map((end) => parseValue(name, end)) ?? DEFAULT_RANGES[name];
  if (!ends) throw new InputError(`${name} has no default range. Give one: ${name}=LOW:HIGH.`);
  if (ends.length !== 2 || !(ends[0] < ends[1]))
    throw new InputError(`${quoted(text)} needs a range from low to high: ${typed}=LOW:HIGH.`);
  return { name, low: ends[0], high: ends[1] };
}

/** A gain matters by ratio, so a wide range of one is searched on a logarithmic scale. */
function isLogarithmic({ name, low, high }: Parameter): boolean {
  return !isInteger(name) && low > 0 && high > 10 * low;
}

/** Values are rounded to what a person would type, so that the saved config is exactly what was run. */
export function valueAt(parameter: Parameter, share: number): number {
  const { name, low, high } = parameter;
  const exact = isLogarithmic(parameter) ? low * (high / low) ** share : low + (high - low) * share;
  const rounded = isInteger(name) ? Math.round(exact) : Number(exact.toPrecision(3));
  return checkedValue(name, clamp(rounded, low, high) + 0);
}

export function shareOf(parameter: Parameter, value: number): number {
  const { low, high } = parameter;
  const inside = clamp(value, low, high);
  return isLogarithmic(parameter) ? Math.log(inside / low) / Math.log(high / low) : (inside - low) / (high - low);
}

/** Each must stay below the next by the given gap. The other way round, one of the two is simply never used. */
const ORDERED: [ConstantName, ConstantName, number][] = [
  ['TURN_SPEED', 'BASE_FAST', 0],
  ['SPEED_SLOW', 'BASE_FAST', 0],
  ['STRAIGHT_THRESHOLD', 'TURN_THRESHOLD', 1],
];

export function valuesAt(parameters: readonly Parameter[], shares: readonly number[]): Partial<Constants> {
  const values: Partial<Constants> = Object.fromEntries(
    parameters.map((parameter, index) => [parameter.name, valueAt(parameter, shares[index])]),
  );
  for (const [lower, upper, gap] of ORDERED) {
    const parameter = parameters.find(({ name }) => name === lower);
    if (parameter)
      values[lower] = Math.max(parameter.low, Math.min(values[lower] ?? 0, (values[upper] ?? Infinity) - gap));
  }
  return values;
}
