export const MM_PER_M = 1000;
export const MICROS_PER_SECOND = 1e6;
export const RADIANS_PER_DEGREE = Math.PI / 180;

/** Adding 0 turns -0 into 0, which JSON and CSV would otherwise disagree about. */
export function round(value: number, decimals: number): number {
  const scale = 10 ** decimals;
  return Math.round(value * scale) / scale + 0;
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

export function quantile(values: ArrayLike<number>, fraction: number): number {
  const sorted = Float64Array.from(values).sort();
  return sorted[Math.min(sorted.length - 1, Math.floor(fraction * sorted.length))];
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/** The remainder in [0, period). */
export function wrap(value: number, period: number): number {
  return value - Math.floor(value / period) * period;
}

/** The remainder nearest zero. */
export function wrapSigned(value: number, period: number): number {
  return value - Math.round(value / period) * period;
}

export function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

export function hexAddress(address: number): string {
  return `0x${address.toString(16).toUpperCase().padStart(4, '0')}`;
}

export function hexByte(byte: number): string {
  return `0x${byte.toString(16).toUpperCase().padStart(2, '0')}`;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** The shortest decimal that is the same 32-bit float, so that 0.6 reads as 0.6. */
export function shortestFloat32(value: number): number {
  const float = Math.fround(value);
  const decimals = range(9).map((digits) => Number(float.toPrecision(digits + 1)));
  return decimals.find((decimal) => Math.fround(decimal) === float) ?? float;
}

export function commonest<T>(values: readonly T[]): T | undefined {
  const counts = new Map<T, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((first, second) => second[1] - first[1])[0]?.[0];
}

export function percent(share: number): string {
  return `${Number((share * 100).toFixed(1))}%`;
}

/** The index of a histogram's median. */
export function medianBin(counts: Uint32Array): number {
  let remaining = counts.reduce((total, count) => total + count, 0) / 2;
  return counts.findIndex((count) => (remaining -= count) <= 0);
}

/** A length for a message. */
export function inMm(metres: number): string {
  return `${Math.round(metres * MM_PER_M)} mm`;
}

/** The first few of a list, and how many more there are. */
export function listSome(items: readonly string[], most: number, total = items.length): string {
  return items.slice(0, most).join(', ') + (total > most ? ` and ${total - most} more` : '');
}

/** The first index at or after a value. */
export function indexAt(sorted: ArrayLike<number>, value: number): number {
  let [low, high] = [0, sorted.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** For a list whose items are written `applies && item`. */
export function present<Item>(items: readonly (Item | false | null | undefined)[]): Item[] {
  return items.filter((item): item is Item => item !== false && item !== null && item !== undefined);
}
