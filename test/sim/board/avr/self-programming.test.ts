/** SPM, LPM, the lock bits and the fuses, on a few instructions each. */
import { expect, test } from 'vitest';
import { Chip } from '../../../../sim/board/avr/chip.js';
import { hexFrom, programOf, words } from '../../../support/compiled.js';

const [FILL, ERASE, WRITE, READ_FUSES, ENABLE_READING] = [1, 3, 5, 9, 0x11];
const [NOP, LPM_R0, LPM_R20, SPM, HALT] = [0, 0x95c8, 0x9144, 0x95e8, 0xcfff];
const BOOT = 0x7e00;
const jump = (address) => [0x940c, address / 2];
const load = (register, byte) => 0xe000 | ((register - 16) << 4) | ((byte & 0xf0) << 4) | (byte & 15);
const setZ = (address) => [load(30, address & 0xff), load(31, address >> 8)];
const setData = (word) => [load(16, word & 0xff), load(17, word >> 8), 0x0108];
const command = (bits) => [load(16, bits), 0xbf07];
/** It then waits until the chip has finished. */
const spm = (bits) => [...command(bits), SPM, 0xb707, 0xfd00, 0xcffd];

/** At 1 MHz. Each block is an address and its words. */
function after(blocks, { fuses = {}, micros = 12_000 } = {}) {
  const program = programOf(hexFrom(blocks.map(([address, ...code]) => [address, words(...code.flat())])));
  const chip = new Chip(program, new Uint8Array(1024), 1, { outputsChanged() {} }, fuses);
  chip.run(micros);
  return {
    registers: chip.cpu.data,
    wordAt: (address) => chip.cpu.progMem[address / 2],
    warning: chip.warnings().join(),
  };
}
const booting = (code, ...others) => [[0, jump(BOOT)], ...others, [BOOT, ...code, HALT]];

test.each([
  [1, {}, 0xff],
  [3, {}, 0xde],
  [1, { lockBits: 0x0f }, 0xcf],
  [3, { highFuse: 0xda }, 0xda],
])('the lock bits and the fuses are read at Z = %i, with %j', (address, fuses, byte) => {
  const read = (lpm) => after([[0, setZ(address), command(READ_FUSES), lpm, HALT]], { fuses }).registers;
  expect([read(LPM_R20)[20], read(LPM_R0)[0]]).toEqual([byte, byte]);
});

test('a command lapses after a few cycles', () => {
  const readAfter = (cycles) =>
    after([[0, setZ(3), command(READ_FUSES), Array(cycles).fill(NOP), LPM_R20, HALT]]).registers[20];
  expect([2, 7].map(readAfter)).toEqual([0xde, load(31, 0) >> 8]);
});

test.each([
  ['the program, if that is allowed', 0x2f, 0x100, 0x12, /^$/],
  ['the program, if not', 0x0f, 0x100, 0x02, /lock bits forbid/],
  ['the bootloader itself', 0x0f, BOOT + 16, 0x12, /^$/],
])('a read of the boot section by %s', (_, lockBits, from, byte, warning) => {
  const blocks = [
    [0, jump(from)],
    [BOOT, HALT, 0x12],
    [from, setZ(BOOT + 2), LPM_R20, HALT],
  ];
  expect(after(blocks, { fuses: { lockBits } })).toMatchObject({
    registers: { 20: byte },
    warning: expect.stringMatching(warning),
  });
});

test.each([
  [{}, 0, /^$/],
  [{ highFuse: 0xda }, 0, /above 0x7800, where the fuses send a reset/],
  [{ highFuse: 0xda, lockBits: 0x2f }, 0xffff, /lock bits protect/],
  [{ lockBits: 0x3b }, 0xffff, /lock bits protect/],
])('with %j a write of 0 at 0x7900 leaves %i', (fuses, word, warning) => {
  const chip = after(booting([setZ(0x7900), spm(FILL), spm(WRITE)]), { fuses });
  expect([chip.wordAt(0x7900), chip.warning]).toEqual([word, expect.stringMatching(warning)]);
});

test('a reset into code that was not touched is no fault', () => {
  expect(after(booting([], [0x7810, 1, 2, 3]), { fuses: { highFuse: 0xda } }).warning).toBe('');
});

test('any address in a page erases all of it and no more, and the write comes 4.5 ms later', () => {
  const blocks = booting(
    [setZ(0x1006), setData(0x3412), spm(ERASE), spm(FILL), spm(WRITE)],
    [0xffe, ...Array(66).fill(0)],
  );
  const wordsAfter = (micros) => [0xffe, 0x1000, 0x1006, 0x107e, 0x1080].map(after(blocks, { micros }).wordAt);
  expect([4400, 4600].map(wordsAfter)).toEqual([
    [0, 0xffff, 0xffff, 0xffff, 0],
    [0, 0xffff, 0x3412, 0xffff, 0],
  ]);
});

test.each([
  ['an erase keeps', [spm(ERASE)], 0x3412],
  ['a write empties', [spm(WRITE)], 0xffff],
  ['enabling reads empties', [spm(ENABLE_READING)], 0xffff],
])('%s the buffer', (_, between, word) => {
  const code = [setZ(0x1000), setData(0x3412), spm(FILL), setData(0), ...between, setZ(0x2000), spm(WRITE)];
  expect(after(booting(code)).wordAt(0x2000)).toBe(word);
});

test('a command is ignored while an erase is under way', () => {
  expect(after(booting([setZ(0x1000), command(ERASE), SPM, command(0), 0xb747]), { micros: 100 }).registers[20]).toBe(
    0x43,
  );
});

test('code that was written runs as written, though the page held other code', () => {
  const code = [
    setZ(0x1040),
    setData(load(20, 7)),
    spm(ERASE),
    spm(FILL),
    setZ(0x1042),
    setData(HALT),
    spm(FILL),
    setZ(0x1070),
    spm(WRITE),
    spm(ENABLE_READING),
    jump(0x1040),
  ];
  expect(after(booting(code, [0x1040, load(20, 1), HALT]))).toMatchObject({ registers: { 20: 7 }, warning: '' });
});

test.each([
  [[], /unreadable/],
  [[spm(ENABLE_READING)], /^$/],
])('going back to the program after an erase: %#', (enabling, warning) => {
  const blocks = booting([setZ(0x1000), spm(ERASE), ...enabling, jump(0x100)], [0x100, command(0), HALT]);
  expect(after(blocks).warning).toMatch(warning);
});

test('from the program itself nothing is stored, and the first try is placed', () => {
  const chip = after([[0, setZ(0), spm(FILL), spm(ERASE), spm(WRITE), HALT]]);
  expect([chip.wordAt(0), chip.warning]).toEqual([load(30, 0), expect.stringContaining('(2 times, first at 0x0014)')]);
});
