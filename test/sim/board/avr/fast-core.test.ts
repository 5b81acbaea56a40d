import { avrInstruction } from 'avr8js';
import { expect, test } from 'vitest';
import { wordsOf } from '../../../../sim/board/avr/decoding.js';
import { FastCore } from '../../../../sim/board/avr/fast-core.js';
import { Processor } from '../../../../sim/board/avr/processor.js';
import { Random } from '../../../../sim/random.js';
import { compiledRun } from '../../../support/compiled.js';
import { hexOf } from '../../../support/sketches.js';

const SREG = 0x5f;
const ZERO = 0x02;
const HALF_CARRY = 0x20;

test('every opcode that it takes gives the registers, memory and cycles that avr8js gives', () => {
  const program = new Uint16Array(16384);
  const [fast, plain] = [new Processor(program, 2048), new Processor(program, 2048)];
  const core = new FastCore(fast);
  const random = new Random(1);
  const byte = () =>
    random.signed() < -0.3
      ? [0, 1, 0x7f, 0x80, 0xff][Math.floor(random.between(0, 5))]
      : Math.floor(random.between(0, 256));
  fast.data.forEach((_, address) => (fast.data[address] = byte()));
  const differing = new Set();
  let compared = 0;
  for (let opcode = 0; opcode < 0x10000; opcode++) {
    for (let trial = 0; trial < 4; trial++) {
      for (let register = 0; register < 32; register++)
        fast.data[register] = register > 26 && register & 1 ? 1 + (byte() % 7) : byte();
      fast.data[SREG] = byte();
      fast.SP = 0x800;
      fast.data[0x801] &= 0x3f;
      program.set([opcode, trial === 0 ? 0x9100 : 0x100 + byte()], 4000);
      if (trial === 0 && wordsOf(opcode) === 2) continue;
      core.decodeAgain(4000, 4001);
      plain.data.set(fast.data);
      for (const cpu of [fast, plain]) Object.assign(cpu, { pc: 4000, cycles: 0 });
      const saysItRan = core.run(1);
      const wasLeftToAvr8js = fast.pc === 4000 && fast.cycles === 0;
      if (saysItRan === wasLeftToAvr8js) differing.add(opcode.toString(16));
      if (wasLeftToAvr8js) break;
      // The datasheet leaves it undefined to step a pointer that is also the register loaded or stored.
      if ((opcode & 0xfda0) === 0x91a0 && opcode & 1 && (opcode & 15) !== 15) break;
      const takesCarry = [0x0400, 0x0800].includes(opcode & 0xfc00) || (opcode & 0xf000) === 0x4000;
      const mayWrapToZero = takesCarry && plain.data[SREG] & 1 && fast.data[SREG] & 1 && fast.data[SREG] & ZERO;
      avrInstruction(plain);
      // avr8js misses that 0 − 255 − carry leaves zero.
      if (mayWrapToZero) plain.data[SREG] |= ZERO;
      compared++;
      // avr8js takes the half carry from the wrong bit; the next test has the datasheet's.
      for (const cpu of [fast, plain]) cpu.data[SREG] &= ~HALF_CARRY;
      if (fast.pc !== plain.pc || fast.cycles !== plain.cycles || Buffer.compare(fast.data, plain.data))
        differing.add(opcode.toString(16));
    }
  }
  expect([...differing].slice(0, 20)).toEqual([]);
  expect(compared).toBeGreaterThan(220_000);
});

test.each([
  ['add', 0x0c01, 0x08, 0x08, true],
  ['add', 0x0c01, 0x11, 0x11, false],
  ['sub', 0x1801, 0x10, 0x01, true],
  ['sub', 0x1801, 0x12, 0x01, false],
])('%s carries out of bit 3', (_, opcode, first, second, carries) => {
  const cpu = new Processor(new Uint16Array(16384).fill(opcode), 2048);
  cpu.data.set([first, second]);
  new FastCore(cpu).run(1);
  expect((cpu.data[SREG] & HALF_CARRY) !== 0).toBe(carries);
});

test('skipping the wait for the ADC changes no cycle of a run', () => {
  const stateAfter = (isStepped) => {
    const { simulation } = compiledRun(hexOf('qtr8'), { robot: 'qtr8', seconds: 0.001 });
    const { core, cpu } = simulation.board.chip;
    const run = core.run.bind(core);
    if (isStepped) core.run = () => run(1);
    simulation.advance(0.1);
    return [cpu.cycles, cpu.pc, [...cpu.data]];
  };
  expect(stateAfter(false)).toEqual(stateAfter(true));
});
