/** A line follower spends half its time in `analogRead`'s three-instruction wait. Skipping those turns changes nothing. */
import type { CPU } from 'avr8js';

const ADCSRA = 0x7a;
const ADSC_BIT = 6;
const LDS = 0x9000;
const SBRC = 0xfc00;
const REGISTER_FIELD = 0x1f0;
const RJMP_BACK_FOUR_WORDS = 0xcffc;
const CYCLES_PER_TURN = 5;

/** The word address of `lds r, ADCSRA; sbrc r, ADSC; rjmp back`, or -1. */
export function findAdcWait(program: Uint16Array): number {
  return program.findIndex(
    (word, at) =>
      (word & ~REGISTER_FIELD) === LDS &&
      program[at + 1] === ADCSRA &&
      program[at + 2] === (SBRC | (word & REGISTER_FIELD) | ADSC_BIT) &&
      program[at + 3] === RJMP_BACK_FOUR_WORDS,
  );
}

/** Call with the processor at the top of the wait. It passes the whole turns in which no peripheral has anything to do. */
export function skipAdcWait(cpu: CPU, untilCycles: number): void {
  // avr8js keeps its queue of events private. Were that renamed, nothing would be skipped.
  const { nextClockEvent } = cpu as unknown as { nextClockEvent?: { cycles: number } | null };
  if (!nextClockEvent || cpu.nextInterrupt >= 0 || !(cpu.data[ADCSRA] & (1 << ADSC_BIT))) return;
  const idleCycles = Math.min(nextClockEvent.cycles, untilCycles) - 1 - cpu.cycles;
  if (idleCycles > 0) cpu.cycles += idleCycles - (idleCycles % CYCLES_PER_TURN);
}
