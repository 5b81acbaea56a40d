/** Works out from a trace's first lines how its rows are written, or refuses to guess. */
import { LINE_SENSOR_COUNT } from '../../src/constants.js';
import { InputError, quoted } from '../input-error.js';
import { commonest, listSome, median } from '../numbers.js';
import {
  detectDialect,
  isComment,
  isNumeric,
  parseCell,
  possibleGroupMark,
  splitCells,
  splitHeader,
  type Dialect,
} from '../text/cells.js';
import { cellsByName, isKnownName, MS_PER_UNIT, plainName, timeUnitIn, type TimeUnit } from './column-names.js';
import { Column } from './row.js';

/** Columns are counted from 1, or named. */
export interface TraceOptions {
  columns?: string[];
  markerColumns?: string[];
  timeColumn?: string;
  timeUnit?: TimeUnit;
  invert?: boolean;
  fullScale?: number;
}

export interface Layout extends Dialect {
  /** The labels of `LABEL:value` rows, in the order in which their values become cells. */
  labels: string[] | null;
  names: string[] | null;
  /** The number of columns, and of cells in the usual row, which is fewer when the last columns are mostly empty. */
  width: number;
  rowWidth: number;
  /** For each of a row's columns, the cell that holds it, or -1. */
  cells: number[];
  timeUnit: TimeUnit;
  /** Whether a mark before three digits in the time groups thousands. */
  isTimeGrouped: boolean;
  warnings: string[];
}

/** A label may be a few words, and may end in a number or a unit: "Sensor 1", "Left marker", "Time (ms)". */
const LABELLED_VALUE =
  /([a-zµμ_][\wµμ]*(?: [a-zµμ]+){0,2}(?: ?#?\d{1,2}| ?[([][\wµμ]+[)\]])?)\s*[:=]\s*([-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?)(?![^\s,;|)}\]])/gi;
const SURE_RISES = 50;
const FEW_ROWS = 15;
/** An unnamed time column is in the unit that gives a period in this range. The range spans under 1000, so one does at most. */
const PLAUSIBLE_PERIOD_MS = [0.2, 150];

export function labelledValues(line: string): Map<string, string> {
  return new Map(
    Array.from(line.replaceAll('"', '').replaceAll('\u00a0', ' ').matchAll(LABELLED_VALUE), ([, label, value]) => [
      labelIn(label),
      value,
    ]),
  );
}

/** Words may stand before a label that are no part of it, as in "DEBUG s1: 900". */
function labelIn(text: string): string {
  const words = text.split(' ');
  return plainName(words.map((_, first) => words.slice(first).join('')).find(isKnownName) ?? text);
}

/** Whether a line looks like a row of a trace, however it is written. */
export function mayBeRow(line: string): boolean {
  return !isComment(line) && (line.match(/(?<![a-z\d])\d+/gi)?.length ?? 0) >= LINE_SENSOR_COUNT;
}

export function detectLayout(lines: readonly string[], options: TraceOptions): Layout {
  const { rows, ...shape } = labelledShape(lines) ?? tabularShape(lines);
  const warnings: string[] = [];
  const cells = chooseCells(shape.names, rows, options, warnings);
  refuseRisingSensor(rows, cells, shape.names);
  const time =
    cells[Column.Time] < 0
      ? { timeUnit: 'ms' as const, isTimeGrouped: false }
      : readTimeColumn(shape, rows, cells[Column.Time], options, warnings);
  return { ...shape, cells, ...time, warnings };
}

type Shape = Pick<Layout, 'separator' | 'groupMark' | 'labels' | 'names' | 'width' | 'rowWidth'>;

function labelledShape(lines: readonly string[]): (Shape & { rows: string[][] }) | null {
  const candidates = lines.filter(mayBeRow);
  const pairs = candidates.map(labelledValues).filter((values) => values.size >= LINE_SENSOR_COUNT);
  if (pairs.length * 2 <= candidates.length) return null;
  const labels = commonest(pairs.map((values) => [...values.keys()].join()))?.split(',') ?? [];
  const rows = pairs
    .filter((values) => labels.every((label) => values.has(label)))
    .map((values) => labels.map((label) => values.get(label) ?? ''));
  return {
    separator: ' ',
    groupMark: null,
    labels,
    names: labels,
    width: labels.length,
    rowWidth: labels.length,
    rows,
  };
}

function tabularShape(lines: readonly string[]): Shape & { rows: string[][] } {
  const dialect = detectDialect(lines.filter(mayBeRow).slice(0, 300));
  const table = lines.map((line) => (isComment(line) ? [] : splitCells(line, dialect.separator)));
  const isData = (cells: string[]) => cells.filter(isNumeric).length >= LINE_SENSOR_COUNT;
  const rowWidth = commonest(table.filter(isData).map((cells) => cells.length));
  if (!rowWidth) throw new InputError('no rows of sensor readings found. A row needs at least the six line sensors.');
  const isRow = (cells: string[]) => cells.length === rowWidth && isData(cells);

  // A capture that began in mid-run has its header further down, where the robot was reset.
  const text = lines.filter((_, index) => !isData(table[index]));
  const knownIn = (names: string[] | null) => names?.filter(isKnownName).length ?? 0;
  const headersOf = (width: number) => text.map((line) => splitHeader(line, dialect.separator, width));
  // The last columns may be named and yet empty in most rows.
  const known = [0, 1, 2, 3, 4, 5, 6, 7]
    .flatMap((extra) => headersOf(rowWidth + extra))
    .find((names) => knownIn(names) >= 4);
  const above = lines.slice(0, table.findIndex(isRow)).findLast((line) => line.trim() !== '' && !isComment(line));
  const ownWords = above === undefined ? null : splitHeader(above, dialect.separator, rowWidth);
  const names = known ?? (ownWords?.some(isNumeric) ? null : ownWords);
  return { ...dialect, labels: null, names, width: names?.length ?? rowWidth, rowWidth, rows: table.filter(isRow) };
}

function chooseCells(names: string[] | null, rows: string[][], options: TraceOptions, warnings: string[]): number[] {
  const width = rows[0].length;
  const cells: number[] = Array(Column.Count).fill(-1);
  const settle = (flag: string, first: Column, choices: string[] = []) =>
    choices.forEach((choice, index) => {
      const cell = /^\d+$/.test(choice)
        ? Number(choice) - 1
        : (names?.findIndex((name) => plainName(name) === plainName(choice)) ?? -1);
      if (cell < 0 || cell >= width)
        throw new InputError(`${flag}: there is no column ${quoted(choice)}; rows have ${width} columns.`);
      if (cells.includes(cell)) throw new InputError(`${flag}: column ${cell + 1} is chosen twice.`);
      cells[first + index] = cell;
    });
  settle('--time-column', Column.Time, options.timeColumn ? [options.timeColumn] : []);
  settle('--columns', Column.FirstSensor, options.columns);
  settle('--marker-columns', Column.MarkerLeft, options.markerColumns);

  if (names) {
    const isEmptyMarker = (cell: number, column: Column) =>
      (column === Column.MarkerLeft || column === Column.MarkerRight) && rows.every((row) => !row[cell]);
    const named = cellsByName(names, cells).map((cell, column) => (isEmptyMarker(cell, column) ? -1 : cell));
    const unused = names.filter((name, cell) => name !== '' && !named.includes(cell));
    if (unused.length > 0) warnings.push(`Ignored columns: ${listSome(unused.map(quoted), 10)}.`);
    return named;
  }
  if (options.columns) return cells;

  const spare = () => rows[0].map((_, cell) => cell).filter((cell) => !cells.includes(cell));
  const hasClockFirst = cells[Column.Time] < 0 && rows.length > 2 && isClock(rows, 0);
  if (hasClockFirst && spare().length === LINE_SENSOR_COUNT + 1) {
    cells[Column.Time] = 0;
    warnings.push('No header: took column 1 as the time and the other six as s1 to s6.');
  }
  if (spare().length !== LINE_SENSOR_COUNT) {
    throw new InputError(
      `rows have ${width} unnamed columns, so which are the six line sensors is ambiguous. Say so with --columns (such as 2-7), and as ` +
        'needed --time-column, --marker-columns, --invert (white reads high) and --full-scale (not 10 bits).',
    );
  }
  spare().forEach((cell, index) => (cells[Column.FirstSensor + index] = cell));
  return cells;
}

/** A sensor's reading goes both ways, or stands still. A clock or a counter may wrap or restart, but seldom. */
function isClock(rows: string[][], cell: number): boolean {
  const values = rows.map((row) => parseCell(row[cell]));
  const steps = values.slice(1).map((value, index) => Math.sign(value - values[index]));
  const [rises, falls] = [1, -1].map((sign) => steps.filter((step) => step === sign).length);
  return falls === 0
    ? rises > Math.min(0.7 * steps.length, SURE_RISES)
    : rises > 0.7 * steps.length && falls <= 0.01 * steps.length + 1;
}

/** In a few rows a sensor may rise throughout as the line moves, but not in even steps as a clock does. */
function refuseRisingSensor(rows: string[][], cells: number[], names: string[] | null): void {
  const isEven = (cell: number) => {
    const steps = rows.slice(1).map((row, index) => parseCell(row[cell]) - parseCell(rows[index][cell]));
    return Math.max(...steps) - Math.min(...steps) <= Math.max(1, 0.1 * median(steps));
  };
  const rising = cells
    .slice(Column.FirstSensor, Column.Position)
    .find(
      (cell) =>
        cell >= 0 && rows.length > 3 && isClock(rows, cell) && (isEven(cell) || (!names && rows.length > FEW_ROWS)),
    );
  if (rising === undefined) return;
  throw new InputError(
    `column ${rising + 1} only rises, so it is a time or a count and not a sensor. RobotZero has six line sensors; choose them with --columns.`,
  );
}

function readTimeColumn(
  shape: Shape,
  rows: string[][],
  cell: number,
  options: TraceOptions,
  warnings: string[],
): Pick<Layout, 'timeUnit' | 'isTimeGrouped'> {
  const texts = rows.map((row) => row[cell]);
  if (!texts.some(isNumeric))
    throw new InputError(
      `the time ${quoted(texts[0])} is not a number. Choose a column of s, ms or µs with --time-column.`,
    );
  const periodOf = (isGrouped: boolean) => {
    const times = texts.map((text) => parseCell(text, isGrouped ? possibleGroupMark(text) : shape.groupMark));
    return median(
      times
        .slice(1)
        .map((time, index) => time - times[index])
        .filter((step) => step > 0),
    );
  };
  const period = periodOf(false);
  const stated = options.timeUnit ?? timeUnitIn(shape.names?.[cell] ?? '');
  if (stated) {
    // No robot loops in under 20 µs, so in ms or µs such a step means that "1,001" is a thousand and one.
    const isTooQuick = stated !== 's' && period * MS_PER_UNIT[stated] < 0.02;
    return { timeUnit: stated, isTimeGrouped: isTooQuick && periodOf(true) > period };
  }
  const units = Object.keys(MS_PER_UNIT) as TimeUnit[];
  const unit = units.find(
    (candidate) =>
      period * MS_PER_UNIT[candidate] >= PLAUSIBLE_PERIOD_MS[0] &&
      period * MS_PER_UNIT[candidate] <= PLAUSIBLE_PERIOD_MS[1],
  );
  if (!unit) throw new InputError('the unit of the time column is not certain. Add --time-unit s, ms or us.');
  warnings.push(
    `The time has no unit: took it as ${unit}, the only one that gives a plausible period. --time-unit overrides that.`,
  );
  return { timeUnit: unit, isTimeGrouped: false };
}
