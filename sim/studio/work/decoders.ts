import { initWasm } from '@resvg/resvg-wasm';
import { inflateSync } from 'fflate';
import { InputError } from '../../input-error.js';
import type { Decoders } from '../../jobs/import.js';
import { fromBase64 } from '../../text/base64.js';
import { planesOf } from '../../track/import/picture/raster.js';
import { MOST_DECODED_PIXELS, pixelsIn, refuseOversized } from '../../track/import/picture/size-limit.js';

/** Enough to place corners on, and small enough to paint at once. */
const PREVIEW_PIXELS = 3e6;

export interface Preview {
  image: Blob;
  /** The file's own, which are what corners and waypoints count in. */
  width: number;
  height: number;
}

/** `resvg` is its WebAssembly, deflated and in base 64. */
export function browserDecoders(resvg: string): Decoders {
  return {
    async decodePicture(bytes) {
      const { context, width } = await drawn(bytes, MOST_DECODED_PIXELS);
      const { canvas } = context;
      const { data } = context.getImageData(0, 0, canvas.width, canvas.height);
      return { planes: planesOf(data, canvas.width, canvas.height), fileWidth: width };
    },
    loadResvg: () => initWasm(inflateSync(fromBase64(resvg))),
  };
}

export async function previewOf(bytes: Uint8Array): Promise<Preview> {
  const { context, width, height } = await drawn(bytes, PREVIEW_PIXELS);
  return { image: await context.canvas.convertToBlob({ type: 'image/webp' }), width, height };
}

/** The way up that it is shown, and with no more than so many pixels. */
async function drawn(bytes: Uint8Array, mostPixels: number) {
  refuseOversized(pixelsIn(bytes));
  const bitmap = await createImageBitmap(new Blob([bytes as BlobPart])).catch(() => {
    throw new InputError('the picture is damaged or cut short. Save it again.');
  });
  const { width, height } = bitmap;
  const factor = Math.min(1, Math.sqrt(mostPixels / width / height));
  const canvas = new OffscreenCanvas(Math.max(1, Math.floor(width * factor)), Math.max(1, Math.round(height * factor)));
  const context = canvas.getContext('2d', { willReadFrequently: true }) as OffscreenCanvasRenderingContext2D;
  context.imageSmoothingQuality = 'high';
  context.drawImage(bitmap, 0, 0, canvas.width, canvas.height);
  return { context, width, height };
}
