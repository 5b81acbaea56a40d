import { expect } from 'vitest';

export const near = (value, within) =>
  expect.toSatisfy((given) => Math.abs(given - value) <= within, `${value} ± ${within}`);
/** "1,2 3,4" */
export const points = (text) =>
  text.split(' ').map((pair) => ({ x: Number(pair.split(',')[0]), y: Number(pair.split(',')[1]) }));
