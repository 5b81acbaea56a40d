/** Photographs that nobody took: a drawn course, seen at a slant on a floor, with a shadow, glare, blur and JPEG noise. */
import { inverse } from 'ml-matrix';
import sharp from 'sharp';
import { RADIANS_PER_DEGREE, range } from '../../sim/numbers.js';
import type { Random } from '../../sim/random.js';
import type { Point } from '../../sim/track/geometry.js';
import { homography, projection } from '../../sim/track/import/picture/perspective.js';
import { sampleAt } from '../../sim/track/import/picture/raster.js';
import { boxOf } from '../../sim/track/import/polyline.js';
import type { Track } from '../../sim/track/track.js';
import { drawPicture } from './workloads.js';

const MOST_SLANT_DEG = 35;
const [WIDTH, HEIGHT] = [3200, 2400];
const MM_PER_PIXEL = 2;
/** The paint's and the mat's. */
const COLOURS = [
  [
    [235, 235, 230],
    [35, 35, 38],
  ],
  [
    [25, 25, 28],
    [225, 222, 215],
  ],
  [
    [30, 80, 190],
    [175, 130, 80],
  ],
  [
    [200, 40, 35],
    [200, 200, 195],
  ],
  [
    [225, 200, 40],
    [70, 72, 75],
  ],
];
const ROOM = [120, 100, 80];

/** Returns the mat's corners as a person would click them, to a pixel or two, and its size. */
export async function photograph(
  track: Track,
  file: string,
  take: number,
  random: Random,
): Promise<{ corners: Point[]; sizeMm: Point }> {
  const widthMm = await drawPicture(track, `${file}.png`, MM_PER_PIXEL);
  const { data, info } = await sharp(`${file}.png`).greyscale().raw().toBuffer({ resolveWithObject: true });
  const mat = { width: info.width, height: info.height, pixels: data };
  const onMat = [0, 1, 2, 3].map((corner) => ({ x: corner % 3 === 0 ? 0 : mat.width, y: corner < 2 ? 0 : mat.height }));
  const corners = seenAtSlant(onMat, random);
  const toMat = projection(inverse(homography(onMat, corners)));

  // Each lies on the line, where it does the most harm.
  const onLine = () => {
    for (;;) {
      const point = { x: random.between(0, mat.width), y: random.between(0, mat.height) };
      if (sampleAt(mat, point.x, point.y) > 200) return point;
    }
  };
  const patch = (leastMm: number, mostMm: number, edge: number) => {
    const [centre, [across, down]] = [onLine(), range(2).map(() => random.between(leastMm, mostMm) / MM_PER_PIXEL)];
    return (x: number, y: number) =>
      Math.max(
        0,
        Math.min(1, 0.5 + (1 - Math.sqrt(((x - centre.x) / across) ** 2 + ((y - centre.y) / down) ** 2)) / edge),
      );
  };
  const [shadow, darkness] = [patch(200, 700, random.between(0.03, 0.3)), random.between(0.35, 0.65)];
  const [glare, brightness] = [patch(80, 200, 1.5), random.between(0.6, 1)];
  const [paint, floor] = COLOURS[take % COLOURS.length];
  const grain = random.between(2, 7);

  const pixels = new Uint8ClampedArray(3 * WIDTH * HEIGHT);
  for (let at = 0; at < WIDTH * HEIGHT; at++) {
    const { x, y } = toMat({ x: (at % WIDTH) + 0.5, y: Math.floor(at / WIDTH) + 0.5 });
    const isMat = x >= 0 && y >= 0 && x < mat.width && y < mat.height;
    const cover = isMat ? sampleAt(mat, x, y) / 255 : 0;
    const [light, shine] = [
      (1 - darkness * (shadow(x, y) || 0)) * (1 - (0.2 * (at % WIDTH)) / WIDTH),
      brightness * (glare(x, y) || 0),
    ];
    const noise = grain * random.signed();
    for (let part = 0; part < 3; part++) {
      const lit = light * (isMat ? floor[part] + cover * (paint[part] - floor[part]) : ROOM[part]);
      pixels[3 * at + part] = lit + shine * (255 - lit) + noise;
    }
  }
  await sharp(pixels, { raw: { width: WIDTH, height: HEIGHT, channels: 3 } })
    .blur(random.between(0.5, 1.5))
    .jpeg({ quality: Math.round(random.between(55, 90)) })
    .toFile(file);
  return {
    corners: corners.map(({ x, y }) => ({
      x: Math.round(x + 2 * random.signed()),
      y: Math.round(y + 2 * random.signed()),
    })),
    sizeMm: { x: widthMm, y: (widthMm * mat.height) / mat.width },
  };
}

/** Through a pinhole as far from the mat as it is large, and filling most of the frame. */
function seenAtSlant(corners: Point[], random: Random): Point[] {
  const [slant, lean, turn] = [random.between(0, MOST_SLANT_DEG), random.between(0, 360), 12 * random.signed()].map(
    (degrees) => degrees * RADIANS_PER_DEGREE,
  );
  const turned = ({ x, y }: Point, by: number) => ({
    x: x * Math.cos(by) - y * Math.sin(by),
    y: x * Math.sin(by) + y * Math.cos(by),
  });
  const [, , far] = corners;
  const distance = Math.hypot(far.x, far.y);
  const seen = corners.map((corner) => {
    const { x, y } = turned({ x: corner.x - far.x / 2, y: corner.y - far.y / 2 }, lean);
    const depth = distance + y * Math.sin(slant);
    return turned({ x: x / depth, y: (y * Math.cos(slant)) / depth }, turn - lean);
  });
  const { low, high } = boxOf(seen);
  const scale = 0.92 * Math.min(WIDTH / (high.x - low.x), HEIGHT / (high.y - low.y));
  return seen.map(({ x, y }) => ({
    x: WIDTH / 2 + scale * (x - (low.x + high.x) / 2),
    y: HEIGHT / 2 + scale * (y - (low.y + high.y) / 2),
  }));
}
