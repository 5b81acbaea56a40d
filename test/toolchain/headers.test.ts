import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../sim/input-error.js';
import { Macros } from '../../sim/settings/header/macros.js';
import { parseHeader } from '../../sim/settings/header/read.js';
import { ROOT } from '../support/cli.js';

const CORE = process.env.ARDUINO_AVR ?? '/usr/share/arduino/hardware/arduino/avr';
const FLAGS = [
  ...[
    '-mmcu=atmega328p',
    '-Os',
    '-std=gnu++11',
    '-w',
    '-x',
    'c++',
    `-I${CORE}/cores/arduino`,
    `-I${CORE}/variants/eightanaloginputs`,
  ],
  ...['F_CPU=16000000L', 'ARDUINO=10819', 'ARDUINO_ARCH_AVR', 'ARDUINO_AVR_NANO', 'DECIMAL_DIG=9'].map(
    (macro) => `-D${macro}`,
  ),
];
const NAME = 'K_DERIVATIVE_DEFAULT';
const HEADERS = 1500;

test('every macro of the toolchain is known to be defined (SKETCHES=save renews the list)', () => {
  const dump = execFileSync('avr-g++', [...FLAGS, '-dM', '-E', '-'], {
    input: '#include <Arduino.h>',
    encoding: 'utf8',
  });
  const names = [...dump.matchAll(/^#define (\w+)/gm)].map(([, name]) => name).sort();
  if (process.env.SKETCHES === 'save') {
    const lines = names
      .filter((name) => !/^B[01]+$/.test(name))
      .join(' ')
      .match(/\S.{0,110}(?= |$)/g);
    fs.writeFileSync(
      path.join(ROOT, 'sim/settings/header/toolchain-macros.json'),
      `${JSON.stringify(lines, null, 2)}\n`,
    );
  }
  const macros = new Macros();
  expect(names.length).toBeGreaterThan(1000);
  expect(names.filter((name) => !macros.isDefined(name))).toEqual([]);
});

const any = (...choices) => fc.constantFrom(...choices);
const joined = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((texts) => texts.join(''));
const TYPE = any(
  'uint8_t',
  'int8_t',
  'byte',
  'char',
  'int',
  'unsigned',
  'uint16_t',
  'long',
  'uint32_t',
  'float',
  'double',
  'bool',
  'T',
);
const INTEGER = joined(
  any('0', '1', '2', '3', '7', '010', '100', '200', '255', '0xFF', '0x8000', '40000', '0b101'),
  any('', '', '', 'U', 'L', 'UL'),
);
const REAL = any('0.5', '2.0f', '2.5', '.1f', '1e2', '0.99999999', '16777217.0');
const OPERATOR = any(
  '+',
  '-',
  '*',
  '/',
  '+',
  '-',
  '*',
  '/',
  '%',
  '<<',
  '>>',
  '&',
  '|',
  '^',
  '<',
  '>=',
  '==',
  '&&',
  '||',
);

function expressions(leaf, inCode) {
  return fc.letrec((tie) => ({
    one: fc.oneof(
      { maxDepth: 3, depthSize: 'medium' },
      leaf,
      joined(tie('one'), ' ', OPERATOR, ' ', tie('one')),
      joined('(', tie('one'), ' ', OPERATOR, ' ', tie('one'), ')'),
      joined(any('- ', '~', '!'), tie('one')),
      joined('(', tie('one'), ' ? ', tie('one'), ' : ', tie('one'), ')'),
      joined(any('min', 'max', 'F'), '(', tie('one'), ', ', tie('one'), ')'),
      ...(inCode
        ? [
            joined('(', TYPE, ')', tie('one')),
            joined(
              fc.oneof(any('abs', 'sq', 'round', 'int', 'T'), joined('static_cast<', TYPE, '>')),
              '(',
              tie('one'),
              ')',
            ),
          ]
        : []),
    ),
  })).one;
}

const VALUE = expressions(
  fc.oneof(INTEGER, INTEGER, REAL, any('M', 'N', 'C', 'D', 'E0', 'E2', 'A3', 'B0101', 'true', 'SPM_PAGESIZE')),
  true,
);
const TESTED = any('M', 'N', 'F', 'C', 'ARDUINO_ARCH_AVR', 'ESP32', 'UDR0', 'UDR1', 'LED_BUILTIN');
const CONDITION = expressions(
  fc.oneof(INTEGER, any('M', 'N', 'C', 'true', 'F_CPU'), joined('defined(', TESTED, ')')),
  false,
);
const DIRECTIVE = fc.oneof(
  any('M', 'N').chain((name) => joined(`#undef ${name}\n#define ${name} `, fc.oneof(INTEGER, VALUE), '\n')),
  any('#undef N\n', '#undef F\n#define F(a, b) a * b + 1\n'),
);
const IF = fc.oneof(joined('#if ', CONDITION), joined(any('#ifdef ', '#ifndef '), TESTED));
const DIRECTIVES = fc.oneof(
  fc.constant(''),
  DIRECTIVE,
  joined(IF, '\n', DIRECTIVE, '#elif ', CONDITION, '\n', DIRECTIVE, '#endif\n'),
);
const SETTING = fc.oneof(joined(`const float ${NAME} = `, VALUE, ';\n'), joined(`#define ${NAME} (`, VALUE, ')\n'));
const HEADER = joined(
  joined(
    '#define M 3\n#define N 1 + 1\n#undef F\n#define F(a, b) ((a) - (b))\ntypedef ',
    any('float', 'uint8_t', 'unsigned long'),
    ' T;\n',
  ),
  joined('enum { E0 = ', INTEGER, ', E1, E2 };\nconstexpr ', TYPE, ' C = ', fc.oneof(INTEGER, REAL), ';\n'),
  DIRECTIVES,
  joined('constexpr ', any('auto', 'long', 'T', 'float'), ' D = ', any('M', 'N * 2', 'C / 2', 'E1'), ';\n'),
  fc.oneof(SETTING, joined(IF, '\n', SETTING, '#else\n', SETTING, '#endif\n')),
  DIRECTIVES,
);

/** Each header gets a namespace of one file, as the compiler takes far longer to start than to work. */
function compile(headers) {
  const parts = headers.map(
    (header, index) =>
      `#line 1 "header${index}"\n#undef M\n#undef N\n#undef ${NAME}\nnamespace n${index} {\n${header}extern "C" const float value${index} = ${NAME};\n}\n`,
  );
  const input = `#include <Arduino.h>\n${parts.join('')}`;
  return spawnSync('avr-g++', [...FLAGS, '-ftrack-macro-expansion=0', '-S', '-o', '-', '-'], {
    input,
    encoding: 'utf8',
  });
}

/** The reader is no compiler: it does not mind a fault in a constant that the setting does not use. */
function withoutFaultsElsewhere(read) {
  const errors = [...compile(read.map(({ header }) => header)).stderr.matchAll(/^header(\d+):(\d+):\d+: error/gm)];
  const elsewhere = errors.filter(([, index, line]) => /^constexpr/.test(read[index].header.split('\n')[line - 5]));
  return read.filter((_, index) => !elsewhere.some((error) => Number(error[1]) === index));
}

function compiled(headers) {
  const { stdout, stderr } = compile(headers);
  expect(stderr).toBe('');
  return headers.map((_, index) => {
    const [, data = ''] = new RegExp(`^value${index}:\\n((?:\\t\\.(?:byte|zero)\\t.*\\n)+)`, 'm').exec(stdout) ?? [];
    const bytes = data.includes('zero') ? [0, 0, 0, 0] : (data.match(/-?\d+/g) ?? []).map(Number);
    return bytes.length === 4 ? Buffer.from(bytes).readFloatLE() + 0 : 'not a constant';
  });
}

test("a header gives the compiler's value, or an error with its line", () => {
  const accepted = fc.sample(HEADER, { seed: Number(process.env.SEED ?? 1), numRuns: HEADERS }).flatMap((header) => {
    try {
      return [{ header, value: Math.fround(parseHeader(header).constants.get(NAME).value) + 0 }];
    } catch (error) {
      expect(error, header).toBeInstanceOf(InputError);
      expect(error.message, header).toMatch(/^line \d+: /);
      return [];
    }
  });
  const read = withoutFaultsElsewhere(accepted);
  // Refusing everything would pass too. Over half are not valid C++, or overflow, or do not fit their type.
  expect(read.length).toBeGreaterThan(HEADERS / 3);
  const values = compiled(read.map(({ header }) => header));
  expect(
    read.map((one, index) => ({ ...one, compiled: values[index] })).filter(({ value, compiled }) => value !== compiled),
  ).toEqual([]);
});
