import fs from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readPageTag, writePageTag } from '../../../src/logging/page.js';
import { RecordKind, RecordPacker } from '../../../src/logging/records.js';
import { decodeLog, describeEventData } from '../../../sim/log/decode.js';
import { downloadLog } from '../../../sim/log/download.js';
import { emptyLog } from '../../../sim/log/log.js';
import { isIntact, unpackInto } from '../../../sim/log/unpack.js';
import { sum } from '../../../sim/numbers.js';
import { hexFrom } from '../../support/compiled.js';
import { fixture } from '../../support/cli.js';
import { loggedRun } from '../../support/logs.js';
import { scenarioOf } from '../../support/scenarios.js';

const { image, scenario } = loggedRun({ laps: 1 });
const whole = decodeLog(image);
const download = downloadLog(image, scenario);
const recordsOf = ({ header, samples, events, laps }) => ({ header, samples, events, laps });

const trueSamples = new Set(whole.samples.map((sample) => JSON.stringify(sample)));
const inventedIn = ({ samples }) => samples.filter((sample) => !trueSamples.has(JSON.stringify(sample)));

/** The bytes of the header, the samples, the events and the laps, as a robot sends them. */
function transferOf(...sections) {
  const bytes = [0x24, ...sections.flatMap((records, section) => [section + 1, ...records]), 0x23];
  const total = (sum(bytes) & 0xffff).toString(16).toUpperCase().padStart(4, '0');
  return Buffer.concat([Buffer.from(bytes), Buffer.from(total)]);
}

const integer = (min, max) => fc.integer({ min, max });
const time = integer(1, 2 ** 32 - 1);
const record = (model) => fc.record(model, { noNullPrototype: true });
const samples = record({
  timeMs: time,
  position: integer(-100, 100),
  error: integer(-300, 300),
  correction: integer(-255, 255),
  left: integer(-255, 255),
  right: integer(-255, 255),
  precision: fc.boolean(),
  turning: fc.boolean(),
});
const events = record({ timeMs: time, type: integer(1, 9), data: integer(0, 32767) });
const laps = record({
  startMs: time,
  durationMs: time,
  curves: integer(0, 65535),
  maxDeviation: integer(100, 300),
  meanDeviation: integer(0, 400).map((quarters) => quarters / 4),
  maxSpeed: integer(0, 255),
});

test('records are laid out byte for byte as documented', () => {
  const packer = new RecordPacker();
  const hex = (bytes, length) => Buffer.from(bytes.subarray(0, length)).toString('hex');
  const sample = {
    timeMs: 0x01020304,
    position: -2,
    error: 3,
    correction: -255,
    left: -10,
    right: 255,
    precision: true,
    turning: false,
  };
  expect(hex(packer.sample(sample), 14)).toBe('04030201feff030001ff0aff0518');
  expect(hex(packer.event(256, 9, 0x1234), 8)).toBe('0001000009341250');
  expect(
    hex(packer.lap({ startMs: 1, durationMs: 2, curves: 3, maxDeviation: 4, meanDeviation: 1, maxSpeed: 5 }), 18),
  ).toBe('0100000002000000030004000000803f05ce');
  const header = {
    startTimeMs: 1,
    mode: 2,
    plannedLaps: 3,
    speed: 4,
    kp: 2,
    kd: 2,
    alpha: 2,
    calibration: [1, 2, 3, 4, 5, 256],
  };
  expect(hex(packer.header(header), 35)).toBe('01000000020304000000400000004000000040010002000300040005000001da000000');
});

test('a sample round-trips, with its motors’ directions', () => {
  fc.assert(
    fc.property(samples, (sample) => {
      const log = emptyLog('image');
      const bytes = new RecordPacker().sample(sample);
      unpackInto(log, bytes, 0, RecordKind.Sample);
      expect([isIntact(bytes, 0, RecordKind.Sample), log.samples]).toEqual([true, [sample]]);
    }),
  );
});

test('any records round-trip through a transfer, though they hold marker bytes', () => {
  fc.assert(
    fc.property(
      fc.array(samples, { maxLength: 30 }),
      fc.array(events),
      fc.array(laps),
      (someSamples, someEvents, someLaps) => {
        const packer = new RecordPacker();
        const log = decodeLog(
          transferOf(
            [...packer.header(whole.header)],
            someSamples.flatMap((sample) => [...packer.sample(sample).subarray(0, 14)]),
            someEvents.flatMap(({ timeMs, type, data }) => [...packer.event(timeMs, type, data).subarray(0, 8)]),
            someLaps.flatMap((lap) => [...packer.lap(lap).subarray(0, 18)]),
          ),
        );
        expect(log).toMatchObject({
          ready: true,
          damage: [],
          header: whole.header,
          samples: someSamples,
          events: someEvents,
          laps: someLaps,
        });
      },
    ),
  );
});

test('the button sends the stored log, and clears the control byte', () => {
  const log = decodeLog(download.serial);
  expect(recordsOf(log)).toEqual(recordsOf(whole));
  expect([log.source, log.damage, download.image[0x800]]).toEqual(['transfer', [], 0]);
  expect(decodeLog(download.image)).toMatchObject({ ready: false, finished: true, damage: [] });
  expect(() => downloadLog(download.image, scenario)).toThrow('already sent');
});

test('a crashed run is unfinished, and not damaged', () => {
  const log = decodeLog(loggedRun({ set: { K_PROPORTIONAL_DEFAULT: 0, K_DERIVATIVE_DEFAULT: 0 } }).image);
  expect(log).toMatchObject({ ready: false, finished: false, damage: [], header: { kp: 0 } });
  expect(log.samples.length).toBeGreaterThan(10);
});

test('a page that a power cut left half written is reported, though the run never ended', () => {
  const { image: crashed } = loggedRun({ set: { K_PROPORTIONAL_DEFAULT: 0, K_DERIVATIVE_DEFAULT: 0 } });
  const offset = crashed.findIndex((byte, at) => at >= 0x1000 && at % 256 === 0 && byte === 0xff);
  expect(decodeLog(crashed.with(offset, 0x52)).damage).toEqual([{ offset, message: 'The last page is unreadable.' }]);
});

test('damage to an image is placed in its page, and costs no more than that page', () => {
  const pages = Array.from({ length: 112 }).findIndex((_, page) => image[0x1000 + page * 256] === 0xff);
  fc.assert(
    fc.property(integer(0x1000, 0x1000 + pages * 256 - 1), integer(1, 255), (offset, flipped) => {
      const log = decodeLog(image.with(offset, image[offset] ^ flipped));
      expect(log.damage.map((damage) => damage.offset >> 8)).toEqual([offset >> 8]);
      expect(whole.samples.length - log.samples.length).toBeLessThanOrEqual(17);
      expect(inventedIn(log)).toEqual([]);
    }),
    { numRuns: 200 },
  );
});

test('a transfer resynchronises after a byte is changed or lost', () => {
  const { serial } = download;
  fc.assert(
    fc.property(integer(serial.indexOf(0x24) + 2, serial.length - 1), fc.boolean(), (offset, isLost) => {
      const log = decodeLog(
        isLost ? serial.filter((_, at) => at !== offset) : serial.with(offset, serial[offset] ^ 0x55),
      );
      expect(log.damage.length).toBeGreaterThan(0);
      expect(whole.samples.length - log.samples.length).toBeLessThanOrEqual(2);
      expect(inventedIn(log)).toEqual([]);
    }),
  );
});

test('a transfer that was cut off gives what arrived', () => {
  const log = decodeLog(download.serial.subarray(0, download.serial.indexOf(0x24) + 38 + 14 * 10 + 5));
  expect(log).toMatchObject({
    ready: false,
    finished: false,
    samples: whole.samples.slice(0, 10),
    damage: [{ message: 'The transfer is cut off here.' }],
  });
});

test('arbitrary bytes give a log or a plain refusal', () => {
  const noise = fc.uint8Array({ maxLength: 600, size: 'max' });
  const spliced = (bytes) =>
    fc
      .tuple(noise, integer(0, bytes.length))
      .map(([junk, at]) => Buffer.concat([bytes.subarray(0, at), junk, bytes.subarray(at + 600)]));
  fc.assert(
    fc.property(fc.oneof(noise, spliced(image.subarray(0, 0x1800)), spliced(download.serial)), (bytes) => {
      try {
        expect(decodeLog(bytes).samples.length).toBeLessThanOrEqual(whole.samples.length + 1);
      } catch (error) {
        expect(error).toMatchObject({ name: 'InputError' });
      }
    }),
    { numRuns: 300 },
  );
});

test('other files, erased flash and newer formats are refused', () => {
  expect(() => decodeLog(Buffer.from('$\x01 is not a log #0000'))).toThrow('neither a flash image');
  expect(() => decodeLog(new Uint8Array(32768).fill(0xff))).toThrow('erased');
  const newer = image.slice();
  writePageTag(newer.subarray(0x1000), { ...readPageTag(newer.subarray(0x1000)), version: 2 });
  expect(() => decodeLog(newer)).toThrow('format version 2');
});

test('a stored version 1 image opens whole', () => {
  const log = decodeLog(fs.readFileSync(fixture('formats-v1/flash.bin')));
  expect(log).toEqual(JSON.parse(fs.readFileSync(fixture('formats-v1/flash.json'), 'utf8')));
});

test('of two transfers the first is read, and a lost marker is reported', () => {
  const twice = decodeLog(Uint8Array.from([...download.serial, ...download.serial]));
  expect([recordsOf(twice), twice.warnings]).toEqual([recordsOf(whole), [expect.stringContaining('another transfer')]]);
  // After the "$" come a marker and the header, a marker and the samples, and then the events' marker.
  const eventsAt = download.serial.indexOf(0x24) + 2 + 35 + 1 + 14 * whole.samples.length;
  const { events, damage } = decodeLog(Uint8Array.from([...download.serial].toSpliced(eventsAt, 1)));
  expect([events, damage[0]]).toEqual([whole.events, { offset: eventsAt, message: 'A section marker is missing.' }]);
});

test('a control byte that the firmware never writes is damage', () => {
  expect(decodeLog(image.with(0x800, 0x55)).damage).toEqual([
    { offset: 0x800, message: expect.stringContaining('0x55') },
  ]);
});

test.each([
  [6, 1, 'precision on'],
  [6, 0, 'precision off'],
  [4, 52, '52 off centre'],
  [8, 3, 'stopped by the button'],
  [8, 9, 'code 9'],
  [8, 0x8002, '2 records dropped'],
])('event %i with %i is "%s"', (type, data, words) => expect(describeEventData({ type, data })).toBe(words));

test('a robot with no reader sends nothing', () => {
  expect(() => downloadLog(image, scenarioOf())).toThrow('debug 0');
});

describe('what a log says of itself', () => {
  const header = [...new RecordPacker().header(whole.header)];
  const three = whole.samples.slice(0, 3).flatMap((sample) => [...new RecordPacker().sample(sample).subarray(0, 14)]);
  const event = (type, data) => [...new RecordPacker().event(5, type, data).subarray(0, 8)];
  const ended = transferOf(header, three, event(9, 1), []);

  test.each([
    ['a whole one', ended, true, [], []],
    ['one from EEPROM', transferOf(header, [], [], []), true, [/only its header and laps/], []],
    [
      'one that filled the flash',
      transferOf(header, three, event(8, 0x8003), []),
      true,
      [/no "run end"/, /3 records dropped/],
      [],
    ],
    ['one cut off after its last event', ended.subarray(0, -6), true, [], ['89 The transfer is cut off here.']],
    ['one cut off before it', ended.subarray(0, -14), false, [/unfinished/], ['81 The transfer is cut off here.']],
    ['one with a wrong sum', ended.with(-1, ended.at(-1) === 48 ? 49 : 48), true, [], [/^91 The byte sum/]],
    [
      'one with a bad sample',
      transferOf(header, three.with(20, 77), event(9, 1), []),
      true,
      [],
      ['52 14 bytes unreadable.'],
    ],
    [
      'one whose header is torn',
      transferOf(header.slice(1), three, event(9, 1), []),
      true,
      [],
      ['2 34 bytes unreadable.'],
    ],
    ['one with no header', transferOf([], three, event(9, 1), []), true, [], []],
    ['one that lost its "$"', ended.with(0, 0), true, [], [/byte sum/]],
    ['one as Intel HEX', hexFrom([[0, Uint8Array.from(ended)]]), true, [], []],
    ['an image that was sent', download.image, true, [/already sent/], []],
    [
      'an image that is cut short',
      image.subarray(0, 0x1200),
      true,
      [],
      [/^4608 The last page/, /^4608 The image ends here/],
    ],
    [
      'an image with a bad sample',
      image.with(0x1120, image[0x1120] ^ 1),
      true,
      [],
      [/^438\d Page 1 .* 1 of its \d+ records lost/],
    ],
    ['an image without two pages', image.with(0x1100, 0).with(0x1200, 0), true, [], [/^4352 A page/, /^4608 A page/]],
  ])('%s', (_, bytes, finished, warnings, damage) => {
    const log = decodeLog(bytes);
    expect([log.finished, log.warnings, log.damage.map(({ offset, message }) => `${offset} ${message}`)]).toEqual([
      finished,
      ...[warnings, damage].map((texts) => texts.map((text) => expect.stringMatching(text))),
    ]);
  });
});

test.each([
  ['header', { ...whole.header, mode: 3 }, RecordKind.Header],
  ['sample', { ...whole.samples[0], position: 5000 }, RecordKind.Sample],
  ['sample', { ...whole.samples[0], correction: 256 }, RecordKind.Sample],
  ['lap', { ...whole.laps[0], meanDeviation: 9, maxDeviation: 8 }, RecordKind.Lap],
])('a %s that no robot writes is damage, though its sum is right: %#', (name, fields, kind) => {
  expect(isIntact(new RecordPacker()[name](fields), 0, kind)).toBe(false);
});

test('the transfer takes as long as its bytes do at 115,200 baud', () => {
  expect(download.seconds).toBeCloseTo(download.serial.length / 11_520, 2);
});

test.each([-1, 0, 1])('a transfer whose header is damaged, and %i bytes longer, still gives its samples', (gained) => {
  const at = download.serial.indexOf(0x24) + 5;
  const damaged = Uint8Array.from([...download.serial].toSpliced(at, 1, ...Array(1 + gained).fill(0x77)));
  expect(decodeLog(damaged).samples).toEqual(whole.samples);
});

test('an image whose first page is lost says so, and a page whose padding changed keeps its records', () => {
  const last = 0x1000 + 256 * (loggedRun({ laps: 1 }).result.flash.pages - 1);
  expect([image.with(0x1000, 0), image.with(last + 255, 0)].map((bytes) => decodeLog(bytes).damage)).toEqual([
    [{ offset: 0x1000, message: 'A page is unreadable.' }],
    [{ offset: last, message: expect.stringContaining('its records pass their own checks') }],
  ]);
  expect(decodeLog(image.subarray(0, last + 256)).damage).toEqual([]);
});
