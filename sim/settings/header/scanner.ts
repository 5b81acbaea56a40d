import { InputError } from '../../input-error.js';
import { lineNumberAt } from '../../text/encoding.js';

/** A preprocessor directive, or a statement up to its semicolon. `text` starts at `offset` in the header. */
export interface Statement {
  isDirective: boolean;
  text: string;
  offset: number;
}

const blank = (text: string) => ' '.repeat(text.length);

/** Blanks comments, strings' contents and line continuations. Every offset stays as it was, for an export to edit by. */
export function blankNonCode(header: string): string {
  return header.replace(
    /\/\/(?:\\\r?\n|[^\r\n])*|\/\*[^]*?(?:\*\/|$)|"(?:\\.|[^"\\\r\n])*"|(?<!\w)'(?:\\.|[^'\\\r\n])'|\\[ \t]*(?:\r?\n|\r)|[\ufeff\u00a0]|\cZ/g,
    (match, offset: number) => {
      if (match.startsWith('/*') && (!match.endsWith('*/') || match.length < 4)) {
        throw new InputError(`line ${lineNumberAt(header, offset)}: this comment is never closed.`);
      }
      return /^["']/.test(match) ? `"${blank(match.slice(2))}"` : blank(match);
    },
  );
}

/** Directives and lines of code, in order. */
export function* scanLines(header: string): Generator<Statement> {
  for (const { 0: text, index: offset } of blankNonCode(header).matchAll(/[^\r\n]+/g)) {
    yield { isDirective: /^\s*#/.test(text), text, offset };
  }
}

/** Gathers lines of code into the statements at file or namespace level. */
export class StatementSplitter {
  private text = '';
  private offset = 0;
  /** For each open brace, whether what is inside it is hidden: a function's or a struct's body, or an initialiser. */
  private readonly braces: boolean[] = [];

  get unfinished(): Statement {
    return { isDirective: false, text: this.text, offset: this.offset };
  }

  *add(line: Statement): Generator<Statement> {
    for (const { 0: piece, index } of line.text.matchAll(/[;{}]|[^;{}]+/g)) {
      const isHidden = this.braces.includes(true);
      const opensScope = piece === '{' && !isHidden && /\b(namespace|extern)\b/.test(this.text);
      const closesScope = piece === '}' && !isHidden;
      if (piece === '{') this.braces.push(!opensScope);
      if (piece === '}') this.braces.pop();
      const endsFunction = piece === '}' && !this.braces.includes(true) && /^[^=]*?\)[\w\s]*\{/.test(this.text);
      if (piece === ';' && !isHidden) yield this.unfinished;
      if ((piece === ';' && !isHidden) || opensScope || closesScope || endsFunction) {
        this.text = '';
      } else if (this.text !== '' || piece.trim() !== '') {
        if (this.text === '') this.offset = line.offset + index;
        this.text = this.text.padEnd(line.offset + index - this.offset) + piece;
      }
    }
  }
}
