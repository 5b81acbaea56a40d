/** The lock bits and the high fuse, as far as they bear on a program. A bit counts when it is clear. */
import { FLASH_BYTES } from '../../../src/hal.js';

export interface Fuses {
  lockBits?: number;
  /** Without it, the boot section starts where the bootloader does. */
  highFuse?: number;
  /** What a forbidden read of the boot section gives. The datasheet leaves it undefined. */
  undefinedRead?(address: number): number;
}

const UNLOCKED = 0xff;
/** An Uno's. */
const [LOW_FUSE, HIGH_FUSE, EXTENDED_FUSE] = [0xff, 0xde, 0xfd];
const SMALLEST_BOOT_BYTES = 512;

export enum Lock {
  /** BLB01, BLB11 and BLB12. */
  WritingApplication = 0x04,
  WritingBootSection = 0x10,
  ReadingBootSection = 0x20,
}

export function isLocked({ lockBits = UNLOCKED }: Fuses, lock: Lock): boolean {
  return (lockBits & lock) === 0;
}

/** From BOOTSZ. */
export function bootSectionStart({ highFuse = HIGH_FUSE }: Fuses): number {
  return FLASH_BYTES - (SMALLEST_BOOT_BYTES << (3 - ((highFuse >> 1) & 3)));
}

/** From BOOTRST. */
export function resetAddress(fuses: Fuses): number {
  return (fuses.highFuse ?? HIGH_FUSE) & 1 ? 0 : bootSectionStart(fuses);
}

/** What LPM gives at each address, just after it has been told to read these bits. */
export function fuseByte({ lockBits = UNLOCKED, highFuse = HIGH_FUSE }: Fuses, address: number): number {
  // The top two lock bits do not exist, and read as set.
  return [LOW_FUSE, lockBits | 0xc0, EXTENDED_FUSE, highFuse][address & 3];
}
