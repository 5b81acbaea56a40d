import { ADC_MAX } from '../../src/constants.js';
import { TYPICAL_LOOP_MICROS } from '../board/timing.js';
import { parseCell, possibleGroupMark, splitCells } from '../text/cells.js';
import { range } from '../numbers.js';
import { MS_PER_UNIT } from './column-names.js';
import { labelledValues, type Layout, type TraceOptions } from './layout.js';
import { withoutMonitorPrefix } from './lines.js';
import { RowTemplate } from './row-template.js';
import { Column, newRow } from './row.js';

export enum Parsed {
  Row,
  NotARow,
  /** Shaped like a row, but with a reading that no ADC of this scale gives. */
  OffScale,
}

const UINT32 = 2 ** 32;
const MOST_TEMPLATES_TRIED = 20;

/** Turns lines into rows, in the chip's units: `millis()` and 10-bit readings with white low. */
export class RowParser {
  readonly row = newRow();
  /** The row's time before it is cut to whole milliseconds and 32 bits. Starts as a fraction, for V8's sake. */
  exactMs = 0.5;
  private rowCount = 0;
  private lastTime = NaN;
  private wrapOffset = 0;
  private readonly values: Float64Array;
  private readonly cells: Int32Array;
  private template: RowTemplate | null = null;
  private templatesTried = 0;
  private readonly msPerUnit: number;
  private readonly fullScale: number;
  private readonly isInverted: boolean;

  constructor(
    private readonly layout: Layout,
    private readonly options: TraceOptions,
  ) {
    this.values = new Float64Array(layout.width);
    this.cells = Int32Array.from(layout.cells);

    this.msPerUnit = MS_PER_UNIT[layout.timeUnit];
    this.fullScale = options.fullScale ?? ADC_MAX;
    this.isInverted = options.invert ?? false;
  }

  toReading(value: number): number {
    const reading = Math.round((value * ADC_MAX) / this.fullScale);
    return this.isInverted ? ADC_MAX - reading : reading;
  }

  parse(line: string): Parsed {
    if (!this.readValues(line)) return Parsed.NotARow;
    const { row, values, cells } = this;
    for (let column = Column.FirstSensor; column < Column.Position; column++) {
      if (cells[column] < 0) continue;
      const value = values[cells[column]];
      if (Number.isNaN(value)) return Parsed.NotARow;
      // A fraction on the chip's own scale is volts, or a share, and not a reading.
      if (value < 0 || value > this.fullScale || (this.options.fullScale === undefined && value !== (value | 0)))
        return Parsed.OffScale;
      row[column] = this.toReading(value);
    }
    for (let column = Column.Position; column < Column.Count; column++)
      row[column] = cells[column] < 0 ? NaN : values[cells[column]];
    return this.readTime() ? Parsed.Row : Parsed.NotARow;
  }

  private readTime(): boolean {
    if (this.cells[Column.Time] < 0) {
      this.exactMs = (this.rowCount++ * TYPICAL_LOOP_MICROS) / 1000;
    } else {
      const time = this.values[this.cells[Column.Time]];
      if (Number.isNaN(time)) return false;
      // `millis()` and `micros()` wrap at 2^32 of their own unit, or at 2^31 if printed as signed.
      const wrap = this.layout.timeUnit === 's' ? UINT32 / 1000 : UINT32;
      if (Math.abs(time - this.lastTime + wrap) < wrap / 256) this.wrapOffset += wrap;
      this.lastTime = time;
      this.exactMs = (time + this.wrapOffset) * this.msPerUnit;
    }
    // The margin keeps 1.001 s, which is 1000.9999… ms in binary, from becoming 1000.
    this.row[Column.Time] = Math.floor(this.exactMs + 1e-5) >>> 0;
    return true;
  }

  private readValues(line: string): boolean {
    if (this.template?.scan(line, this.values)) return true;
    const bare = withoutMonitorPrefix(line);
    if (this.template?.scan(bare, this.values)) return true;
    if (!this.splitAnyhow(bare)) return false;
    if (this.templatesTried++ < MOST_TEMPLATES_TRIED) this.learnTemplate(bare);
    return true;
  }

  /** A template is kept only if it reads the row that it came from as splitting did. */
  private learnTemplate(line: string): void {
    const { layout, cells, values } = this;
    const { labels, separator, groupMark, rowWidth } = layout;
    if (labels && [...labelledValues(line).keys()].join() !== labels.join()) return;
    const template = RowTemplate.from(line, rowWidth, {
      dot: groupMark !== '.',
      comma: groupMark !== ',' && separator !== ',' && !labels,
      inCell: range(rowWidth).map((cell) => !cells.includes(cell) || !this.mayBeGrouped(cells.indexOf(cell))),
    });
    const scanned = values.map(() => NaN);
    const isFaithful =
      template?.scan(line, scanned) && cells.every((cell) => cell < 0 || Object.is(scanned[cell], values[cell]));
    if (isFaithful && rowWidth === layout.width) this.template = template;
  }

  /** Readings on a scale of thousands are whole numbers, so in "1,014" the comma groups digits. */
  private mayBeGrouped(column: Column): boolean {
    return column === Column.Time ? this.layout.isTimeGrouped : column < Column.Position && this.fullScale >= 1000;
  }

  private splitAnyhow(line: string): boolean {
    const { layout, values, cells } = this;
    const labelled = layout.labels && labelledValues(line);
    const texts = layout.labels?.map((label) => labelled?.get(label) ?? '') ?? splitCells(line, layout.separator);
    // A short row lost some characters, so its cells may be cut or shifted; a long one is two rows run together.
    if (texts.length > layout.width || texts.length < layout.rowWidth) return false;
    values.fill(NaN);
    for (let column = 0; column < Column.Count; column++) {
      const text = texts[cells[column]];
      if (!text) continue;
      const isGrouped = this.mayBeGrouped(column);
      const value =
        column > Column.LapCount
          ? parseFlag(text)
          : parseCell(text, isGrouped ? possibleGroupMark(text) : layout.groupMark);
      if (Number.isNaN(value)) return false;
      values[cells[column]] = value;
    }
    return true;
  }
}

function parseFlag(text: string): number {
  return /^true$/i.test(text) ? 1 : /^false$/i.test(text) ? 0 : parseCell(text);
}
