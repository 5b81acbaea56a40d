import sharp from 'sharp';
import { InputError, printable } from '../../sim/input-error.js';
import { MOST_DECODED_PIXELS, type DecodedPicture } from '../../sim/track/import/picture.js';
import { greyQuantiles } from '../../sim/track/import/raster.js';

const MOST_MEGAPIXELS = 64;

/** A PNG or a JPEG in greys, the way up that it is shown, and no larger than tracing needs. */
export async function decodePicture(bytes: Uint8Array): Promise<DecodedPicture> {
  try {
    const open = () => sharp(bytes, { limitInputPixels: false, autoOrient: true });
    const { autoOrient: size, density, hasAlpha } = await open().metadata();
    const megapixels = (size.width * size.height) / 1e6;
    if (megapixels > MOST_MEGAPIXELS)
      throw new InputError(
        `it has ${megapixels.toFixed(1)} megapixels, and the limit is ${MOST_MEGAPIXELS}. Shrink it: a line 10 pixels wide is enough.`,
      );
    const factor = Math.min(1, Math.sqrt(MOST_DECODED_PIXELS / 1e6 / megapixels));
    const greys = (background: string) =>
      open()
        .flatten({ background })
        .resize({ width: Math.max(1, Math.floor(size.width * factor)), kernel: 'linear' })
        .greyscale()
        .raw({ depth: 'uchar' })
        .toBuffer({ resolveWithObject: true });
    // What is transparent is floor, so it takes whichever colour lets the drawing show.
    const tries = await Promise.all((hasAlpha ? ['#fff', '#000'] : ['#fff']).map(greys));
    const pictures = tries.map(({ data, info }) => ({
      width: info.width,
      height: info.height,
      pixels: new Uint8Array(data.buffer, data.byteOffset, data.length),
    }));
    const contrasts = pictures
      .map((picture) => greyQuantiles(picture, [0.001, 0.999]))
      .map(([dark, light]) => light - dark);
    return { ...pictures[contrasts[1] > 1.5 * contrasts[0] ? 1 : 0], fileWidth: size.width, fileDpi: density };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `the picture is damaged or cut short (${printable((error as Error).message)
        .trim()
        .slice(0, 100)}). Save it again.`,
    );
  }
}
