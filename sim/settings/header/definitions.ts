import { InputError, quoted } from '../../input-error.js';
import { lineNumberAt } from '../../text/encoding.js';
import { analogPinNamed } from '../values.js';
import { evaluate } from './expression.js';
import { HEADER_NAMES } from './names.js';
import { Preprocessor } from './preprocessor.js';
import { scanLines, StatementSplitter, type Statement } from './scanner.js';
import { convert, fits, INT, PROMOTED_TYPES, typeNamed, type CValue } from './types.js';

export interface Definition {
  name: string;
  /** Null for a macro. */
  type: string | null;
  /** Empty for an enumerator that follows on from the one before. */
  expression: string;
  /** Where the expression stands in the header. */
  start: number;
  end: number;
}

const QUALIFIERS = /\b(static|const|constexpr|inline|volatile|extern|PROGMEM)\b/g;

/** The names that a header defines. Each declaration is evaluated where it stands, with the macros of that line. */
export class Definitions {
  readonly byName = new Map<string, Definition>();
  private readonly preprocessor: Preprocessor;
  /** A value that cannot be worked out is an error only if a setting needs it. */
  private readonly values = new Map<string, CValue | InputError>();
  private readonly typedefs = new Map<string, string>();

  constructor(
    private readonly header: string,
    debugLevel?: number,
  ) {
    const preprocessor = (this.preprocessor = new Preprocessor(header, debugLevel));
    const statements = new StatementSplitter();
    for (const line of scanLines(header)) {
      if (line.isDirective) this.located(line.offset, () => preprocessor.obey(line));
      else if (preprocessor.isActive) for (const statement of statements.add(line)) this.declare(statement);
    }
    const open = preprocessor.branches.at(-1);
    if (open) throw new InputError(`line ${this.lineAt(open.offset)}: this #if has no #endif.`);
    const { text, offset } = statements.unfinished;
    if (text.includes('=')) throw new InputError(`line ${this.lineAt(offset)}: this declaration has no semicolon.`);
    this.refuseHidden(statements.unfinished);
    // The firmware meets a macro after the whole header, so it has its last meaning.
    for (const [name, { expression, start }] of preprocessor.bodies)
      this.located(start, () => this.define(name, null, expression, start, (expanded) => this.evaluate(expanded)));
  }

  lineAt(offset: number): number {
    return lineNumberAt(this.header, offset);
  }

  located<T>(offset: number, action: () => T): T {
    try {
      return action();
    } catch (error) {
      if (error instanceof RangeError) throw new InputError(`line ${this.lineAt(offset)}: this is nested too deeply.`);
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`line ${this.lineAt(offset)}: ${error.message.replace(/[.]?$/, '.')}`);
    }
  }

  valueOf(name: string): CValue {
    const known = this.values.get(name);
    const pin = analogPinNamed(name);
    if (known instanceof InputError) throw known;
    if (!known && pin === undefined)
      throw new InputError(`${quoted(name)} is not defined in this file, above where it is used`);
    return known ?? { value: pin ?? 0, type: INT };
  }

  private expand(text: string): string {
    return this.preprocessor.macros
      .expand(text)
      .replace(/(?<![\w.])[a-z_]\w*/gi, (word) => this.typedefs.get(word) ?? word);
  }

  private evaluate(expanded: string): CValue {
    return evaluate(expanded, (name) => this.valueOf(name));
  }

  private declare(statement: Statement): void {
    const { text, offset } = statement;
    const enumeration = /^\s*(?:typedef\s+)?enum\b\s*(class\b|struct\b)?[^{:]*(?::([^{]*))?\{/.exec(text);
    const alias =
      /^\s*(?:typedef\s+(?<type>[\w\s]+)\s(?<name>\w+)|using\s+(?<usingName>\w+)\s*=(?<usingType>[\w\s]+))\s*$/.exec(
        text,
      )?.groups;
    if (enumeration) {
      const [{ length }, scoped, underlying] = enumeration;
      if (!scoped) this.declareEnumerators(text.slice(length, text.indexOf('}')), offset + length, underlying);
    } else if (alias) {
      this.typedefs.set(
        alias.name ?? alias.usingName,
        this.located(offset, () => this.expand(alias.type ?? alias.usingType)).trim(),
      );
    } else {
      this.declareVariables(statement);
      this.refuseHidden(statement);
    }
  }

  private declareVariables({ text, offset }: Statement): void {
    let type = '';
    for (const { text: declarator, offset: at } of splitAtCommas(text, offset)) {
      if (type && /^\s*[\d.]/.test(declarator))
        throw new InputError(`line ${this.lineAt(at)}: a number follows a comma. C++ writes decimals with a point.`);
      const head = /^([\w\s:]*)([={(])/.exec(declarator);
      const words = head?.[1].replace(QUALIFIERS, ' ').trim().split(/\s+/) ?? [];
      const name = words.pop();
      type ||= this.located(at, () => this.expand(words.join(' ')))
        .replace(QUALIFIERS, ' ')
        .replace(/\s+/g, ' ')
        .trim();
      if (!head || !name || !type || /\b(struct|class|union|using|typedef)\b/.test(type)) continue;
      if (head[2] === '(' && !HEADER_NAMES.has(name)) continue;
      // The value may be in braces or brackets, in place of an equals sign or after one.
      const initialiser = declarator.slice(head[1].length);
      const [, before, value] =
        /^(=?\s*\{)(.*)\}\s*$/s.exec(initialiser) ??
        /^(\()(.*)\)\s*$/s.exec(initialiser) ??
        /^(.)(.*)$/s.exec(initialiser) ??
        [];
      const declared = type;
      const valueOf = (expanded: string) => {
        const given = this.evaluate(expanded);
        return declared === 'auto' ? given : convert(given.value, typeNamed(declared), declared);
      };
      this.located(at + head[1].length, () =>
        this.define(name, type, value, at + head[1].length + before.length, valueOf),
      );
    }
  }

  /** A setting that is declared in some way not understood here must not pass for one that is absent. */
  private refuseHidden({ text, offset }: Statement): void {
    this.located(offset, () => {
      const outsideBodies = this.expand(text).replace(/\{[^]*\}/, '{');
      const hidden = outsideBodies
        .match(/\w+(?=[\s)]*(?:__attribute__.*)?(?:=(?!=)|\{))/g)
        ?.find((name) => HEADER_NAMES.has(name) && !this.byName.has(name));
      if (hidden)
        throw new InputError(
          `${hidden} is declared in a way that cannot be read here. Write it plainly, with its type`,
        );
    });
  }

  private declareEnumerators(body: string, offset: number, underlying: string | undefined): void {
    const names: string[] = [];
    const fixed = ({ value, type }: CValue) => {
      if (type.kind === 'float') throw new InputError('an enumerator is a whole number');
      return underlying ? convert(value, typeNamed(this.expand(underlying))) : { value, type };
    };
    for (const { text, offset: at } of splitAtCommas(body, offset)) {
      const [head, name, equals] = /^\s*(\w+)(\s*=)?/.exec(text) ?? [];
      if (!head) continue;
      const next = names.length === 0 ? '0' : `${names.at(-1)} + 1`;
      const valueOf = (expanded: string) => fixed(this.evaluate(equals ? expanded : next));
      this.located(at, () =>
        this.define(name, 'enum', equals ? text.slice(head.length) : '', at + head.length, valueOf),
      );
      names.push(name);
    }
    if (underlying) return;
    // Past its closing brace, every enumerator has the one type that holds them all.
    const values = names.map((name) => this.values.get(name));
    const type = PROMOTED_TYPES.find((candidate) =>
      values.every((known) => known && 'value' in known && fits(known.value, candidate)),
    );
    values.forEach((known, index) => {
      if (known && 'value' in known)
        this.values.set(
          names[index],
          type
            ? { ...known, type }
            : new InputError(`the type of ${names[index]} depends on another enumerator that cannot be read`),
        );
    });
  }

  private define(
    name: string,
    type: string | null,
    text: string,
    offset: number,
    valueOf: (expanded: string) => CValue,
  ): void {
    const expression = text.trim();
    const start = expression === '' ? offset : offset + text.length - text.trimStart().length;
    const earlier = this.byName.get(name);
    const twice = earlier && new InputError(`${name} is already defined on line ${this.lineAt(earlier.start)}`);
    if (twice && HEADER_NAMES.has(name)) throw twice;
    if (type === null && !HEADER_NAMES.has(name) && earlier) return;
    this.byName.set(name, { name, type, expression, start, end: start + expression.length });
    if (type === null && !HEADER_NAMES.has(name)) return;
    try {
      // A macro's own name is expanded, and not its body, so that the name is spent within it.
      this.values.set(name, twice ?? valueOf(this.expand(type === null && name !== 'DEBUG_LEVEL' ? name : expression)));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.values.set(name, error);
    }
  }
}

function* splitAtCommas(text: string, offset: number): Generator<{ text: string; offset: number }> {
  let depth = 0;
  let start = 0;
  for (const { 0: mark, index } of `${text},`.matchAll(/[,(){}]/g)) {
    if (mark !== ',') depth += '({'.includes(mark) ? 1 : -1;
    else if (depth === 0 || index === text.length) {
      yield { text: text.slice(start, index), offset: offset + start };
      start = index + 1;
    }
  }
}
