/** Finds the line in a picture. */
import { InputError } from '../../../input-error.js';
import { inMm, median, MM_PER_M, plural, present, round } from '../../../numbers.js';
import { ORIGIN, type Point } from '../../geometry.js';
import { LINE_WIDTH_LIMITS_MM, ROBOTRACE_LINE_WIDTH_MM } from '../../spec.js';
import { METRES_PER_INCH, type Imported, type ImportOptions } from '../drawing.js';
import { evenly, polylineLength, thin } from '../polyline.js';
import { describeDoubts } from '../route.js';
import { routeWarnings, slantWarnings } from './doubts.js';
import { trackOnFloor } from './floor-track.js';
import { paintAlong } from './paint.js';
import { checkCorners, planView, type View } from './perspective.js';
import { fillDisc, type Planes } from './raster.js';
import { surveyLine, surveyPoints, type Section } from './survey.js';
import { traceLine, type Tracing } from './tracing.js';
import { candidateWidths, THINNEST_LINE_PIXELS } from './widths.js';

/** The share of the work that is done when each stage begins. */
const [TRACING_BEGINS, FITTING_BEGINS] = [0.3, 0.7];
/** The width was only guessed, so the first survey takes sections that are this far from it. */
const FIRST_SURVEY_SLACK = 0.8;
/** What programs write when they do not know. */
const DEFAULT_DPIS = [72, 96];

/** A picture as it was decoded, which may be smaller than its file. Users' pixels are the file's. */
export interface DecodedPicture {
  planes: Planes;
  fileWidth: number;
  fileDpi?: number;
  /** What the user calls its top left corner, if not 0,0. */
  origin?: Point;
}

export class NoLineError extends InputError {}

export type Progress = (share: number, label: string) => void;

export function importPicture(
  decoded: DecodedPicture,
  name: string,
  options: ImportOptions,
  onProgress: Progress = () => undefined,
): Imported {
  onProgress(TRACING_BEGINS, 'tracing the line');
  const { origin = ORIGIN } = decoded;
  const given = options.route?.map(({ x, y }) => ({ x: x - origin.x, y: y - origin.y }));
  const { view, tracing } = bestView(decoded, { ...options, route: given });
  onProgress(FITTING_BEGINS, 'fitting the route');
  const { ridges, factor } = tracing;
  const toUsers = (point: Point) => {
    const { x, y } = view.toUsers({ x: point.x / factor, y: point.y / factor });
    return { x: origin.x + x, y: origin.y + y };
  };
  const placeOf = (point: Point) => Object.values(toUsers(point)).map(Math.round).join(',');
  const isPhotograph = options.corners !== undefined;

  const { covers, lineColor, isColoured, glare } = paintAlong(
    ridges,
    surveyPoints(tracing.route, ridges.lineWidth),
    isPhotograph,
  );
  const widthIn = (sections: Section[], otherwise: number) => median(sections.map(({ width }) => width)) || otherwise;
  const roughWidth = widthIn(
    surveyLine(covers, tracing.route, ridges.lineWidth, FIRST_SURVEY_SLACK).sections,
    ridges.lineWidth,
  );
  const { unseen = [] } = tracing.route;
  for (const point of unseen.flatMap((leg) => evenly(leg, 1))) fillDisc(covers, point, roughWidth / 2, 255);
  const { route, sections } = surveyLine(covers, tracing.route, roughWidth);
  const lineWidth = widthIn(sections, roughWidth);

  const filePixels = decoded.fileWidth / decoded.planes[0].width / factor;
  const { metresPerPixel, note } = view.metresPerPixel
    ? planScale(view.metresPerPixel / factor, lineWidth)
    : scaleOf(decoded, options, filePixels, polylineLength(route.points), lineWidth);
  const lineWidthMm = round(lineWidth * metresPerPixel * MM_PER_M, 1);
  const notes = [note, `Measured a ${lineColor} line, ${lineWidthMm} mm wide.`];
  const waypoints = given?.map(view.fromUsers).map(({ x, y }) => ({ x: x * factor, y: y * factor }));
  const floor = { covers, metresPerPixel, placeOf, waypoints, isTraced: true };
  const spec = trackOnFloor(floor, route, { name, lineWidthMm, lineColor }, notes);
  const warnings = present([
    ...routeWarnings(tracing, { hasWaypoints: waypoints !== undefined, open: options.open }),
    ...describeDoubts(tracing.route, placeOf),
    ...slantWarnings(sections, isPhotograph),
    unseen.length > 0 &&
      `No line was found near ${placeOf(unseen[0][1])}, so one was painted straight from waypoint to waypoint.`,
    glare.length > 0 && `Glare hides the line near ${placeOf(glare[0])}, so it was painted in there.`,
    isPhotograph &&
      spec.gaps.length > 0 &&
      `The line has ${plural(spec.gaps.length, 'gap')}. If something hid it, take the photograph again.`,
    isColoured &&
      `The line is coloured, and infrared sensors may not see a coloured line. It was taken as ${lineColor}; try your sensors on it.`,
  ]);
  return { spec, notes, warnings, statesColor: true, routeInPicture: thin(route.points, lineWidth).map(toUsers) };
}

/** A photograph's rectangle is usually the mat. If the line does not close within it, it may be just a sheet or a tile. */
function bestView({ planes, fileWidth }: DecodedPicture, options: ImportOptions): { view: View; tracing: Tracing } {
  const { corners, sizeMm, dpi, pictureWidthMm, lengthM, open } = options;
  const shrink = planes[0].width / fileWidth;
  const fileHeight = Math.round(planes[0].height / shrink);
  if (!corners !== !sizeMm)
    throw new InputError("--corners and --size-mm go together: a rectangle's corners, and its true size.");
  if (corners && (dpi ?? pictureWidthMm ?? lengthM))
    throw new InputError('--size-mm gives the scale, so leave out any other.');
  if (corners) checkCorners(corners, Math.round(fileWidth), fileHeight);
  const outside =
    options.route?.findIndex(({ x, y }) => !(x >= 0 && y >= 0 && x <= fileWidth && y <= fileHeight)) ?? -1;
  if (outside >= 0)
    throw new InputError(
      `--route: waypoint ${outside + 1} is outside the picture, which is ${Math.round(fileWidth)} by ${fileHeight}. Give x,y from the top left.`,
    );

  const scaled = (by: number) => (point: Point) => ({ x: point.x * by, y: point.y * by });
  const statedScale = dpi
    ? METRES_PER_INCH / dpi / shrink
    : pictureWidthMm && pictureWidthMm / MM_PER_M / planes[0].width;
  let best: { view: View; tracing: Tracing; score: number } | undefined;
  let isBlank = true;
  for (const isWide of corners ? [false, true] : [false]) {
    if (best?.tracing.route.isClosed && !best.tracing.route.unseen?.length) break;
    const view =
      corners && sizeMm
        ? planView(planes, shrink, corners, sizeMm, isWide)
        : { planes, toUsers: scaled(1 / shrink), fromUsers: scaled(shrink) };
    const metresPerPixel = view.metresPerPixel ?? statedScale;
    const usualWidth = metresPerPixel && ROBOTRACE_LINE_WIDTH_MM / MM_PER_M / metresPerPixel;
    const [likeliest, ...others] = candidateWidths(view.planes);
    const widths =
      usualWidth && usualWidth >= THINNEST_LINE_PIXELS ? [likeliest, usualWidth, ...others] : [likeliest, ...others];
    const traced = traceLine(view.planes, widths, { route: options.route?.map(view.fromUsers), open }, usualWidth);
    isBlank &&= traced.isBlank;
    const score = (traced.best?.score ?? NaN) * (view.metresPerPixel ?? 1);
    if (traced.best && (!best || (traced.best.route.isClosed && score > best.score)))
      best = { view, tracing: traced.best, score };
  }
  if (best) return best;
  throw new NoLineError(
    isBlank
      ? 'the picture is blank: no line in it stands out from its background.'
      : `no line was found in the picture. It needs one that is at least ${THINNEST_LINE_PIXELS} pixels wide, and long for its width. Waypoints (--route) can give one.`,
  );
}

function refuseWidth(lineMm: number, hint: string): void {
  const [least, most] = LINE_WIDTH_LIMITS_MM;
  if (lineMm < least || lineMm > most)
    throw new InputError(
      `at this scale the line is ${lineMm.toPrecision(3)} mm wide, and the limits are ${least} to ${most} mm. ${hint}`,
    );
}

function planScale(metresPerPixel: number, linePixels: number) {
  refuseWidth(linePixels * metresPerPixel * MM_PER_M, 'Check that the size (--size-mm) is in millimetres.');
  return { metresPerPixel, note: "Corrected the photograph's perspective." };
}

/** `filePixels` are those in each of the pixels that the route and the line were measured in. */
function scaleOf(
  { fileWidth, fileDpi }: DecodedPicture,
  { dpi, pictureWidthMm, lengthM }: ImportOptions,
  filePixels: number,
  routeLength: number,
  lineWidth: number,
) {
  const linePixels = lineWidth * filePixels;
  const metresPerFilePixel = dpi
    ? METRES_PER_INCH / dpi
    : pictureWidthMm
      ? pictureWidthMm / MM_PER_M / fileWidth
      : (lengthM ?? NaN) / routeLength / filePixels;
  const dpiForRobotrace = Number(((linePixels * METRES_PER_INCH * MM_PER_M) / ROBOTRACE_LINE_WIDTH_MM).toPrecision(3));
  const hint = `Its line is ${linePixels.toFixed(1)} pixels wide, which is ${ROBOTRACE_LINE_WIDTH_MM} mm at --dpi ${dpiForRobotrace}.`;
  if (Number.isNaN(metresPerFilePixel)) {
    const claim =
      fileDpi && !DEFAULT_DPIS.includes(fileDpi) ? ` The file says ${fileDpi} dpi, which may be only a default.` : '';
    throw new InputError(
      `a picture needs its scale: give --dpi, --picture-width-mm or --length-m, or for a photograph --corners and --size-mm. ${hint}${claim}`,
    );
  }
  refuseWidth(linePixels * metresPerFilePixel * MM_PER_M, hint);
  return {
    metresPerPixel: metresPerFilePixel * filePixels,
    note: `Read a picture ${inMm(fileWidth * metresPerFilePixel)} wide.`,
  };
}
