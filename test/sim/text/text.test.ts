import { expect, test } from 'vitest';
import { parseCell } from '../../../sim/text/cells.js';
import { openForEditing } from '../../../sim/text/editing.js';
import { decodeText } from '../../../sim/text/encoding.js';
import { parseJson } from '../../../sim/text/json.js';

const TEXT = '#define KP 5\r\n#define KD 600\r\n';
const little = (text) => Buffer.from(text, 'utf16le');
const ENCODERS = {
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16 LE': (text) => little(`\ufeff${text}`),
  'UTF-16 BE': (text) => little(`\ufeff${text}`).swap16(),
  'UTF-16 LE with no mark': little,
  'UTF-16 BE with no mark': (text) => little(text).swap16(),
};

test.each(Object.entries(ENCODERS))('%s is read, and saved as it came', (_, encode) => {
  expect(decodeText(encode(TEXT))).toBe(TEXT.replaceAll('\r', ''));
  const { text, save } = openForEditing(encode(TEXT));
  expect(Buffer.from(save(text.replace('5', '7.25')))).toEqual(encode(TEXT.replace('5', '7.25')));
});

test('UTF-32 is refused', () => {
  expect(() => decodeText(Uint8Array.of(0xff, 0xfe, 0, 0, 65, 0, 0, 0))).toThrow('UTF-32');
});

test.each([
  ['１２．５', 12.5],
  ['−3', -3],
  ['1\u202f234,5', 1234.5],
  ["12'345", 12345],
  ['1e999', NaN],
])('the cell %s is %d', (cell, value) => expect(parseCell(cell)).toBe(value));

test.each([
  [' \n', 'empty'],
  [`${'['.repeat(22)}${']'.repeat(22)}`, 'nested too deeply'],
  ['['.repeat(1e5), 'nested too deeply'],
  ['{"a": 1,\n"a": 2}', 'line 2: "a" is given twice'],
])('bad JSON %# is refused', (text, cause) => expect(() => parseJson(text)).toThrow(cause));
