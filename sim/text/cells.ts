/** Tables of numbers as people save them: any usual separator, quotes, and either decimal mark. */

/** A space stands for any run of white space. In order of preference, when two fit equally well. */
const SEPARATORS = ['\t', ';', '|', ',', ' '] as const;
export type Separator = (typeof SEPARATORS)[number];

export interface Dialect {
  separator: Separator;
  /** The mark that groups thousands, where the table shows that it has one. */
  groupMark: ',' | '.' | null;
}

const PLAIN_NUMBER = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i;
const GROUPED = {
  ',': /^[-+]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?$/,
  '.': /^[-+]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?$/,
};
const SPACE_GROUPED = /^[-+]?\d{1,3}(?:[\u00a0\u202f'’]\d{3})+(?:[.,]\d*)?$/;

/** A spreadsheet's error, such as #N/A, is a bad cell and not a comment. */
export function isComment(line: string): boolean {
  return /^\s*"?(?:#(?!N\/A|[A-Z/0]+[!?]|##+[,;\t])|%|\/\/)/.test(line);
}

/** Empty cells at the end of a line are dropped: they are trailing separators, or a spreadsheet's padding. */
export function splitCells(line: string, separator: Separator): string[] {
  const bare = line.replace(/^ *[([{](.*)[)\]}][\s,;]*$/, '$1');
  let cells: string[];
  if (separator === ' ') cells = bare.match(/"[^"]*"|[^ \t]+/g) ?? [];
  else if (bare.includes('"')) cells = splitQuoted(bare, separator);
  else cells = bare.split(separator);
  cells = cells.map((cell) =>
    cell
      .trim()
      .replace(/^(["'])(.*)\1$/, '$2')
      .trim(),
  );
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

function splitQuoted(line: string, separator: Separator): string[] {
  const cells = [''];
  let isQuoted = false;
  for (const character of line) {
    if (character === '"') isQuoted = !isQuoted;
    else if (character === separator && !isQuoted) cells.push('');
    else cells[cells.length - 1] += character;
  }
  return cells;
}

/** NaN for anything but a finite number. */
export function parseCell(cell: string, groupMark: Dialect['groupMark'] = null): number {
  let text = cell.replace('\u2212', '-').replace(/[\uff0b-\uff19]/g, (fullWidth) => fullWidth.normalize('NFKC'));
  if (groupMark && GROUPED[groupMark].test(text)) text = text.replaceAll(groupMark, '');
  else if (SPACE_GROUPED.test(text)) text = text.replace(/[\u00a0\u202f'’]/g, '');
  text = text.replace(',', '.');
  const value = PLAIN_NUMBER.test(text) ? Number(text) : NaN;
  return Number.isFinite(value) ? value : NaN;
}

/** The mark that would be grouping thousands in this cell, if it is read that way. */
export function possibleGroupMark(cell: string): Dialect['groupMark'] {
  return GROUPED[','].test(cell) ? ',' : GROUPED['.'].test(cell) ? '.' : null;
}

export function isNumeric(cell: string): boolean {
  return !Number.isNaN(parseCell(cell, possibleGroupMark(cell)));
}

export function detectDialect(lines: readonly string[]): Dialect {
  const tables = SEPARATORS.map((separator) => lines.map((line) => splitCells(line, separator).filter(Boolean)));
  const scores = tables.map((rows) =>
    rows.reduce((score, cells) => {
      const numbers = cells.filter(isNumeric).length;
      return numbers < 2 ? score : score + numbers / cells.length;
    }, 0),
  );
  const best = scores.indexOf(Math.max(...scores));
  const numbers = tables[best].flat().filter(isNumeric);
  // "1,234" alone could be either. A mark groups thousands when the other is seen to be the decimal, or when it repeats.
  const isDecimal = (mark: ',' | '.') => numbers.some((cell) => cell.includes(mark) && !GROUPED[mark].test(cell));
  const groups = (mark: ',' | '.', other: ',' | '.') =>
    !isDecimal(mark) && (isDecimal(other) || numbers.some((cell) => cell.split(mark).length > 2));
  return { separator: SEPARATORS[best], groupMark: groups(',', '.') ? ',' : groups('.', ',') ? '.' : null };
}

/** A header's names. Between spaces, a unit in brackets belongs to the name before it. */
export function splitHeader(line: string, separator: Separator, count: number): string[] | null {
  const text = line.replace(/^\s*(?:#+|%+|\/\/)\s*/, '');
  for (const candidate of [separator, ...SEPARATORS]) {
    const names = splitCells(candidate === ' ' ? text.replace(/ +(?=[([])/g, '') : text, candidate);
    if (names.length === count) return names;
  }
  return null;
}
