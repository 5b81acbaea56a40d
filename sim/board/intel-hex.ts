import MemoryMap from 'nrf-intel-hex';
import { EEPROM_BYTES, FLASH_BYTES } from '../../src/hal.js';
import { InputError, printable, quoted } from '../input-error.js';
import { hexAddress } from '../numbers.js';
import { decodeText } from '../text/encoding.js';

export interface Program {
  /** The whole flash. */
  flash: Uint8Array;
  /** Without the bootloader. */
  applicationBytes: number;
  /** Where the bootloader starts; the end of flash if there is none. */
  bootStart: number;
}

/** The sizes of boot section that the fuses can select start here. */
const BOOT_STARTS = [0x7000, 0x7800, 0x7c00, 0x7e00];
/** avr-objcopy puts RAM, EEPROM and fuse contents from here up. They are not flash. */
const OTHER_MEMORIES = 0x800000;

export function isIntelHex(bytes: Uint8Array): boolean {
  const head = new TextDecoder().decode(bytes.subarray(0, 256).filter((byte) => byte > 0x20 && byte < 0x7f));
  return /^:[\da-f]{10}/i.test(head);
}

/** A whole memory, erased wherever the file has nothing. */
export function readHexMemory(bytes: Uint8Array, memory: 'flash' | 'EEPROM'): Uint8Array {
  const size = memory === 'flash' ? FLASH_BYTES : EEPROM_BYTES;
  const blocks = [...parseRecords(bytes)].filter(([address]) => address < OTHER_MEMORIES);
  const end = Math.max(0, ...blocks.map(([address, data]) => address + data.length));
  if (end > size) {
    throw new InputError(
      `too large for the chip: it reaches ${hexAddress(end)}, and an ATmega328P has ${size} bytes of ${memory}. Build for the Nano.`,
    );
  }
  const contents = new Uint8Array(size).fill(0xff);
  for (const [address, data] of blocks) contents.set(data, address);
  return contents;
}

export function readIntelHex(bytes: Uint8Array): Program {
  if (String.fromCharCode(...bytes.subarray(0, 4)) === '\x7fELF') {
    throw new InputError('this is an ELF file. Use the .hex beside it, or run avr-objcopy -O ihex -R .eeprom on it.');
  }
  return programIn(readHexMemory(bytes, 'flash'));
}

/** The same program with a bootloader burned in place of any that it came with. */
export function withBootloader({ flash, applicationBytes }: Program, bootloader: Uint8Array): Program {
  const start = bootloader.findIndex((byte) => byte !== 0xff) & ~1;
  // A small one, such as urboot, fills only the top of its section.
  const bootStart = BOOT_STARTS.findLast((section) => section <= start);
  if (!bootStart) throw new InputError(`a bootloader starts at ${hexAddress(BOOT_STARTS[0])} or above.`);
  if (start < applicationBytes) throw new InputError('the program reaches into this bootloader.');
  const both = bootloader.slice();
  both.set(flash.subarray(0, applicationBytes));
  return { flash: both, applicationBytes, bootStart };
}

function programIn(flash: Uint8Array): Program {
  const isErased = (from: number, to: number) => flash.subarray(from, to).every((byte) => byte === 0xff);
  if (isErased(0, 2))
    throw new InputError('there is no program at address 0. Is this a bootloader or an EEPROM image?');

  // A bootloader starts on a boot boundary, with erased flash between it and the application.
  const bootStart =
    BOOT_STARTS.find((start) => isErased(start - 16, start) && !isErased(start, start + 2)) ?? FLASH_BYTES;
  return {
    flash,
    bootStart,
    applicationBytes: (flash.subarray(0, bootStart).findLastIndex((byte) => byte !== 0xff) + 2) & ~1,
  };
}

function parseRecords(bytes: Uint8Array): MemoryMap {
  const records = decodeText(bytes)
    .split('\n')
    .map((text, index) => ({ text: text.trim(), line: index + 1 }))
    .filter(({ text }) => text !== '');
  if (records.length === 0) throw new InputError('the file is empty.');
  const malformed = records.find(({ text }) => !/^:(?:[\da-f]{2}){5,260}$/i.test(text));
  if (malformed) throw new InputError(`line ${malformed.line}: ${quoted(malformed.text)} is not an Intel HEX record.`);
  try {
    return MemoryMap.fromHex(records.map(({ text }) => text).join('\n'));
  } catch (error) {
    const { message } = error as Error;
    const record = records[Number(/record (\d+)/i.exec(message)?.[1]) - 1];
    const problem = message.startsWith('Checksum')
      ? 'bad checksum'
      : message.startsWith('No EOF')
        ? 'no end-of-file record, so it was cut short'
        : printable(message);
    throw new InputError(`${record ? `line ${record.line}: ` : ''}${problem}. Export the file again.`);
  }
}
