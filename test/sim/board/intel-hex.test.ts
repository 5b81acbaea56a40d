import MemoryMap from 'nrf-intel-hex';
import { describe, expect, test } from 'vitest';
import { isIntelHex, readHexMemory, readIntelHex, withBootloader } from '../../../sim/board/intel-hex.js';
import { hexFrom, words } from '../../support/compiled.js';
import { hexOf } from '../../support/sketches.js';

const example = hexOf('follower').toString();

describe('hex files', () => {
  const plain = readIntelHex(Buffer.from(example));

  test('a bootloader is loaded, and not counted as the program', () => {
    const program = readIntelHex(hexFrom([...MemoryMap.fromHex(example), [0x7800, words(0x2411, 0xcfff)]]));
    expect([program.applicationBytes, program.bootStart, plain.bootStart]).toEqual([
      plain.applicationBytes,
      0x7800,
      0x8000,
    ]);
  });

  test('a program that runs on through a boot boundary is no bootloader', () => {
    expect(
      readIntelHex(
        hexFrom([
          [0, words(0)],
          [0x6ffe, words(0, 0)],
        ]),
      ),
    ).toMatchObject({ bootStart: 0x8000, applicationBytes: 0x7002 });
    expect([Buffer.from(`\ufeff\n ${example}`, 'utf16le'), Buffer.from('no')].map(isIntelHex)).toEqual([true, false]);
  });

  test('case, line ends and blank lines do not matter', () => {
    expect(readIntelHex(Buffer.from(`\ufeff${example.toLowerCase().replace(/\r?\n/g, ' \r\n\r\n')}`))).toEqual(plain);
  });

  test.each([
    ['line 2: bad checksum', Buffer.from(example.replace(':10001000', ':10001001'))],
    ['too large for the chip', hexFrom([[0, new Uint8Array(40000)]])],
    ['ELF', Buffer.from('\x7fELF\x01\x01\x01\0\0\0', 'latin1')],
    ['cut short', Buffer.from(example.replace(':00000001FF', ''))],
    ['no program at address 0', hexFrom([[0x7800, words(0)]])],
    ['not an Intel HEX record', Buffer.from('void setup() {}')],
  ])('refuses: %s', (message, bytes) => {
    expect(() => readIntelHex(bytes)).toThrow(message);
  });
});

describe('a bootloader that is burned in', () => {
  const program = readIntelHex(hexFrom([[0, words(0xcfff)]]));
  const burned = (address, more = '') =>
    withBootloader(program, readHexMemory(Buffer.from(more + hexFrom([[address, words(0x2411)]])), 'flash'));

  test.each([
    [0x7800, 0x7800],
    [0x7e00, 0x7e00],
    [0x7e80, 0x7e00],
  ])('at %i lies in the section from %i', (address, bootStart) => {
    const { flash, ...rest } = burned(address, ':0400000300007E007B\n');
    expect([rest, flash[0], flash[address]]).toEqual([{ applicationBytes: 2, bootStart }, 0xff, 0x11]);
  });

  test('is refused below every boot section', () => {
    expect(() => burned(0x6000)).toThrow('0x7000 or above');
  });
});

test('a bootloader may begin where the program ends, and no lower', () => {
  const burnedAfter = (applicationBytes) => () =>
    withBootloader({ flash: new Uint8Array(0x8000), applicationBytes }, new Uint8Array(0x8000).fill(0xff, 0, 0x7e00));
  expect(burnedAfter(0x7e00)().bootStart).toBe(0x7e00);
  expect(burnedAfter(0x7e02)).toThrow('the program reaches into this bootloader.');
});

test('a hex file of blank lines is called empty', () => {
  expect(() => readHexMemory(Buffer.from('\r\n\r\n'), 'flash')).toThrow('the file is empty.');
});
