import { FLASH_BYTES, PHYSICAL_PAGE_BYTES } from '../../src/hal.js';

/** NOR flash: erasing sets a whole page to 0xFF, and programming can only clear bits. */
export class Flash {
  readonly bytes = new Uint8Array(FLASH_BYTES).fill(0xff);
  /** Wear, for each physical page. A real one is rated for 10,000 erases. */
  readonly eraseCounts = new Uint32Array(FLASH_BYTES / PHYSICAL_PAGE_BYTES);

  /** Erases and writes so far. */
  operations = 0;

  constructor(image?: Uint8Array) {
    if (image) this.bytes.set(image);
  }

  erase(address: number): void {
    const page = pageOf(address);
    this.bytes.fill(0xff, page * PHYSICAL_PAGE_BYTES, (page + 1) * PHYSICAL_PAGE_BYTES);
    this.eraseCounts[page]++;
    this.operations++;
  }

  program(address: number, data: Uint8Array): void {
    if (pageOf(address) !== pageOf(address + data.length - 1)) throw new RangeError('A flash write crossed a page');
    for (let index = 0; index < data.length; index++) this.bytes[address + index] &= data[index];
    this.operations++;
  }
}

function pageOf(address: number): number {
  if (address < 0 || address >= FLASH_BYTES) throw new RangeError(`Flash has no address ${address}`);
  return Math.floor(address / PHYSICAL_PAGE_BYTES);
}
