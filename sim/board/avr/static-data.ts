const FIRST_SRAM = 0x100;
/** `st X+` of r0 and of r1: the start-up code copies initial values with one, and clears the rest with the other. */
const STORES = [0x920d, 0x921d];
/** It lies among the vectors and the constants in flash, so it is found by its shape. */
const LOOP_SET_UP_WORDS = 8;

const immediateOf = (opcode: number) => (opcode & 15) | ((opcode >> 4) & 0xf0);

/**
 * How much RAM a program's variables take, without its heap. A hex file does not say, but avr-gcc's start-up loops
 * end at the address where they do: `ldi rN, high`, and later `st X+; cpi r26, low; cpc r27, rN; brne`.
 */
export function staticDataBytes(code: Uint16Array): number {
  const ends = STORES.map((store) => {
    const at = code.findIndex(
      (opcode, index) =>
        opcode === store &&
        (code[index + 1] & 0xf0f0) === 0x30a0 &&
        (code[index + 2] & 0xfff0) === 0x07b0 &&
        (code[index + 3] & 0xfc07) === 0xf401,
    );
    if (at < 0) return FIRST_SRAM;
    const loadHigh = 0xe000 | ((code[at + 2] & 15) << 4);
    const high = code
      .subarray(Math.max(0, at - LOOP_SET_UP_WORDS), at)
      .findLast((word) => (word & 0xf0f0) === loadHigh);
    return high === undefined ? FIRST_SRAM : (immediateOf(high) << 8) | immediateOf(code[at + 1]);
  });
  return Math.max(FIRST_SRAM, ...ends) - FIRST_SRAM;
}
