/** Obeys a header's directives, in order. */
import { InputError, quoted } from '../../input-error.js';
import { evaluate } from './expression.js';
import { Macros, SETTLED } from './macros.js';
import type { Statement } from './scanner.js';
import type { CValue } from './types.js';

const IGNORED = ['', 'warning', 'line', 'ident'];
/** Anything else that is included may define any name. */
const TOOLCHAIN_HEADER = /^(Arduino|EEPROM|Wire|SPI|std\w+|inttypes|math|string|limits|float|(avr|util)\/\w+)\.h$/;

export class Preprocessor {
  readonly macros = new Macros();
  /** Where the body of each macro without arguments stands in the header. */
  readonly bodies = new Map<string, { expression: string; start: number }>();
  /** For each open `#if`: whether its lines are compiled, and whether any later branch is ruled out. */
  readonly branches: { isActive: boolean; isSettled: boolean; hasElse: boolean; offset: number }[] = [];
  private unread: string | undefined;

  /** `debugLevel` stands in for the header's own, as a compiler flag would. */
  constructor(
    private readonly header: string,
    private readonly debugLevel?: number,
  ) {
    this.applyDebugLevel();
  }

  get isActive(): boolean {
    return this.branches.at(-1)?.isActive ?? true;
  }

  obey({ text, offset }: Statement): void {
    const [head, directive] = /^\s*#\s*(\w*)\s*/.exec(text) ?? [''];
    const rest = text.slice(head.length).trimEnd();
    const restAt = offset + head.length;
    const asWritten = this.header.slice(restAt, restAt + rest.length);
    if (/^(if|ifn?def|elif|else|endif)$/.test(directive)) return this.branch(directive, rest, offset);
    if (!this.isActive || IGNORED.includes(directive)) return;
    if (directive === 'define') {
      const { name, macro, bodyAt } = this.macros.define(rest);
      if (!macro.parameters) this.bodies.set(name, { expression: macro.body, start: restAt + bodyAt });
    } else if (directive === 'undef') {
      this.macros.undefine(rest);
      this.bodies.delete(rest);
    } else if (directive === 'include') {
      if (!TOOLCHAIN_HEADER.test(asWritten.slice(1, -1))) this.unread ??= asWritten.slice(1, -1);
    } else if (directive === 'error') {
      throw new InputError(`the header stops the build here: #error ${asWritten.slice(0, 200)}`);
    } else if (directive !== 'pragma' || /^(push|pop)_macro|^GCC error/.test(rest)) {
      throw new InputError(`${quoted(text.trim())} is not a directive that can be read here`);
    }
    this.applyDebugLevel();
  }

  private applyDebugLevel(): void {
    if (this.debugLevel !== undefined) this.macros.define(`DEBUG_LEVEL ${this.debugLevel}`);
  }

  private branch(directive: string, rest: string, offset: number): void {
    if (directive.startsWith('if')) {
      // The header's own `#ifndef DEBUG_LEVEL` default is still read, so that an export can find it.
      const isOwnDefault = directive === 'ifndef' && rest === 'DEBUG_LEVEL' && !this.bodies.has(rest);
      const condition =
        directive === 'if' ? rest : `${directive === 'ifndef' ? '!' : ''}defined(${/^\w*/.exec(rest)?.[0]})`;
      const isActive = this.isActive && (isOwnDefault || this.isTrue(condition));
      return void this.branches.push({ isActive, isSettled: isActive || !this.isActive, hasElse: false, offset });
    }
    const branch = this.branches.at(-1);
    if (!branch) throw new InputError(`#${directive} without #if`);
    if (directive === 'endif') return void this.branches.pop();
    if (branch.hasElse) throw new InputError(`#${directive} after #else`);
    branch.hasElse = directive === 'else';
    branch.isActive = !branch.isSettled && (branch.hasElse || this.isTrue(rest));
    branch.isSettled ||= branch.isActive;
  }

  private isTrue(condition: string): boolean {
    const isDefined = (name: string) => {
      if (this.unread && !this.macros.wasMentioned(name))
        throw new InputError(
          `${name} may be defined in ${quoted(this.unread)}, which is not read. #define or #undef it here`,
        );
      return this.macros.isDefined(name);
    };
    const tested = condition.replace(
      /\bdefined\s*(?:\(\s*(\w+)\s*\)|(\w+))/g,
      (_, inBrackets?: string, bare?: string) =>
        isDefined(inBrackets ?? bare ?? '') ? ` 1 ${SETTLED} ` : ` 0 ${SETTLED} `,
    );
    const lookup = (name: string): CValue => {
      if (isDefined(name)) throw new InputError(`the value of ${name} is not known here`);
      // To the preprocessor, a name that is not a macro is 0.
      return { value: 0, type: { bits: 64, kind: 'signed' } };
    };
    return evaluate(this.macros.expand(tested).replaceAll(SETTLED, ''), lookup, true).value !== 0;
  }
}
