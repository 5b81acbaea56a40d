/** Finds the line in a picture. */
import { InputError } from '../../input-error.js';
import { inMm, mean, MM_PER_M, range, round, sum } from '../../numbers.js';
import type { Picture } from '../floor.js';
import type { Point } from '../geometry.js';
import { LINE_WIDTH_LIMITS_MM, ROBOTRACE_LINE_WIDTH_MM } from '../spec.js';
import { METRES_PER_INCH, type Imported, type ImportOptions } from './drawing.js';
import { trackOnFloor } from './floor-track.js';
import { evenly, polylineLength } from './polyline.js';
import { distancesWithin, greyQuantiles, grown, mapped, resized, THIRDS } from './raster.js';
import { describeDoubts, findRoute } from './route-finder.js';
import { skeletonOf } from './skeleton.js';
import { surveyLine } from './survey.js';

/** A picture as it was decoded, which may be smaller than its file. Users' pixels are the file's. */
export interface DecodedPicture extends Picture {
  fileWidth: number;
  fileDpi?: number;
}

export class NoLineError extends InputError {}

export type Progress = (share: number, label: string) => void;

/** Finer than this adds nothing to what a sensor sees. */
export const LINE_PIXELS = 10;
export const MOST_DECODED_PIXELS = 16e6;
const THINNEST_LINE_PIXELS = 3;
const LEAST_CONTRAST = 40;
const LEAST_LINES_ACROSS = 12;
/** In line widths: paint that is thicker than twice this is a patch or a logo, and thinner than twice that a grid or text. */
const PATCH_RADIUS = 2;
const HAIRLINE_RADIUS = 0.29;
const LEAST_PAINTED_SHARE = 0.25;

export function importPicture(
  decoded: DecodedPicture,
  name: string,
  options: ImportOptions,
  onProgress: Progress = () => undefined,
): Imported {
  const [darkest, usual, lightest] = greyQuantiles(decoded, [0.001, 0.5, 0.999]);
  if (lightest - darkest < LEAST_CONTRAST)
    throw new NoLineError('the picture is blank: nothing in it stands out from its background.');
  const isLikelyDark = usual - darkest > lightest - usual;
  const threshold = (usual + (isLikelyDark ? darkest : lightest)) / 2;

  // The line is nearly always the rarer colour. A mat photographed on a wide floor of the line's colour is the exception.
  for (const isDark of [isLikelyDark, !isLikelyDark]) {
    const maskOf = (picture: Picture) => mapped(picture, (grey) => Number(grey < threshold === isDark));
    onProgress(0.35, 'measuring the line');
    for (const decodedWidth of likelyWidths(maskOf(decoded))) {
      const factor = Math.min(LINE_PIXELS / decodedWidth, Math.sqrt(MOST_DECODED_PIXELS / decoded.pixels.length));
      const picture = resized(decoded, factor);
      const width = decodedWidth * factor;
      const filePixels = decoded.fileWidth / decoded.width / factor;
      onProgress(0.55, 'tracing the route');
      const lines = linesIn(maskOf(picture), width);
      const waypoints = options.route?.map(({ x, y }) => ({ x: x / filePixels, y: y / filePixels }));
      const found = findRoute(skeletonOf(lines), width, true, waypoints);
      const isOnPaint = ({ x, y }: Point) => lines.pixels[Math.floor(y) * lines.width + Math.floor(x)];
      if (!found || mean(evenly(found.points, 1).map(isOnPaint)) < (waypoints ? 0 : LEAST_PAINTED_SHARE)) continue;

      onProgress(0.8, 'fitting the route');
      const { covers, route, lineWidth, lineColor } = surveyLine(picture, found, width);
      const { metresPerPixel, note } = scaleOf(
        decoded,
        options,
        polylineLength(route.points) * filePixels,
        lineWidth * filePixels,
      );
      const placeOf = ({ x, y }: Point) => `${Math.round(x * filePixels)},${Math.round(y * filePixels)}`;
      const lineWidthMm = round(lineWidth * filePixels * metresPerPixel * MM_PER_M, 1);
      const notes = [note, `Measured a ${lineColor} line, ${lineWidthMm} mm wide.`];
      const floor = { covers, metresPerPixel: metresPerPixel * filePixels, placeOf, waypoints, isTraced: true };
      const spec = trackOnFloor(floor, route, { name, lineWidthMm, lineColor }, notes);
      return { spec, notes, warnings: describeDoubts(found, placeOf), statesColor: true };
    }
  }
  throw new NoLineError(
    `no line was found in the picture. It needs one that stands out, is at least ${THINNEST_LINE_PIXELS} pixels wide, and is long for its width.`,
  );
}

/** The widths, in pixels, that most of the long and thin paint has: the likeliest two. */
function likelyWidths(mask: Picture): number[] {
  const { width, height } = mask;
  const distances = distancesWithin(mask, 1);
  const widest = Math.floor(Math.max(width, height) / LEAST_LINES_ACROSS);
  const lengths = new Float64Array(widest + 1);
  for (let at = width + 1; at < distances.length - width - 1; at++) {
    const distance = distances[at];
    if (distance === 0) continue;
    const isRidge = (step: number) => distance > distances[at - step] && distance >= distances[at + step];
    const across = Math.round((2 * distance) / THIRDS - 0.5);
    if (
      across <= widest &&
      ((isRidge(1) && distances[at - width] <= distance + 1 && distances[at + width] <= distance + 1) ||
        (isRidge(width) && distances[at - 1] <= distance + 1 && distances[at + 1] <= distance + 1))
    )
      lengths[across]++;
  }
  const peaks = range(widest + 1)
    .slice(THINNEST_LINE_PIXELS)
    .map((across) => {
      const near = range(widest + 1).filter((other) => Math.abs(other - across) <= 1 + across / 8);
      const [length, area] = [
        sum(near.map((other) => lengths[other])),
        sum(near.map((other) => lengths[other] * other)),
      ];
      return { across: area / length, area: length > 10 * across ? area : 0 };
    });
  const [first, ...rest] = peaks.filter(({ area }) => area > 0).sort((one, other) => other.area - one.area);
  return first
    ? [
        first.across,
        ...rest
          .filter(({ across }) => Math.abs(Math.log(across / first.across)) > 0.6)
          .slice(0, 1)
          .map(({ across }) => across),
      ]
    : [];
}

/** Only what is about as wide as the line. Within a patch of the line's own colour, the line is the other colour. */
function linesIn(paint: Picture, width: number): Picture {
  const closed = grown(grown(paint, 0.75 * width), -(0.75 + PATCH_RADIUS) * width);
  const patches = closed.pixels.includes(1) ? grown(closed, PATCH_RADIUS * width).pixels : null;
  const lines = patches ? { ...paint, pixels: paint.pixels.map((pixel, at) => pixel ^ patches[at]) } : paint;
  const radius = Math.max(1, HAIRLINE_RADIUS * width + 0.4);
  return grown(grown(lines, -radius), radius + 0.4);
}

function scaleOf(
  { fileWidth, fileDpi }: DecodedPicture,
  { dpi, pictureWidthMm, lengthM }: ImportOptions,
  routePixels: number,
  linePixels: number,
) {
  const metresPerPixel = dpi
    ? METRES_PER_INCH / dpi
    : pictureWidthMm
      ? pictureWidthMm / MM_PER_M / fileWidth
      : (lengthM ?? NaN) / routePixels;
  const dpiForRobotrace = Number(((linePixels * METRES_PER_INCH * MM_PER_M) / ROBOTRACE_LINE_WIDTH_MM).toPrecision(3));
  const hint = `Its line is ${linePixels.toFixed(1)} pixels wide, which is ${ROBOTRACE_LINE_WIDTH_MM} mm at --dpi ${dpiForRobotrace}.`;
  if (Number.isNaN(metresPerPixel)) {
    const claim =
      fileDpi && fileDpi !== 72 && fileDpi !== 96 ? ` The file says ${fileDpi} dpi, which may be only a default.` : '';
    throw new InputError(`a picture needs its scale: give --dpi, --picture-width-mm or --length-m. ${hint}${claim}`);
  }
  const [lineMm, [least, most]] = [linePixels * metresPerPixel * MM_PER_M, LINE_WIDTH_LIMITS_MM];
  if (lineMm < least || lineMm > most)
    throw new InputError(
      `at this scale the line is ${lineMm.toPrecision(3)} mm wide, and the limits are ${least} to ${most} mm. ${hint}`,
    );
  return { metresPerPixel, note: `Read a picture ${inMm(fileWidth * metresPerPixel)} wide.` };
}
