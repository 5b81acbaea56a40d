import { expect, test } from 'vitest';
import { shellWord } from '../../../sim/text/shell.js';
import { detectDialect, parseCell, splitCells, splitHeader } from '../../../sim/text/cells.js';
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
  [`${'{"a":'.repeat(22)}1${'}'.repeat(22)}`, 'nested too deeply'],
  ['{"a": 1 "b": 2}', /at .*b.*: 2/],
  [`${'['.repeat(22)}${']'.repeat(22)}`, 'nested too deeply'],
  ['['.repeat(1e5), 'nested too deeply'],
  ['{"a": 1,\n"a": 2}', 'line 2: "a" is given twice'],
])('bad JSON %# is refused', (text, cause) => expect(() => parseJson(text)).toThrow(cause));

test.each([
  ['1,234;2.5', [1234, 2.5]],
  ['1.234;2,5', [1234, 2.5]],
  ['1,234;2,5', [1.234, 2.5]],
  ['1.234;2.345', [1.234, 2.345]],
  ['1,234;2,345', [1.234, 2.345]],
  ['1.234;2.345.678', [1234, 2345678]],
  ['1,5\t2,5', [1.5, 2.5]],
  ['"1,5","2,5"', [1.5, 2.5]],
  ['  1   2 ', [1, 2]],
])('the row %j is %j', (line, values) => {
  const { separator, groupMark } = detectDialect([line]);
  expect(splitCells(line, separator).map((cell) => parseCell(cell, groupMark))).toEqual(values);
});

test('between spaces a unit belongs to the name before it', () => {
  expect([splitHeader('x (mm) y [mm]', ' ', 2), splitHeader('x (mm),y', ',', 2)]).toEqual([
    ['x(mm)', 'y[mm]'],
    ['x (mm)', 'y'],
  ]);
});

test('text that is not ASCII reads the same however it was saved, and survives an edit', () => {
  for (const encode of [...Object.values(ENCODERS), (text) => Buffer.from(text), (text) => Buffer.from(text, 'latin1')])
    expect(decodeText(encode(`// ação\n${TEXT}`))).toMatch(/^\/\/ ação\n/);
  for (const encode of [ENCODERS['UTF-16 LE'], ENCODERS['UTF-16 BE']]) {
    const { text, save } = openForEditing(encode('ロボ 5'));
    expect([decodeText(encode('ロボ 5')), Buffer.from(save(text.replace('5', '77')))]).toEqual([
      'ロボ 5',
      encode('ロボ 77'),
    ]);
  }
});

test.each([
  [String.raw`C:\mats\a.json`, String.raw`C:\mats\a.json`, String.raw`'C:\mats\a.json'`],
  [`Ana's "mat"`, `"Ana's ""mat"""`, String.raw`'Ana'\''s "mat"'`],
])('%s is one word to either shell', (word, windows, posix) => {
  expect([shellWord(word, 'windows'), shellWord(word, 'posix')]).toEqual([windows, posix]);
});

test.each(['ÿ', 'aþ', 'þ', 'aÿ', 'ï', 'a»', 'ab¿'])(
  'Latin-1 that begins with %s, as a byte-order mark might, is read and saved as it is',
  (start) => {
    const bytes = Buffer.from(`${start}${TEXT}é\x01`, 'latin1');
    expect([decodeText(bytes), openForEditing(bytes).text].map((text) => text.slice(0, start.length + 1))).toEqual([
      `${start}#`,
      `${start}#`,
    ]);
  },
);

test('a mark makes it UTF-8 in spite of a bad byte, and half a character of UTF-16 is kept', () => {
  expect(decodeText(Buffer.concat([Buffer.from('\ufeffé'), Uint8Array.of(0xe9, 33)]))).toMatch(/^é/);
  const cut = (text) => Buffer.concat([ENCODERS['UTF-16 LE'](text), Uint8Array.of(65)]);
  const { text, save } = openForEditing(cut(TEXT));
  expect(Buffer.from(save(text.replace('5', '77')))).toEqual(cut(TEXT.replace('5', '77')));
});

test('a little boot noise is text, and a file with zeros all through it is not', () => {
  expect(decodeText(Buffer.from(`\x01\x02\x03\x04${TEXT.repeat(3)}`))).toContain('KD 600');
  expect(() => decodeText(Buffer.from('A\0B\0C\0\0\0'.repeat(5) + 'AB'.repeat(3)))).toThrow('binary');
});
