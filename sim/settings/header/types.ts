/** C++'s arithmetic types on an AVR, where `int` is 16 bits and `double` is `float`. */
import { InputError, quoted } from '../../input-error.js';

export interface CType {
  bits: number;
  kind: 'signed' | 'unsigned' | 'float' | 'bool';
}

export interface CValue {
  value: number;
  type: CType;
}

export const INT: CType = { bits: 16, kind: 'signed' };
export const FLOAT: CType = { bits: 32, kind: 'float' };
/** In the order in which a literal or an enum takes the first that holds it. */
export const PROMOTED_TYPES: CType[] = [
  INT,
  { bits: 16, kind: 'unsigned' },
  { bits: 32, kind: 'signed' },
  { bits: 32, kind: 'unsigned' },
];

export const TYPE_WORDS = String.raw`(?:(?:const|unsigned|signed|int|long|short|char|byte|word|bool|boolean|float|double|u?int\d+_t|size_t)\b\s*)+`;

export function typeNamed(name: string): CType {
  if (!new RegExp(`^\\s*${TYPE_WORDS}$`).test(name) || /long\s+long|int(?!8|16|32)\d+_t/.test(name))
    throw new InputError(`the type ${quoted(name.trim())} is not one that can be read here`);
  if (/\b(float|double)\b/.test(name)) return FLOAT;
  if (/\bbool/.test(name)) return { bits: 1, kind: 'bool' };
  const bits = /8_t|\b(byte|char)\b/.test(name) ? 8 : /32_t|\blong\b/.test(name) ? 32 : 16;
  return { bits, kind: /\b(unsigned|uint\w+|byte|word|size_t)\b/.test(name) ? 'unsigned' : 'signed' };
}

export function rangeOf({ bits, kind }: CType): [number, number] {
  return kind === 'signed' ? [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1] : [0, 2 ** bits - 1];
}

export function fits(value: number, type: CType): boolean {
  const [low, high] = rangeOf(type);
  return value >= low && value <= high;
}

/** Refuses a value that does not fit: in a declaration the wrapped value is never what was meant, and elsewhere C++ leaves it undefined. */
export function convert(value: number, type: CType, typeName = `${type.bits} ${type.kind} bits`): CValue {
  if (type.kind === 'float') {
    if (!Number.isFinite(Math.fround(value))) throw new InputError('it divides by zero, or overflows');
    return { value: Math.fround(value), type };
  }
  const whole = type.kind === 'bool' ? Number(value !== 0) : Math.trunc(value) + 0;
  if (!fits(whole, type) || !Number.isSafeInteger(whole))
    throw new InputError(`${value} does not fit in ${typeName} (${rangeOf(type).join(' to ')})`);
  return { value: whole, type };
}

export function wrapped(value: bigint, type: CType): CValue {
  return convert(Number((type.kind === 'signed' ? BigInt.asIntN : BigInt.asUintN)(type.bits, value)), type);
}

/** As a cast converts: one integer to another wraps round. */
export function cast({ value, type: from }: CValue, type: CType): CValue {
  return from.kind === 'float' || type.kind === 'float' || type.kind === 'bool'
    ? convert(value, type)
    : wrapped(BigInt(value), type);
}

export function promoted(type: CType): CType {
  return type.bits < INT.bits ? INT : type;
}

/** The usual arithmetic conversions. */
export function commonType(left: CType, right: CType): CType {
  const rank = ({ bits, kind }: CType) => (kind === 'float' ? Infinity : bits + Number(kind === 'unsigned'));
  return rank(promoted(left)) >= rank(promoted(right)) ? promoted(left) : promoted(right);
}
