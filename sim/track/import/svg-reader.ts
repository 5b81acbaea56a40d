import { InputError } from '../../input-error.js';
import { MM_PER_M, round, sum } from '../../numbers.js';
import type { Point } from '../geometry.js';
import { LINE_WIDTH_LIMITS_MM, ROBOTRACE_LINE_WIDTH_MM, type TrackSpec } from '../spec.js';
import { checkTrackLength } from '../track.js';
import { endsInLine } from './closing.js';
import { METRES_PER_INCH, METRES_PER_UNIT, type Imported, type ImportOptions } from './drawing.js';
import { importDrawing } from './import.js';
import { trackOnFloor, type PaintedFloor } from './picture/floor-track.js';
import { importPicture, NoLineError } from './picture/picture.js';
import { MID_GREY } from './picture/raster.js';
import { MOST_DECODED_PIXELS } from './picture/size-limit.js';
import { coversAlong } from './picture/survey.js';
import { LINE_PIXELS } from './picture/tracing.js';
import { boxOf, FINEST_STEP_M, polylineLength, thin } from './polyline.js';
import { findRoute } from './route-finder.js';
import { describeDoubts, type Route } from './route.js';
import { inGreys, resolveSvg, type ResolvedSvg, type Shape } from './svg-shapes.js';

const STEP_M = 0.005;
/** A thinner stroke only shows where the line's middle is. */
const HAIRLINE_MM = 4;
const FLOOR_MARGIN_M = 0.25;
const OUTLINE_PIXELS = 8e6;
/** Of the square of its perimeter. A circle has 0.08, and a line 25 times as long as it is wide 0.009. */
const SOLID_AREA_SHARE = 0.01;
/** Strokes within about a fifth of each other's width are one line. */
const KINDS_PER_E_FOLD = 5;
const FINEST_STEP_PIXELS = 0.01;
/** Enough points across the drawing to tell an outline from a solid shape. */
const ROUGH_STEPS = 200;
/** What a shape stands out against. */
const backgroundFor = (grey?: number | null) => ((grey ?? 0) < MID_GREY ? 255 : 0);

/** Imports an SVG at the size that it prints: by its strokes if the line is one, and otherwise as a picture. */
export function importSvg(text: string, name: string, options: ImportOptions): Imported {
  const svg = resolveSvg(text);
  const { box } = svg;
  const { unit, dpi, pictureWidthMm, lengthM } = options;
  const stated = pictureWidthMm
    ? pictureWidthMm / MM_PER_M / box.width
    : dpi
      ? METRES_PER_INCH / dpi
      : unit
        ? METRES_PER_UNIT[unit]
        : svg.widthM && svg.widthM / box.width;
  if (!stated && !lengthM)
    throw new InputError(
      'the SVG does not give its size. Add --unit mm, cm or m to say what one unit is, or --picture-width-mm or --length-m.',
    );

  // Until the route is found, a length gives the scale only roughly.
  const roughScale = lengthM ? lengthM / 3 / Math.max(box.width, box.height) : (stated ?? 1);
  let scale = roughScale;
  let line = strokedLine(svg.shapesAt(STEP_M / scale), scale, options);
  if (lengthM && line) {
    scale = lengthM / polylineLength(line.route.points);
    line = strokedLine(svg.shapesAt(STEP_M / scale), scale, options);
    scale = line ? lengthM / polylineLength(line.route.points) : scale;
  }
  const widthMm = round((line?.shape.strokeWidth ?? 0) * scale * MM_PER_M, 1);
  const isPainted =
    line !== null && line.shape.stroke !== null && widthMm >= HAIRLINE_MM && widthMm <= LINE_WIDTH_LIMITS_MM[1];
  const isAssumed = svg.isInPixels && !(unit ?? dpi ?? pictureWidthMm ?? lengthM);
  const scaleWarnings = isAssumed
    ? [
        'The SVG is sized in pixels, which were taken as 96 to the inch. Give --picture-width-mm or --length-m if that is wrong.',
      ]
    : [];
  const imported = isPainted ? null : asPicture(svg, name, options, lengthM ? undefined : scale, line === null);
  if (imported) return { ...imported, warnings: [...scaleWarnings, ...imported.warnings] };
  if (!line)
    throw new InputError(
      'the SVG has no visible path that is long enough. Draw the line as a stroke, or as a filled outline.',
    );

  const { route, shape } = line;
  const placeOf = ({ x, y }: Point) => `${Number(x.toPrecision(4))},${Number(y.toPrecision(4))}`;
  const notes = [`Read an SVG path at ${Number((scale * MM_PER_M).toPrecision(4))} mm to the unit.`];
  const warnings = [...scaleWarnings, ...describeDoubts(route, placeOf)];
  // SVG's y runs down the page, and the track's runs up.
  const points = thin(
    route.points.map(({ x, y }) => ({ x: x * scale, y: -y * scale })),
    FINEST_STEP_M,
  );
  const isOpening = !route.isClosed && !options.open && endsInLine(points);
  if (isPainted && !isOpening) {
    if (svg.hasText) notes.push('Its text is not painted on the floor.');
    return {
      spec: paintedTrack(svg, route, shape, scale, { name, waypoints: options.route, placeOf }, notes),
      notes,
      warnings,
      statesColor: true,
    };
  }

  const stroke = shape.stroke === null ? 'It has no stroke' : `Its stroke is ${widthMm} mm wide`;
  if (!isPainted)
    notes.push(
      `${stroke}, so it was taken as the middle of a ${ROBOTRACE_LINE_WIDTH_MM} mm line, and nothing else is painted.`,
    );
  const drawing = { points, metresPerUnit: 1, isExact: true, lineWidthMm: isPainted ? widthMm : undefined, notes };
  const centreLine = importDrawing(drawing, name, { open: !route.isClosed && !isOpening });
  const spec: TrackSpec = {
    ...centreLine.spec,
    lineColor: isPainted && (shape.stroke ?? 0) < MID_GREY ? 'black' : 'white',
  };
  return { spec, notes: centreLine.notes, warnings, statesColor: isPainted };
}

/** The route along the strokes of the width that covers most, in the direction and from the point that it was drawn. */
function strokedLine(
  shapes: Shape[],
  metresPerUnit: number,
  { route: waypoints }: ImportOptions,
): { route: Route; shape: Shape } | null {
  const stroked = shapes.filter(({ stroke }) => stroke !== null);
  const candidates = stroked.length > 0 ? stroked : shapes;
  const kindOf = ({ strokeWidth }: Shape) => Math.round(KINDS_PER_E_FOLD * Math.log(strokeWidth));
  const kinds = [...new Set(candidates.map(kindOf))].map((kind) =>
    candidates.filter((shape) => kindOf(shape) === kind),
  );
  const areaOf = (kind: Shape[]) => kind[0].strokeWidth * sum(kind.flatMap(({ lines }) => lines.map(polylineLength)));
  for (const kind of kinds.sort((first, second) => areaOf(second) - areaOf(first))) {
    const lines = kind.flatMap((shape) => shape.lines);
    const route = findRoute(
      lines,
      Math.max(kind[0].strokeWidth, HAIRLINE_MM / MM_PER_M / metresPerUnit),
      false,
      waypoints,
    );
    if (!route) continue;
    const places = new Map(route.points.map((point, index) => [point, index]));
    const drawn = lines.find((points) => places.has(points[1]) && places.has(points[2]));
    if (!drawn || (waypoints?.length ?? 0) > 1) return { route, shape: kind[0] };
    const forward =
      (places.get(drawn[2]) ?? 0) > (places.get(drawn[1]) ?? 0) ? route.points : route.points.toReversed();
    const first = route.isClosed ? Math.max(0, forward.indexOf(drawn[1]) - 1) : 0;
    const points = first === 0 ? forward : [...forward.slice(first, -1), ...forward.slice(0, first + 1)];
    return { route: { ...route, points }, shape: kind.find((shape) => shape.lines.includes(drawn)) ?? kind[0] };
  }
  return null;
}

/** Drawing it is what shows its dashes, its colour against its background, and everything else that is on the floor. */
function paintedTrack(
  svg: ResolvedSvg,
  route: Route,
  { stroke, strokeWidth }: Shape,
  metresPerUnit: number,
  given: Pick<PaintedFloor, 'placeOf' | 'waypoints'> & { name: string },
  notes: string[],
): TrackSpec {
  checkTrackLength(polylineLength(route.points) * metresPerUnit);
  const box = boxOf(route.points);
  const margin = FLOOR_MARGIN_M / metresPerUnit;
  const [low, high] = [
    { x: box.low.x - margin, y: box.low.y - margin },
    { x: box.high.x + margin, y: box.high.y + margin },
  ];
  const scale = Math.min(
    LINE_PIXELS / strokeWidth,
    Math.sqrt(MOST_DECODED_PIXELS / (high.x - low.x) / (high.y - low.y)),
  );
  const toPixels = ({ x, y }: Point) => ({ x: (x - low.x) * scale, y: (y - low.y) * scale });
  const points = thin(route.points.map(toPixels), FINEST_STEP_PIXELS);
  const { covers, lineColor } = coversAlong(
    inGreys(svg.render(low, high, scale, backgroundFor(stroke))),
    points,
    strokeWidth * scale,
  );
  const lineWidthMm = round(strokeWidth * metresPerUnit * MM_PER_M, 1);
  notes.push(`Took a ${lineColor} line, ${lineWidthMm} mm wide, from its stroke.`);
  const placeOf = ({ x, y }: Point) => given.placeOf({ x: low.x + x / scale, y: low.y + y / scale });
  const floor = {
    covers,
    metresPerPixel: metresPerUnit / scale,
    placeOf,
    waypoints: given.waypoints?.map(toPixels),
    isTraced: false,
  };
  return trackOnFloor(floor, { ...route, points }, { name: given.name, lineWidthMm, lineColor }, notes);
}

/** A disc or a background, where the outline of a line would have a hole in it, or be thin. */
function isSolid({ lines }: Shape): boolean {
  const [points] = lines;
  const area =
    Math.abs(
      sum(points.map(({ x, y }, index) => x * (points.at(index - 1)?.y ?? 0) - y * (points.at(index - 1)?.x ?? 0))),
    ) / 2;
  return lines.length === 1 && area > SOLID_AREA_SHARE * polylineLength(points) ** 2;
}

/** Null if nothing is filled, or if what is filled is not a line and there is a path to fall back on. */
function asPicture(
  svg: ResolvedSvg,
  name: string,
  options: ImportOptions,
  metresPerUnit: number | undefined,
  isLastResort: boolean,
): Imported | null {
  const { box } = svg;
  const filled = svg.shapesAt(box.width / ROUGH_STEPS).filter(({ fill }) => fill !== null);
  if (!svg.hasImage && filled.length <= 1 && filled.every(isSolid)) return null;
  const outlineOf = ({ lines }: Shape) => sum(lines.map(polylineLength));
  const longest = filled.reduce((best, shape) => (outlineOf(shape) > outlineOf(best) ? shape : best), filled[0]);
  const scale = Math.sqrt(OUTLINE_PIXELS / box.width / box.height);
  const planes = svg.render(box, { x: box.x + box.width, y: box.y + box.height }, scale, backgroundFor(longest?.fill));
  try {
    return importPicture({ planes, fileWidth: planes[0].width / scale, origin: box }, name, {
      route: options.route,
      open: options.open,
      lengthM: options.lengthM,
      dpi: metresPerUnit && METRES_PER_INCH / metresPerUnit,
    });
  } catch (error) {
    const isAboutLine = error instanceof NoLineError;
    if (isAboutLine && !(isLastResort && svg.hasImage)) return null;
    throw error;
  }
}
