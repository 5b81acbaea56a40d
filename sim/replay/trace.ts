import { ADC_MAX } from '../../src/constants.js';
import { inContext, InputError, printable, quoted } from '../input-error.js';
import { isComment, splitHeader } from '../text/cells.js';
import { asText } from './binary-trace.js';
import { isKnownName, plainName } from './column-names.js';
import { detectLayout, mayBeRow, type Layout, type TraceOptions } from './layout.js';
import { readLines, withoutMonitorPrefix, type ByteSource } from './lines.js';
import { TraceNotes } from './notes.js';
import { Parsed, RowParser } from './row-parser.js';
import type { Row } from './row.js';

export interface SkippedLine {
  line: number;
  text: string;
}

/** What one reading of the file found besides its rows. */
export interface Scan {
  rows: number;
  skippedLines: number;
  firstSkipped: SkippedLine[];
  notes: TraceNotes;
  /** The last row has no line break after it and is shorter than the one before. */
  mayBeCut: boolean;
}

const SNIFFED_ROWS = 1000;
const MOST_SNIFFED_LINES = 20_000;
const SKIPS_SHOWN = 5;
/** A few readings off the scale are garbled lines; more mean that the scale is another. */
const OFF_SCALE_SHARE = 0.02;

/** A trace file. It is never held in memory: each scan reads it again. */
export class Trace {
  readonly layout: Layout;
  private readonly source: ByteSource;

  constructor(
    source: ByteSource,
    readonly options: TraceOptions,
  ) {
    this.source = asText(source);
    this.layout = detectLayout(sniff(this.source), options);
  }

  /** `row` is reused from call to call. */
  scan(onRow: (row: Row, line: number, exactMs: number) => void): Scan {
    const parser = new RowParser(this.layout, this.options);
    const scan: Scan = { rows: 0, skippedLines: 0, firstSkipped: [], notes: new TraceNotes(), mayBeCut: false };
    const offScaleLines = { count: 0, first: 0 };
    const unreadRows = { count: 0, first: '' };
    let [lineNumber, lastRowNumber, lastRow, rowBefore] = [0, 0, '', ''];
    let hasSeenHeader = false;
    for (const lines of readLines(this.source)) {
      for (const line of lines) {
        lineNumber++;
        const parsed = parser.parse(line);
        if (parsed === Parsed.Row) {
          scan.rows++;
          rowBefore = lastRow;
          lastRow = line;
          lastRowNumber = lineNumber;
          onRow(parser.row, lineNumber, parser.exactMs);
          continue;
        }
        if (parsed === Parsed.OffScale && offScaleLines.count++ === 0) offScaleLines.first = lineNumber;
        const text = withoutMonitorPrefix(line);
        if (mayBeRow(text) && unreadRows.count++ === 0) unreadRows.first = `line ${lineNumber}, ${quoted(text)}`;
        if (isComment(text)) inContext(`line ${lineNumber}`, () => scan.notes.read(text));
        else if (this.isHeader(text, lineNumber) && !hasSeenHeader) hasSeenHeader = true;
        else if (/[^\s,;|"]/.test(text) && scan.skippedLines++ < SKIPS_SHOWN) {
          scan.firstSkipped.push({ line: lineNumber, text: printable(text.slice(0, 80)) });
        }
      }
    }
    if (offScaleLines.count > (scan.rows === 0 ? 0 : Math.max(2, OFF_SCALE_SHARE * scan.rows))) {
      throw new InputError(
        `line ${offScaleLines.first} and ${offScaleLines.count - 1} more have readings that are not whole numbers from 0 to ` +
          `${this.options.fullScale ?? ADC_MAX}. Give the highest possible reading with --full-scale (4095 for 12 bits, 5 for volts).`,
      );
    }
    // Garbled lines are skipped, but not when they are most of the file: then it is the form that is not understood.
    if (scan.rows === 0 || unreadRows.count > scan.rows) {
      throw new InputError(
        `most rows cannot be read, such as ${unreadRows.first}. Each needs a plain number in every column that is used.`,
      );
    }
    const lastNumberLength = (line: string) => /\d*$/.exec(line)?.[0].length ?? 0;
    scan.mayBeCut = lastRowNumber === lineNumber && lastNumberLength(lastRow) < lastNumberLength(rowBefore);
    return scan;
  }

  private isHeader(text: string, lineNumber: number): boolean {
    const { names, separator, width, labels } = this.layout;
    if (labels || text.length < 2 * width - 1) return false;
    const found = splitHeader(text, separator, width);
    if (!found) return false;
    if (names?.every((name, cell) => plainName(name) === plainName(found[cell]))) return true;
    if (found.filter(isKnownName).length < 4) return false;
    throw new InputError(`line ${lineNumber} is a header that differs from the rows before it. Split the file there.`);
  }
}

function sniff(source: ByteSource): string[] {
  const sniffed: string[] = [];
  let rows = 0;
  for (const lines of readLines(source)) {
    for (const line of lines.map(withoutMonitorPrefix)) {
      sniffed.push(line);
      if ((mayBeRow(line) && ++rows === SNIFFED_ROWS) || sniffed.length === MOST_SNIFFED_LINES) return sniffed;
    }
  }
  if (sniffed.every((line) => line.trim() === '')) throw new InputError('the file is empty.');
  return sniffed;
}
