/** What each part puts on the pins of a chip that only waits, and what the port's work costs. */
import { describe, expect, test } from 'vitest';
import { Activity } from '../../../sim/board/avr/activity.js';
import { Eeprom } from '../../../sim/board/eeprom.js';
import { workMicros } from '../../../sim/board/timing.js';
import { range } from '../../../sim/numbers.js';
import { buildCompiledScenario } from '../../../sim/run/scenario.js';
import { Simulation } from '../../../sim/run/simulation.js';
import { Work } from '../../../src/hal.js';
import { boardOf, hexFrom, words } from '../../support/compiled.js';
import { near } from '../../support/near.js';
import { partsOf, settingsOf } from '../../support/scenarios.js';

const [PINC, PIND, DDRD, PORTD, ADCL, ADCH, ADCSRA, ADMUX] = [0x26, 0x29, 0x2a, 0x2b, 0x78, 0x79, 0x7a, 0x7c];
/** The first is over the white line, and the second over the black floor. */
const sensors = (first, second, kind = {}) => ({
  lineSensors: {
    pins: [
      { pin: first, leftMm: 0 },
      { pin: second, leftMm: -40 },
    ],
    ...kind,
  },
});

function standing(robot) {
  const motors = {
    left: { forward: 'D8', reverse: 'D9', pwm: 'D10' },
    right: { forward: 'D12', reverse: 'D13', pwm: 'D11' },
  };
  const scenario = buildCompiledScenario(partsOf({ robot: { noiseCounts: 0, sensorSpread: 0, motors, ...robot } }));
  const { board, world } = new Simulation(scenario, { createBoard: boardOf(hexFrom([[0, words(0xcfff)]])) });
  const { cpu } = board.chip;
  const wait = (micros) => board.chip.run(cpu.cycles + 16 * micros);
  const write = (register, value) => cpu.writeData(register, value);
  const analog = (channel) => (
    write(ADMUX, 0x40 | channel),
    write(ADCSRA, 0xc2),
    wait(8),
    cpu.readData(ADCL) | (cpu.readData(ADCH) << 8)
  );
  return { board, world, wait, write, analog, pins: (mask) => cpu.readData(PIND) & mask };
}

test.each([
  [{}, [60, 900]],
  [{ highOn: 'white' }, [963, 123]],
  [{ type: 'digital' }, [0, 1023]],
  [{ type: 'digital', highOn: 'white' }, [1023, 0]],
])('sensors of the kind %j give the ADC %j', (kind, readings) => {
  expect([0, 1].map(standing(sensors('A0', 'A1', kind)).analog)).toEqual(readings);
});

test('an emitter is on until its pin is driven off', () => {
  const { analog, write } = standing(sensors('A0', 'A1', { emitter: 'D2' }));
  expect([analog(0), (write(DDRD, 4), analog(0)), (write(PORTD, 4), analog(0))]).toEqual([60, 1023, 60]);
});

test('an RC sensor stays high for its time on white, or on black, and ten times that unlit', () => {
  const highMicros = (emitterOff) => {
    const { write, wait, pins } = standing(sensors('D2', 'D3', { type: 'rc', emitter: 'D4' }));
    [
      [PORTD, 0x0c],
      [DDRD, 0x0c | emitterOff],
      [DDRD, emitterOff],
      [PORTD, 0],
    ].forEach((pair) => write(...pair));
    const levels = range(1100).map(() => (wait(10), pins(0x0c)));
    return [4, 8].map((bit) => 10 * levels.filter((level) => level & bit).length);
  };
  expect([highMicros(0), highMicros(0x10)]).toEqual([
    [near(100, 10), near(1000, 10)],
    [near(10_000, 10), near(10_000, 10)],
  ]);
});

test('a divider, a part that is not simulated, and an empty pin', () => {
  const { analog, pins } = standing({
    ...sensors('A0', 'A1'),
    batteryDivider: { pin: 'A2', ratio: 0.5 },
    otherParts: [
      { name: 'a', pins: ['A3'], reads: 'low' },
      { name: 'b', pins: ['D2'], reads: 'high' },
    ],
  });
  expect([...[2, 3, 4].map(analog), pins(0x0c)]).toEqual([Math.floor((3.7 / 5) * 1024), 0, 1023, 4]);
});

test('encoders count in quadrature, each its own way', () => {
  const encoders = {
    countsPerMotorTurn: 12,
    left: { a: 'D2', b: 'D3' },
    right: { a: 'D4', b: 'D5', reversed: true, xor: true },
  };
  const { board, world, pins } = standing({ ...sensors('A0', 'A1'), encoders });
  world.isHeld = true;
  // A count is π × 32 mm ÷ 360, so at this speed one comes in each tick.
  world.leftMotor.rimSpeed = world.rightMotor.rimSpeed = (Math.PI * 0.032) / 360 / 0.00102;
  const states = range(4).map(() => (board.step(), pins(0x3c)));
  expect([states.map((state) => (state >> 2) & 3), states.map((state) => state >> 4)]).toEqual([
    [1, 3, 2, 0],
    [3, 2, 1, 0],
  ]);
});

test('servos are mounted mirrored, unless the file says', () => {
  const pinsOf = (right) =>
    partsOf({ robot: { driver: 'servo', motors: { left: { signal: 'D5' }, right: { signal: 'D6', ...right } } } }).robot
      .parts.motors;
  expect([pinsOf({}), pinsOf({ forwardWhen: 'long' }).right]).toMatchObject([
    { left: { forward: 5 }, right: { reverse: 6 } },
    { forward: 6 },
  ]);
});

test('the last three things that a program did are told, with its last line', () => {
  const activity = new Activity();
  ['a', 'b', 'c'].forEach((action, index) => activity.note(action, 1e6 * index));
  for (const byte of Buffer.from(`first\n${'x'.repeat(99)}\n\n`)) activity.notePrinted(byte, 3e6);
  expect(activity.describe(3.5e6, 16)).toBe(
    `It last wrote to the serial port 0.5 s ago, c 1.5 s ago, b 2.5 s ago; its last line was "${'x'.repeat(80)}". It is now at address 0x0010.`,
  );
});

describe('each option makes the loop a little longer, as it does the sketch', () => {
  const loopOf = (options) =>
    [Work.Position, Work.Steering].reduce((total, work) => total + workMicros(settingsOf(options).config)[work], 0);

  test.each([
    'LOST_LINE_STOP_MS',
    'STOP_ON_BUTTON',
    'GAP_HOLD_MM',
    'DERIVATIVE_KEEPS_FRACTION',
    'DEBUG_LEVEL',
    'K_INTEGRAL_DEFAULT',
  ])('%s', (name) => {
    expect(loopOf({ set: { [name]: 1 } }) - loopOf({})).toSatisfy((micros) => micros >= 4 && micros <= 50);
  });
});

test('a servo turns in proportion to its pulse, ignores one that is no pulse of its kind, and lets go after 100 ms', () => {
  const { world, write, wait } = standing({
    ...sensors('A0', 'A1'),
    driver: 'servo',
    motors: { left: { signal: 'D2' }, right: { signal: 'D3' } },
  });
  write(DDRD, 0x0c);
  const after = (micros) => (
    write(PORTD, 0x0c),
    wait(micros),
    write(PORTD, 0),
    wait(100),
    [world.leftBridge.drive, world.rightBridge.drive]
  );
  expect([1540, 1200, 300, 3000].map(after)).toEqual([
    [51, -51],
    [-255, 255],
    [-255, 255],
    [-255, 255],
  ]);
  expect([95_000, 2000].map((micros) => (wait(micros), world.leftBridge.drive))).toEqual([-255, 0]);
});

test.each([
  // The chip's own input switches at 512, and a module half way between its white and its black.
  [{}, {}, 8],
  [{ highOn: 'white' }, {}, 4],
  [{}, { whiteReading: 60, blackReading: 480 }, 0],
  [{ type: 'digital' }, { whiteReading: 60, blackReading: 480 }, 8],
])('sensors of the kind %j with %j give the port %i', (kind, readings, levels) => {
  const { board } = standing({ ...sensors('A2', 'A3', kind), ...readings });
  expect(board.chip.cpu.readData(PINC) & 0x0c).toBe(levels);
});

test('a button is at its level only while it is pressed, and the LED shows', () => {
  const buttons = [
    { pin: 'D2', pressed: 'low' },
    { name: 'b', pin: 'D3', pressed: 'high' },
  ];
  const { board, world, pins, write } = standing({ ...sensors('A0', 'A1'), buttons, led: 'D4' });
  expect([-1, 0, 1].map((pressed) => ((world.pressedButton = pressed), board.step(), pins(0x0c)))).toEqual([4, 0, 12]);
  write(DDRD, 0x10);
  expect([0x10, 0].map((levels) => (write(PORTD, levels), world.isLedOn))).toEqual([true, false]);
});

test('a motor with one direction pin goes either way, but only once its driver is out of standby', () => {
  const motors = {
    left: { direction: 'D2', forwardWhen: 'low', pwm: 'D3' },
    right: { direction: 'D4', forwardWhen: 'high', pwm: 'D5' },
  };
  const { world, write } = standing({ ...sensors('A0', 'A1'), motors, standby: 'D6' });
  write(DDRD, 0x7c);
  expect(
    [0x28, 0x68, 0x7c].map((levels) => (write(PORTD, levels), [world.leftBridge.drive, world.rightBridge.drive])),
  ).toEqual([
    [0, 0],
    [255, -255],
    [-255, 255],
  ]);
});

test.each([
  ['analog', ({ analog }) => [0, 0, 1].forEach(analog)],
  ['digital', ({ board, wait }) => [0, 1, 2].forEach(() => (board.chip.cpu.readData(PINC), wait(8)))],
])('a loop is one look at all of the %s sensors, however many reads that takes', (type, look) => {
  const robot = standing(sensors('A0', 'A1', { type }));
  robot.board.loopTimes.restart(0);
  for (let loop = 0; loop < 5; loop++) {
    look(robot);
    robot.wait(276);
  }
  expect(robot.board.loopTimes).toMatchObject({ count: 4, totalMicros: near(1200, 4) });
});

test('typing reaches a module that is not on the serial port, and is lost to a port that is not open', () => {
  const isLost = (more) => {
    const { board, world } = standing({ ...sensors('A0', 'A1'), ...more });
    world.typed.push(71);
    board.step();
    return board.findings('no').some(({ text }) => text.includes('typed before'));
  };
  expect([{}, { serialModule: { rx: 'D2', tx: 'D3' } }].map(isLost)).toEqual([true, false]);
});

test('an EEPROM write of the port takes 3.3 ms, unless the byte is already right', () => {
  const eeprom = new Eeprom();
  expect([1000, 9000].map((nowMicros) => (eeprom.update(0, 7, nowMicros), eeprom.readyAtMicros))).toEqual([4300, 4300]);
});

test.each(['black', 'white'])('an input that is high on %s holds its level within 8 counts of its middle', (highOn) => {
  const { board, world } = standing(sensors('A0', 'A1', { highOn }));
  const isDarkAt = (reading) => (
    (world.optics.read = () => reading),
    (board.chip.cpu.readData(PINC) & 1) === Number(highOn === 'black')
  );
  expect([0, 518, 521, 505, 502].map(isDarkAt)).toEqual([false, false, true, true, false]);
});

test('a sensor is read for the moment within its tick', () => {
  const { board, world, wait } = standing(sensors('A0', 'A1'));
  board.step();
  const moments = new Set();
  world.optics.read = (_, micros) => (moments.add(micros), 0);
  wait(300);
  board.chip.cpu.readData(PINC);
  expect([...moments]).toEqual([300]);
});

test("a program that reads a button's port is said to have, and where it now is", () => {
  const { board, pins } = standing({ ...sensors('A0', 'A1'), buttons: [{ pin: 'D2', pressed: 'low' }] });
  board.chip.cpu.readData(PINC);
  const before = board.describeActivity();
  pins(4);
  board.chip.cpu.pc = 8;
  expect([before, board.describeActivity(), board.findings('no')]).toEqual([
    expect.not.stringContaining('button'),
    expect.stringMatching(/read a button's port.* 0x0010/),
    [],
  ]);
});

test("a servo's pulses are timed by the chip's clock", () => {
  const { board, write, wait } = standing(sensors('A0', 'A1'));
  write(DDRD, 0x0c);
  range(12).forEach(() => (write(PORTD, 0x0c), wait(1500), write(PORTD, 0), wait(9000)));
  expect(board.findings('moving').map(({ text }) => text)).toContainEqual(
    expect.stringContaining("servo's pulses on D2 and D3"),
  );
});
