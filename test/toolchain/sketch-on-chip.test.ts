/** The exported sketch, whole, in the simulated world. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import MemoryMap from 'nrf-intel-hex';
import { describe, expect, test } from 'vitest';
import { writeFiles } from '../../scripts/io/folder.js';
import { decodeLog } from '../../sim/log/decode.js';
import { mean, range } from '../../sim/numbers.js';
import { STACK_NEEDED_BYTES, sketchSize } from '../../sim/settings/sketch-size.js';
import { fixture, workspace } from '../support/cli.js';
import { compiledRun, hexFrom, programOf, words } from '../support/compiled.js';
import { otherWarnings, settingsOf, simulate } from '../support/scenarios.js';
import { BOOT_SECTION, build, buildExported, QUICK, SEND, START } from '../support/sketches.js';
import { replayOf } from '../support/traces.js';

const bytesOf = (serial) => new Uint8Array(Buffer.from(serial, 'latin1'));
const sketchAt = (debug, set = {}) => buildExported(settingsOf({ debug, set: { ...QUICK, ...set } })).hex;
const drive = (hex, options = {}) => compiledRun(hex, { steps: START, bootloader: BOOT_SECTION, ...options });

test.each([0, 1, 2].flatMap((debug) => [0, 1].map((trace) => [debug, trace, Number(debug === 2 * trace)])))(
  'at debug %i with trace %i and learning %i it builds with no warning, to the size that export reports',
  (debug, trace, learns) => {
    const settings = settingsOf({ debug, set: { TRACE_OUTPUT: trace, LEARNS_COURSE: learns } });
    const [flashBytes, ramBytes] = buildExported(settings).printed.match(/\d+/g).map(Number);
    const size = sketchSize(settings.effective);
    expect([flashBytes / size.flashBytes, ramBytes]).toEqual([expect.closeTo(1, 1.5), size.ramBytes]);
  },
);

test.each([0, 1, 2])(
  'at debug %i its loop is within 3 percent of the port’s, and its lap within 2 percent',
  (debug) => {
    const hex = sketchAt(debug);
    const laps = debug === 2 ? 2 : 1;
    for (const track of ['oval', 'contest']) {
      const seeds = track === 'oval' ? 8 : 4;
      const chip = range(seeds).map((seed) => drive(hex, { track, seed, laps }).result);
      const port = range(30).map((seed) => simulate({ track, seed, debug, set: QUICK }));
      const difference = (read) =>
        Math.abs(mean(chip.map(read)) / mean(port.filter(({ failure }) => !failure).map(read)) - 1);
      expect(chip.map((result) => [result.outcome, otherWarnings(result)])).toEqual(
        Array(seeds).fill(['finished', []]),
      );
      expect(difference(({ loopMicros }) => loopMicros.mean)).toBeLessThan(0.03);
      expect(difference(({ laps }) => mean(laps.map((lap) => lap.seconds)))).toBeLessThan(0.02);
      expect(chip[0].chip.stackBytes).toBeLessThanOrEqual(STACK_NEEDED_BYTES);
    }
  },
);

describe('the log', () => {
  const expectTrueLaps = (log, result) =>
    expect(log.laps.map((lap) => lap.durationMs / 1000)).toEqual(
      result.laps.map((lap) => expect.closeTo(lap.seconds, 1.7)),
    );

  test('the committed boot section is what its source gives', () => {
    const { at, read } = workspace();
    execFileSync('avr-gcc', [
      '-mmcu=atmega328p',
      '-nostdlib',
      '-Wl,-Ttext=0x7e00',
      fixture('sketches/boot-section.S'),
      '-o',
      at('b.elf'),
    ]);
    execFileSync('avr-objcopy', ['-O', 'ihex', at('b.elf'), at('b.hex')]);
    expect(read('b.hex')).toBe(BOOT_SECTION.toString());
  });

  test('with Optiboot 8 it lies above the program, keeps true time, and is sent once', () => {
    const hex = sketchAt(2);
    const { result, simulation } = drive(hex, { laps: 2 });
    const { flash } = simulation.board.memories;
    const { applicationBytes, flash: before } = programOf(hex, BOOT_SECTION);
    expect(Buffer.compare(flash.subarray(0, applicationBytes), before.subarray(0, applicationBytes))).toBe(0);
    const log = decodeLog(flash);
    expect([log.ready, log.damage, log.samples.length > 190]).toEqual([true, [], true]);
    expectTrueLaps(log, result);

    const { run, read, at } = workspace({
      'sketch.hex': hex,
      'boot.hex': BOOT_SECTION,
      'dump.hex': new MemoryMap([[0, flash]]).asHexString(32),
      'chip.bin': flash,
      'send.json': JSON.stringify({ steps: SEND.slice(0, 2) }),
    });
    expect(run('log dump.hex --json').json()).toEqual(log);
    run(
      'sim --hex sketch.hex --bootloader boot.hex --flash-in chip.bin --routine send.json --serial sent.bin --flash after.bin',
    );
    expect(run('log sent.bin --json').json()).toEqual({ ...log, source: 'transfer' });
    expect(read('sent.bin')).toMatch(/^Starting setup\r\n\$/);
    expect(decodeLog(fs.readFileSync(at('after.bin'))).warnings).toEqual([expect.stringContaining('already sent')]);
  });

  test('it is never marked ready before the run has ended', () => {
    const log = decodeLog(drive(sketchAt(2), { laps: 2, seconds: 9 }).simulation.board.memories.flash);
    expect([log.ready, log.finished, log.damage, log.header.mode]).toEqual([false, false, [], 2]);
  });

  const boot = (version, at0x7E02) =>
    hexFrom([
      [0x7e00, words(0xc001, at0x7E02, 0x9508)],
      [0x7ffe, Uint8Array.of(0, version)],
    ]);
  test.each([
    ['no bootloader', undefined, 'needs the Optiboot 8'],
    ['Optiboot 4', boot(4, 0xcfff), 'needs the Optiboot 8'],
    ['a bare return', boot(8, 0x9508), 'needs the Optiboot 8'],
    ['a routine that does nothing', boot(8, 0xc000), 'did not keep a page'],
  ])('with %s it says so, and keeps the header and laps in EEPROM', (_, bootloader, message) => {
    const hex = sketchAt(2);
    const { result, serial, simulation } = drive(hex, { laps: 2, bootloader });
    expect([result.outcome, serial]).toEqual(['finished', expect.stringContaining(message)]);
    const { eeprom } = simulation.board.memories;
    const log = decodeLog(eeprom);
    expect([log.ready, log.damage, log.header.kp]).toEqual([true, [], 6]);
    expectTrueLaps(log, result);
    expect(decodeLog(bytesOf(drive(hex, { bootloader, eeprom, steps: SEND, seconds: 1 }).serial))).toEqual(log);
  });
});

test.each([0, 2])(
  'at debug %i a trace slows the loop by under 10 percent, and replays with every position right',
  (debug) => {
    const [plain, traced] = [0, 1].map((trace) =>
      drive(sketchAt(debug, { TRACE_OUTPUT: trace, K_PROPORTIONAL_DEFAULT: 4.57 }), { laps: 1 + debug / 2 }),
    );
    expect(traced.result.loopMicros.mean / plain.result.loopMicros.mean).toBeLessThan(1.1);
    const replay = replayOf(bytesOf(traced.serial));
    expect(replay).toMatchObject({
      mismatches: 0,
      skippedLines: 0,
      compared: replay.rows,
      behaviour: { laps: 1 + debug / 2 },
    });
    expect([replay.settings.effective.K_PROPORTIONAL_DEFAULT, replay.rows > 3500]).toEqual([4.57, true]);
  },
);

test('a sketch folder builds as in the IDE: tabs joined, prototypes added, sources and libraries found', () => {
  const { at } = workspace();
  const folder = at("my robot's");
  writeFiles(
    folder,
    new Map(
      Object.entries({
        "my robot's.ino":
          '#include <EEPROM.h>\n#include "part.h"\nint base = 40;\nvoid setup() { Serial.begin(115200); Serial.print(later(part()) + EEPROM.read(0)); }\nvoid loop() {}\n',
        'a.ino': 'int later(int more) { return base + more; }\n',
        'part.h': 'int part();\n',
        'src/part.cpp': 'int part() { return 2; }\n',
      }),
    ),
  );
  expect(compiledRun(build(folder).hex, { steps: [], seconds: 0.01 }).serial).toBe('297');
});
