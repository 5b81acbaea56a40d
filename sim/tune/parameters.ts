import { clamp } from '../../src/arithmetic.js';
import { LEARNING_CONSTANTS, PWM_MAX, type ConstantName } from '../../src/constants.js';
import { InputError, quoted } from '../input-error.js';
import { present } from '../numbers.js';
import type { Scenario } from '../run/scenario.js';
import { constantNamed, GAIN_FLAGS, isInteger, parseValue } from '../settings/values.js';

export interface Parameter {
  name: string;
  low: number;
  high: number;
  isWhole: boolean;
}

/** By name: the port's constants, or a sketch's own. */
export type Values = Record<string, number>;

const DEFAULT_RANGES: Partial<Record<ConstantName, [number, number]>> = {
  K_PROPORTIONAL_DEFAULT: [0.3, 20],
  K_INTEGRAL_DEFAULT: [0, 0.2],
  K_DERIVATIVE_DEFAULT: [10, 1500],
  FILTER_COEFFICIENT_DEFAULT: [0.1, 1],
  BASE_FAST: [40, 255],
  SPEED_FAST: [40, 255],
  SPEED_SLOW: [40, 255],
  TURN_SPEED: [20, 255],
  TURN_THRESHOLD: [20, 99],
  STRAIGHT_THRESHOLD: [2, 90],
  ACCELERATION_STEP: [1, 100],
  BRAKE_STEP: [1, 150],
  BOOST_DURATION: [0, 255],
  BOOST_INCREMENT: [0, 80],
  DERIVATIVE_KEEPS_FRACTION: [0, 1],
  GAP_HOLD_MM: [0, 600],
  RACE_SPEED_MM_S: [600, 5000],
  RACE_BEND_MM_S2: [1500, 14000],
  RACE_BRAKING_MM_S2: [1500, 12000],
  RACE_ACCELERATION_MM_S2: [1500, 12000],
  RACE_CUT_MM: [0, 200],
  RACE_LEAD_MM: [0, 400],
  RACE_TRAIL_MM: [0, 200],
};

/** The speed of precision mode matters only where marks switch it on. */
export function defaultParameters(scenarios: readonly Scenario[]): string[] {
  if (scenarios[0].settings.effective.LEARNS_COURSE)
    return [
      'kp',
      'kd',
      'alpha',
      'DERIVATIVE_KEEPS_FRACTION',
      'TURN_THRESHOLD',
      ...LEARNING_CONSTANTS.filter((name) => /^RACE_/.test(name)),
    ];
  const hasModeMarks = scenarios.some(({ track }) => track.modeMarksMm.length > 0);
  return present([
    'kp',
    'kd',
    'alpha',
    'BASE_FAST',
    'TURN_SPEED',
    'TURN_THRESHOLD',
    'STRAIGHT_THRESHOLD',
    scenarios[0].settings.variant === 'fixed' && 'DERIVATIVE_KEEPS_FRACTION',
    hasModeMarks && 'SPEED_SLOW',
  ]);
}

/** These decide how a run is set up or judged, not how the robot drives. */
const UNTUNABLE = /^(PIN_|FLASH_|DEBUG_|LOG_|LED_|SETUP_|CALIBRATION_|DEBOUNCE_|NUM_|FINISH_|LINE_|TRACE_|LEARNS_)/;

/** `NAME` or `NAME=LOW:HIGH`, where the name is a constant's or `kp`, `ki`, `kd` or `alpha`. */
export function parseParameter(text: string): Parameter & { name: ConstantName } {
  const [, typed, limits] = /^([^=]*)(?:=(.*))?$/s.exec(text.trim()) ?? [];
  const name = Object.entries(GAIN_FLAGS).find(([flag]) => flag === typed.toLowerCase())?.[1] ?? constantNamed(typed);
  if (UNTUNABLE.test(name)) throw new InputError(`${name} is not something that can be tuned.`);
  const ends = limits?.split(/:|\.\./).map((end) => parseValue(name, end)) ?? DEFAULT_RANGES[name];
  if (!ends) throw new InputError(`${name} has no default range. Give one: ${name}=LOW:HIGH.`);
  if (ends.length !== 2 || !(ends[0] < ends[1]))
    throw new InputError(`${quoted(text)} needs a range from low to high: ${typed}=LOW:HIGH.`);
  return { name, low: ends[0], high: ends[1], isWhole: isInteger(name) };
}

/** A gain matters by ratio, so a wide range of one is searched on a logarithmic scale. */
function isLogarithmic({ isWhole, low, high }: Parameter): boolean {
  return (!isWhole || high > PWM_MAX) && low > 0 && high > 10 * low;
}

/** Values are rounded to what a person would type, so that the saved config is exactly what was run. */
export function valueAt(parameter: Parameter, share: number): number {
  const { isWhole, low, high } = parameter;
  const exact = isLogarithmic(parameter) ? low * (high / low) ** share : low + (high - low) * share;
  const rounded = isWhole ? Math.round(exact) : Number(exact.toPrecision(3));
  return clamp(rounded, low, high) + 0;
}

function shareOf(parameter: Parameter, value: number): number {
  const { low, high } = parameter;
  const inside = clamp(value, low, high);
  return isLogarithmic(parameter) ? Math.log(inside / low) / Math.log(high / low) : (inside - low) / (high - low);
}

const isSwitch = ({ isWhole, low, high }: Parameter) => isWhole && high - low === 1;

/** Whether a wider range might do better. */
export function isAtEnd(parameter: Parameter, value: number): boolean {
  return !isSwitch(parameter) && (value <= parameter.low || value >= parameter.high);
}

/** Each must stay below the next by the given gap. The other way round, one of the two is simply never used. */
const ORDERED: [ConstantName, ConstantName, number][] = [
  ['TURN_SPEED', 'BASE_FAST', 0],
  ['SPEED_SLOW', 'BASE_FAST', 0],
  ['STRAIGHT_THRESHOLD', 'TURN_THRESHOLD', 1],
];

/** A parameter's range ends below any that it must stay below, so that no part of the search is flat. */
function narrowed(parameter: Parameter, values: Values): Parameter {
  const [, upper, gap = 0] = ORDERED.find(([lower]) => lower === parameter.name) ?? [];
  const ceiling = ((upper && values[upper]) ?? Infinity) - gap;
  return { ...parameter, high: clamp(ceiling, parameter.low, parameter.high) };
}

export function valuesAt(parameters: readonly Parameter[], shares: readonly number[]): Values {
  const within = (values: Values): Values =>
    Object.fromEntries(
      parameters.map((parameter, index) => [parameter.name, valueAt(narrowed(parameter, values), shares[index])]),
    );
  return within(within({}));
}

export function sharesOf(parameters: readonly Parameter[], values: Values): number[] {
  const shares = parameters.map((parameter) => shareOf(narrowed(parameter, values), values[parameter.name]));
  return shares.map((share) => (Number.isNaN(share) ? 0.5 : share));
}

/**
 * The fastest laps are far from the stock values: with little Kp the error grows with the bend, and the speed follows
 * it down smoothly. A search seldom crosses from one kind of setting to the other, so it starts from both.
 */
const SMOOTH_STEERING: Values = {
  K_PROPORTIONAL_DEFAULT: 0.8,
  K_DERIVATIVE_DEFAULT: 60,
  FILTER_COEFFICIENT_DEFAULT: 0.8,
  TURN_THRESHOLD: 97,
  STRAIGHT_THRESHOLD: 55,
  DERIVATIVE_KEEPS_FRACTION: 1,
};

/** A learning robot reckons its way from its motors' duties, which harsh gains fill with noise. */
const CALM_STEERING: Values = {
  ...SMOOTH_STEERING,
  K_PROPORTIONAL_DEFAULT: 1.3,
  K_DERIVATIVE_DEFAULT: 40,
  FILTER_COEFFICIENT_DEFAULT: 0.5,
  RACE_SPEED_MM_S: 4400,
};

export function withSmoothSteering(values: Values): Values {
  if ('RACE_BEND_MM_S2' in values) return { ...values, ...CALM_STEERING };
  return { ...values, ...SMOOTH_STEERING, TURN_SPEED: (values.BASE_FAST ?? PWM_MAX) / 2 };
}
