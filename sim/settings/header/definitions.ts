import { InputError, quoted } from '../../input-error.js';
import { analogPinNamed, isConstantName } from '../values.js';
import { lineNumberAt } from '../../text/encoding.js';
import { convert, evaluate, type CValue } from './expression.js';
import { scanLines, StatementSplitter, type Statement } from './scanner.js';

export interface Definition {
  name: string;
  /** Null for a macro. */
  type: string | null;
  expression: string;
  /** Where the expression stands in the header. */
  start: number;
  end: number;
}

const ARDUINO_MACROS: Record<string, string> = {
  LED_BUILTIN: '13',
  HIGH: '1',
  LOW: '0',
  F_CPU: '16000000L',
  ARDUINO: '10819',
  __AVR__: '1',
  __AVR_ATmega328P__: '1',
  ARDUINO_AVR_NANO: '1',
  __cplusplus: '201103L',
};
const MOST_EXPANSIONS = 500;

/** The names that a header defines, after its conditionals. */
export class Definitions {
  readonly byName = new Map<string, Definition>();
  /** For each open `#if`: whether its lines are compiled, and whether any later branch is ruled out. */
  private readonly branches: { isActive: boolean; isSettled: boolean; offset: number }[] = [];
  private readonly values = new Map<string, CValue | 'evaluating'>();

  /** `debugLevel` stands in for the header's own, as a compiler flag would. */
  constructor(
    private readonly header: string,
    private readonly debugLevel?: number,
  ) {
    const statements = new StatementSplitter();
    for (const line of scanLines(header)) {
      if (line.isDirective) this.located(line.offset, () => this.obey(line));
      else if (this.isActive) for (const statement of statements.add(line)) this.declare(statement);
    }
    const open = this.branches.at(-1);
    if (open) throw new InputError(`line ${this.lineAt(open.offset)}: this #if has no #endif.`);
    const { text, offset } = statements.unfinished;
    if (text.includes('=')) throw new InputError(`line ${this.lineAt(offset)}: this declaration has no semicolon.`);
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
    const definition = this.byName.get(name);
    const pin = analogPinNamed(name.replace(/^PIN_(?=A\d$)/, ''));
    if (!definition && pin !== undefined) return { value: pin, type: 'int' };
    if (!definition) throw new InputError(`${quoted(name)} is not defined in this file`);
    const known = this.values.get(name);
    if (known === 'evaluating') throw new InputError(`${name} is defined in terms of itself`);
    if (known) return known;
    this.values.set(name, 'evaluating');
    const raw = evaluate(this.expand(definition.expression, definition.type === null ? [name] : []), (other) =>
      this.valueOf(other),
    );
    const value = definition.type === null || /\bauto\b/.test(definition.type) ? raw : convert(raw, definition.type);
    this.values.set(name, value);
    return value;
  }

  private get isActive(): boolean {
    return this.branches.at(-1)?.isActive ?? true;
  }

  private macro(name: string): string | undefined {
    if (name === 'DEBUG_LEVEL' && this.debugLevel !== undefined) return String(this.debugLevel);
    const definition = this.byName.get(name);
    if (definition) return definition.type === null ? definition.expression : undefined;
    return Object.hasOwn(ARDUINO_MACROS, name) ? ARDUINO_MACROS[name] : undefined;
  }

  /** Macros are text, so `#define A 1 + 1` makes `A * 2` three. */
  private expand(text: string, outer: string[], budget = { expansions: MOST_EXPANSIONS }): string {
    return text.replace(/(?<![\w.])[a-z_]\w*/gi, (name) => {
      const body = outer.includes(name) ? undefined : this.macro(name);
      if (body === undefined) return name;
      if (--budget.expansions < 0) throw new InputError('its macros expand without end');
      return ` ${this.expand(body, [...outer, name], budget)} `;
    });
  }

  private isTrue(condition: string): boolean {
    const tested = condition.replace(
      /\bdefined\s*(?:\(\s*(\w+)\s*\)|(\w+))/g,
      (_, inBrackets?: string, bare?: string) => (this.macro(inBrackets ?? bare ?? '') === undefined ? '0' : '1'),
    );
    // To the preprocessor, a name that is not a macro is 0.
    return evaluate(this.expand(tested, []), () => ({ value: 0, type: 'int' }), true).value !== 0;
  }

  private obey({ text, offset }: Statement): void {
    const [head, directive] = /^\s*#\s*(\w*)\s*/.exec(text) ?? [''];
    const rest = text.slice(head.length).trimEnd();
    const branch = this.branches.at(-1);
    if (directive === 'if' || directive === 'ifdef' || directive === 'ifndef') {
      // The header's own `#ifndef DEBUG_LEVEL` default is still read, so that an export can find it.
      const isOwnDefault = directive === 'ifndef' && rest === 'DEBUG_LEVEL' && !this.byName.has(rest);
      const condition = directive === 'if' ? rest : `${directive === 'ifndef' ? '!' : ''}defined(${rest})`;
      const isActive = this.isActive && (isOwnDefault || this.isTrue(condition));
      this.branches.push({ isActive, isSettled: isActive || !this.isActive, offset });
    } else if (directive === 'elif' || directive === 'else' || directive === 'endif') {
      if (!branch) throw new InputError(`#${directive} without #if`);
      if (directive === 'endif') return void this.branches.pop();
      branch.isActive = !branch.isSettled && (directive === 'else' || this.isTrue(rest));
      branch.isSettled ||= branch.isActive;
    } else if (this.isActive && directive === 'undef') {
      this.byName.delete(rest);
    } else if (this.isActive && directive === 'define') {
      const [named, name] = /^(\w+)(?![\w(])\s*/.exec(rest) ?? [];
      if (named) this.define(name, null, rest.slice(named.length), offset + head.length + named.length);
    }
  }

  private declare({ text, offset }: Statement): void {
    const enumeration = /^\s*(?:typedef\s+)?enum\b[^{]*\{/.exec(text);
    if (enumeration)
      return this.declareEnumerators(
        text.slice(enumeration[0].length, text.indexOf('}')),
        offset + enumeration[0].length,
      );
    let type = '';
    for (const { text: declarator, offset: at } of splitAtCommas(text, offset)) {
      const head = /^([\w\s:]*)([={(])/.exec(declarator);
      const words = head?.[1].split(/\s+/).filter((word) => word !== '' && word !== 'PROGMEM') ?? [];
      const name = words.pop();
      type ||= words.filter((word) => !/^(static|const|constexpr|inline|volatile|extern)$/.test(word)).join(' ');
      if (!head || !name || !type || /\b(struct|class|union|using|typedef)\b/.test(type)) continue;
      if (head[2] === '(' && !isConstantName(name)) continue;
      // The value may be in braces or brackets, in place of an equals sign or after one.
      const initialiser = declarator.slice(head[1].length);
      const [, before, value] =
        /^(=?\s*\{)(.*)\}\s*$/s.exec(initialiser) ??
        /^(\()(.*)\)\s*$/s.exec(initialiser) ??
        /^(.)(.*)$/s.exec(initialiser) ??
        [];
      this.located(at + head[1].length, () => this.define(name, type, value, at + head[1].length + before.length));
    }
  }

  /** Only enumerators with a value of their own are taken. */
  private declareEnumerators(body: string, offset: number): void {
    for (const { text, offset: at } of splitAtCommas(body, offset)) {
      const [head, name] = /^\s*(\w+)\s*=/.exec(text) ?? [];
      if (head) this.located(at, () => this.define(name, 'long', text.slice(head.length), at + head.length));
    }
  }

  private define(name: string, type: string | null, text: string, offset: number): void {
    const expression = text.trim();
    const earlier = this.byName.get(name);
    if (earlier && isConstantName(name) && (type !== null || earlier.type !== null)) {
      throw new InputError(`${name} is already defined on line ${this.lineAt(earlier.start)}`);
    }
    const start = offset + text.length - text.trimStart().length;
    this.byName.set(name, { name, type, expression, start, end: start + expression.length });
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
