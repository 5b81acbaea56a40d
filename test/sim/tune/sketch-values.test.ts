import { expect, test } from 'vitest';
import { SketchValues } from '../../../sim/tune/sketch-values.js';

const sketchOf = (text, ...names) => new SketchValues(new Map([['a.ino', Buffer.from(text, 'latin1')]]), names);
const edited = (text, value) => Buffer.from(sketchOf(text, 'KP').edited({ KP: value }).get('a.ino')).toString('latin1');

test.each([
  ['#define KP 12 // café\r\n', 7, '#define KP 7 // café\r\n'],
  ['# define KP (0.5f)', 2, '# define KP (2.0f)'],
  ['#define KP 5UL', 9, '#define KP 9UL'],
  ['#define KP -5', -5, '#define KP -5'],
  ['#define KP 5UL', 1.5, '#define KP 1.5'],
  ['#define KP 3 * 4', NaN, '#define KP 3 * 4'],
  ['int KP = max(1, 2), b = (3);', 4, 'int KP = 4, b = (3);'],
  ['#define KP 5', -3, '#define KP (-3)'],
  ['#define KP 3 * 4 /* why */', 8, '#define KP 8 /* why */'],
  ['static const float KP = 1.5;', 0.25, 'static const float KP = 0.25;'],
  ['float ki = max(1, 2), KP = 3, kd;', 4, 'float ki = max(1, 2), KP = 4, kd;'],
  ['int a, b, KP = 3;', 4, 'int a, b, KP = 4;'],
  ['int pins[] = {1, 2}, KP = 3;', 4, 'int pins[] = {1, 2}, KP = 4;'],
  ['constexpr int KP{3};', 4, 'constexpr int KP{4};'],
  ['enum { KD = 1, KP = 3 };', 4, 'enum { KD = 1, KP = 4 };'],
  ['namespace tuning {\nint KP = 3;\n}', 4, 'namespace tuning {\nint KP = 4;\n}'],
  ['void loop() {\n const int KP = 3;\n}', 4, 'void loop() {\n const int KP = 4;\n}'],
  [
    'int KP = 3;\nvoid f(int KP = 1) { int KP = 2; KP = 5; a.KP = 6; }',
    4,
    'int KP = 4;\nvoid f(int KP = 1) { int KP = 2; KP = 5; a.KP = 6; }',
  ],
  [
    '// int KP = 1;\n#if 0\nint KP = 2;\n#endif\nchar *s = "int KP = 0;";\nint KP = 3, KP2 = 9;',
    4,
    '// int KP = 1;\n#if 0\nint KP = 2;\n#endif\nchar *s = "int KP = 0;";\nint KP = 4, KP2 = 9;',
  ],
])('%j', (text, value, expected) => {
  expect(edited(text, value)).toBe(expected);
});

test.each([
  ['void f() { if (a) b(); else KP = 1; }', /not a #define/],
  ['void f(int a,\nconst int KP = 1);', /not a #define/],
  ['int KD = 1;', /not a #define.*Did you mean KD/],
  ['int KP;\nvoid setup() { KP = 3; }', /not a #define/],
  ['#ifdef A\n#define KP 1\n#else\n#define KP 2\n#endif', /ambiguous.*a.ino:2, a.ino:4/],
])('refuses %j', (text, message) => {
  expect(() => sketchOf(text, 'KP')).toThrow(message);
});

test.each([
  ['#define KP 2', ['1', '9'], true],
  ['#define KP 2', ['0.5', '9'], false],
  ['#define KP 2.0', ['1', '9'], false],
  ['double KP = 2;', ['1', '9'], false],
  ['const byte KP = 2;', ['1', '255'], true],
])('%j from %j takes whole values: %s', (text, ends, isWhole) => {
  expect(sketchOf(text, 'KP').parameter('KP', ends).isWhole).toBe(isWhole);
});

test('a range that the type cannot hold is refused', () => {
  expect(() => sketchOf('const byte KP = 2;', 'KP').parameter('KP', ['1', '256'])).toThrow('from 0 to 255');
  expect(() => sketchOf('int KP = 2;', 'KP').parameter('KP', ['0.5', '2'])).toThrow('whole numbers');
  expect(() => sketchOf('enum { KP = 2 };', 'KP').parameter('KP', ['-40000', '2'])).toThrow('from -32768');
});

test('two values on one line change together, and the line is shown once', () => {
  const sketch = sketchOf('\nint a = 010, b = 0x10;', 'a', 'b');
  expect(sketch.current).toEqual({ a: 8, b: 16 });
  expect(sketch.changedLines({ a: 1000, b: 2 })).toEqual([
    { file: 'a.ino', line: 2, before: 'int a = 010, b = 0x10;', after: 'int a = 1000, b = 2;' },
  ]);
});

test('a folder with no source is refused as that', () => {
  expect(() => new SketchValues(new Map([['a.txt', Buffer.from('#define KP 1')]]), ['KP'])).toThrow(/holds no .ino/);
});
