import { expect, test } from 'vitest';
import { Chip } from '../../../sim/board/avr/chip.js';
import { Encoder } from '../../../sim/board/parts/encoder.js';
import { SerialModule } from '../../../sim/board/parts/serial-module.js';
import { Servo } from '../../../sim/board/parts/servo.js';
import { ShiftRegister } from '../../../sim/board/parts/shift-register.js';
import { Sonar } from '../../../sim/board/parts/sonar.js';
import { FIRST_REGISTER_PIN } from '../../../sim/robot/pins.js';
import { hexFrom, programOf, words } from '../../support/compiled.js';

const [DDRD, PORTD] = [0x2a, 0x2b];

const MHZ = 2;

/** A chip that idles, with one part on port D. Times are in microseconds. */
function bench(outputs, makePart) {
  const made = {};
  const listener = { outputsChanged: (atCycle) => made.part?.followOutputs?.(atCycle), aboutToRead() {} };
  const chip = new Chip(programOf(hexFrom([[0, words(0xcfff)]])), new Uint8Array(1024), MHZ, listener);
  const part = (made.part = makePart(chip));
  const edges = [];
  chip.cpu.writeData(DDRD, outputs);
  chip.ports.edgeListeners.push((changed, atCycle) => changed & ~outputs && edges.push(Math.round(atCycle / MHZ)));
  const hold = (levels, micros) => (chip.cpu.writeData(PORTD, levels), chip.run(chip.cpu.cycles + MHZ * micros));
  return { part, hold, edges, chip };
}

test('a sonar with nothing in its way echoes for 38 ms, and ignores a trigger meanwhile', () => {
  const { hold, edges } = bench(8, (chip) => new Sonar(chip, { trigger: 3, echo: 2 }, MHZ));
  for (const waitMicros of [20_000, 30_000]) {
    hold(8, 10);
    hold(0, waitMicros);
  }
  expect(edges).toEqual([470, 38_470]);
});

test.each([
  [1500, 0],
  [1600, 128],
  [1700, 255],
  [2000, 255],
  [1400, -127],
])('a pulse of %i µs drives a servo at %i, mirrored on the other side, until the pulses stop', (micros, duty) => {
  const drives = [
    { forward: 5, reverse: 255 },
    { forward: 255, reverse: 5 },
  ].map((pins) => {
    let drive = NaN;
    const bridge = { setInputs: (forward, reverse, pwm) => (drive = (Number(forward) - Number(reverse)) * pwm) };
    const { hold } = bench(32, (chip) => new Servo(chip, bridge, pins, MHZ));
    hold(32, micros);
    return [50_000, 60_000].map((wait) => (hold(0, wait), drive));
  });
  expect(drives).toEqual([duty, -duty].map((first) => [expect.closeTo(first, -0.5), 0]));
});

test('a shift register shows its byte only once it is latched, and only while it is enabled', () => {
  const [DATA, CLOCK, LATCH, DISABLE] = [1, 2, 4, 8];
  const { part, hold } = bench(15, (chip) => new ShiftRegister(chip.ports, { data: 0, clock: 1, latch: 2, enable: 3 }));
  for (const bit of [1, 0, 1, 1, 0, 0, 0, 0]) for (const clock of [0, CLOCK]) hold(bit * DATA + clock, 2);
  expect([0, LATCH, DISABLE, 0].map((levels) => (hold(levels, 2), part.raised >> FIRST_REGISTER_PIN))).toEqual([
    0, 0xb0, 0, 0xb0,
  ]);
});

test('a serial module sends the lowest bit first, between a start and a stop bit', () => {
  const { part, hold, edges } = bench(0, (chip) => new SerialModule(chip, { rx: 2, tx: 3, baud: 10_000 }, MHZ));
  part.type([0b1111_0001]);
  hold(0, 2000);
  expect(edges).toEqual([0, 100, 200, 500]);
});

test("an encoder spreads a tick's counts evenly over the next", () => {
  const { part, hold, edges } = bench(
    0,
    (chip) => new Encoder(chip, { rimSpeed: 1 }, { a: 2, b: 3 }, 4000, 1000, 1000 * MHZ),
  );
  hold(0, 1000);
  part.startTick();
  hold(0, 3000);
  expect(edges).toEqual([1125, 1375, 1625, 1875]);
});

test('a servo takes each pulse as it ends, and lets go 100 ms after the last', () => {
  const moments = [];
  const { hold } = bench(
    32,
    (chip) => new Servo(chip, { setInputs: (...inputs) => moments.push(inputs[3]) }, { forward: 5, reverse: 255 }, MHZ),
  );
  hold(0, 1500);
  hold(32, 1600);
  hold(0, 200_000);
  expect(moments).toEqual([3100, 103_100]);
});
