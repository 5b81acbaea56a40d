import { fromBase64, toBase64 } from '../text/base64.js';

/** Columns of numbers over time, kept to a bounded size for a page. */
export type Series<Name extends string> = Record<Name, Float32Array>;

/** When it is full it drops every other row and takes rows half as often, so any length of run fits. */
export class SeriesRecorder<Name extends string> {
  private rows: Float32Array;
  private count = 0;
  private stride = 1;
  private offered = 0;
  private readonly peakColumns: number[];

  /** A column in `peaks` keeps the largest of the values that a row stands for, so that a spike is never lost. */
  constructor(
    private readonly names: readonly Name[],
    private readonly mostRows: number,
    peaks: readonly Name[] = [],
  ) {
    this.rows = new Float32Array(Math.min(mostRows, 32768) * names.length);
    this.peakColumns = peaks.map((name) => names.indexOf(name));
  }

  /** `values` are in the order of the names. */
  add(values: ArrayLike<number>): void {
    const width = this.names.length;
    if (this.offered++ % this.stride !== 0) return this.raisePeaks((this.count - 1) * width, values, 0);
    if (this.count === this.mostRows) this.halve();
    if (this.count * width === this.rows.length) {
      const grown = new Float32Array(2 * this.rows.length);
      grown.set(this.rows);
      this.rows = grown;
    }
    const start = this.count++ * width;
    for (let column = 0; column < width; column++) this.rows[start + column] = values[column];
  }

  series(): Series<Name> {
    const { names, rows, count } = this;
    const columnAt = (column: number) => {
      const values = new Float32Array(count);
      for (let row = 0; row < count; row++) values[row] = rows[row * names.length + column];
      return values;
    };
    return Object.fromEntries(names.map((name, column) => [name, columnAt(column)])) as Series<Name>;
  }

  private raisePeaks(start: number, values: ArrayLike<number>, from: number): void {
    for (const column of this.peakColumns)
      this.rows[start + column] = Math.max(this.rows[start + column], values[from + column]);
  }

  private halve(): void {
    const width = this.names.length;
    this.count /= 2;
    this.stride *= 2;
    for (let row = 0; row < this.count; row++) {
      this.rows.copyWithin(row * width, 2 * row * width, (2 * row + 1) * width);
      this.raisePeaks(row * width, this.rows, (2 * row + 1) * width);
    }
  }
}

export type PackedSeries<Name extends string> = Record<Name, string>;

/** Base 64, which is under half the size of the same numbers in JSON. */
export function packSeries<Name extends string>(series: Series<Name>): PackedSeries<Name> {
  return mapValues(series, (values) => toBase64(new Uint8Array(values.buffer)));
}

export function unpackSeries<Name extends string>(packed: PackedSeries<Name>): Series<Name> {
  return mapValues(packed, (text) => new Float32Array(fromBase64(text).buffer));
}

export function mapValues<Name extends string, From, To>(
  record: Record<Name, From>,
  convert: (value: From) => To,
): Record<Name, To> {
  return Object.fromEntries(Object.entries<From>(record).map(([name, value]) => [name, convert(value)])) as Record<
    Name,
    To
  >;
}
