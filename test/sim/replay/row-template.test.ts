/** The quick reader may decline any row, since splitting then reads it. So only these tests show that it reads at all. */
import { expect, test } from 'vitest';
import { RowTemplate } from '../../../sim/replay/row-template.js';

const POINTS = { dot: true, comma: false, inCell: [true, true, false] };
function scanned(pattern, line, fractions = POINTS) {
  const values = new Float64Array(3);
  return RowTemplate.from(pattern, 3, fractions).scan(line, values) ? [...values] : null;
}

test.each([
  ['1,2,3', '1090,-2.25,0', [1090, -2.25, 0]],
  ['1.5,2,3', ' 7 ,  8,9 ', [7, 8, 9]],
  ['1 2 3', '10   20 -30', [10, 20, -30]],
  ['t=1 s1=2 s2=3', 't=4 s1=5 s2=6', [4, 5, 6]],
  ['(1, 2, 3)', '(4, 5, 6)', [4, 5, 6]],
])('after %j it reads %j', (pattern, line, values) => expect(scanned(pattern, line)).toEqual(values));

test.each([
  ...['1,2', '1,2,', '1,2,3,4', '1,,3', '1,2,3x', '1;2;3', '1.2.3,2,3', '1,2,3.5', '1,-,3', '1,2,3:', '1,2,3/'].map(
    (line) => ['1,2,3', line],
  ),
  ['1,2,3', '1,2,1234567890123456'],
  ['1 2 3', '1 2-3'],
  ['t=1 s1=2 s2=3', 't=1 s2=2 s1=3'],
])('after %j it declines %j', (pattern, line) => expect(scanned(pattern, line)).toBeNull());

test('a decimal comma is read where the table has one, and a row of another length is no pattern', () => {
  const commas = { ...POINTS, dot: false, comma: true };
  expect(['1,5;2;3', '1.5;2;3'].map((line) => scanned('0,5;2;3', line, commas))).toEqual([[1.5, 2, 3], null]);
  expect(RowTemplate.from('1,2,3,4', 3, POINTS)).toBeNull();
});
