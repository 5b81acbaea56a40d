import { expect, test } from 'vitest';
import { clamp, elapsedMs, rescale, toInt16 } from '../../src/arithmetic.js';
import { Button } from '../../src/drivers/button.js';
import { Timer } from '../../src/drivers/timer.js';

test('clamp tests the low bound first', () => {
  expect([110, 117, 120].map((value) => clamp(value, 120, 115))).toEqual([120, 120, 115]);
});

test('rescale truncates toward zero, and takes 0/0 as -1', () => {
  expect(rescale(1, 0, 3, 100, 0)).toBe(67);
  expect(rescale(5, 5, 5, 100, 0)).toBe(99);
});

test('an int keeps the low 16 bits', () => {
  expect([1.9, -1.9, 32768, 60000].map(toInt16)).toEqual([1, -1, -32768, -5536]);
});

test('a timer expires once, even across the wrap of millis()', () => {
  const timer = new Timer();
  timer.start(2 ** 32 - 10, 30);
  expect([2 ** 32 - 1, 19, 20, 21].map((nowMs) => timer.expired(nowMs))).toEqual([false, false, true, false]);
  expect(elapsedMs(5, 2 ** 32 - 5)).toBe(10);
});

test('a press counts once press and release have both been stable', () => {
  const pressesOf = (isHigh) => {
    let nowMs = 0;
    const button = new Button({ digitalRead: () => isHigh(nowMs) }, 11, 50);
    return Array.from({ length: 400 }, (_, ms) => ms).filter((ms) => button.wasPressed((nowMs = ms)));
  };
  expect(pressesOf((ms) => ms >= 100 && ms < 200)).toEqual([250]);
  expect(pressesOf((ms) => ms >= 100 && ms < 140)).toEqual([]);
  expect(pressesOf((ms) => (ms >= 100 && ms < 200) || (ms >= 210 && ms < 215))).toEqual([265]);
});
