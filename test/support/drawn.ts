/** `greyAt` is given each pixel's centre. */
export function drawn(width, height, greyAt) {
  const pixels = new Uint8Array(width * height);
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++) pixels[y * width + x] = Math.round(greyAt(x + 0.5, y + 0.5));
  return { width, height, pixels };
}
export const at = ({ width, pixels }, x, y) => pixels[Math.floor(y) * width + Math.floor(x)];
/** The share of a pixel that a stripe covers, this far from its middle. */
export const band = (offset, width) => Math.max(0, Math.min(1, width / 2 + 0.5 - Math.abs(offset)));
