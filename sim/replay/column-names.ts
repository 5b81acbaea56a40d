/** The names that people give a trace's columns. */
import { LINE_SENSOR_COUNT } from '../../src/constants.js';
import { InputError } from '../input-error.js';
import { Column, OUTPUT_NAMES } from './row.js';

export const MS_PER_UNIT = { s: 1000, ms: 1, us: 0.001 } as const;
export type TimeUnit = keyof typeof MS_PER_UNIT;

const TIME =
  /^(?:time(?:stamp)?|t|elapsed|clock)?(?:in)?(s|secs?|seconds?|ms|msec|millis(?:econds?)?|us|usec|micros(?:econds?)?)?$/;
const SENSOR = /^(?:s|sensor|sens|ir|qtr|line|linesensor|raw|ch)(\d+)$/;
const MARKERS: [RegExp, Column][] = [
  [/^(?:mark(?:er)?l(?:eft)?|l(?:eft)?mark(?:er)?|ml)$/, Column.MarkerLeft],
  [/^(?:mark(?:er)?r(?:ight)?|r(?:ight)?mark(?:er)?|mr)$/, Column.MarkerRight],
];

/** Lower case, without spaces and punctuation. */
export function plainName(name: string): string {
  return name
    .toLowerCase()
    .replace(/[µμ]/g, 'u')
    .replace(/[^a-z\d]/g, '');
}

export function timeUnitIn(name: string): TimeUnit | undefined {
  const unit = TIME.exec(plainName(name))?.[1];
  if (!unit) return undefined;
  return /^(us|micro)/.test(unit) ? 'us' : unit.startsWith('m') ? 'ms' : 's';
}

export function isKnownName(name: string): boolean {
  return SENSOR.test(plainName(name)) || fixedColumnFor(plainName(name)) !== undefined;
}

function fixedColumnFor(plain: string): Column | undefined {
  if (plain !== '' && TIME.test(plain)) return Column.Time;
  const output = OUTPUT_NAMES.findIndex((name) => plainName(name) === plain);
  return output >= 0 ? Column.Position + output : MARKERS.find(([pattern]) => pattern.test(plain))?.[1];
}

/** For each of a row's columns, the cell that holds it, or -1. `settled` are those that flags have chosen. */
export function cellsByName(names: readonly string[], settled: readonly number[]): number[] {
  const cells = [...settled];
  const sensors: { number: number; cell: number }[] = [];
  names.map(plainName).forEach((plain, cell) => {
    const column = fixedColumnFor(plain);
    if (settled.includes(cell)) return;
    if (SENSOR.test(plain)) sensors.push({ number: Number(SENSOR.exec(plain)?.[1]), cell });
    if (column === undefined || settled[column] >= 0) return;
    if (cells[column] >= 0) {
      const remedy = column === Column.Time ? 'Choose one with --time-column.' : 'Rename one.';
      throw new InputError(`columns ${cells[column] + 1} and ${cell + 1} have names that mean the same. ${remedy}`);
    }
    cells[column] = cell;
  });
  if (settled[Column.FirstSensor] >= 0) return cells;

  sensors.sort((first, second) => first.number - second.number);
  if (
    sensors.length !== LINE_SENSOR_COUNT ||
    sensors.some(({ number }, index) => number !== sensors[0].number + index)
  ) {
    throw new InputError(
      `the header names ${sensors.length} line sensors, and RobotZero has six, s1 to s6. ` +
        'Choose six, left to right, with --columns (such as --columns 2-7).',
    );
  }
  sensors.forEach(({ cell }, index) => (cells[Column.FirstSensor + index] = cell));
  return cells;
}
