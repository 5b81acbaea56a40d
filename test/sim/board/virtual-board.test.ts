import { expect, test } from 'vitest';
import { Flash } from '../../../sim/board/flash.js';
import { ADC_SAMPLE_MICROS, typicalLoopMicros } from '../../../sim/board/timing.js';
import { range } from '../../../sim/numbers.js';
import { Simulation } from '../../../sim/run/simulation.js';
import { scenarioOf, simulate } from '../../support/scenarios.js';

const poweredOn = () => new Simulation(scenarioOf());

test("the original's loop takes what it takes on the chip", () => {
  const simulation = new Simulation(scenarioOf({ variant: 'original' }));
  const durations = new Set();
  simulation.frames$.subscribe(({ loopMicros }) => durations.add(loopMicros));
  const { mean } = simulation.run().loopMicros;
  expect([...durations].sort()).toEqual([1200, 1420]);
  expect(Math.abs(mean / 1350 - 1)).toBeLessThan(0.05);
});

test('printing holds the original at debug 1 to 7.8 ms, and the fixed variant takes the 1.45 ms that its sketch does', () => {
  expect(Math.abs(simulate({ debug: 1, variant: 'original' }).loopMicros.mean / 7800 - 1)).toBeLessThan(0.05);
  expect(Math.abs(simulate({ debug: 1 }).loopMicros.mean / 1450 - 1)).toBeLessThan(0.01);
});

test('the UART blocks only once its 64 bytes are full', () => {
  const { board, world } = poweredOn();
  range(60).forEach(() => board.serialWrite(0));
  expect(world.nowMicros).toBe(300);
  range(1000).forEach(() => board.serialWrite(0));
  expect(world.nowMicros / ((1060 - 64) * (1e7 / 115200))).toBeCloseTo(1, 2);
});

test('a duty latches once a period; direction, 0 and 255 act at once', () => {
  const { board, world } = poweredOn();
  const driveAfter = (action) => (action(), world.leftBridge.drive);
  board.digitalWrite(7, true);
  expect(driveAfter(() => board.analogWrite(3, 100))).toBe(0);
  expect(driveAfter(() => range(19).forEach(() => board.analogRead(14)))).toBe(0);
  expect(driveAfter(() => board.analogRead(14))).toBe(100);
  expect(driveAfter(() => board.analogWrite(3, 255))).toBe(255);
  expect(driveAfter(() => board.analogWrite(3, 200))).toBe(100);
  expect(driveAfter(() => (board.digitalWrite(7, false), board.digitalWrite(4, true)))).toBe(-100);
  expect(driveAfter(() => board.analogWrite(3, 0))).toBe(0);
});

test('set-up takes its delays and its 400 samples, and finds each sensor’s extremes', () => {
  const simulation = poweredOn();
  simulation.advance(60);
  expect(simulation.truth.startMicros / 1e6).toBeGreaterThan(1.2 + 400 * 0.03);
  expect(simulation.truth.startMicros / 1e6).toBeLessThan(14.5);
  const { minimum, maximum } = simulation.board.firmware.sensors.calibration;
  expect([Math.max(...minimum) < 80, Math.min(...maximum) > 850]).toEqual([true, true]);
});

test('flash erases a page to 0xFF, programs only by clearing bits, and counts wear', () => {
  const flash = new Flash();
  flash.program(130, Uint8Array.of(0xaa));
  flash.program(130, Uint8Array.of(0x0f));
  flash.program(127, Uint8Array.of(0));
  expect(flash.bytes[130]).toBe(0x0a);
  flash.erase(200);
  expect([flash.bytes[127], flash.bytes[130], flash.eraseCounts[0], flash.eraseCounts[1]]).toEqual([0, 0xff, 0, 1]);
  expect(() => flash.program(127, Uint8Array.of(0, 0))).toThrow('crossed a page');
});

test.each([
  ['original', 0],
  ['original', 1],
  ['fixed', 0],
])('the typical loop of the %s firmware at debug %i is what a run measures', (variant, debug) => {
  const scenario = scenarioOf({ variant, debug });
  expect(typicalLoopMicros(scenario.settings.config) / new Simulation(scenario).run().loopMicros.mean).toBeCloseTo(
    1,
    1,
  );
});

test("the clock moves at timer 0's overflows, and a read of EEPROM waits for a write", () => {
  const { board, world } = poweredOn();
  const millisAt = (micros) => (world.advanceTo(micros), board.millis());
  expect([1023, 1024, 2040, 43_007, 43_008].map(millisAt)).toEqual([0, 1, 1, 41, 43]);
  board.eepromWrite(0, 1);
  board.analogRead(14);
  expect([board.eepromRead(0), world.nowMicros]).toEqual([1, 43_008 + 3300]);
});

test('a sensor is sampled a little after its read begins, by itself or in the row', () => {
  const { board, world } = poweredOn();
  const moments = [];
  Object.assign(world.optics, {
    read: (_, micros) => moments.push(micros),
    readArray: (micros) => moments.push(micros),
  });
  world.advanceTo(1020 * 5 + 100);
  board.analogRead(14);
  board.analogReadLine(new Int16Array(6));
  expect(moments).toEqual([100 + ADC_SAMPLE_MICROS, 206 + ADC_SAMPLE_MICROS]);
});

test('a staggered array is read sensor by sensor, in the same time', () => {
  const { board, world } = new Simulation(
    scenarioOf({ robot: { sensorPitchMm: 30, noiseCounts: 0, sensorSpread: 0 } }),
  );
  world.chassis.y = 0.015;
  const readings = new Int16Array(6);
  board.analogReadLine(readings);
  expect([...readings, world.nowMicros]).toEqual([900, 900, 900, 60, 900, 900, 6 * 106]);
});

test('motors on timers of different speeds each latch at their own', () => {
  const { board, world } = new Simulation(scenarioOf({ set: { PIN_MOTOR_LEFT_PWM: 5 } }));
  for (const pin of [7, 8]) board.digitalWrite(pin, true);
  for (const pin of [5, 10]) board.analogWrite(pin, 100);
  const drivesAfter = (reads) => (
    range(reads).forEach(() => board.analogRead(14)),
    [world.leftBridge.drive, world.rightBridge.drive]
  );
  expect([9, 1, 10].map(drivesAfter)).toEqual([
    [0, 0],
    [100, 0],
    [100, 100],
  ]);
});
