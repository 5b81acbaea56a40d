import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { unreachableWarnings } from '../../../sim/export/header.js';
import { headerLayer, parseHeader, readConfigHeader } from '../../../sim/settings/header/read.js';
import { editHeader, writeHeader } from '../../../sim/settings/header/write.js';
import { decodeText } from '../../../sim/text/encoding.js';
import { fixture } from '../../support/cli.js';
import { settingsOf } from '../../support/scenarios.js';

const valuesOf = (text, debug) => headerLayer(parseHeader(text, debug)).constants;

const caseOf = (name) => fs.readFileSync(fixture(`cases/headers/${name}.h`), 'utf8');

const HEADER = `// Configuração
#ifndef CONFIG_H
#define CONFIG_H
#include <Arduino.h>
#ifndef DEBUG_LEVEL
#define DEBUG_LEVEL 0
#endif
#if DEBUG_LEVEL > 0
static constexpr uint16_t FLASH_LOG_START = 0x2000;
#else
#define STOP_DELAY 250
#endif
static const uint8_t PIN_MARKER_LEFT = A7;
static constexpr uint8_t SPEED_FAST = 190;   // was 180
static constexpr uint8_t BASE_FAST = SPEED_FAST;
// static const float K_PROPORTIONAL_DEFAULT = 9.0f;
static const float K_PROPORTIONAL_DEFAULT = 5.5f;
#define K_DERIVATIVE_DEFAULT 450 /* not 600 */
const char NAME[] = "a // b; c";
const int MY_OWN = 3;
#endif
`;

describe('reading', () => {
  test('a header as people write it', () => {
    const common = {
      DEBUG_LEVEL: 0,
      PIN_MARKER_LEFT: 21,
      SPEED_FAST: 190,
      BASE_FAST: 190,
      K_PROPORTIONAL_DEFAULT: 5.5,
      K_DERIVATIVE_DEFAULT: 450,
    };
    expect(valuesOf(HEADER)).toEqual({ ...common, STOP_DELAY: 250 });
    expect(valuesOf(HEADER, 1)).toEqual({ ...common, FLASH_LOG_START: 0x2000 });
    expect(readConfigHeader(HEADER, 'config.h')).toMatchObject({
      lines: { SPEED_FAST: 14 },
      warnings: [expect.stringContaining('MY_OWN')],
    });
  });

  test.each([
    ['constexpr uint8_t BASE_FAST{150};', 150],
    ['const byte A = 7, BASE_FAST = A / 2 * 2;', 6],
    ['const uint8_t BASE_FAST = 0b1010 | (1 << 4);', 26],
    ['const uint8_t BASE_FAST = 010;', 8],
    ['const uint8_t BASE_FAST = (uint8_t)(255 * 0.5f);', 127],
    ['const uint8_t BASE_FAST = static_cast<uint8_t>(99.9);', 99],
    [caseOf('arch-avr'), 150],
    [caseOf('ifdef-function-macro'), 200],
    [caseOf('macro-redefined-later'), 100],
    [caseOf('enum-implicit'), 102],
    [caseOf('min'), 150],
    [caseOf('double-cast'), 150],
    ['const uint8_t BASE_FAST = -1 < 1U ? 1 : (uint8_t)~5;', 250],
    ['#ifdef UDR0\n#define BASE_FAST 1\n#endif', 1],
    ['const auto HALF = 0.5f;\nconst int BASE_FAST = HALF * 30;', 15],
    ['const int BASE_FAST(44);', 44],
    ['const int A = max(1, 2), B[] = {3, 4}, BASE_FAST = A;', 2],
    ['const bool ON = 7;\nconst int BASE_FAST = ON + (bool)0.5;', 2],
    ['const long BIG = 70000;\nconst int BASE_FAST = BIG / 1000;', 70],
    ['const int BASE_FAST = (uint8_t)200 * (uint8_t)2 / 4;', 100],
    ['const int BASE_FAST = (int8_t)128 + 255 + (int8_t)127;', 254],
    ['const int BASE_FAST = (65535U + 3) + (1L << 20) / 65536 + (1 << 3L);', 26],
    ['const int BASE_FAST = 7L / 2.0 * 2;', 7],
    ['const int BASE_FAST = B1010 + PIN_A2;', 26],
    ['enum { FIRST, BASE_FAST, };', 1],
    ['enum { NEGATIVE = -1, BIG = 40000 };\nconst int BASE_FAST = (NEGATIVE + 0U) / 1000 + 5;', 5],
    ['const int BASE_FAST = 6;\n#undef BASE_FAST\n#define OTHER 1\nconst int SPARE = 1;\nconst int SPARE = 2;', 6],
    ['namespace a {\n}\nconst int BASE_FAST = 8;', 8],
    ['#if -1 < 0 && 40000 * 40000 > 0 \n#define BASE_FAST 1\n#endif', 1],
    ['#define TWO 1 + 1\n#define BASE_FAST TWO * 3', 4],
    ['#define BASE_FAST \\\n  120U', 120],
    ['static const\n uint8_t BASE_FAST =\n 77; ', 77],
    ['namespace config {\nconst uint8_t BASE_FAST = 5;\n}', 5],
    ['inline int f() { int BASE_FAST = 1; return 2; }\nconst int BASE_FAST = 3;', 3],
    ['struct S { int BASE_FAST = 1; };\nenum { BASE_FAST = 4 };', 4],
    [
      '#if 0\n#define BASE_FAST 1\n#elif defined(X) || !defined Y\n#define BASE_FAST 2\n#else\n#define BASE_FAST 3\n#endif',
      2,
    ],
    ['#if 0\n#if what?!\n#endif\n#endif\n/* #define BASE_FAST 1 */\nconst int BASE_FAST = true ? 9 : 8;', 9],
  ])('%j', (text, value) => {
    expect(valuesOf(text).BASE_FAST).toBe(value);
  });

  test('a typedef and the other branch of a ternary decide the arithmetic', () => {
    expect(['typedef-float', 'ternary-type'].map((name) => valuesOf(caseOf(name)).K_DERIVATIVE_DEFAULT)).toEqual([
      250, 350,
    ]);
  });

  test.each([
    ['\nconst int BASE_FAST = readSpeed();', 'line 2: cannot evaluate BASE_FAST'],
    ['#define BASE_FAST OTHER', '"OTHER" is not defined'],
    ['const uint8_t BASE_FAST = 300;', '300 does not fit in uint8_t'],
    ['#define BASE_FAST 300', 'its type, uint8_t'],
    ['const int A = B; const int B = A; const int BASE_FAST = A;', '"B" is not defined'],
    [caseOf('error-directive'), 'line 3: the header stops the build'],
    [caseOf('decimal-comma'), 'line 1: a number follows a comma'],
    ['#include "mine.h"\n#ifdef FAST\n#define BASE_FAST 1\n#endif', 'line 2: FAST may be defined in "mine.h"'],
    ['#define SET(name) const int name = 1\nSET(BASE_FAST);', 'line 2: BASE_FAST is declared in a way'],
    ['#if NUM_DIGITAL_PINS > 9\n#endif', 'value of NUM_DIGITAL_PINS is not known'],
    ['const mine_t BASE_FAST = 1;', 'the type "mine_t"'],
    ['#define BASE_FAST 1 / 0', 'divides by zero'],
    ['const int BASE_FAST = 1;\nconst int BASE_FAST = 2;', 'already defined on line 1'],
    ['const int BASE_FAST = 1\nconst int TURN_SPEED = 2;', 'line 1'],
    ['const int BASE_FAST = 1', 'no semicolon'],
    ['#if 1\n#define BASE_FAST 1', 'no #endif'],
    ['#define BASE_FAST 1 /* open', 'never closed'],
    ['const int BASE_FAST = 200 * 200;', '40000 does not fit'],
    ['enum : uint8_t { BIG = 256 };\nconst int BASE_FAST = BIG;', '256 does not fit'],
    [`#define BASE_FAST ${'1+'.repeat(10_001)}1`, 'limit of 20000 characters'],
    ['Dear diary', 'no RobotZero constant'],
  ])('refuses %j', (text, message) => {
    expect(() => valuesOf(text)).toThrow(message);
  });
});

describe('writing', () => {
  const crlf = (text) => text.replaceAll('\n', '\r\n');
  const shiftJisComment = Buffer.from([0x2f, 0x2f, 0x82, 0xa0, 0x90, 0xab, 0x94, 0x5c, 0x0a]);
  test.each([
    ['Latin-1 with CRLF', (text) => Buffer.from(crlf(text), 'latin1')],
    ['UTF-8 with a mark', (text) => Buffer.from(`\ufeff${text}`)],
    ['UTF-16', (text) => Buffer.from(`\ufeff${crlf(text)}`, 'utf16le')],
    [
      'Shift JIS, with a comment that ends in 0x5C',
      (text) => Buffer.concat([shiftJisComment, Buffer.from(text.slice(text.indexOf('#')))]),
    ],
  ])('an edit keeps every other byte of %s', (_, encode) => {
    const own = valuesOf(decodeText(encode(HEADER)));
    expect(own).toEqual(valuesOf(HEADER));
    expect(Buffer.from(editHeader(encode(HEADER), own).bytes)).toEqual(encode(HEADER));
    const { bytes } = editHeader(encode(HEADER), {
      ...own,
      K_PROPORTIONAL_DEFAULT: 7,
      K_DERIVATIVE_DEFAULT: 61.5,
      PIN_MARKER_LEFT: 20,
    });
    expect(Buffer.from(bytes)).toEqual(
      encode(HEADER.replace('5.5f', '7.0f').replace('450', '61.5').replace('A7', 'A6')),
    );
  });

  test('a constant defined as another is rewritten only if it must not follow', () => {
    const edit = (wanted) => decodeText(editHeader(Buffer.from(HEADER), { ...valuesOf(HEADER), ...wanted }).bytes);
    expect(edit({ SPEED_FAST: 200, BASE_FAST: 200 })).toBe(HEADER.replace('190', '200'));
    expect(edit({ SPEED_FAST: 200 })).toBe(HEADER.replace('190', '200').replace('= SPEED_FAST', '= 190'));
  });

  test('an enumerator that follows on is given a value of its own', () => {
    const { bytes } = editHeader(Buffer.from('enum { TURN_SPEED = 9, BASE_FAST };'), { TURN_SPEED: 20, BASE_FAST: 30 });
    expect(decodeText(bytes)).toBe('enum { TURN_SPEED = 20, BASE_FAST = 30 };');
  });

  test('a value that the header lacks or cannot hold is not dropped silently', () => {
    expect(editHeader(Buffer.from(HEADER), { TURN_SPEED: 99 }).warnings).toEqual([
      expect.stringContaining('TURN_SPEED (99)'),
    ]);
    expect(() => editHeader(Buffer.from('const int K_DERIVATIVE_DEFAULT = 6;'), { K_DERIVATIVE_DEFAULT: 6.5 })).toThrow(
      'cannot hold 6.5',
    );
  });

  test('a complete header reads back as the same values', () => {
    const { effective } = settingsOf({ set: { K_INTEGRAL_DEFAULT: 1e-7, POSICION_IDEAL_DEFAULT: -3 } });
    expect(valuesOf(writeHeader(effective))).toEqual(effective);
    expect(writeHeader(effective)).toMatch(
      /#ifndef DEBUG_LEVEL\n#define DEBUG_LEVEL 0\n.*\n\nstatic const float K_PROPORTIONAL_DEFAULT = 5.0f;\nstatic/s,
    );
  });

  test('values that will not reach a real robot are named', () => {
    expect(unreachableWarnings(settingsOf())).toEqual([]);
    const warnings = unreachableWarnings(
      settingsOf({ debug: 2, set: { K_INTEGRAL_DEFAULT: 0.1, K_PROPORTIONAL_DEFAULT: 3 } }),
    ).join();
    expect(warnings).toMatch(/no integral term.*ProfileManager.cpp.*K_PROPORTIONAL_DEFAULT 3/);
  });
});

test.each([
  ...Object.entries({
    '<': [1, 0, 0],
    '<=': [1, 1, 0],
    '>': [0, 0, 1],
    '>=': [0, 1, 1],
    '==': [0, 1, 0],
    '!=': [1, 0, 1],
  }).flatMap(([operator, truths]) => truths.map((truth, left) => [`${left} ${operator} 1`, truth])),
  ...Object.entries({
    '7 + 5': 12,
    '7 - 5': 2,
    '7 * 5': 35,
    '17 / 5': 3,
    '17 % 5': 2,
    '96 >> 2': 24,
    '3 << 2': 12,
    '12 & 10': 8,
    '12 | 10': 14,
    '12 ^ 10': 6,
  }),
  ...Object.entries({
    '2 && 0': 0,
    '2 && 3': 1,
    '0 || 3': 1,
    '0 || 0': 0,
    '!7': 0,
    '~0 & 9': 9,
    '0 ? 4 : 5': 5,
    'max(3, 9)': 9,
  }),
])('%s is %i', (expression, value) => {
  expect(valuesOf(`#define STOP_DELAY (${expression})`).STOP_DELAY).toBe(value);
});

test.each([
  ['#define STOP_DELAY 12abc', /not a number/],
  ['#define STOP_DELAY 99999999999', /more than 32 bits/],
  ['#define STOP_DELAY (1 << 20)', /shifts 16 bits by 20/],
  ['#define STOP_DELAY (1.5 % 2)', /does not apply/],
  ['#define TWICE(a) (2 * a)\n#define STOP_DELAY TWICE(1, 2)', /takes 1 argument/],
  ['#define STOP_DELAY STOP_DELAY', /STOP_DELAY/],
  ['#endif', /without #if/],
  ['#if 1\n#else\n#else\n#endif', /after #else/],
  ['#define', /needs a name/],
])('%j is refused', (text, message) => {
  expect(() => valuesOf(text)).toThrow(message);
});

test.each([
  ['#define STOP_DELAY PIN_A3', 17],
  ['#define STOP_DELAY max((1), (2 + (3)))', 5],
  ['#define STOP_DELAY 7 + true', 8],
  ['const int A = 2;\n#define A (A + 1)\n#define STOP_DELAY A', 3],
  ['namespace n {\n  const int STOP_DELAY = 4;\n}', 4],
  ['void f() { extern int x; { } const int STOP_DELAY = 1; }\nconst int STOP_DELAY = 4;', 4],
  ['const int A = 1;   const int\n  STOP_DELAY = 4;', 4],
  ['const uint16_t STOP_DELAY = (int8_t)127;', 127],
])('%j gives %i', (text, value) => expect(valuesOf(text).STOP_DELAY).toBe(value));

test('a fault is placed on its own line, though its statement began in mid-line', () => {
  expect(() => valuesOf('\n\nconst int A = 1;        const int\nSTOP_DELAY\n= 1 +;')).toThrow('line 5');
  expect(() => valuesOf('\n\nconst int A = 1; const int B = 4\n\n')).toThrow('line 3');
});
