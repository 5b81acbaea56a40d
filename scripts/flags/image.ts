import { FLASH_BYTES } from '../../src/hal.js';
import { InputError } from '../../sim/input-error.js';
import { MEGABYTE, readFile } from '../io/files.js';

export function loadImage(name: string): Uint8Array {
  return readFile(name, MEGABYTE, (bytes) => {
    if (bytes.length === FLASH_BYTES) return bytes;
    throw new InputError(
      `a flash image is ${FLASH_BYTES} bytes, and this is ${bytes.length}. Make one with \`sim --flash\`.`,
    );
  });
}

export const LOG_LIMIT_BYTES = 16 * MEGABYTE;
