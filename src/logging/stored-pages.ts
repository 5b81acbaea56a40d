import type { Constants } from '../constants.js';
import { FLASH_BYTES, type Hal } from '../hal.js';
import { PAGE_TAG_BYTES, readPageTag, type PageTag } from './page.js';

export function logPageCount({ FLASH_LOG_START, FLASH_PAGE_SIZE }: Constants): number {
  return Math.floor((FLASH_BYTES - FLASH_LOG_START) / FLASH_PAGE_SIZE);
}

/** The tagged pages of the latest run. Every run starts at the bottom, so the lowest tag is the latest. */
export function* storedPages(hal: Hal, constants: Constants): Generator<{ address: number; tag: PageTag }> {
  const tagBytes = new Uint8Array(PAGE_TAG_BYTES);
  let runId: number | undefined;
  for (let slot = 0; slot < logPageCount(constants); slot++) {
    const address = constants.FLASH_LOG_START + slot * constants.FLASH_PAGE_SIZE;
    for (let index = 0; index < PAGE_TAG_BYTES; index++) tagBytes[index] = hal.flashRead(address + index);
    const tag = readPageTag(tagBytes);
    if (!tag) continue;
    runId ??= tag.runId;
    if (tag.runId === runId) yield { address, tag };
  }
}
