import sharp from 'sharp';
import { InputError, printable } from '../../sim/input-error.js';
import type { DecodedPicture } from '../../sim/track/import/picture/picture.js';
import { planesOf } from '../../sim/track/import/picture/raster.js';
import { MOST_DECODED_PIXELS, refuseOversized } from '../../sim/track/import/picture/size-limit.js';

/** A PNG or a JPEG, the way up that it is shown, and no larger than tracing needs. */
export async function decodePicture(bytes: Uint8Array): Promise<DecodedPicture> {
  try {
    // Some phones write a header that the decoder warns of, though the picture is whole.
    const image = sharp(bytes, { limitInputPixels: false, autoOrient: true, failOn: 'truncated' });
    const { autoOrient: size, density } = await image.metadata();
    refuseOversized(size.width * size.height);
    const factor = Math.min(1, Math.sqrt(MOST_DECODED_PIXELS / size.width / size.height));
    const { data, info } = await image
      .resize({ width: Math.max(1, Math.floor(size.width * factor)), kernel: 'linear' })
      .toColourspace('srgb')
      .raw({ depth: 'uchar' })
      .toBuffer({ resolveWithObject: true });
    return { planes: planesOf(data, info.width, info.height), fileWidth: size.width, fileDpi: density };
  } catch (error) {
    if (error instanceof InputError) throw error;
    const detail = printable((error as Error).message)
      .trim()
      .slice(0, 100);
    throw new InputError(`the picture is damaged or cut short (${detail}). Save it again.`);
  }
}
