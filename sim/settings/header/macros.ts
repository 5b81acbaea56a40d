/** The preprocessor's macros at one point of a header, on top of those of an Arduino Nano's toolchain. */
import { A0 } from '../../../src/constants.js';
import { InputError } from '../../input-error.js';
import { plural, range } from '../../numbers.js';
import toolchainNames from './toolchain-macros.json';

export interface Macro {
  /** Null unless it takes arguments. */
  parameters: string[] | null;
  body: string;
}

/** Those that a header of settings may well use. The rest are known only to be defined. */
const PREDEFINED: Record<string, string> = {
  LED_BUILTIN: '13',
  HIGH: '0x1',
  LOW: '0x0',
  F_CPU: '16000000L',
  ARDUINO: '10819',
  ARDUINO_ARCH_AVR: '1',
  ARDUINO_AVR_NANO: '1',
  __AVR__: '1',
  __AVR_ATmega328P__: '1',
  __cplusplus: '201103L',
  SPM_PAGESIZE: '128',
  FLASHEND: '0x7FFF',
  RAMEND: '0x8FF',
  E2END: '0x3FF',
  PI: '3.14159265',
  ...Object.fromEntries(range(8).map((channel) => [`PIN_A${channel}`, String(A0 + channel)])),
  'min(a,b)': '((a) < (b) ? (a) : (b))',
  'max(a,b)': '((a) > (b) ? (a) : (b))',
  'abs(a)': '((a) > 0 ? (a) : -(a))',
  'sq(a)': '((a) * (a))',
  'constrain(a,b,c)': '((a) < (b) ? (b) : (a) > (c) ? (c) : (a))',
  'round(a)': '((a) >= 0 ? (long)((a) + 0.5) : (long)((a) - 0.5))',
  'bit(a)': '(1UL << (a))',
  '_BV(a)': '(1 << (a))',
};
const TOOLCHAIN_NAMES = new Set(toolchainNames.join(' ').split(' '));
const MOST_EXPANSIONS = 5000;
/** Follows a name that was met inside its own expansion, and so must never be expanded. */
const SPENT = '$';

/** Follows the result of a `defined`. */
export const SETTLED = '\0';

export class Macros {
  /** Null once it is undefined. */
  private readonly byName = new Map<string, Macro | null>();
  private expansionsLeft = 0;

  constructor() {
    for (const [head, body] of Object.entries(PREDEFINED)) this.define(`${head} ${body}`);
  }

  /** Takes what follows `#define`, and returns the name and where its body starts. */
  define(text: string): { name: string; macro: Macro; bodyAt: number } {
    const [head, name, list] = /^([a-z_]\w*)(?:\(([^)]*)\))?\s*/i.exec(text) ?? [];
    if (!head) throw new InputError('#define needs a name');
    const macro = {
      parameters: list === undefined ? null : list.split(',').map((word) => word.trim()),
      body: text.slice(head.length),
    };
    this.byName.set(name, macro);
    return { name, macro, bodyAt: head.length };
  }

  undefine(name: string): void {
    this.byName.set(name, null);
  }

  isDefined(name: string): boolean {
    return this.byName.has(name)
      ? this.byName.get(name) !== null
      : TOOLCHAIN_NAMES.has(name) || /^B[01]{1,8}$/.test(name);
  }

  wasMentioned(name: string): boolean {
    return this.byName.has(name) || this.isDefined(name);
  }

  /** Macros are text, so `#define A 1 + 1` makes `A * 2` three. */
  expand(text: string): string {
    this.expansionsLeft = MOST_EXPANSIONS;
    return this.expandWithin(text, []).replace(/(?<=\w)\$/g, '');
  }

  private expandWithin(text: string, outer: string[]): string {
    const names = /(?<![\w.])[a-z_][\w$]*/gi;
    let [expanded, from] = ['', 0];
    for (let found = names.exec(text); found; found = names.exec(text)) {
      const [name] = found;
      const macro =
        this.byName.get(name) ??
        (this.isDefined(name) && /^B[01]+$/.test(name) ? { parameters: null, body: `0${name}` } : null);
      const call = macro?.parameters ? argumentsAt(text, names.lastIndex) : { given: [], end: names.lastIndex };
      if (!macro || !call) continue;
      expanded += text.slice(from, found.index);
      if (outer.includes(name)) {
        expanded += name + SPENT;
        from = names.lastIndex;
        continue;
      }
      if (--this.expansionsLeft < 0)
        throw new InputError(`its macros expand more than the limit of ${MOST_EXPANSIONS} times`);
      const { parameters, body } = macro;
      if (parameters && parameters.length !== call.given.length)
        throw new InputError(`${name} takes ${plural(parameters.length, 'argument')}`);
      if (call.given.some((argument) => argument.includes(SETTLED)))
        throw new InputError(`"defined" cannot be an argument of ${name}`);
      const values = new Map(
        call.given.map((argument, index) => [parameters?.[index], ` ${this.expandWithin(argument, outer)} `]),
      );
      expanded += ` ${this.expandWithin(
        body.replace(/(?<![\w.])[a-z_]\w*/gi, (word) => values.get(word) ?? word),
        [...outer, name],
      )} `;
      from = names.lastIndex = call.end;
    }
    return expanded + text.slice(from);
  }
}

function argumentsAt(text: string, start: number): { given: string[]; end: number } | null {
  if (!/^\s*\(/.test(text.slice(start))) return null;
  const given: string[] = [];
  for (let [at, depth, from] = [start, 0, text.indexOf('(', start) + 1]; at < text.length; at++) {
    depth += Number(text[at] === '(') - Number(text[at] === ')');
    if (text[at] === ')' && depth === 0) return { given: [...given, text.slice(from, at)], end: at + 1 };
    if (text[at] !== ',' || depth > 1) continue;
    given.push(text.slice(from, at));
    from = at + 1;
  }
  return null;
}
