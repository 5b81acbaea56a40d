import { describe, expect, test } from 'vitest';
import { Chip } from '../../../../sim/board/avr/chip.js';
import { mean, range } from '../../../../sim/numbers.js';
import { compiledRun, hexFrom, programOf, words } from '../../../support/compiled.js';
import { hexOf } from '../../../support/sketches.js';
import { near } from '../../../support/near.js';

const printedBy = (name, seconds, steps = []) => compiledRun(hexOf(name), { steps, seconds }).serial;
const numbersIn = (text) => text.match(/\d+/g).map(Number);

test('writing 1 clears ADIF, so polling it gives what analogRead gives', () => {
  const [polled, read] = printedBy('adif', 0.05).split('\n').slice(0, 2).map(numbersIn);
  expect(polled.slice(0, 6)).toEqual(read.map((reading) => near(reading, 6)));
  expect([Math.min(...read) < 100, Math.max(...read) > 800]).toEqual([true, true]);
});

test.each([
  // 13 clocks of 8 µs each.
  ['free-running', 100_000 / 104, 3],
  ['inverted-pwm', (10_000 * 255) / 256, 45],
  ['pcint-late', 1, 0],
  // Timer 0 wakes it every 1,024 µs.
  ['sleep', 102_400, 100],
])('%s prints %d', (name, value, margin) => {
  expect(numbersIn(printedBy(name, 0.15)).at(-1)).toEqual(near(value, margin));
});

test('a sensor interrupts at each edge of the line, with no read of its port', () => {
  // A sweep there and back takes 1.373 s and passes four edges, the first after 0.23 s. It counts for 3 s.
  expect(printedBy('pcint', 3.1, [{ do: 'sweep', seconds: 4 }])).toBe('edges: 9\r\n');
});

test.each([
  ['CHANGE', 1, [1, 1]],
  ['FALLING', 2, [0, 1]],
  ['RISING', 3, [1, 0]],
])("INT0's flag, set to %s, after its pin has risen and then after it has fallen", (_, sense, flags) => {
  // EICRA = sense; D2 is an output; it rises; r17 = EIFR; the flag is cleared; D2 falls; r18 = EIFR.
  const program = words(0xe000 | sense, 0x9300, 0x69, 0x9a52, 0x9a5a, 0, 0xb31c, 0x9ae0, 0x985a, 0, 0xb32c, 0xcfff);
  const chip = new Chip(programOf(hexFrom([[0, program]])), new Uint8Array(1024), 16, {
    outputsChanged() {},
    aboutToRead() {},
    onSerial() {},
  });
  chip.run(100);
  expect([...chip.cpu.data.subarray(17, 19)]).toEqual(flags);
});

test('the watchdog clears every register, and the chip then works', () => {
  const { serial, simulation } = compiledRun(hexOf('watchdog'), { steps: [], seconds: 0.2 });
  expect(serial).toMatch(
    /^MCUSR=1 DDRD=0 PORTD=0\r\nMCUSR=8 DDRD=0 PORTD=0\r\nmillis over 100 ms: 10[01]\r\n\d\d\r\n$/,
  );
  expect(simulation.board.warnings()).toEqual(['The watchdog reset the chip 1 time.']);
});

test("RC sensors decay in the robot's times, a divider gives its share, and the watchdog runs at 128 kHz", () => {
  const pins = [
    { pin: 'A0', leftMm: 0 },
    { pin: 'A1', leftMm: -40 },
  ];
  const robot = {
    lineSensors: { type: 'rc', pins },
    batteryDivider: { pin: 'A6', ratio: 0.25 },
    rcWhiteMicros: 300,
    rcBlackMicros: 1500,
    sensorSpread: 0,
  };
  const { serial } = compiledRun(hexOf('readings'), { robot, steps: [], seconds: 0.05 });
  expect(numbersIn(serial)).toEqual([
    near(300, 15),
    near(1500, 15),
    near((7.4 * 0.25 * 1024) / 5, 2),
    near(2048 / 0.128, 30),
  ]);
});

test('each device gives what the datasheet says', () => {
  const text = 'the quick brown fox jumps over the lazy dog';
  const { serial, simulation } = compiledRun(hexOf('devices'), {
    robot: { markerSensors: {}, batteryDivider: { pin: 'A7', ratio: 0.1 } },
    steps: [
      { do: 'wait', seconds: 1 },
      { do: 'type', text },
    ],
    eeprom: new Uint8Array(1024).fill(41),
    seconds: 1.05,
  });
  const found = Object.fromEntries(
    serial
      .split('\r\n')
      .map((line) => line.split('='))
      .map(([name, value]) => [name, isNaN(value) ? value : +value]),
  );
  expect(found).toEqual({
    byInt0: near(100 / 8, 1),
    byTimer0Compare: near(100 / 1.024, 1.5),
    byTimer0Overflow: near(100 / 1.024, 1.5),
    byTimer1Compare: near(100 / 2.04, 1.5),
    byTimer1Overflow: near(100 / 2.04, 1.5),
    byTimer1Capture: near(100 / 16, 1),
    withFlagLeftSet: 0,
    battery: Math.floor((0.74 / 5) * 1024),
    bandgapHighByte: Math.floor((1.1 / 5) * 256),
    batteryAgainstBandgap: Math.floor((0.74 / 1.1) * 1024),
    hundredReadsMicros: near(10_700, 100),
    conversionsAsleep: 1,
    millisInPowerDown: near(0, 1),
    watchdogInterrupts: 1,
    lowLevels: 5,
    edgesCounted: 7,
    stored: 41,
    eepromMicros: near(3300, 30),
    comparator: 0,
    typed: text,
  });
  expect(simulation.board.memories.eeprom[9]).toBe(42);
  expect(simulation.board.warnings()).toEqual([expect.stringContaining('analog comparator')]);
});

describe('timers', () => {
  /** For how many cycles of a period channel B's pin is high. */
  function wave(timer, wgm, com, top, compare, period) {
    const steps = [
      { do: 'wait', seconds: 0.002 },
      { do: 'type', text: `${timer} ${wgm} ${com} ${top} ${compare}\n` },
    ];
    const { chip } = compiledRun(hexOf('timers'), { steps, seconds: 0.01 }).simulation.board;
    const bit = 1 << [5, 10, 3][timer];
    const [from, to] = [chip.cpu.cycles, chip.cpu.cycles + 8 * period];
    let highCycles = chip.ports.levels & bit ? to - from : 0;
    chip.ports.edgeListeners.push((changed, at) => {
      if (changed & bit && at <= to) highCycles += chip.ports.levels & bit ? to - at : at - to;
    });
    chip.run(to + 4);
    return highCycles / 8;
  }

  const fast = [
    [0, 3, 255],
    [0, 7, 99],
    [2, 3, 255],
    [2, 7, 99],
    [1, 5, 255],
    [1, 6, 511],
    [1, 7, 1023],
    [1, 14, 399],
    [1, 15, 399],
  ];
  const dualSlope = [
    [0, 1, 255],
    [0, 5, 99],
    [2, 1, 255],
    [2, 5, 99],
    [1, 1, 255],
    [1, 2, 511],
    [1, 3, 1023],
    [1, 8, 400],
    [1, 9, 400],
    [1, 10, 400],
    [1, 11, 400],
  ];
  const extremes = (top) => [0, 1, top - 1, top];

  test.each(fast)('timer %i in fast PWM mode %i is high for compare + 1 counts', (timer, wgm, top) => {
    for (const compare of extremes(top))
      expect([2, 3].map((com) => wave(timer, wgm, com, top, compare, top + 1))).toEqual([compare + 1, top - compare]);
  });

  test.each(dualSlope)('timer %i in dual-slope mode %i is high for twice the compare value', (timer, wgm, top) => {
    for (const compare of extremes(top))
      expect([2, 3].map((com) => wave(timer, wgm, com, top, compare, 2 * top))).toEqual([
        2 * compare,
        2 * (top - compare),
      ]);
  });

  test.each([
    [0, 0, 255],
    [0, 2, 99],
    [2, 2, 0],
    [1, 4, 999],
    [1, 12, 999],
  ])('timer %i in mode %i toggles once a period', (timer, wgm, top) => {
    for (const compare of [0, top]) expect(wave(timer, wgm, 1, top, compare, 2 * (top + 1))).toBe(top + 1);
  });

  test.each([112, 116])('at 62.5 kHz the motor gets a compare value of %i to the cycle', (compare) => {
    const { world, board } = compiledRun(hexOf('timers'), {
      set: { PIN_MOTOR_LEFT_PWM: 5, PIN_MOTOR_LEFT_FWD: 255 },
      steps: [
        { do: 'wait', seconds: 0.002 },
        { do: 'type', text: `0 3 2 0 ${compare}\n` },
      ],
      seconds: 0.01,
    }).simulation;
    // Four ticks are a whole number of periods.
    expect(mean(range(4).map(() => (board.step(), world.leftMotor.duty)))).toBeCloseTo((compare + 1) / 256, 3.5);
  });
});

test('EEPROM, pull-ups and self-programming behave, and a program that never drives says what it did', () => {
  const { result, serial } = compiledRun(hexOf('probe'), { steps: [] });
  expect(serial.split('\r\n')).toEqual(['255', '42', 'flash kept', '1', '1', 'idle', '']);
  expect(result).toMatchObject({
    outcome: 'timeout',
    failure: { cause: 'never-drove', reason: expect.stringContaining('"idle"') },
  });
  expect(result.warnings).toEqual([
    'The program reads D2, where the robot has nothing.',
    expect.stringContaining('from the application section'),
  ]);
  expect(result.chip.stackBytes).toEqual(near(675, 75));
});

test("a stack that reaches the program's variables is warned of, and one that stops short is not", () => {
  const boardAfter = (text) =>
    compiledRun(hexOf('deep-stack'), {
      steps: [
        { do: 'wait', seconds: 0.01 },
        { do: 'type', text },
      ],
      seconds: 0.02,
    }).simulation.board;
  // Its own table, and Serial's 175 bytes with the clock's 9.
  expect(boardAfter('3').usage().ramBytes).toEqual(near(1684, 2));
  expect([boardAfter('3').warnings(), boardAfter('4').warnings()]).toEqual([
    [],
    [expect.stringMatching(/overflowed into.* leave it 36\d\./)],
  ]);
});
