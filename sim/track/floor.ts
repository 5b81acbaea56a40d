/** A picture as the floor: how it is stored, where it lies, and what a sensor sees of it. */
import { decode, encode } from 'fast-png';
import { InputError } from '../input-error.js';
import { MM_PER_M, RADIANS_PER_DEGREE, range, round, wrapSigned } from '../numbers.js';
import { fromBase64, toBase64 } from '../text/base64.js';
import { ORIGIN, seenFrom, type Pose } from './geometry.js';
import type { FloorSpec } from './spec.js';
import { bandCover, type SpotRow } from './spots.js';

/** One byte a pixel, row by row from the top left. */
export interface Picture {
  width: number;
  height: number;
  pixels: Uint8Array;
}

const MOST_FLOOR_PIXELS = 24e6;
const TILE_BITS = 6;
const TILE = 1 << TILE_BITS;
/** A tile repeats its neighbours' first row and column, so that a read never needs two. */
const TILE_STRIDE = TILE + 1;
const SPOT_STEPS_PER_PIXEL = 8;

export function packPicture({ width, height, pixels }: Picture): string {
  return toBase64(encode({ width, height, data: pixels, channels: 1, depth: 8 }));
}

export function unpackPicture(base64: string): Picture {
  try {
    const png = fromBase64(base64);
    const header = new DataView(png.buffer);
    const fits = header.getUint32(16) * header.getUint32(20) <= MOST_FLOOR_PIXELS;
    const image = fits ? decode(png, { checkCrc: true }) : null;
    if (image?.channels === 1 && image.depth === 8)
      return { width: image.width, height: image.height, pixels: image.data as Uint8Array };
  } catch {
    // Every way of failing has the one remedy below.
  }
  throw new InputError(
    `floor.png is not an 8-bit grey PNG of up to ${MOST_FLOOR_PIXELS / 1e6} megapixels. Import the picture again.`,
  );
}

/** The picture's top left corner and the direction of its rows, in the track's frame. */
function pictureCorner({ mmPerPixel, startXPx, startYPx, startHeadingDeg }: FloorSpec): Pose {
  const metres = mmPerPixel / MM_PER_M;
  const heading = startHeadingDeg * RADIANS_PER_DEGREE;
  return { ...seenFrom({ x: startXPx * metres, y: -startYPx * metres, heading }, ORIGIN), heading: -heading };
}

/** The same floor, for a route that starts at this pose of the present one. */
export function floorStartingAt(floor: FloorSpec, start: Pose): FloorSpec {
  const corner = pictureCorner(floor);
  const { x, y } = seenFrom(corner, start);
  const pixelsPerMetre = MM_PER_M / floor.mmPerPixel;
  const headingDeg = wrapSigned((start.heading - corner.heading) / RADIANS_PER_DEGREE, 360);
  return {
    ...floor,
    startXPx: round(x * pixelsPerMetre, 3),
    startYPx: round(-y * pixelsPerMetre, 3),
    startHeadingDeg: round(headingDeg, 5),
  };
}

/** The picture as sensors see it: blurred by their spot, a tile at a time, and only where they go. */
export class Floor {
  readonly picture: Picture;
  readonly corner: Pose;
  private readonly cos: number;
  private readonly sin: number;
  private readonly pixelsPerMetre: number;
  private readonly tilesAcross: number;
  private readonly tilesBySpot = new Map<number, (Uint8Array | null)[]>();
  private spotsPerMetre = 0;
  private tiles: (Uint8Array | null)[] = [];
  private kernel: number[] = [];

  constructor(spec: FloorSpec) {
    this.picture = unpackPicture(spec.png);
    this.corner = pictureCorner(spec);
    this.pixelsPerMetre = MM_PER_M / spec.mmPerPixel;
    this.cos = Math.cos(this.corner.heading) * this.pixelsPerMetre;
    this.sin = Math.sin(this.corner.heading) * this.pixelsPerMetre;
    this.tilesAcross = (this.picture.width >> TILE_BITS) + 1;
  }

  /** Sets `row.covers`. Beyond the picture the floor is bare. */
  measure(row: SpotRow): void {
    if (row.spotsPerMetre !== this.spotsPerMetre) this.useSpot(row.spotsPerMetre);
    const { cos, sin, corner, tiles, picture } = this;
    const { count, covers } = row;
    const columnStep = row.stepX * cos + row.stepY * sin;
    const lineStep = row.stepX * sin - row.stepY * cos;
    let column = (row.x - corner.x) * cos + (row.y - corner.y) * sin - 0.5 - (count - 1) * 0.5 * columnStep;
    let line = (row.x - corner.x) * sin - (row.y - corner.y) * cos - 0.5 - (count - 1) * 0.5 * lineStep;
    for (let spot = 0; spot < count; spot++, column += columnStep, line += lineStep) {
      if (!(column >= 0 && line >= 0 && column < picture.width && line < picture.height)) continue;
      const x = column | 0;
      const y = line | 0;
      const index = (y >> TILE_BITS) * this.tilesAcross + (x >> TILE_BITS);
      const tile = tiles[index] ?? (tiles[index] = this.blurTile(x & -TILE, y & -TILE));
      const at = (y & (TILE - 1)) * TILE_STRIDE + (x & (TILE - 1));
      const upper = tile[at] + (column - x) * (tile[at + 1] - tile[at]);
      const lower = tile[at + TILE_STRIDE] + (column - x) * (tile[at + TILE_STRIDE + 1] - tile[at + TILE_STRIDE]);
      covers[spot] = (upper + (line - y) * (lower - upper)) * (1 / 255);
    }
  }

  private useSpot(spotsPerMetre: number): void {
    // Pixels and the interpolation between them blur too, by as much as a spot √5 pixels wide.
    const wanted = Math.sqrt(Math.max(1, (this.pixelsPerMetre / spotsPerMetre) ** 2 - 5));
    const spotPixels = Math.round(wanted * SPOT_STEPS_PER_PIXEL) / SPOT_STEPS_PER_PIXEL;
    const reach = Math.ceil(spotPixels / 2);
    this.spotsPerMetre = spotsPerMetre;
    this.kernel = range(2 * reach + 1).map((tap) => bandCover((tap - reach) / spotPixels, 0.5 / spotPixels));
    this.tiles =
      this.tilesBySpot.get(spotPixels) ??
      new Array(this.tilesAcross * ((this.picture.height >> TILE_BITS) + 1)).fill(null);
    this.tilesBySpot.set(spotPixels, this.tiles);
  }

  private blurTile(left: number, top: number): Uint8Array {
    const { kernel } = this;
    const { width, height, pixels } = this.picture;
    const reach = kernel.length >> 1;
    const across = new Float32Array(TILE_STRIDE * (TILE_STRIDE + 2 * reach));
    for (let at = 0; at < across.length; at++) {
      const y = top - reach + Math.floor(at / TILE_STRIDE);
      const from = left - reach + (at % TILE_STRIDE);
      if (y < 0 || y >= height) continue;
      for (let tap = Math.max(0, -from); tap < kernel.length && from + tap < width; tap++)
        across[at] += kernel[tap] * pixels[y * width + from + tap];
    }
    return new Uint8Array(TILE_STRIDE * TILE_STRIDE).map((_, at) => {
      let total = 0.5;
      for (let tap = 0; tap < kernel.length; tap++) total += kernel[tap] * across[at + tap * TILE_STRIDE];
      return total;
    });
  }
}
