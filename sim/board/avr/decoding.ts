import { ADCSRA } from './adc.js';

/** The instructions that `FastCore` runs. Any other is left to avr8js. */
export enum Op {
  Other,
  Add,
  Adc,
  Sub,
  Sbc,
  Cp,
  Cpc,
  Subi,
  Sbci,
  Cpi,
  And,
  Andi,
  Or,
  Ori,
  Eor,
  Com,
  Inc,
  Dec,
  Lsr,
  Ror,
  Asr,
  Mov,
  Movw,
  Ldi,
  Adiw,
  Sbiw,
  Mul,
  Branch,
  Rjmp,
  Jmp,
  Rcall,
  Call,
  Ret,
  Cpse,
  SkipOnRegisterBit,
  SkipOnIoBit,
  Push,
  Pop,
  Lds,
  Sts,
  In,
  Load,
  LoadStep,
  Store,
  StoreStep,
  Lpm,
  Cli,
  /** `out SREG`, which ends every stretch with interrupts off. */
  RestoreFlags,
  Bst,
  Bld,
  /** The top of `analogRead`'s wait, where a line follower spends half its time. */
  AdcWait,
}

/** Each instruction's fixed bits, and their value. The first match counts. */
const PATTERNS: readonly [mask: number, value: number, Op][] = [
  [0xfc00, 0x0c00, Op.Add],
  [0xfc00, 0x1c00, Op.Adc],
  [0xfc00, 0x1800, Op.Sub],
  [0xfc00, 0x0800, Op.Sbc],
  [0xfc00, 0x1400, Op.Cp],
  [0xfc00, 0x0400, Op.Cpc],
  [0xf000, 0x5000, Op.Subi],
  [0xf000, 0x4000, Op.Sbci],
  [0xf000, 0x3000, Op.Cpi],
  [0xfc00, 0x2000, Op.And],
  [0xf000, 0x7000, Op.Andi],
  [0xfc00, 0x2800, Op.Or],
  [0xf000, 0x6000, Op.Ori],
  [0xfc00, 0x2400, Op.Eor],
  [0xfe0f, 0x9400, Op.Com],
  [0xfe0f, 0x9403, Op.Inc],
  [0xfe0f, 0x940a, Op.Dec],
  [0xfe0f, 0x9406, Op.Lsr],
  [0xfe0f, 0x9407, Op.Ror],
  [0xfe0f, 0x9405, Op.Asr],
  [0xfc00, 0x2c00, Op.Mov],
  [0xff00, 0x0100, Op.Movw],
  [0xf000, 0xe000, Op.Ldi],
  [0xff00, 0x9600, Op.Adiw],
  [0xff00, 0x9700, Op.Sbiw],
  [0xfc00, 0x9c00, Op.Mul],
  [0xf800, 0xf000, Op.Branch],
  [0xf000, 0xc000, Op.Rjmp],
  [0xffff, 0x940c, Op.Jmp],
  [0xf000, 0xd000, Op.Rcall],
  [0xffff, 0x940e, Op.Call],
  [0xffff, 0x9508, Op.Ret],
  [0xfc00, 0x1000, Op.Cpse],
  [0xfc08, 0xfc00, Op.SkipOnRegisterBit],
  [0xfd00, 0x9900, Op.SkipOnIoBit],
  [0xfe0f, 0x920f, Op.Push],
  [0xfe0f, 0x900f, Op.Pop],
  [0xfe0f, 0x9000, Op.Lds],
  [0xfe0f, 0x9200, Op.Sts],
  [0xf800, 0xb000, Op.In],
  [0xd200, 0x8000, Op.Load],
  [0xfe0f, 0x900c, Op.Load],
  [0xd200, 0x8200, Op.Store],
  [0xfe0f, 0x920c, Op.Store],
  [0xfe07, 0x9001, Op.LoadStep],
  [0xfe0f, 0x900d, Op.LoadStep],
  [0xfe07, 0x9201, Op.StoreStep],
  [0xfe0f, 0x920d, Op.StoreStep],
  [0xfe0e, 0x9004, Op.Lpm],
  [0xffff, 0x94f8, Op.Cli],
  [0xfe0f, 0xbe0f, Op.RestoreFlags],
  [0xfe08, 0xfa00, Op.Bst],
  [0xfe08, 0xf800, Op.Bld],
];

export const ADC_WAIT_TURN_CYCLES = 5;
const [X, Y, Z] = [26, 28, 30];

/** An instruction as one word: its `Op`, a first operand in bits 8 to 15, and a signed second one above that. */
export function decode(program: Uint16Array, at: number): number {
  const word = program[at];
  const op = PATTERNS.find(([mask, value]) => (word & mask) === value)?.[2] ?? Op.Other;
  const register = (word >> 4) & 31;
  const packed = (first: number, second: number, kind = op) => kind | (first << 8) | (second << 16);
  switch (op) {
    case Op.Subi:
    case Op.Sbci:
    case Op.Cpi:
    case Op.Andi:
    case Op.Ori:
    case Op.Ldi:
      return packed(register | 16, (word & 15) | ((word >> 4) & 0xf0));
    case Op.Movw:
      return packed((word >> 3) & 30, (word & 15) * 2);
    case Op.Adiw:
    case Op.Sbiw:
      return packed(24 + ((word >> 3) & 6), (word & 15) | ((word >> 2) & 0x30));
    case Op.Branch:
      return packed((word & 7) | (word & 0x400 ? 0 : 8), (word << 22) >> 25);
    case Op.Rjmp:
    case Op.Rcall:
      return packed(0, (word << 20) >> 20);
    case Op.SkipOnRegisterBit:
    case Op.Bst:
    case Op.Bld:
      return packed(register, (word & 7) | ((word >> 6) & 8));
    case Op.SkipOnIoBit:
      return packed(32 + ((word >> 3) & 31), (word & 7) | ((word >> 6) & 8));
    case Op.In:
      return packed(register, 32 + ((word & 15) | ((word >> 5) & 0x30)));
    case Op.Lds: {
      // lds r, ADCSRA; sbrc r, ADSC; rjmp back
      const isWait =
        program[at + 1] === ADCSRA && program[at + 2] === (0xfc06 | (register << 4)) && program[at + 3] === 0xcffc;
      return packed(register, 0, isWait ? Op.AdcWait : op);
    }
    case Op.Load:
    case Op.Store:
    case Op.LoadStep:
    case Op.StoreStep: {
      const isDisplaced = (word & 0x1000) === 0;
      const pointer = !isDisplaced && (word & 12) === 12 ? X : word & 8 ? Y : Z;
      const displacement = isDisplaced ? (word & 7) | ((word >> 7) & 0x18) | ((word >> 8) & 0x20) : 0;
      return packed(register, pointer | (displacement << 5));
    }
    default:
      return packed(register, (word & 15) | ((word >> 5) & 16));
  }
}

/** `lds`, `sts`, `jmp` and `call` take two words, which a skip must pass together. */
export function wordsOf(word: number): number {
  return (word & 0xfc0f) === 0x9000 || (word & 0xfe0c) === 0x940c ? 2 : 1;
}
