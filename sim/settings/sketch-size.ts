/** The exported sketch's size, as measured with avr-gcc 5.4 at -Os. A toolchain test holds these to the compiler's. */
import type { Constants } from '../../src/constants.js';
import { PHYSICAL_PAGE_BYTES } from '../../src/hal.js';
import { SRAM_BYTES } from '../../src/logging/memory.js';

export interface SketchSize {
  /** Roughly: it varies by a few hundred bytes with the settings. */
  flashBytes: number;
  ramBytes: number;
  /** What is left for the stack. */
  spareRamBytes: number;
  logPages: number;
}

const OPTIBOOT_START = 0x7e00;
const WAITING_SAMPLE_BYTES = 10;
export const DEEPEST_STACK_BYTES = 130;

/** Without and with a trace: the flash, and the RAM apart from the waiting samples and the page. */
const RACING = [
  [5750, 147],
  [9620, 230],
];
const LOGGING = [
  [14040, 756],
  [16090, 664],
];

export function sketchSize(constants: Constants): SketchSize {
  const { DEBUG_LEVEL, TRACE_OUTPUT, LOG_BUFFER_SIZE, FLASH_PAGE_SIZE, FLASH_LOG_START, FLASH_CONTROL_BYTE } =
    constants;
  const [flashBytes, otherRamBytes] = (DEBUG_LEVEL === 0 ? RACING : LOGGING)[TRACE_OUTPUT];
  const ramBytes = otherRamBytes + (DEBUG_LEVEL === 0 ? 0 : LOG_BUFFER_SIZE * WAITING_SAMPLE_BYTES + FLASH_PAGE_SIZE);
  const logStart = Math.max(FLASH_LOG_START, Math.max(FLASH_CONTROL_BYTE, flashBytes) + 2 * PHYSICAL_PAGE_BYTES);
  const logPages = DEBUG_LEVEL === 0 ? 0 : Math.max(0, Math.floor((OPTIBOOT_START - logStart) / FLASH_PAGE_SIZE));
  return { flashBytes, ramBytes, spareRamBytes: SRAM_BYTES - ramBytes, logPages };
}
