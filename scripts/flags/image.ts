import { InputError } from '../../sim/input-error.js';
import { SIZE_LIMITS } from '../../sim/size-limits.js';
import { FLASH_BYTES } from '../../src/hal.js';
import { readFile } from '../io/files.js';

export function loadImage(name: string): Uint8Array {
  return readFile(name, SIZE_LIMITS.memory, (bytes) => {
    if (bytes.length === FLASH_BYTES) return bytes;
    throw new InputError(
      `a flash image is ${FLASH_BYTES} bytes, and this is ${bytes.length}. Make one with \`sim --flash\`.`,
    );
  });
}
