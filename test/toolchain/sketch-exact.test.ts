/** Fed the same readings and times, the exported sketch must do all that the port does, with no tolerance. */
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { Chip } from '../../sim/board/avr/chip.js';
import { LEARNING_RANGES, SENSOR_WEIGHTS } from '../../src/constants.js';
import { ROBOTS } from '../../sim/catalog.js';
import { decodeLog } from '../../sim/log/decode.js';
import { range } from '../../sim/numbers.js';
import { Random } from '../../sim/random.js';
import { ReplayBoard } from '../../sim/replay/replay-board.js';
import { Column } from '../../sim/replay/row.js';
import { recordTrace } from '../../sim/replay/trace-writer.js';
import { Simulation } from '../../sim/run/simulation.js';
import { fixture } from '../support/cli.js';
import { programOf } from '../support/compiled.js';
import { CALM_LEARNING, scenarioOf, settingsOf } from '../support/scenarios.js';
import { BOOT_SECTION, buildExported } from '../support/sketches.js';
import { replayOf } from '../support/traces.js';

const [GPIOR1, GPIOR2] = [0x4a, 0x4b];
const OUTPUTS = 8;

function onChip(settings, calibration, rows, eeprom) {
  const { hex } = buildExported(settings, { main: fixture('harness.ino') });
  const [serial, given] = [[], []];
  const chip = new Chip(programOf(hex, BOOT_SECTION), eeprom, 16, {
    outputsChanged() {},
    aboutToRead() {},
    onSerial: (byte) => serial.push(byte),
  });
  const inputs = rows.flatMap(([time, ...readings]) => [time & 0xffff, time >>> 16, ...readings.slice(0, 8)]);
  const fed = new Uint8Array(Uint16Array.from([...calibration.minimum, ...calibration.maximum, ...inputs]).buffer);
  let taken = 0;
  chip.cpu.readHooks[GPIOR1] = () => {
    // Once fed, the program is parked on an `rjmp` to itself, while the serial port empties.
    if (taken === fed.length) {
      chip.cpu.progMem[chip.cpu.pc + 1] = 0xcfff;
      chip.core.decodeAgain(chip.cpu.pc + 1, chip.cpu.pc + 2);
    }
    return fed[taken++] ?? 0;
  };
  chip.cpu.onWrite(GPIOR2, (byte) => given.push(byte));
  while (taken <= fed.length && chip.cpu.cycles < 2e9) chip.run(chip.cpu.cycles + 1e5);
  chip.run(chip.cpu.cycles + 1e5);
  const values = [...new Int16Array(Uint8Array.from(given).buffer)];
  expect(chip.warnings()).toEqual([]);
  return {
    outputs: rows.map((_, row) => values.slice(row * OUTPUTS, (row + 1) * OUTPUTS)),
    serial,
    flash: chip.cpu.progBytes,
    eeprom,
  };
}

function onPort(settings, calibration, rows, eeprom) {
  const board = new ReplayBoard(settings, calibration);
  board.eeprom.bytes.set(eeprom);
  board.firmware.learner?.loadMap();
  const serial = [];
  let led = 0;
  board.serialWrite = (byte) => serial.push(byte);
  board.digitalWrite = (pin, high) => pin === settings.effective.PIN_STATUS_LED && (led = Number(high));
  const outputs = rows.map((row) => (board.feed(row), [...board.row.subarray(Column.Position), led]));
  return {
    outputs,
    serial,
    flash: board.flash.bytes,
    eeprom: board.eeprom.bytes,
    calibration: board.firmware.sensors.calibration,
  };
}

function expectSame(settings, calibration, rows, eeprom = new Uint8Array(1024).fill(0xff)) {
  const port = onPort(settings, calibration, rows, eeprom);
  const chip = onChip(settings, port.calibration, rows, eeprom.slice());
  const row = rows.findIndex((_, index) => port.outputs[index].join() !== chip.outputs[index].join());
  expect({ row, outputs: chip.outputs[row] }).toEqual({ row: -1, outputs: port.outputs[row] });
  // The two print a float's digits differently, so the trace's notes are compared as the numbers that they give.
  const textOf = ({ serial }) => {
    const text = Buffer.from(serial).toString('latin1');
    const notes = [...text.matchAll(/# (\w+)=(.*)\n/g)].map(([, name, value]) => [
      name,
      isNaN(value) ? value : Number(value),
    ]);
    return [Object.fromEntries(notes), text.replace(/# \w+=.*\n/g, '')];
  };
  expect(textOf(chip)).toEqual(textOf(port));
  // The chip's log lies above its program, so a page that the run left half written is at another address.
  const logOf = ({ flash }) =>
    JSON.stringify(decodeLog(flash), (key, value) => (key === 'offset' ? undefined : value), 1);
  if (settings.effective.DEBUG_LEVEL > 0) expect(logOf(chip)).toBe(logOf(port));
  expect(chip.eeprom).toEqual(port.eeprom);
  return port;
}

function inputsOf(text) {
  const { replayed, calibration } = replayOf(text);
  return [calibration, replayed];
}

const chipTrace = (name) => inputsOf(fs.readFileSync(fixture(`chip-traces/${name}.csv`)));

test.each([
  ['2024-debug0', 0],
  ['2024-debug1', 1],
  ['2024-debug2', 2],
  ['2025-debug0', 0],
])('on the inputs of the chip trace %s', (name, debug) => {
  expectSame(settingsOf({ debug }), ...chipTrace(name));
});

test.each([
  [{ track: 'contest', debug: 2, set: { DEBUG_LAPS_MODE2: 1 } }],
  [
    {
      track: 'precision',
      debug: 1,
      set: { DEBUG_LAPS_MODE1: 2, TRACE_OUTPUT: 1 },
      trackOptions: { lineColor: 'black', goalMark: true },
    },
  ],
])('on a recorded run, through to its stop: %j', (options) => {
  const { settings, inputs } = recorded(options);
  const { outputs } = expectSame(settings, ...inputs);
  expect(outputs.at(-1)[Column.Stopped - Column.Position]).toBe(1);
});

function recorded(options, eepromImage) {
  const simulation = new Simulation(scenarioOf(options), { eepromImage });
  let text = '';
  recordTrace(simulation, (more) => (text += more));
  const result = simulation.run();
  const { replayed, calibration } = replayOf(text);
  return { result, settings: simulation.scenario.settings, inputs: [calibration, replayed] };
}

test.each([
  { robot: 'default', debug: 0, trackOptions: { goalMark: true } },
  { robot: '10to1', debug: 2, trackOptions: { curvatureMarks: true } },
])('learning, then racing that course and another from the stored map: %j', (options) => {
  const set = { ...CALM_LEARNING, DEBUG_LAPS_MODE2: 2 };
  const first = recorded({ ...options, track: 'contest', set });
  const { eeprom } = expectSame(first.settings, ...first.inputs);
  expect(first.result.learning.stored).toBe(true);
  for (const track of ['contest', 'precision']) {
    const next = recorded(
      { ...options, track, set, robot: { ...ROBOTS.get(options.robot), batteryVolts: 8.2 } },
      eeprom,
    );
    expectSame(next.settings, ...next.inputs, eeprom);
    expect(next.result.learning.firstLap).toBe('raced');
  }
});

test.each(range(24))('with random settings %i, as the clock wraps', (seed) => {
  const random = new Random(seed);
  const whole = (low, high) => Math.floor(random.between(low, high + 1));
  const real = (low, high) => Number(random.between(low, high).toPrecision(3));
  const bytes = [
    'BASE_FAST',
    'SPEED_SLOW',
    'SPEED_BRAKE',
    'SPEED_MAX',
    'TURN_SPEED',
    'ACCELERATION_STEP',
    'BRAKE_STEP',
    'BOOST_DURATION',
    'BOOST_INCREMENT',
  ];
  const turnThreshold = whole(0, 110);
  const set = {
    ...Object.fromEntries(bytes.map((name) => [name, [0, 255][whole(0, 9)] ?? whole(0, 255)])),
    ...Object.fromEntries(SENSOR_WEIGHTS.map((name, sensor) => [name, real(sensor - 4, sensor - 1)])),
    TURN_THRESHOLD: turnThreshold,
    STRAIGHT_THRESHOLD: seed % 7 === 0 ? turnThreshold : whole(0, 60),
    K_PROPORTIONAL_DEFAULT: real(-1, 12),
    K_INTEGRAL_DEFAULT: whole(0, 1) * real(0, 0.3),
    K_DERIVATIVE_DEFAULT: real(0, 10 ** whole(1, 4)),
    FILTER_COEFFICIENT_DEFAULT: real(0, 1),
    DERIVATIVE_KEEPS_FRACTION: whole(0, 1),
    POSICION_IDEAL_DEFAULT: whole(-15, 15),
    SENSOR_THRESHOLD: whole(-10, 200),
    MARKER_DETECTION_THRESHOLD: whole(100, 500),
    AUTO_MARKER_THRESHOLD: seed % 2,
    LOST_LINE_STOP_MS: [0, 500, 30][seed % 4] ?? whole(1, 200),
    GAP_HOLD_MM: whole(0, 1) * whole(1, 600),
    STOP_ON_BUTTON: seed % 2,
    ...Object.fromEntries(
      Object.entries(LEARNING_RANGES).map(([name, ends]) => [name, ends[whole(0, 5)] ?? whole(...ends)]),
    ),
    LEARNS_COURSE: Number(seed >= 12),
    MARKER_READ_INTERVAL: whole(0, 6),
    STOP_DELAY: whole(0, 900),
    FINISH_MARKS_PER_LAP: whole(1, 2),
    LINE_IS_BLACK: Number(seed % 5 === 0),
    TRACE_OUTPUT: Number(seed % 4 === 0),
    DEBUG_LAPS_MODE1: whole(1, 5),
    DEBUG_LAPS_MODE2: whole(1, 5),
    SAMPLE_RATE_CURVE: whole(10, 40),
    SAMPLE_RATE_STRAIGHT: whole(20, 90),
    LOG_BUFFER_SIZE: whole(1, 64),
    FLASH_PAGE_SIZE: 128 * whole(1, 2),
  };
  const [calibration, rows] = chipTrace(`2024-debug${whole(0, 2)}`);
  // One sensor in six is dead, so that its calibration has no range.
  if (seed % 6 === 0) calibration.maximum[seed % 5] = calibration.minimum[seed % 5];
  expectSame(
    settingsOf({ debug: seed % 3, set }),
    calibration,
    rows.map((row) => row.with(0, (row[0] - 4000) >>> 0)),
  );
});
