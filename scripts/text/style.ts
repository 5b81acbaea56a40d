import picocolors from 'picocolors';
import { stripVTControlCharacters } from 'node:util';

export type Style = ReturnType<typeof picocolors.createColors>;

export function styleFor(stream: NodeJS.WriteStream): Style {
  return picocolors.createColors(stream.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== 'dumb');
}

/** Aligned columns under a dim heading. `align` has an `l` or an `r` for each column; missing ones are `r`. */
export function table(style: Style, heading: string[], rows: (string | number)[][], align = ''): string[] {
  const cells = [heading, ...rows.map((row) => row.map(String))];
  const widthOf = (cell = '') => stripVTControlCharacters(cell).length;
  const widths = heading.map((_, column) => cells.reduce((widest, row) => Math.max(widest, widthOf(row[column])), 0));
  const pad = (cell: string, column: number) => {
    const padding = ' '.repeat(widths[column] - widthOf(cell));
    return align[column] === 'l' ? cell + padding : padding + cell;
  };
  const [head, ...body] = cells.map((row) => `  ${row.map(pad).join('  ')}`.trimEnd());
  return [style.dim(head), ...body];
}

/** A labelled line of a summary. */
export function field(style: Style, label: string, text: string): string {
  return `${style.dim(label.padEnd(10))} ${text}`;
}
