/** The chip's arithmetic, where it differs from JavaScript's. */

/** Arduino's `constrain`. The low bound is tested first, which decides the result when `low > high`. */
export function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}

/** Arduino's `map`. The chip's division does not trap: by zero it gives -1, or 1 for a negative dividend. */
export function rescale(value: number, fromLow: number, fromHigh: number, toLow: number, toHigh: number): number {
  const dividend = Math.imul(value - fromLow, toHigh - toLow);
  const divisor = fromHigh - fromLow;
  if (divisor === 0) return (dividend < 0 ? 1 : -1) + toLow;
  return ((dividend / divisor) | 0) + toLow;
}

/** Assignment to a 16-bit `int`: truncate toward zero, then keep the low 16 bits. */
export function toInt16(value: number): number {
  return (value << 16) >> 16;
}

/** Milliseconds between two `millis()` readings, right across the 32-bit wrap. */
export function elapsedMs(nowMs: number, thenMs: number): number {
  return (nowMs - thenMs) >>> 0;
}
