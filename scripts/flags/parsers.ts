import { InvalidArgumentError } from 'commander';

export function numberFrom(low: number, high: number, isWhole = false): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (value >= low && value <= high && (!isWhole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Give a ${isWhole ? 'whole ' : ''}number from ${low} to ${high}.`);
  };
}

export function wholeFrom(low: number, high: number): (text: string) => number {
  return numberFrom(low, high, true);
}

export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** Exactly `count` columns, as a list of numbers, ranges and names: `2-7`, `7-2`, `1,3,left`. */
export function columnList(count: number): (text: string) => string[] {
  return (text) => {
    const columns = text.split(',').flatMap((part) => {
      const [, first, last] = (/^\s*(\d{1,3})\s*-\s*(\d{1,3})\s*$/.exec(part) ?? []).map(Number);
      if (first === undefined) return [part.trim()];
      return Array.from({ length: Math.abs(last - first) + 1 }, (_, step) =>
        String(first + step * Math.sign(last - first)),
      );
    });
    if (columns.length === count) return columns;
    throw new InvalidArgumentError(`Give ${count} columns, left to right, not ${columns.length}.`);
  };
}
