import { ADCSRA, ADSC } from './adc.js';
import { ADC_WAIT_TURN_CYCLES, decode, Op, wordsOf } from './decoding.js';
import type { Processor } from './processor.js';

const [SPL, SPH, SREG] = [0x5d, 0x5e, 0x5f];
const FIRST_SRAM = 0x100;
const PC_MASK = 0x3fff;
const [C, Z, V, H, T, I] = [1, 2, 8, 0x20, 0x40, 0x80];

/** The N, Z, V and S flags for a result, with the overflow in bit 8 of the index. */
const RESULT_FLAGS = Uint8Array.from({ length: 512 }, (_, index) => {
  const [isNegative, overflows] = [(index >> 7) & 1, index >> 8];
  return ((index & 0xff) === 0 ? Z : 0) | (isNegative << 2) | (overflows * V) | ((isNegative ^ overflows) << 4);
});

const addFlags = (first: number, second: number, total: number) =>
  RESULT_FLAGS[(total & 0xff) | (((first ^ total) & (second ^ total) & 0x80) << 1)] |
  (total >> 8) |
  (((first ^ second ^ total) & 0x10) << 1);

const subtractFlags = (first: number, second: number, rest: number) =>
  RESULT_FLAGS[(rest & 0xff) | (((first ^ second) & (first ^ rest) & 0x80) << 1)] |
  ((rest >> 8) & C) |
  (((first ^ second ^ rest) & 0x10) << 1);

const shiftFlags = (result: number, carry: number) => RESULT_FLAGS[result | (((result >> 7) ^ carry) << 8)] | carry;

/**
 * Runs the common instructions from a table decoded once, where avr8js decodes each one every time. It stops before
 * any write to a device, and as soon as an interrupt could come in. A test holds every opcode to avr8js's result.
 */
export class FastCore {
  lowestStackPointer: number;
  private readonly decoded: Int32Array;

  constructor(private readonly cpu: Processor) {
    this.lowestStackPointer = cpu.SP;
    this.decoded = new Int32Array(cpu.progMem.length);
    this.decodeAgain(0, cpu.progMem.length);
  }

  /** After the program has changed. Both are word addresses. */
  decodeAgain(from: number, to: number): void {
    for (let at = Math.max(0, from - 3); at < to; at++) this.decoded[at] = decode(this.cpu.progMem, at);
  }

  /** Runs until at least `budget` cycles have passed. False if it stopped sooner, at an instruction that it leaves. */
  run(budget: number): boolean {
    const { cpu, decoded } = this;
    const { data, progMem, progBytes, cycles: startCycle } = cpu;
    let pc = cpu.pc | 0;
    let flags = data[SREG];
    let spent = 0;
    running: while (spent < budget) {
      const instruction = decoded[pc];
      const first = (instruction >> 8) & 0xff;
      let second = instruction >> 16;
      const op: Op = instruction & 0xff;
      switch (op) {
        case Op.Add:
        case Op.Adc: {
          const total = data[first] + data[second] + (op === Op.Adc ? flags & C : 0);
          flags = (flags & (I | T)) | addFlags(data[first], data[second], total);
          data[first] = total;
          break;
        }
        case Op.Sub:
        case Op.Cp:
        case Op.Subi:
        case Op.Cpi: {
          if (op < Op.Subi) second = data[second];
          const rest = data[first] - second;
          flags = (flags & (I | T)) | subtractFlags(data[first], second, rest);
          if (op === Op.Sub || op === Op.Subi) data[first] = rest;
          break;
        }
        case Op.Sbc:
        case Op.Cpc:
        case Op.Sbci: {
          if (op !== Op.Sbci) second = data[second];
          const rest = data[first] - second - (flags & C);
          flags = (flags & (I | T)) | (subtractFlags(data[first], second, rest) & (flags | ~Z));
          if (op !== Op.Cpc) data[first] = rest;
          break;
        }
        case Op.And:
        case Op.Andi:
          data[first] &= op === Op.And ? data[second] : second;
          flags = (flags & (I | T | H | C)) | RESULT_FLAGS[data[first]];
          break;
        case Op.Or:
        case Op.Ori:
          data[first] |= op === Op.Or ? data[second] : second;
          flags = (flags & (I | T | H | C)) | RESULT_FLAGS[data[first]];
          break;
        case Op.Eor:
          data[first] ^= data[second];
          flags = (flags & (I | T | H | C)) | RESULT_FLAGS[data[first]];
          break;
        case Op.Com:
          data[first] ^= 0xff;
          flags = (flags & (I | T | H)) | RESULT_FLAGS[data[first]] | C;
          break;
        case Op.Inc:
        case Op.Dec: {
          const result = (data[first] + (op === Op.Inc ? 1 : -1)) & 0xff;
          data[first] = result;
          flags =
            (flags & (I | T | H | C)) |
            RESULT_FLAGS[result === (op === Op.Inc ? 0x80 : 0x7f) ? result | 0x100 : result];
          break;
        }
        case Op.Lsr:
        case Op.Ror:
        case Op.Asr: {
          const value = data[first];
          const result = (value >> 1) | (op === Op.Lsr ? 0 : op === Op.Ror ? (flags & C) << 7 : value & 0x80);
          data[first] = result;
          flags = (flags & (I | T | H)) | shiftFlags(result, value & 1);
          break;
        }
        case Op.Mov:
          data[first] = data[second];
          break;
        case Op.Movw:
          data[first] = data[second];
          data[first + 1] = data[second + 1];
          break;
        case Op.Ldi:
          data[first] = second;
          break;
        case Op.Adiw:
        case Op.Sbiw: {
          const value = data[first] | (data[first + 1] << 8);
          const result = op === Op.Adiw ? value + second : value - second;
          const overflow = (op === Op.Adiw ? ~value & result : value & ~result) & 0x8000;
          data[first] = result;
          data[first + 1] = result >> 8;
          const high = RESULT_FLAGS[data[first + 1] | (overflow >> 7)] & (data[first] === 0 ? 0xff : ~Z);
          flags = (flags & (I | T | H)) | high | ((result >> 16) & C);
          spent++;
          break;
        }
        case Op.Mul: {
          const product = data[first] * data[second];
          data[0] = product;
          data[1] = product >> 8;
          flags = (flags & ~(Z | C)) | (product === 0 ? Z : 0) | (product >> 15);
          spent++;
          break;
        }
        case Op.Branch:
          if (((flags >> (first & 7)) & 1) !== first >> 3) break;
          pc += second;
          spent++;
          break;
        case Op.Rjmp:
          pc += second;
          spent++;
          break;
        case Op.Jmp:
          pc = progMem[pc + 1] - 1;
          spent += 2;
          break;
        case Op.Rcall:
        case Op.Call:
        case Op.Push: {
          let stack = data[SPL] | (data[SPH] << 8);
          if (op === Op.Push) {
            data[stack--] = data[first];
            spent++;
          } else {
            const back = pc + (op === Op.Call ? 2 : 1);
            data[stack--] = back;
            data[stack--] = back >> 8;
            pc = op === Op.Call ? progMem[pc + 1] - 1 : pc + second;
            spent += op === Op.Call ? 3 : 2;
          }
          data[SPL] = stack;
          data[SPH] = stack >> 8;
          if (stack < this.lowestStackPointer) this.lowestStackPointer = stack;
          break;
        }
        case Op.Ret:
        case Op.Pop: {
          const stack = (data[SPL] | (data[SPH] << 8)) + (op === Op.Ret ? 2 : 1);
          if (stack >= data.length) break running;
          data[SPL] = stack;
          data[SPH] = stack >> 8;
          if (op === Op.Pop) data[first] = data[stack];
          else pc = ((data[stack - 1] << 8) | data[stack]) - 1;
          spent += op === Op.Ret ? 3 : 1;
          break;
        }
        case Op.Cpse:
        case Op.SkipOnRegisterBit:
        case Op.SkipOnIoBit: {
          const value = op === Op.SkipOnIoBit ? this.readRegister(first, pc, startCycle + spent) : data[first];
          if (op === Op.SkipOnIoBit && cpu.nextInterrupt >= 0) budget = 0;
          if (op === Op.Cpse ? value !== data[second] : ((value >> (second & 7)) & 1) !== second >> 3) break;
          const words = wordsOf(progMem[pc + 1]);
          pc += words;
          spent += words;
          break;
        }
        case Op.AdcWait:
          // Only an alarm ends a conversion, and none rings within the budget, so whole turns change nothing.
          if (data[ADCSRA] & ADSC) spent += ADC_WAIT_TURN_CYCLES * (((budget - spent - 1) / ADC_WAIT_TURN_CYCLES) | 0);
          data[first] = data[ADCSRA];
          pc++;
          spent++;
          break;
        case Op.In:
          data[first] = second === SREG ? flags : this.readRegister(second, pc, startCycle + spent);
          if (cpu.nextInterrupt >= 0) budget = 0;
          break;
        case Op.RestoreFlags:
          if (cpu.nextInterrupt >= 0 || spent + 1 >= budget) break running;
          flags = data[first];
          break;
        case Op.Lds:
        case Op.Sts:
        case Op.Load:
        case Op.Store:
        case Op.LoadStep:
        case Op.StoreStep: {
          const isDirect = op <= Op.Sts;
          const pointer = second & 31;
          const address = isDirect ? progMem[pc + 1] : (data[pointer] | (data[pointer + 1] << 8)) + (second >> 5);
          const isStore = op === Op.Sts || op >= Op.Store;
          if (address >= data.length || (address < FIRST_SRAM && (isStore || address === SREG))) break running;
          if (isStore) data[address] = data[first];
          else if (address >= FIRST_SRAM) data[first] = data[address];
          else {
            data[first] = this.readRegister(address, pc, startCycle + spent);
            if (cpu.nextInterrupt >= 0) budget = 0;
          }
          if (op === Op.LoadStep || op === Op.StoreStep) {
            data[pointer] = address + 1;
            data[pointer + 1] = (address + 1) >> 8;
          }
          if (isDirect) pc++;
          spent++;
          break;
        }
        case Op.Lpm: {
          const address = data[30] | (data[31] << 8);
          if (address >= cpu.plainFlashBytes) break running;
          data[first] = progBytes[address & (2 * PC_MASK + 1)];
          if (second & 1) {
            data[30] = address + 1;
            data[31] = (address + 1) >> 8;
          }
          spent += 2;
          break;
        }
        case Op.Cli:
          flags &= ~I;
          break;
        case Op.Bst:
          flags = (flags & ~T) | (((data[first] >> (second & 7)) & 1) * T);
          break;
        case Op.Bld:
          data[first] = (data[first] & ~(1 << second)) | (((flags >> 6) & 1) << second);
          break;
        default:
          break running;
      }
      pc = (pc + 1) & PC_MASK;
      spent++;
    }
    data[SREG] = flags;
    cpu.pc = pc;
    cpu.cycles = startCycle + spent;
    return spent >= budget;
  }

  /** A device must know the time and the instruction. Reading one can raise an interrupt, but never sets an alarm. */
  private readRegister(address: number, pc: number, cycle: number): number {
    const { cpu } = this;
    const read = cpu.readHooks[address];
    if (read === undefined) return cpu.data[address];
    cpu.pc = pc;
    cpu.cycles = cycle;
    return read(address);
  }
}
