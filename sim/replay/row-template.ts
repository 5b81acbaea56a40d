const [SPACE, COMMA, MINUS, DOT, ZERO] = [32, 44, 45, 46, 48];
/** Up to this many digits, dividing by a power of ten gives exactly what `Number` would. */
const MOST_DIGITS = 15;

/** Which decimal marks a row may use, and in which cells. */
export interface Fractions {
  dot: boolean;
  comma: boolean;
  inCell: boolean[];
}

/**
 * The text between one row's numbers. A program prints every row alike, so matching that text and scanning the digits
 * reads any form of row several times quicker than splitting it does.
 */
export class RowTemplate {
  private constructor(
    private readonly between: string[],
    private readonly fractions: Fractions,
  ) {}

  /** Null unless the line has exactly `count` numbers. */
  static from(line: string, count: number, fractions: Fractions): RowTemplate | null {
    const marks = (fractions.dot ? '.' : '') + (fractions.comma ? ',' : '');
    const between = line.split(new RegExp(`(?<![\\w.])-?\\d+(?:[${marks}]\\d+)?(?![\\w.])`));
    return between.length === count + 1
      ? new RowTemplate(
          between.map((text) => text.replace(/^ +| +$/g, '')),
          fractions,
        )
      : null;
  }

  /** False, with `values` half filled, if the line is in any way different. */
  scan(line: string, values: Float64Array): boolean {
    const { between, fractions } = this;
    const { length } = line;
    let at = 0;
    for (let cell = 0; ; cell++) {
      const afterNumber = at;
      const text = between[cell];
      while (at < length && line.charCodeAt(at) === SPACE) at++;
      if (at + text.length > length) return false;
      for (let index = 0; index < text.length; index++)
        if (line.charCodeAt(at++) !== text.charCodeAt(index)) return false;
      while (at < length && line.charCodeAt(at) === SPACE) at++;
      if (cell === between.length - 1) return at === length;
      if (at === length || (cell > 0 && at === afterNumber)) return false;

      const isNegative = line.charCodeAt(at) === MINUS;
      if (isNegative) at++;
      let value = 0;
      let digits = 0;
      let scale = 0;
      for (; at < length; at++) {
        const code = line.charCodeAt(at);
        if (code >= ZERO && code <= ZERO + 9) {
          value = value * 10 + (code - ZERO);
          digits++;
          scale *= 10;
        } else if (
          scale === 0 &&
          (code === DOT ? fractions.dot : code === COMMA && fractions.comma) &&
          fractions.inCell[cell]
        ) {
          scale = 1;
        } else {
          break;
        }
      }
      if (digits === 0 || digits > MOST_DIGITS) return false;
      values[cell] = (isNegative ? 0 - value : value) / (scale || 1);
    }
  }
}
