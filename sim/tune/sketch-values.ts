/** Finds named numbers in a user's sketch, and writes copies of its files with other values in their place. */
import { inContext, InputError, printable, suggestion } from '../input-error.js';
import { listSome } from '../numbers.js';
import { blankNonCode } from '../settings/header/scanner.js';
import { TYPE_WORDS, rangeOf, typeNamed } from '../settings/header/types.js';
import { openForEditing } from '../text/editing.js';
import { decodeText, lineNumberAt } from '../text/encoding.js';
import type { Parameter, Values } from './parameters.js';

type Files = Map<string, Uint8Array>;

interface Definition {
  name: string;
  file: string;
  line: number;
  start: number;
  end: number;
  expression: string;
  /** Empty for a macro. */
  type: string;
}

export interface ChangedLine {
  file: string;
  line: number;
  before: string;
  after: string;
}

const SOURCE_FILE = /\.(ino|pde|c|cc|cpp|cxx|h|hh|hpp|ipp|tpp)$/i;
const LITERAL = /^[(\s]*([-+]?)\s*(0x[\da-f]+|0b[01]+|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)([ulf]*)[)\s]*$/i;
export class SketchValues {
  private readonly definitions: Definition[];

  constructor(
    readonly files: Files,
    names: readonly string[],
  ) {
    const sources = [...files]
      .filter(([file]) => SOURCE_FILE.test(file))
      .map(([file, bytes]) => {
        const { text } = inContext(file, () => openForEditing(bytes));
        return { file, text, code: inContext(file, () => codeOnly(text)) };
      });
    if (sources.length === 0) throw new InputError('it holds no .ino, .cpp or .h file.');
    this.definitions = names.map((name) => {
      const found = sources.flatMap((source) => definitionsIn(source, name));
      if (found.length === 1) return found[0];
      if (found.length > 1)
        throw new InputError(
          `${name} is ambiguous: it is defined at ${listSome(
            found.map(({ file, line }) => `${printable(file)}:${line}`),
            5,
          )}. Keep one.`,
        );
      const known = sources
        .flatMap(({ code }) => code.match(/(?<=#\s*define\s+)\w+|\w+(?=\s*=[^=])/g) ?? [])
        .filter((other) => other !== name);
      throw new InputError(
        `${name} is not a #define, a constant or an initialised global of this sketch.${suggestion(name, known)}`,
      );
    });
  }

  /** NaN where the sketch has a formula, which is then left as it is. */
  get current(): Values {
    return Object.fromEntries(this.definitions.map(({ name, expression }) => [name, literalValue(expression)]));
  }

  /** A macro takes whole values if it has one now, and both ends of its range are written without a point. */
  parameter(name: string, ends: readonly string[]): Parameter {
    const { type = '', expression = '' } = this.definitions.find((definition) => definition.name === name) ?? {};
    const [low, high] = ends.map(literalValue);
    if (ends.length !== 2 || !(low < high))
      throw new InputError(`${name} needs a range from low to high: ${name}=LOW:HIGH.`);
    const [least, most] = wholeRangeOf(type) ?? [];
    if (least === undefined || most === undefined)
      return { name, low, high, isWhole: !isFloat(type) && ![expression, ...ends].some(hasFraction) };
    if (!Number.isInteger(low) || !Number.isInteger(high) || low < least || high > most)
      throw new InputError(`${name} is declared as ${type}, which holds whole numbers from ${least} to ${most}.`);
    return { name, low, high, isWhole: true };
  }

  /** The files that hold a definition, with these values in them. */
  edited(values: Values): Files {
    const edited: Files = new Map();
    for (const definition of this.definitions.toSorted((first, second) => second.start - first.start)) {
      const { file, start, end } = definition;
      const source = openForEditing(edited.get(file) ?? this.files.get(file) ?? new Uint8Array());
      edited.set(
        file,
        source.save(
          source.text.slice(0, start) + written(definition, values[definition.name]) + source.text.slice(end),
        ),
      );
    }
    return edited;
  }

  changedLines(values: Values): ChangedLine[] {
    const lineOf = (files: Files, file: string, line: number) => printable(linesOf(files.get(file))[line - 1].trim());
    const edited = this.edited(values);
    const lines = new Map(this.definitions.map(({ file, line }) => [`${file}:${line}`, { file, line }]));
    return [...lines.values()]
      .map(({ file, line }) => ({
        file,
        line,
        before: lineOf(this.files, file, line),
        after: lineOf(edited, file, line),
      }))
      .filter(({ before, after }) => before !== after);
  }
}

const linesOf = (bytes = new Uint8Array() as Uint8Array) => decodeText(bytes).split(/\r\n?|\n/);
const isFloat = (type: string) => /\b(float|double)\b/.test(type);

/** Null for a float, a macro, or a type of the sketch's own. */
function wholeRangeOf(type: string): [number, number] | null {
  const known =
    type === 'enum'
      ? 'int'
      : new RegExp(`\\b${TYPE_WORDS}$`).exec(type.replace(/\b(const|volatile|PROGMEM)\b/g, '').trim())?.[0];
  return known && !isFloat(known) ? rangeOf(typeNamed(known)) : null;
}

const hasFraction = (text: string) => /\.|^[^x]*\de/i.test(text);

function literalValue(expression: string): number {
  const [, sign, digits] = LITERAL.exec(expression.replace(/^true$/, '1').replace(/^false$/, '0')) ?? [];
  return (sign === '-' ? -1 : 1) * Number(/^0\d+$/.test(digits) ? `0o${digits}` : digits);
}

/** A value keeps the form of the one that it replaces, because in C++ the form decides the arithmetic. */
function written({ expression, type }: Definition, value: number): string {
  if (Number.isNaN(value) || value === literalValue(expression)) return expression;
  const suffix = LITERAL.exec(expression)?.[3] ?? '';
  const needsPoint = Number.isInteger(value) && hasFraction(expression);
  const text = needsPoint
    ? value.toFixed(1) + suffix
    : value + (Number.isInteger(value) || /f/i.test(suffix) ? suffix : '');
  return (value < 0 && type === '') || /^\(.*\)$/.test(expression) ? `(${text})` : text;
}

/** Comments, strings and `#if 0` blocks become spaces, so that every offset stays as it was. */
function codeOnly(text: string): string {
  return blankNonCode(text).replace(/^[ \t]*#[ \t]*if[ \t]+0\b(?:(?!#[ \t]*(?:if|el|endif))[^])*/gm, (block) =>
    ' '.repeat(block.length),
  );
}

function definitionsIn({ file, text, code }: { file: string; text: string; code: string }, name: string): Definition[] {
  const at = (start: number, expression: string, type: string) => ({
    name,
    file,
    line: lineNumberAt(text, start),
    start,
    end: start + expression.trimEnd().length,
    expression: expression.trimEnd(),
    type,
  });
  const macros = [...code.matchAll(new RegExp(`^([ \\t]*#[ \\t]*define[ \\t]+${name}[ \\t]+)(\\S.*)`, 'gm'))];
  const statements = code.replace(/^[ \t]*#.*/gm, (directive) => ';'.padEnd(directive.length));
  const initialised = [...statements.matchAll(new RegExp(`(?<![\\w.:>])${name}\\s*(?:=(?!=)\\s*\\{?|\\{)\\s*`, 'g'))];
  return [
    ...macros.map(({ index, 1: lead, 2: expression }) => at(index + lead.length, expression, '')),
    ...initialised.flatMap(({ index, 0: lead }) => {
      const type = declaredType(statements.slice(0, index));
      return type ? [at(index + lead.length, expressionAt(statements, index + lead.length), type)] : [];
    }),
  ];
}

/** The type of the declaration that the next name belongs to, if that is a constant or a global. */
function declaredType(before: string): string | null {
  if (/\benum\b[^;{}]*\{[^;{}]*$/.test(before.slice(-4000))) return 'enum';
  const statement =
    before
      .slice(-4000)
      .replace(/\{[^{};]*\}(?=\s*,)/g, '=0')
      .split(/[;{}]|\b(?:public|private|protected)\s*:/)
      .at(-1) ?? '';
  const isInBrackets = statement.split('(').length > statement.split(')').length;
  const type = /^\s*((?:[\w:]+\s+)+)(?:$|\w+\s*[=,[][^]*,\s*$|\w+\s*,\s*$)/
    .exec(statement)?.[1]
    .replace(/\s+/g, ' ')
    .trim();
  if (!type || isInBrackets || /^(else|return|do|case|struct|class|namespace|enum|union)\b/.test(type)) return null;
  const openBlocks: boolean[] = [];
  for (const [brace] of before.matchAll(/\b(?:namespace\s*\w*|extern)\s*\{|[{}]/g)) {
    if (brace === '}') openBlocks.pop();
    else openBlocks.push(brace === '{');
  }
  return /\bconst(expr)?\b/.test(type) || !openBlocks.includes(true) ? type : null;
}

function expressionAt(code: string, start: number): string {
  let [end, depth] = [start, 0];
  for (; end < code.length && (depth > 0 || !',;}'.includes(code[end])); end++)
    depth += Number(code[end] === '(') - Number(code[end] === ')');
  return code.slice(start, end);
}
