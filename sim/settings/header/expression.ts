/** Constant expressions as avr-g++ evaluates them. jsep parses; C's literals, casts and integer rules are added here. */
import jsep from 'jsep';
import { InputError, quoted } from '../../input-error.js';
import {
  cast,
  commonType,
  convert,
  fits,
  FLOAT,
  INT,
  promoted,
  PROMOTED_TYPES,
  TYPE_WORDS,
  typeNamed,
  wrapped,
  type CType,
  type CValue,
} from './types.js';

export type Lookup = (name: string) => CValue;

const LONGEST_EXPRESSION = 20_000;
const CAST = new RegExp(
  String.raw`static_cast\s*<\s*(${TYPE_WORDS})>|\(\s*(${TYPE_WORDS})\)|\b(${TYPE_WORDS})(?=\()`,
  'g',
);
const LITERAL = /(?<![\w.])\.?\d(?:e[-+]|[\w.'])*/gi;

/** A cast binds as a sign does, so each becomes a unary operator. */
const castOperator = ({ bits, kind }: CType) => `@${kind}${bits}`;
const CASTS = new Map(
  ['bool', 'int8_t', 'uint8_t', 'int', 'unsigned', 'long', 'unsigned long', 'float'].map((name) => [
    castOperator(typeNamed(name)),
    typeNamed(name),
  ]),
);
for (const operator of CASTS.keys()) jsep.addUnaryOp(operator);

function literalValue(text: string, inPreprocessor: boolean): CValue {
  const digits = text.replaceAll("'", '');
  const [, integer, suffix] = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l?|lu)$/i.exec(digits) ?? [];
  const [, real] = /^((?:\d+\.\d*|\.\d+)(?:e[-+]?\d+)?|\d+e[-+]?\d+)[fl]?$/i.exec(digits) ?? [];
  if (real && !inPreprocessor) return convert(Number(real), FLOAT);
  if (!integer) throw new InputError(`${quoted(text)} is not a number that can be read here`);
  const value = /^0\d/.test(integer) ? parseInt(integer, 8) : Number(integer);
  const isUnsigned = /u/i.test(suffix);
  if (inPreprocessor) return convert(value, { bits: 64, kind: isUnsigned ? 'unsigned' : 'signed' });
  const type = PROMOTED_TYPES.find(
    (candidate) =>
      fits(value, candidate) &&
      (candidate.bits === 32 || !/l/i.test(suffix)) &&
      (candidate.kind === 'signed' ? !isUnsigned : isUnsigned || integer.startsWith('0')),
  );
  if (!type) throw new InputError(`${text} needs more than 32 bits`);
  return { value, type };
}

/** `inPreprocessor` is for `#if`, where every integer has 64 bits. */
export function evaluate(text: string, lookup: Lookup, inPreprocessor = false): CValue {
  if (text.length > LONGEST_EXPRESSION)
    throw new InputError(`the expression is over the limit of ${LONGEST_EXPRESSION} characters`);
  const notConstant = () => new InputError(`${quoted(text.trim())} is not a constant expression`);
  if (/\+\+|--|[$@]/.test(text)) throw notConstant();
  const literals: CValue[] = [];
  const numbered = text.replace(LITERAL, (literal) => `$${literals.push(literalValue(literal, inPreprocessor)) - 1}`);
  const source = inPreprocessor
    ? numbered
    : numbered.replace(
        CAST,
        (_, ...types: string[]) => ` ${castOperator(typeNamed(types.slice(0, 3).find(Boolean) ?? ''))} `,
      );
  let tree: jsep.Expression;
  try {
    tree = jsep(source);
  } catch {
    throw notConstant();
  }

  const truth = (isTrue: boolean): CValue => ({
    value: Number(isTrue),
    type: inPreprocessor ? { bits: 64, kind: 'signed' } : INT,
  });
  const visit = (expression: jsep.Expression): CValue => {
    const node = expression as jsep.CoreExpression;
    if (node.type === 'Identifier')
      return node.name.startsWith('$') ? literals[Number(node.name.slice(1))] : lookup(node.name);
    if (node.type === 'Literal' && typeof node.value === 'boolean') return truth(node.value);
    if (node.type === 'UnaryExpression')
      return node.operator === '!'
        ? truth(visit(node.argument).value === 0)
        : unary(node.operator, visit(node.argument));
    if (node.type === 'ConditionalExpression') {
      const [consequent, alternate] = [visit(node.consequent), visit(node.alternate)];
      return cast(visit(node.test).value ? consequent : alternate, commonType(consequent.type, alternate.type));
    }
    if (node.type !== 'BinaryExpression') throw notConstant();
    // A side that is not used must still be well formed, so neither is skipped.
    const [left, right] = [visit(node.left), visit(node.right)];
    if (node.operator === '&&') return truth(left.value !== 0 && right.value !== 0);
    if (node.operator === '||') return truth(left.value !== 0 || right.value !== 0);
    if (!(node.operator in COMPARISONS)) return binary(node.operator, left, right);
    const type = commonType(left.type, right.type);
    return truth(COMPARISONS[node.operator](cast(left, type).value, cast(right, type).value));
  };
  return visit(tree);
}

function unary(operator: string, operand: CValue): CValue {
  const target = CASTS.get(operator);
  if (target) return cast(operand, target);
  const type = promoted(operand.type);
  return operator === '~'
    ? binary('^', operand, cast({ value: -1, type: INT }, type))
    : binary(operator, { value: 0, type }, operand);
}

const COMPARISONS: Record<string, (left: number, right: number) => boolean> = {
  '==': (left, right) => left === right,
  '!=': (left, right) => left !== right,
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
};
const ON_FLOATS: Partial<Record<string, (left: number, right: number) => number>> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
};
const ON_INTEGERS: Partial<Record<string, (left: bigint, right: bigint) => bigint>> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
  '%': (left, right) => left % right,
  '<<': (left, right) => left << right,
  '>>': (left, right) => left >> right,
  '&': (left, right) => left & right,
  '|': (left, right) => left | right,
  '^': (left, right) => left ^ right,
};

function binary(operator: string, left: CValue, right: CValue): CValue {
  const isShift = operator === '<<' || operator === '>>';
  const common = commonType(left.type, right.type);
  const onFloats = common.kind === 'float' && ON_FLOATS[operator];
  if (onFloats) return convert(onFloats(Math.fround(left.value), Math.fround(right.value)), FLOAT);
  const operation = common.kind !== 'float' && ON_INTEGERS[operator];
  if (!operation) throw new InputError(`the operator ${operator} does not apply here`);
  const type = isShift ? promoted(left.type) : common;
  if ('/%'.includes(operator) && right.value === 0) throw new InputError('it divides by zero');
  if (isShift && (right.value < 0 || right.value >= type.bits))
    throw new InputError(`it shifts ${type.bits} bits by ${right.value}`);
  const exact = operation(BigInt(cast(left, type).value), BigInt(isShift ? right.value : cast(right, type).value));
  return type.kind === 'unsigned' ? wrapped(exact, type) : convert(Number(exact), type);
}
