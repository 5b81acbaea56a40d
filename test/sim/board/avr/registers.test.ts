/** The devices by their registers alone, against the datasheet, on a chip that only waits. */
import { describe, expect, test } from 'vitest';
import { Chip } from '../../../../sim/board/avr/chip.js';
import { near } from '../../../support/near.js';
import { hexFrom, programOf, words } from '../../../support/compiled.js';

const [DDRB, TIFR0, TCCR0B, MCUSR, WDTCSR, PRR] = [0x24, 0x35, 0x45, 0x54, 0x60, 0x64];
const [ADCL, ADCH, ADCSRA, ADCSRB, ADMUX] = [0x78, 0x79, 0x7a, 0x7b, 0x7c];
const [TCCR1A, TCCR1B, TCCR1C, ICR1L, OCR1AL] = [0x80, 0x81, 0x82, 0x86, 0x88];
const [UCSR0A, UCSR0B, UBRR0L, UDR0] = [0xc0, 0xc1, 0xc4, 0xc6];
const WAIT_FOR_EVER = 0xcfff;

function chipOf(program, listeners = {}) {
  const surroundings = { logicVolts: 5, voltsOn: () => 2.5, outputsChanged() {}, aboutToRead() {}, ...listeners };
  return new Chip(programOf(hexFrom([[0, words(...program)]])), new Uint8Array(1024).fill(0xff), 16, surroundings);
}

function idleChip(...writes) {
  const sent = [];
  const chip = chipOf([WAIT_FOR_EVER], { onSerial: (byte) => sent.push(byte) });
  const write = (...pairs) => pairs.forEach(([register, value]) => chip.cpu.writeData(register, value));
  write(...writes);
  return {
    chip,
    sent,
    write,
    read: (register) => chip.cpu.readData(register),
    wait: (cycles) => chip.run(chip.cpu.cycles + cycles),
  };
}

test.each([
  ['half the supply', 0x40, 512, /^$/],
  ['the bandgap, 1.1 V of 5', 0x4e, 225, /^$/],
  ['ground', 0x4f, 0, /^$/],
  ['2.5 V against the bandgap', 0xc0, 1023, /^$/],
  ['the temperature, 0.314 V of 1.1', 0xc8, 292, /temperature sensor/],
  ['against AREF', 0x00, 512, /external reference/],
])('the ADC reads %s', (_, selection, reading, warning) => {
  const { chip, read, wait } = idleChip([ADMUX, selection], [ADCSRA, 0xc7]);
  wait(25 * 128 + 2);
  expect([read(ADCL) | (read(ADCH) << 8), chip.warnings().join()]).toEqual([reading, expect.stringMatching(warning)]);
});

test('the ADC starts when it is switched to a trigger that is already raised', () => {
  const { read, write, wait } = idleChip([TCCR0B, 1], [ADMUX, 0x40], [ADCSRA, 0xa7]);
  wait(300);
  const isConverting = () => (read(ADCSRA) & 0x40) !== 0;
  expect([read(TIFR0) & 1, isConverting()]).toEqual([1, false]);
  write([ADCSRB, 4]);
  expect(isConverting()).toBe(true);
});

test('the ADC takes its sample 13.5 of its clocks into a first conversion, and 1.5 into the next', () => {
  const sampledAt = [];
  const chip = chipOf([WAIT_FOR_EVER], { voltsOn: (_, atCycle) => sampledAt.push(atCycle) });
  for (const until of [4000, 8000]) {
    chip.cpu.writeData(ADCSRA, 0xc7);
    chip.run(until);
  }
  expect(sampledAt).toEqual([13.5 * 128, 4000 + 1.5 * 128]);
});

test('a trigger starts nothing unless it is raised, and the ADC is told to obey it', () => {
  const isConverting = (...writes) => {
    const { read, write, wait } = idleChip(...writes);
    wait(300);
    write([ADCSRB, 4]);
    return (read(ADCSRA) & 0x40) !== 0;
  };
  expect([isConverting([ADCSRA, 0xa7]), isConverting([TCCR0B, 1], [ADCSRA, 0x87])]).toEqual([false, false]);
});

test.each([
  ['8N1', [], 10 * 16 * 9],
  ['8E2', [[UCSR0B + 1, 0x2e]], 12 * 16 * 9],
  [
    'double speed, with a divisor above 255',
    [
      [UCSR0A, 2],
      [UBRR0L + 1, 1],
    ],
    10 * 8 * 265,
  ],
])('two bytes in %s are sent one after the other', (_, writes, frameCycles) => {
  const { read, wait } = idleChip([UBRR0L, 8], ...writes, [UCSR0B, 0x08], [UDR0, 1], [UDR0, 2]);
  expect([frameCycles - 4, 8, frameCycles - 8, 8].map((cycles) => (wait(cycles), read(UCSR0A) & 0x60))).toEqual([
    0, 0x20, 0x20, 0x60,
  ]);
});

test('the serial port holds two bytes, flags the loss of a third, and sends only once enabled', () => {
  const { chip, sent, read, write, wait } = idleChip([UBRR0L, 8], [UDR0, 1], [UCSR0B, 0x18]);
  write([UDR0, 2], [UDR0, 3], [UDR0, 4]);
  chip.usart.type([7, 8, 9]);
  // Ten bits of 16 × 9 cycles.
  wait(1400);
  expect(read(UCSR0A) & 0x80).toBe(0);
  wait(3000);
  expect([sent, read(UCSR0A) & 0x88, read(UDR0), read(UDR0), read(UCSR0A) & 0x88]).toEqual([[2, 3], 0x88, 7, 8, 0]);
});

test('timer 1 gives back its compare value, obeys a forced match, and captures the count at an edge', () => {
  const { chip, read, write, wait } = idleChip([OCR1AL + 1, 0x12], [OCR1AL, 0x34], [DDRB, 2], [TCCR1A, 0x40]);
  const isD9High = () => (chip.ports.raised & (1 << 9)) !== 0;
  expect([read(OCR1AL), read(OCR1AL + 1), isD9High()]).toEqual([0x34, 0x12, false]);
  write([TCCR1C, 0x80]);
  expect(isD9High()).toBe(true);
  write([TCCR1B, 0x41]);
  wait(1000);
  chip.ports.hold(8, true);
  wait(500);
  chip.ports.hold(8, false);
  expect(read(ICR1L) | (read(ICR1L + 1) << 8)).toBe(1000);
});

describe('timer 1', () => {
  const [TIFR1, TIMSK1, TCNT1L, OCR1BL] = [0x36, 0x6f, 0x84, 0x8a];
  const wide = (register, value) => [
    [register + 1, value >> 8],
    [register, value & 0xff],
  ];
  /** In this mode, counting every cycle up to 99 unless the mode has a top of its own. */
  const counting = (mode, outputs = 0, ...more) =>
    idleChip(
      [DDRB, 6],
      ...wide(ICR1L, 99),
      ...wide(OCR1AL, 99),
      ...more,
      [TCCR1A, outputs | (mode & 3)],
      [TCCR1B, ((mode >> 2) << 3) | 1],
    );

  test.each([
    [12, true],
    [14, true],
    [10, true],
    [4, false],
    [15, false],
    [11, false],
  ])('in mode %i its top sets the capture flag: %s', (mode, isSet) => {
    const { read, wait } = counting(mode);
    expect([90, 20].map((cycles) => (wait(cycles), (read(TIFR1) & 0x20) !== 0))).toEqual([false, isSet]);
  });

  test.each([
    [15, 1],
    [14, 1],
    [11, 1],
    [10, 0],
    [5, 0],
  ])('in PWM mode %i only its first pin may toggle: %i', (mode, toggles) => {
    const { chip, wait } = counting(mode, 0x50, ...wide(OCR1BL, 50));
    wait(110);
    expect((chip.ports.raised >> 9) & 3).toBe(toggles);
  });

  test.each([
    [10, 70],
    [8, 50],
  ])(
    'in mode %i a compare value that is written on the way up is taken at the top, or at the bottom',
    (mode, compare) => {
      const { chip, write, wait } = counting(mode, 0x20, ...wide(OCR1BL, 50));
      wait(198 + 10);
      write(...wide(OCR1BL, 70));
      const rises = [];
      chip.ports.edgeListeners.push((_, atCycle) => chip.ports.levels & (1 << 10) && rises.push(atCycle));
      wait(180);
      expect(rises).toEqual([near(2 * 198 - compare, 1)]);
    },
  );

  test('a count above the top runs on to the end, and its high byte is that of the moment when the low one was read', () => {
    const { read, write, wait } = counting(4);
    write(...wide(TCNT1L, 0xfe00));
    wait(10);
    const low = read(TCNT1L);
    wait(550);
    expect([low, read(TCNT1L + 1), read(TIFR1) & 1, read(TCNT1L)]).toEqual([10, 0xfe, 1, 48]);
  });

  test.each([
    ['capture', 0x20, 0x14],
    ['first match', 2, 0x16],
    ['second match', 4, 0x18],
  ])('its %s has its own vector', (_, enabled, vector) => {
    const chip = chipOf(Array(32).fill(WAIT_FOR_EVER));
    for (const write of [...wide(ICR1L, 9), [TCCR1B, 0x19], [TIMSK1, enabled], [0x5f, 0x80]])
      chip.cpu.writeData(...write);
    chip.run(40);
    expect(chip.cpu.pc).toBe(vector);
  });

  test.each([
    [7, 2],
    [6, 1],
    [0, 0],
  ])('with the clock source %i it counts %i of two rises and a fall on its pin', (source, count) => {
    const { chip, read } = idleChip([TCCR1B, source]);
    chip.ports.hold(4, true);
    for (const level of [true, false, true]) chip.ports.hold(5, level);
    expect([read(TCNT1L), chip.watchedPins]).toEqual([count, count ? 1 << 5 : 0]);
  });

  test('a match is forced only by its own register, and not in PWM', () => {
    const isForced = (...writes) => (idleChip([DDRB, 2], ...writes).chip.ports.raised & (1 << 9)) !== 0;
    expect([
      isForced([TCCR1A, 0xc0]),
      isForced([TCCR1A, 0xc1], [TCCR1C, 0x80]),
      isForced([TCCR1A, 0xc0], [TCCR1C, 0x80]),
    ]).toEqual([false, false, true]);
  });
});

test('a watchdog that is set to do both interrupts after 16 ms, and resets after 32', () => {
  const { chip, read, wait } = idleChip([WDTCSR, 0x48]);
  wait(16 * 16_100);
  expect([read(WDTCSR), chip.warnings()]).toEqual([0x88, []]);
  wait(16 * 16_000);
  expect([read(MCUSR) & 8, chip.warnings()]).toEqual([8, ['The watchdog reset the chip 1 time.']]);
});

test.each([
  [[[PRR, 0x01]], /power reduction/],
  [[[PRR, 0x80]], /^$/],
  [[[ADCSRB, 1]], /analog comparator/],
  [[[TCCR0B, 0x09]], /reserved timer mode/],
])('writing %j warns of %s', (writes, warning) => {
  const { chip, wait } = idleChip(...writes);
  wait(300);
  expect(chip.warnings().join()).toMatch(warning);
});

describe('a few instructions', () => {
  const [EIMSK, EICRA, PCICR, PCMSK0, SREG] = [0x3d, 0x69, 0x68, 0x6b, 0x5f];
  const [NOP, SEI] = [0, 0x9478];

  test.each([
    ['sbic PIND, 3', [0x994b], [1 << 3, true]],
    ['sbi PINB, 2', [0x9a1a], [0, true]],
    ['in r24, PIND; andi r24, 0x14', [0xb189, 0x7184], [0x14, true]],
    ['lds r24, PINB; andi r24, 0x02', [0x9180, 0x23, 0x7082], [1 << 9, true]],
    ['ldi r18, 0x20; in r24, PIND; and r24, r18', [0xe220, 0xb189, 0x2382], [0x20, true]],
    ['ldi r18, 0x20; in r24, PIND; and r18, r24', [0xe220, 0xb189, 0x2328], [0x20, true]],
    ['in r24, PIND; and r24, r24', [0xb189, 0x2388], [0xff, false]],
    ['in r24, PIND; andi r25, 0x14', [0xb189, 0x7194], [0xff, false]],
  ])('`%s` shows which pins it is after', (_, program, read) => {
    const reads = [];
    chipOf([...program, WAIT_FOR_EVER, WAIT_FOR_EVER], { aboutToRead: (...seen) => reads.push(seen) }).run(10);
    expect(reads).toEqual([read]);
  });

  test.each([
    ['INT0, while it is low', 2, [[EIMSK, 1]], false, 2],
    [
      'INT1, as it rises',
      3,
      [
        [EICRA, 0x0c],
        [EIMSK, 2],
      ],
      true,
      4,
    ],
    [
      'a change on port B',
      9,
      [
        [PCMSK0, 2],
        [PCICR, 1],
      ],
      true,
      6,
    ],
    [
      'a change on port C',
      14,
      [
        [PCMSK0 + 1, 1],
        [PCICR, 2],
      ],
      true,
      8,
    ],
    [
      'a change on port D',
      5,
      [
        [PCMSK0 + 2, 0x20],
        [PCICR, 4],
      ],
      false,
      10,
    ],
  ])('%s watches its pin, and takes its vector', (_, pin, writes, level, vector) => {
    const chip = chipOf(Array(12).fill(WAIT_FOR_EVER));
    chip.ports.hold(pin, !level);
    for (const write of [...writes, [SREG, 0x80]]) chip.cpu.writeData(...write);
    chip.ports.hold(7, true);
    chip.run(20);
    expect([chip.watchedPins, chip.cpu.pc]).toEqual([1 << pin, 0]);
    chip.ports.hold(pin, level);
    chip.run(40);
    expect(chip.cpu.pc).toBe(vector);
  });

  test('one instruction runs after `sei`, and the interrupt then takes four cycles and two bytes of stack', () => {
    const chip = chipOf([SEI, NOP, WAIT_FOR_EVER]);
    chip.cpu.writeData(EIMSK, 1);
    chip.run(2);
    expect([chip.cpu.cycles, chip.cpu.pc, chip.cpu.data[chip.cpu.SP + 2], 0x8ff - chip.cpu.SP]).toEqual([6, 2, 2, 2]);
  });

  test('only `sleep` sleeps, and only once that is enabled', () => {
    const [SMCR, SLEEP] = [0x53, 0x9588];
    const reached = (enabled) => {
      const chip = chipOf([SEI, NOP, SLEEP, NOP, WAIT_FOR_EVER]);
      chip.cpu.writeData(SMCR, enabled);
      chip.run(50);
      return chip.cpu.pc;
    };
    expect([0, 1].map(reached)).toEqual([4, 3]);
  });

  test('waking takes four cycles more, and only the sleep for the ADC starts a conversion', () => {
    const asleep = (mode) => {
      const chip = chipOf([SEI, 0x9588, WAIT_FOR_EVER]);
      chip.ports.hold(2, true);
      for (const write of [
        [0x53, 1 + 2 * mode],
        [EIMSK, 1],
        [ADCSRA, 0x87],
      ])
        chip.cpu.writeData(...write);
      chip.run(100);
      const isConverting = (chip.cpu.data[ADCSRA] & 0x40) !== 0;
      chip.ports.hold(2, false);
      chip.run(101);
      return [isConverting, chip.cpu.cycles, chip.cpu.pc];
    };
    expect([0, 1].map(asleep)).toEqual([
      [false, 109, 2],
      [true, 109, 2],
    ]);
  });

  test('the comparator may be switched off without a warning, but not read', () => {
    const warningsAfter = (next) => {
      const chip = chipOf([0xb780, next, WAIT_FOR_EVER]);
      chip.run(9);
      return chip.warnings().length;
    };
    expect([0x6880, 0x7280].map(warningsAfter)).toEqual([0, 1]);
  });

  test.each([
    ['in', [0xb586]],
    ['lds', [0x9180, 0x46]],
  ])("`%s` reads a timer's count at its own cycle", (_, read) => {
    const chip = chipOf([NOP, NOP, NOP, NOP, NOP, ...read, WAIT_FOR_EVER]);
    chip.cpu.writeData(TCCR0B, 1);
    chip.run(20);
    expect(chip.cpu.data[24]).toBe(5);
  });

  test('a pending interrupt comes one instruction after the flags are restored', () => {
    // r16 = 0x80; out SREG, r16; and then r17 is counted up.
    const chip = chipOf([0xe800, 0xbf0f, 0x9513, 0x9513, 0x9513]);
    chip.cpu.writeData(EIMSK, 1);
    chip.run(6);
    expect([chip.cpu.data[17], chip.cpu.pc]).toEqual([1, 2]);
  });

  test("a wait like analogRead's on another register, or another bit, is not skipped", () => {
    const turnsOf = (register, test) => {
      const chip = chipOf([0x9180, register, test, 0xcffc, 0x9513, WAIT_FOR_EVER]);
      chip.cpu.writeData(ADCSRA, 0xc7);
      chip.run(7);
      return [chip.cpu.data[24], chip.cpu.data[17]];
    };
    expect([turnsOf(ADMUX, 0xfd86), turnsOf(ADCSRA, 0xfd85)]).toEqual([
      [0, 1],
      [0xc7, 1],
    ]);
  });

  test('a call takes two bytes of stack', () => {
    const chip = chipOf([0xd000, WAIT_FOR_EVER]);
    chip.run(9);
    expect(chip.stackBytes).toBe(2);
  });

  test('`cbi` takes two cycles, and erased flash is warned of as code', () => {
    const chip = chipOf([0x9858]);
    chip.run(1);
    expect([chip.cpu.cycles, chip.warnings()]).toEqual([2, []]);
    chip.run(3);
    expect(chip.warnings().join()).toContain('erased flash as code');
  });

  test('EEPROM that is read while blank is noted', () => {
    const [EECR, EEARL] = [0x3f, 0x41];
    const chip = chipOf([WAIT_FOR_EVER]);
    chip.eeprom[4] = 0;
    for (const address of [3, 4])
      [
        [EEARL, address],
        [EECR, 1],
      ].forEach((write) => chip.cpu.writeData(...write));
    expect([...chip.blankEepromReads]).toEqual([3]);
  });
});

test('writing ones to PINB toggles those bits of PORTB, and `sbi` toggles just its own', () => {
  const [PINB, PORTB] = [0x23, 0x25];
  expect(idleChip([PORTB, 0b0011], [PINB, 0b0110]).read(PORTB)).toBe(0b0101);
  // The other pins read high, so a read and a write back would toggle them too.
  const SBI_PINB_2 = 0x9a1a;
  const chip = chipOf([SBI_PINB_2, WAIT_FOR_EVER]);
  for (const register of [DDRB, PORTB]) chip.cpu.writeData(register, 0b0111);
  chip.run(10);
  expect(chip.cpu.readData(PORTB)).toBe(0b0011);
});
