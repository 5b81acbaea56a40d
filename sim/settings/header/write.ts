import {
  ADDED_CONSTANTS,
  CONSTANT_NAMES,
  CONSTANT_TABLE,
  type ConstantName,
  type Constants,
} from '../../../src/constants.js';
import { InputError } from '../../input-error.js';
import { openForEditing } from '../../text/editing.js';
import { formatValue, isInteger } from '../values.js';
import { parseHeader, type Header, type HeaderConstant } from './read.js';

export interface Change {
  name: string;
  line: number;
  from: string;
  to: string;
}

export interface Edited {
  bytes: Uint8Array;
  changes: Change[];
  warnings: string[];
}

const literal = (name: ConstantName, value: number) => formatValue(name, value) + (isInteger(name) ? '' : 'f');
const isSame = (first: number, second: number) => Math.fround(first) === Math.fround(second);

/** Every constant, each in the form that RobotZero declares it. */
export function writeHeader(values: Constants): string {
  const group = (name: string) => name.replace(/_.*/, '');
  const lines = CONSTANT_NAMES.flatMap((name, index) => {
    const value = literal(name, values[name]);
    const line =
      name === 'DEBUG_LEVEL'
        ? `#ifndef ${name}\n#define ${name} ${value}\n#endif\n`
        : `static const ${CONSTANT_TABLE[name].type} ${name} = ${value};`;
    const startsFamily =
      group(name) !== group(CONSTANT_NAMES[index - 1] ?? name) &&
      group(name) === group(CONSTANT_NAMES[index + 1] ?? '');
    return startsFamily ? ['', line] : [line];
  });
  return [
    '// RobotZero settings, written by robotzero-sim.',
    '#ifndef CONFIG_H',
    '#define CONFIG_H',
    '',
    '#include <Arduino.h>',
    '',
    ...lines,
    '',
    '#endif',
    '',
  ].join('\n');
}

/** Changes the values that differ from `wanted`, and no other byte. */
export function editHeader(original: Uint8Array, wanted: Partial<Record<string, number>>): Edited {
  const file = openForEditing(original);
  const changes: Change[] = [];
  let { text } = file;
  let header: Header;
  // One edit at a time, from the top: a constant defined as another may follow it, and then needs no edit of its own.
  for (;;) {
    header = parseHeader(text, wanted.DEBUG_LEVEL);
    const stale = [...header.constants].filter(([name, { value }]) => !isSame(wanted[name] ?? value, value));
    const dependsOnStale = ([, { expression }]: (typeof stale)[number]) =>
      stale.some(([other]) => new RegExp(`\\b${other}\\b`).test(expression));
    const next = stale.find((candidate) => !dependsOnStale(candidate)) ?? stale.at(0);
    if (!next) break;
    const [name, constant] = next;
    if (changes.some((change) => change.name === name)) {
      throw new InputError(
        `line ${constant.line}: ${name} is declared as ${constant.type}, which cannot hold ${wanted[name]}. Change its type.`,
      );
    }
    const to = inStyleOf(constant, wanted[name] ?? constant.value);
    changes.push({ name, line: constant.line, from: constant.expression, to });
    text = text.slice(0, constant.start) + (constant.expression === '' ? ' = ' : '') + to + text.slice(constant.end);
  }
  return { bytes: file.save(text), changes, warnings: missingWarnings(header, wanted) };
}

function inStyleOf({ expression, type, constant: name }: HeaderConstant, value: number): string {
  const [, prefix, hexDigits, suffix = ''] = /^(?:(0x)([\da-f]+)|\d+)([ul]*)$/i.exec(expression) ?? [];
  if (isInteger(name) && prefix && value >= 0) {
    const digits = value.toString(16).padStart(hexDigits.length, '0');
    return prefix + (/[a-f]/.test(hexDigits) ? digits : digits.toUpperCase()) + suffix;
  }
  if (isInteger(name)) return /^\d/.test(expression) ? value + (value < 0 ? '' : suffix) : formatValue(name, value);
  if (
    Number.isInteger(value) &&
    (/^-?\d+$/.test(expression) || (type !== null && !/\b(float|double|auto)\b/.test(type)))
  )
    return String(value);
  return formatValue(name, value) + (/[\d.](f)$/i.exec(expression)?.[1] ?? '');
}

function missingWarnings(header: Header, wanted: Partial<Record<string, number>>): string[] {
  const missing = CONSTANT_NAMES.filter(
    (name) => name in wanted && !header.constants.has(name) && !ADDED_CONSTANTS.includes(name),
  );
  const listed = missing.map((name) => `${name} (${wanted[name]})`).join(', ');
  return missing.length > 0 ? [`The header does not define ${listed}, so that was not written. Add it by hand.`] : [];
}
