/** Constant expressions as avr-gcc evaluates them. jsep parses; C's literals, casts and integer rules are added here. */
import jsep from 'jsep';
import { InputError, quoted } from '../../input-error.js';
import { shortestFloat32 } from '../../numbers.js';

export interface CValue {
  value: number;
  /** `int` is 16 bits on this chip. */
  type: 'int' | 'unsigned' | 'long' | 'float';
}

export type Lookup = (name: string) => CValue;

const LONGEST_EXPRESSION = 2000;
const TYPE_WORDS = String.raw`(?:(?:const|unsigned|signed|int|long|short|char|byte|word|bool|boolean|float|double|u?int\d+_t|size_t)\b\s*)+`;
const CAST = new RegExp(
  String.raw`static_cast\s*<\s*(${TYPE_WORDS})>|\(\s*(${TYPE_WORDS})\)|\b(${TYPE_WORDS})(?=\()`,
  'g',
);
const LITERAL = /(?<![\w.])(?:0x[\da-f']+[ul]*|\.?\d(?:e[-+]|[\w.'])*)/gi;

const whole = (value: number): CValue => ({ value, type: value >= -32768 && value <= 32767 ? 'int' : 'long' });

export function isFloatType(typeName: string): boolean {
  return /\b(float|double)\b/.test(typeName);
}

/** A value converted to a declared type. One that does not fit is refused: the wrapped value is never what was meant. */
export function convert({ value }: CValue, typeName: string): CValue {
  if (isFloatType(typeName)) return { value, type: 'float' };
  if (/\bbool/.test(typeName)) return whole(Number(value !== 0));
  const bits = /8_t|\b(byte|char)\b/.test(typeName) ? 8 : /32_t|64_t|\blong\b/.test(typeName) ? 32 : 16;
  const isUnsigned = /\b(unsigned|uint\w+|byte|word|size_t)\b/.test(typeName);
  const [low, high] = isUnsigned ? [0, 2 ** bits - 1] : [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1];
  const truncated = Math.trunc(value) + 0;
  if (truncated < low || truncated > high)
    throw new InputError(`${value} does not fit in ${typeName.trim()} (${low} to ${high})`);
  return { value: truncated, type: bits === 32 ? 'long' : bits === 16 && isUnsigned ? 'unsigned' : 'int' };
}

function literalValue(text: string): CValue {
  const digits = text.replaceAll("'", '');
  const [, integer, suffix] = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)([ul]*)$/i.exec(digits) ?? [];
  if (integer) {
    const value = /^0\d/.test(integer) ? parseInt(integer, 8) : Number(integer);
    if (/l/i.test(suffix) || value > 65535) return { value, type: 'long' };
    return /u/i.test(suffix) || (value > 32767 && integer.startsWith('0')) ? { value, type: 'unsigned' } : whole(value);
  }
  const [, real] = /^((?:\d+\.\d*|\.\d+)(?:e[-+]?\d+)?|\d+e[-+]?\d+)[fl]?$/i.exec(digits) ?? [];
  if (!real) throw new InputError(`${quoted(text)} is not a number in C`);
  return { value: Number(real), type: 'float' };
}

/** `inPreprocessor` is for `#if`, where every integer is wide. */
export function evaluate(text: string, lookup: Lookup, inPreprocessor = false): CValue {
  if (text.length > LONGEST_EXPRESSION) throw new InputError('the expression is too long');
  const literals: CValue[] = [];
  const casts: string[] = [];
  const numbered = text.replace(LITERAL, (literal) => `$${literals.push(literalValue(literal)) - 1}`);
  // A cast becomes a call, around the name, literal or brackets that follow it.
  const source = numbered
    .replace(CAST, (_, ...types: string[]) => ` $cast${casts.push(types.slice(0, 3).find(Boolean) ?? '') - 1} `)
    .replace(/(\$cast\d+)\s+([-+]?\s*[\w$]+)/g, '$1($2)');
  let tree: jsep.Expression;
  try {
    tree = jsep(source);
  } catch {
    throw new InputError(`${quoted(text.trim())} is not a constant expression`);
  }

  const visit = (expression: jsep.Expression): CValue => {
    const node = expression as jsep.CoreExpression;
    if (node.type === 'Identifier') {
      const result = /^\$\d+$/.test(node.name) ? literals[Number(node.name.slice(1))] : lookup(node.name);
      return inPreprocessor && result.type !== 'float' ? { ...result, type: 'long' } : result;
    }
    if (node.type === 'Literal' && typeof node.value === 'boolean') return whole(Number(node.value));
    if (node.type === 'UnaryExpression') return unary(node.operator, visit(node.argument));
    if (node.type === 'ConditionalExpression') return visit(visit(node.test).value ? node.consequent : node.alternate);
    if (node.type === 'BinaryExpression') {
      const left = visit(node.left);
      if (node.operator === '&&') return whole(Number(left.value !== 0 && visit(node.right).value !== 0));
      if (node.operator === '||') return whole(Number(left.value !== 0 || visit(node.right).value !== 0));
      return binary(node.operator, left, visit(node.right));
    }
    if (node.type === 'CallExpression' && node.arguments.length === 1) {
      const [, cast] = /^\$cast(\d+)$/.exec(String(node.callee.name)) ?? [];
      if (cast) return convert(visit(node.arguments[0]), casts[Number(cast)]);
    }
    throw new InputError(`${quoted(text.trim())} is not a constant expression`);
  };
  return visit(tree);
}

function unary(operator: string, { value, type }: CValue): CValue {
  if (operator === '!') return whole(Number(value === 0));
  return { value: operator === '-' ? 0 - value : operator === '~' ? ~value : value, type };
}

const COMPARISONS: Record<string, (left: number, right: number) => boolean> = {
  '==': (left, right) => left === right,
  '!=': (left, right) => left !== right,
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
};
const ARITHMETIC: Record<string, (left: number, right: number) => number> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
};
const INTEGER_ONLY: Record<string, (left: number, right: number) => number> = {
  '%': (left, right) => left % right,
  '<<': (left, right) => left * 2 ** right,
  '>>': (left, right) => left >> right,
  '&': (left, right) => left & right,
  '|': (left, right) => left | right,
  '^': (left, right) => left ^ right,
};

function binary(operator: string, left: CValue, right: CValue): CValue {
  if (operator in COMPARISONS) return whole(Number(COMPARISONS[operator](left.value, right.value)));
  const type =
    (['float', 'long', 'unsigned'] as const).find((wider) => left.type === wider || right.type === wider) ?? 'int';
  const operation = ARITHMETIC[operator] ?? (type === 'float' ? undefined : INTEGER_ONLY[operator]);
  if (!operation) throw new InputError(`the operator ${operator} does not apply here`);
  const value =
    type === 'float'
      ? operation(Math.fround(left.value), Math.fround(right.value))
      : operation(left.value, right.value);
  if (!Number.isFinite(value)) throw new InputError('it divides by zero, or overflows');
  return type === 'float' ? { value: shortestFloat32(value), type } : convert({ value, type }, type);
}
