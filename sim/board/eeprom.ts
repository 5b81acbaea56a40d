import { EEPROM_BYTES } from '../../src/hal.js';

export const EEPROM_WRITE_MICROS = 3300;

/** A write goes on by itself, and whatever touches the EEPROM next must wait for it. */
export class Eeprom {
  readonly bytes = new Uint8Array(EEPROM_BYTES).fill(0xff);
  readyAtMicros = 0;

  constructor(image?: Uint8Array) {
    if (image) this.bytes.set(image);
  }

  /** A byte that is already right is left alone. */
  update(address: number, byte: number, nowMicros: number): void {
    if (this.bytes[address] !== byte) this.readyAtMicros = nowMicros + EEPROM_WRITE_MICROS;
    this.bytes[address] = byte;
  }
}
