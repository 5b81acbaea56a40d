import { InputError, quoted } from '../../input-error.js';
import { commonest, plural, RADIANS_PER_DEGREE, range, sum } from '../../numbers.js';
import { detectDialect, isComment, isNumeric, parseCell, splitCells, splitHeader } from '../../text/cells.js';
import { advance, ORIGIN, type Point, type Pose } from '../geometry.js';
import { checkTrackLength } from '../track.js';
import { METRES_PER_UNIT, MOST_POINTS, type Drawing, type LengthUnit } from './drawing.js';

interface Table {
  /** Lower case. */
  names: string[] | null;
  width: number;
  rows: { line: number; cells: string[] }[];
  column(index: number): number[];
  notes: string[];
}

const SAMPLE_STEP_M = 0.005;
const CURVATURE = /curv|kappa/;
/** The dialect is judged from this many lines, and a width is looked for in the first so many characters. */
const [SAMPLE_LINES, HEAD_CHARACTERS] = [300, 4096];
const CELL_UNIT = /(?<=[\d.])\s?(mm|cm|m)\b(?! +\p{L})/giu;

/** Reads a point list or a length–curvature list. */
export function readTrackTable(text: string, unit?: LengthUnit): Drawing {
  const { lines, cellUnit } = withoutCellUnits(text.split('\n'));
  const table = readTable(lines);
  const curvatureColumn = table.names?.findIndex((name) => CURVATURE.test(name)) ?? -1;
  const drawing =
    curvatureColumn >= 0 && !namedAxes(table)
      ? fromCurvatures(table, curvatureColumn, cellUnit ?? unit)
      : fromPoints(table, cellUnit);
  const width = /^\W*line_width_mm\W+(\d+(?:\.\d+)?)/im.exec(text.slice(0, HEAD_CHARACTERS));
  return { ...drawing, notes: [...drawing.notes, ...table.notes], lineWidthMm: width ? Number(width[1]) : undefined };
}

/** `2100.0 mm,0.0`: one unit, on any of the cells, is the unit of them all. */
function withoutCellUnits(given: string[]): { lines: string[]; cellUnit?: LengthUnit } {
  let cellUnit: LengthUnit | undefined;
  const lines = given.map((line, index) => {
    const bare = line.replace(CELL_UNIT, '');
    // A title such as "Course, 12 m" is no row, but one with a label or a bad cell is.
    if (bare === line || isComment(line) || !/^\W*\d|\d[\s,;|"]+[-+.]?\d/.test(bare)) return line;
    for (const [, found] of line.matchAll(CELL_UNIT)) {
      if (found.toLowerCase() !== (cellUnit ??= found.toLowerCase() as LengthUnit))
        throw new InputError(
          `line ${index + 1} has a length in ${found}, after one in ${cellUnit}. Convert them to one unit.`,
        );
    }
    return bare;
  });
  return { lines, cellUnit };
}

function readTable(lines: string[]): Table {
  if (lines.length > MOST_POINTS) throw new InputError(`the limit is ${MOST_POINTS} lines. Thin the points out.`);
  const content = lines.filter((line) => !isComment(line) && /\d/.test(line));
  const stride = Math.ceil(content.length / SAMPLE_LINES);
  const sample = content.filter((_, index) => index % stride === 0);
  const { separator, groupMark } = detectDialect(sample);
  const width = commonest(sample.map((line) => splitCells(line, separator).length)) ?? 0;

  const rows: Table['rows'] = [];
  let names: string[] | null = null;
  let stray: { line: number; text: string } | null = null;
  let notes: string[] = [];
  for (const [index, text] of lines.entries()) {
    const cells = splitCells(text, separator);
    if (cells.length === 0) continue;
    const hasBegun = names !== null || rows.length > 0;
    // A row with one bad cell is still a row, and is refused. As the first or the last it would pass for a title or a footer.
    const isDamagedRow = () =>
      cells.some(isNumeric) &&
      (cells.length === width ? hasBegun || separator !== ' ' : hasBegun && isNumeric(cells[0]));
    if (!isComment(text) && (cells.filter(isNumeric).length >= Math.max(2, cells.length / 2) || isDamagedRow())) {
      if (stray) throw new InputError(`line ${stray.line}: ${quoted(stray.text)} is not a row of numbers.`);
      rows.push({ line: index + 1, cells });
      continue;
    }
    // A count of the points looks just like a first row that has lost a cell.
    if (!hasBegun && !isComment(text) && isNumeric(cells[0]))
      notes = [`Took line ${index + 1}, ${quoted(text.trim())}, for a title and not for a point.`];
    const words = splitHeader(text.toLowerCase(), separator, width);
    if (rows.length === 0) names = words?.some((name) => isAxis(name, 'x') || CURVATURE.test(name)) ? words : names;
    else if (!isComment(text) && (!names || words?.join() !== names.join())) stray ??= { line: index + 1, text };
  }
  if (rows.length === 0)
    throw new InputError(
      'no track found. Expected x y points, length–curvature pairs, an SVG, a PNG, a JPEG or track JSON.',
    );

  return {
    names,
    width,
    rows,
    notes,
    column: (index) =>
      rows.map(({ line, cells }) => {
        const value = parseCell(cells[index] ?? '', groupMark);
        if (Number.isNaN(value))
          throw new InputError(
            `line ${line}: ${quoted(cells[index] ?? '')} in column ${index + 1} is not a finite number.`,
          );
        if (cells.length > width)
          throw new InputError(`line ${line} has ${cells.length} values where the others have ${width}.`);
        return value;
      }),
  };
}

function isAxis(name: string, axis: 'x' | 'y'): boolean {
  return new RegExp(`(?:^|[^a-z]|pos)${axis}(?:$|[^a-z]|[mc]?m$|pos)`).test(name);
}

function namedAxes({ names }: Table): [number, number] | null {
  const [x, y] = (['x', 'y'] as const).map((axis) => names?.findIndex((name) => isAxis(name, axis)) ?? -1);
  return x >= 0 && y >= 0 && x !== y ? [x, y] : null;
}

function unitIn(name = ''): LengthUnit | undefined {
  return /(?:^[xy]|[^a-z])(mm|cm|m)(?:et(?:er|re)s?)?(?:$|[^a-z])/.exec(name)?.[1] as LengthUnit | undefined;
}

const isRising = (values: number[]) => values.every((value, index) => index === 0 || value > values[index - 1]);

function fromPoints(table: Table, cellUnit?: LengthUnit): Drawing {
  const [xColumn, yColumn] = namedAxes(table) ?? unnamedAxes(table);
  const units = [xColumn, yColumn].map((column) => unitIn(table.names?.[column]));
  if (units[0] && units[1] && units[0] !== units[1])
    throw new InputError('x and y are in different units. Convert one.');
  const unit = units[0] ?? units[1] ?? cellUnit;
  if (cellUnit && cellUnit !== unit)
    throw new InputError(`the header says ${unit}, and a cell says ${cellUnit}. Correct one.`);
  const ys = table.column(yColumn);
  const points = table.column(xColumn).map((x, index) => ({ x, y: ys[index] }));
  const notes = [`Read ${plural(points.length, 'point')}${unit ? ` in ${unit}` : ''}.`];
  return { points, metresPerUnit: unit ? METRES_PER_UNIT[unit] : null, isExact: false, notes };
}

function unnamedAxes(table: Table): [number, number] {
  const { width } = table;
  if (width <= 2) return [0, 1];
  // A loop's coordinates rise and fall; a counter, a distance or a time only rises, and a height stays put.
  const varying = range(width).filter((index) => {
    const values = table.column(index);
    return !isRising(values) && values.some((value) => value !== values[0]);
  });
  if (varying.length === 2) return [varying[0], varying[1]];
  throw new InputError(`there are ${width} unnamed columns. Add a header line that names two of them x and y.`);
}

function fromCurvatures(table: Table, curvatureColumn: number, flagUnit?: LengthUnit): Drawing {
  const lengthColumn = table.names?.findIndex((name) => /len|dist|^d?s(?![a-z])/.test(name)) ?? -1;
  if (lengthColumn < 0) throw new InputError('the header names a curvature column but no length column.');
  const unit = flagUnit ?? unitIn(table.names?.[lengthColumn]);
  if (!unit) throw new InputError('the header does not give the unit of length. Add --unit mm, cm or m.');
  const curvatureName = table.names?.[curvatureColumn] ?? '';
  const perMetre =
    (curvatureName.includes('deg') ? RADIANS_PER_DEGREE : 1) / METRES_PER_UNIT[unitIn(curvatureName) ?? unit];

  const given = table.column(lengthColumn);
  const isRunningTotal = given.length > 10 && isRising(given);
  const lengths = given.map(
    (value, index) => (value - (isRunningTotal ? (given[index - 1] ?? 0) : 0)) * METRES_PER_UNIT[unit],
  );
  const negative = lengths.findIndex((length) => length < 0);
  if (negative >= 0) throw new InputError(`line ${table.rows[negative].line}: a length cannot be negative.`);
  checkTrackLength(sum(lengths));

  let pose: Pose = ORIGIN;
  const points: Point[] = [pose];
  table.column(curvatureColumn).forEach((curvature, index) => {
    const steps = Math.ceil(lengths[index] / SAMPLE_STEP_M);
    for (let step = 0; step < steps; step++)
      points.push((pose = advance(pose, curvature * perMetre, lengths[index] / steps)));
  });
  return {
    points,
    metresPerUnit: 1,
    isExact: true,
    notes: [`Read ${plural(lengths.length, 'length–curvature pair')}.`],
  };
}
