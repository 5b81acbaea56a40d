import fs from 'node:fs';
import MemoryMap from 'nrf-intel-hex';
import { describe, expect, test } from 'vitest';
import { readIntelHex } from '../../../sim/board/intel-hex.js';
import { NO_ROUTINE } from '../../../sim/robot/routine.js';
import { compiledRun, EXAMPLE, exampleRun, probeRun, rewiredRun } from '../../support/compiled.js';
import { fixture } from '../../support/cli.js';
import { simulate } from '../../support/scenarios.js';

const example = fs.readFileSync(`${EXAMPLE}.hex`, 'utf8');
const hexOf = (blocks) => Buffer.from(new MemoryMap(blocks).asHexString());
const words = (...opcodes) => new Uint8Array(Uint16Array.from(opcodes).buffer);

test('the example finishes a lap, in the time that the port takes with its gains', () => {
  const { result, serial } = exampleRun(Buffer.from(example));
  expect([result.outcome, serial, result.warnings]).toEqual(['finished', 'Ready\r\nMark 1\r\nMark 2\r\n', []]);
  const port = simulate({
    set: { BASE_FAST: 150, TURN_SPEED: 150, K_PROPORTIONAL_DEFAULT: 4, K_DERIVATIVE_DEFAULT: 90 },
  });
  expect(Math.abs(result.laps[0].seconds / port.laps[0].seconds - 1)).toBeLessThan(0.02);
  // Eight conversions, and some arithmetic.
  expect(result.loopMicros.mean).toBeGreaterThan(8 * 106);
  expect(result.loopMicros.max).toBeLessThan(1700);
});

test('EEPROM, pull-ups and self-programming behave, and a program that never drives says what it did', () => {
  const { result, serial } = probeRun(fs.readFileSync(fixture('sketches/probe.hex')));
  expect(serial.split('\r\n')).toEqual(['255', '42', 'flash kept', '1', '1', 'idle', '']);
  expect(result).toMatchObject({
    outcome: 'timeout',
    failure: { cause: 'never-drove', reason: expect.stringContaining('"idle"') },
  });
  expect(result.warnings).toEqual([expect.stringContaining('from the application section')]);
  expect(result.chip.stackBytes).toBeGreaterThan(600);
  expect(result.chip.stackBytes).toBeLessThan(750);
});

test('another wiring is only a config and a routine', () => {
  const { result } = rewiredRun(fs.readFileSync(fixture('sketches/rewired.hex')));
  expect([result.outcome, result.laps.length]).toEqual(['overran', 1]);
  expect(result.loopMicros.mean / 2000).toBeCloseTo(1, 1);
});

test('self-programming works from the boot section', () => {
  // Jump to the bootloader, which erases the page that Z points at: page 0.
  const application = words(0x940c, 0x7e00 / 2);
  const bootloader = words(0xe003, 0xbf07, 0x95e8, 0xcfff);
  const { simulation } = compiledRun(
    hexOf([
      [0, application],
      [0x7e00, bootloader],
    ]),
    NO_ROUTINE,
    {},
    0.01,
  );
  expect([simulation.board.cpu.progMem[0], simulation.board.warnings()]).toEqual([0xffff, []]);
});

describe('hex files', () => {
  const plain = readIntelHex(Buffer.from(example));

  test('a bootloader is loaded, and not counted as the program', () => {
    const program = readIntelHex(hexOf([...MemoryMap.fromHex(example), [0x7800, words(0x2411, 0xcfff)]]));
    expect([program.applicationBytes, program.bootStart, plain.bootStart]).toEqual([
      plain.applicationBytes,
      0x7800,
      0x8000,
    ]);
  });

  test('case, line ends and blank lines do not matter', () => {
    expect(readIntelHex(Buffer.from(`\ufeff${example.toLowerCase().replace(/\r?\n/g, ' \r\n\r\n')}`))).toEqual(plain);
  });

  test.each([
    ['line 2: bad checksum', Buffer.from(example.replace(':10001000', ':10001001'))],
    ['too large for the chip', hexOf([[0, new Uint8Array(40000)]])],
    ['ELF', Buffer.from('\x7fELF\x01\x01\x01\0\0\0', 'latin1')],
    ['cut short', Buffer.from(example.replace(':00000001FF', ''))],
    ['no program at address 0', hexOf([[0x7800, words(0)]])],
    ['not an Intel HEX record', Buffer.from('void setup() {}')],
  ])('refuses: %s', (message, bytes) => {
    expect(() => readIntelHex(bytes)).toThrow(message);
  });
});
