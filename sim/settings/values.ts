import {
  A0,
  CONSTANT_NAMES,
  CONSTANT_TABLE,
  LEARNING_RANGES,
  type ConstantName,
  type CType,
} from '../../src/constants.js';
import { InputError, quoted, suggestion } from '../input-error.js';
import { hexAddress, hexByte } from '../numbers.js';

const FLOAT_MAX = 3.4028234e38;
const TYPE_RANGES: Record<CType, [number, number]> = {
  uint8_t: [0, 255],
  uint16_t: [0, 65535],
  int16_t: [-32768, 32767],
  float: [-FLOAT_MAX, FLOAT_MAX],
};

/** Where the firmware can use less than the C type holds. */
const USABLE_RANGES: Partial<Record<ConstantName, [number, number]>> = {
  DEBUG_LEVEL: [0, 2],
  DEBUG_LAPS_MODE1: [1, 255],
  DEBUG_LAPS_MODE2: [1, 255],
  LOG_BUFFER_SIZE: [1, 255],
  // 0xFF is erased flash and 0x00 a log already sent, so neither can mean "ready".
  FLASH_LOG_READY: [1, 254],
  NUM_SENSORES: [6, 6],
  FILTER_COEFFICIENT_DEFAULT: [0, 1],
  FINISH_MARKS_PER_LAP: [1, 2],
  LINE_IS_BLACK: [0, 1],
  DERIVATIVE_KEEPS_FRACTION: [0, 1],
  TRACE_OUTPUT: [0, 1],
  AUTO_MARKER_THRESHOLD: [0, 1],
  STOP_ON_BUTTON: [0, 1],
  ...LEARNING_RANGES,
};

/** The constants that have a flag of their own. */
export const GAIN_FLAGS = {
  kp: 'K_PROPORTIONAL_DEFAULT',
  ki: 'K_INTEGRAL_DEFAULT',
  kd: 'K_DERIVATIVE_DEFAULT',
  alpha: 'FILTER_COEFFICIENT_DEFAULT',
} as const;

export function isConstantName(name: string): name is ConstantName {
  return Object.hasOwn(CONSTANT_TABLE, name);
}

export function constantNamed(name: string): ConstantName {
  if (isConstantName(name)) return name;
  throw new InputError(`${quoted(name)} is not a firmware constant.${suggestion(name, CONSTANT_NAMES)}`);
}

export function isInteger(name: ConstantName): boolean {
  return CONSTANT_TABLE[name].type !== 'float';
}

export const usableRange = (name: ConstantName) => USABLE_RANGES[name] ?? TYPE_RANGES[CONSTANT_TABLE[name].type];

export function checkedValue(name: ConstantName, value: number): number {
  const { type } = CONSTANT_TABLE[name];
  const [low, high] = TYPE_RANGES[type];
  if (!(value >= low && value <= high) || (isInteger(name) && !Number.isInteger(value))) {
    const holds = isInteger(name) ? `whole numbers from ${low} to ${high}` : `finite numbers up to ${FLOAT_MAX}`;
    throw new InputError(`${name} cannot be ${value}: its type, ${type}, holds ${holds}.`);
  }
  const [least, most] = usableRange(name);
  if (value < least || value > most) {
    throw new InputError(
      `${name} cannot be ${value}: it must be ${least === most ? least : `from ${least} to ${most}`}.`,
    );
  }
  return value;
}

export function analogPinNamed(name: string): number | undefined {
  return /^A[0-7]$/.test(name) ? A0 + Number(name[1]) : undefined;
}

/** A value as typed on the command line or in a JSON string: decimal, hex, with an `f` suffix, or `A0` to `A7`. */
export function parseValue(name: ConstantName, text: string): number {
  const trimmed = text.trim();
  const literal = /^(0x[\da-f]+)$|^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)f?$/i.exec(trimmed);
  const value = literal ? Number(literal[1] ?? literal[2]) : analogPinNamed(trimmed);
  if (value === undefined) throw new InputError(`${name} cannot be ${quoted(text)}: give a number, such as 5 or 0.6.`);
  return checkedValue(name, value);
}

/** A value as a person would write it in C. */
export function formatValue(name: ConstantName, value: number): string {
  if (!isInteger(name)) return /[.e]/.test(String(value)) ? String(value) : value.toFixed(1);
  if (name.startsWith('PIN_') && value >= A0 && value < A0 + 8) return `A${value - A0}`;
  if (name === 'FLASH_LOG_READY') return hexByte(value);
  return name === 'FLASH_LOG_START' || name === 'FLASH_CONTROL_BYTE' ? hexAddress(value) : String(value);
}

/** The words that set a constant on the command line, and win over any earlier ones. */
export function flagFor(name: ConstantName, value: number): string[] {
  const own = Object.entries(GAIN_FLAGS).find(([, gain]) => gain === name)?.[0];
  return own ? [`--${own}`, String(value)] : ['--set', `${name}=${value}`];
}
