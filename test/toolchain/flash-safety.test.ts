/** The exported sketch may write flash only where that cannot harm the chip. */
import fs from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { range } from '../../sim/numbers.js';
import { workspace } from '../support/cli.js';
import { compiledRun, hexFrom, programOf, words } from '../support/compiled.js';
import { settingsOf } from '../support/scenarios.js';
import { BOOT_SECTION, buildExported } from '../support/sketches.js';

const HURRIED = { CALIBRATION_SAMPLES: 1, CALIBRATION_DELAY: 1, SETUP_DELAY: 1, DEBOUNCE_DELAY: 1 };
const PRESS = [
  { do: 'wait', seconds: 0.008 },
  { do: 'press', seconds: 0.004 },
];
const shipped = (name) => fs.readFileSync(`/usr/share/arduino/hardware/arduino/avr/bootloaders/${name}.hex`);
const boot = (start, code, version) =>
  hexFrom([
    [start, words(...code)],
    [0x7ffe, Uint8Array.of(0, version)],
  ]);
const BOOTLOADERS = {
  none: undefined,
  'the old Nano’s': shipped('atmega/ATmegaBOOT_168_atmega328'),
  'Optiboot 4.4': boot(0x7e00, [0x2411, 0xb784, 0xcfff], 4),
  urboot: boot(0x7e80, [0x2411, 0xcfff], 0x40),
  'a larger urboot': boot(0x7e00, [0xc001, 0xc001, 0xcfff], 0x40),
  'Optiboot 8 with a bare return': boot(0x7e00, [0xc001, 0x9508, 0xcfff], 8),
  'Optiboot 8': BOOT_SECTION,
};

let hex;
beforeAll(() => void (hex = buildExported(settingsOf({ debug: 1, set: HURRIED })).hex));

test.each(Object.keys(BOOTLOADERS))('with the bootloader %s, under every lock and fuse', (name) => {
  const bootloader = BOOTLOADERS[name];
  const before = programOf(hex, bootloader).flash;
  // The worst that a forbidden read can give is just what the sketch hopes to find.
  const hopedFor = programOf(hex, BOOT_SECTION).flash;
  for (const lockBits of range(16).map((bits) => (bits << 2) | 3)) {
    for (const highFuse of range(8).map((bits) => 0xd8 | bits)) {
      const fuses = { lockBits, highFuse, undefinedRead: (address) => hopedFor[address] };
      const { serial, simulation } = compiledRun(hex, {
        bootloader,
        fuses,
        steps: [...PRESS, ...PRESS],
        seconds: 0.05,
      });
      const { flash, eeprom } = simulation.board.memories;
      const why =
        (lockBits & 0x24) !== 0x24
          ? 'lock bits'
          : (highFuse & 6) !== 6
            ? 'fuses'
            : name === 'Optiboot 8'
              ? undefined
              : 'Optiboot 8';
      expect({
        lockBits,
        highFuse,
        starts: serial.match(/Starting setup/g).length,
        why: /(lock bits|fuses|Optiboot 8).*in EEPROM/.exec(serial)?.[1],
        wroteFlash: Buffer.compare(flash, before) !== 0,
        wroteEeprom: eeprom[0] !== 0xff,
        warnings: simulation.board.warnings(),
      }).toEqual({ lockBits, highFuse, starts: 1, why, wroteFlash: !why, wroteEeprom: Boolean(why), warnings: [] });
    }
  }
});

test.each([
  ['--lock-bits 0x0F', 'lock bits'],
  ['--high-fuse 0xDA', 'fuses'],
])('sim takes %s', (flags, why) => {
  const { run, read } = workspace({ 'a.hex': hex, 'boot.hex': BOOT_SECTION });
  run(`sim --hex a.hex --bootloader boot.hex --routine none --serial out.txt ${flags}`);
  expect(read('out.txt')).toContain(why);
});
