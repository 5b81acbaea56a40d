import { imageSize } from 'image-size';
import { InputError } from '../../../input-error.js';

const MOST_MEGAPIXELS = 64;
/** A larger picture is shrunk to this as it is decoded. */
export const MOST_DECODED_PIXELS = 16e6;
const MEGAPIXEL = 1e6;

/** From its header alone; 0 if that cannot be read, which the decoder will then say more about. */
export function pixelsIn(file: Uint8Array): number {
  try {
    const { width, height } = imageSize(file);
    return width * height;
  } catch {
    return 0;
  }
}

export function refuseOversized(pixels: number, what = 'it has'): void {
  if (pixels > MOST_MEGAPIXELS * MEGAPIXEL)
    throw new InputError(
      `${what} ${(pixels / MEGAPIXEL).toFixed(1)} megapixels, and the limit is ${MOST_MEGAPIXELS}. Shrink it: a line 10 pixels wide is enough.`,
    );
}
