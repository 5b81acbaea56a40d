import { range } from '../numbers.js';
import { Column, COLUMN_NAMES, newRow, type Row } from './row.js';

type Outputs = Record<string, number>;

export interface ComparedRow {
  row: number;
  timeMs: number;
  recorded: Outputs;
  replayed: Outputs;
}

export interface Mismatch {
  /** Counted from 1 among the rows, and in the file. */
  row: number;
  line: number;
  timeMs: number;
  column: string;
  recorded: number;
  replayed: number;
  /** The row itself and its neighbours. */
  context: ComparedRow[];
}

const CONTEXT_ROWS = 3;

/** Holds the outputs that a trace has against the firmware's, exactly. */
export class Comparison {
  /** Rows in which at least one output was compared, and in which one differed. */
  compared = 0;
  mismatches = 0;
  first: Mismatch | null = null;
  private rows = 0;
  private readonly recent = Array.from({ length: CONTEXT_ROWS }, () => [newRow(), newRow()]);

  /** Returns whether the row differs. */
  add(recorded: Row, replayed: Row, line: number): boolean {
    const row = ++this.rows;
    let isCompared = false;
    let differing = -1;
    for (let column = Column.Count - 1; column >= Column.Position; column--) {
      if (Number.isNaN(recorded[column])) continue;
      isCompared = true;
      if (recorded[column] !== replayed[column]) differing = column;
    }
    if (isCompared) this.compared++;
    if (differing >= 0 && this.mismatches++ === 0) {
      const earlier = range(CONTEXT_ROWS)
        .map((index) => row - CONTEXT_ROWS + index)
        .filter((number) => number > 0);
      this.first = {
        row,
        line,
        timeMs: recorded[Column.Time],
        column: COLUMN_NAMES[differing],
        recorded: recorded[differing],
        replayed: replayed[differing],
        context: earlier.map((number) => describe(number, ...(this.recent[number % CONTEXT_ROWS] as [Row, Row]))),
      };
    }
    if (!this.first) {
      this.recent[row % CONTEXT_ROWS][0].set(recorded);
      this.recent[row % CONTEXT_ROWS][1].set(replayed);
    } else if (row <= this.first.row + CONTEXT_ROWS) {
      this.first.context.push(describe(row, recorded, replayed));
    }
    return differing >= 0;
  }
}

function describe(row: number, recorded: Row, replayed: Row): ComparedRow {
  const outputs = (values: Row) =>
    Object.fromEntries(
      COLUMN_NAMES.map((name, column) => [name, values[column]]).filter(
        (_, column) => column >= Column.Position && !Number.isNaN(recorded[column]),
      ),
    );
  return { row, timeMs: recorded[Column.Time], recorded: outputs(recorded), replayed: outputs(replayed) };
}
