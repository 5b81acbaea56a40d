import { InputError } from '../../input-error.js';
import { inMm, listSome, MM_PER_M, plural, present, round } from '../../numbers.js';
import { distanceBetween, segmentToSpec, type Point } from '../geometry.js';
import { ROBOTRACE_LINE_WIDTH_MM, type TrackSpec } from '../spec.js';
import { checkTrackLength } from '../track.js';
import { closeLine } from './closing.js';
import { METRES_PER_UNIT, type Drawing, type Imported, type ImportOptions } from './drawing.js';
import { coarseLengthM, coarsened, polylineLength, straysAmong, thin } from './polyline.js';
import { fitRoute, layOut } from './route-fit.js';
import { smooth } from './smoothing.js';
import { withStartOnStraight } from './start.js';
import { inferUnit } from './units.js';

/** Turns a line of points into a track of straights, arcs and corners. */
export function importDrawing(drawing: Drawing, name: string, options: ImportOptions = {}): Imported {
  const notes = [...drawing.notes];
  const strays = drawing.isExact ? new Set<number>() : straysAmong(drawing.points);
  const raw = inMetres({ ...drawing, points: drawing.points.filter((_, index) => !strays.has(index)) }, notes, options);
  const smoothed = drawing.isExact ? { points: raw, noise: 0, headingNoise: 0 } : smooth(raw);
  if (smoothed.noise > 0) notes.push(`Smoothed about ${round(smoothed.noise * MM_PER_M, 1)} mm of noise.`);
  const line = drawing.isExact ? smoothed.points : thin(smoothed.points);
  if (line.length < 2) throw new InputError('the points do not make a line.');
  const { loop, notes: closingNotes } =
    options.open || line.length < 3 ? { loop: null, notes: [] } : closeLine(line, smoothed.noise > 0);
  notes.push(...closingNotes);
  const gap = distanceBetween(line[0], line[line.length - 1]);
  const warnings = present([
    strays.size > 0 &&
      `Left out ${plural(strays.size, 'stray point')}, far from both neighbours: number ${listSome(
        [...strays].map((index) => String(index + 1)),
        5,
      )}.`,
    !loop &&
      !options.open &&
      `The line is not a circuit: it ends ${inMm(gap)} from its start. It is taken as an open course.`,
  ]);

  const { segments, deviation } = fitRoute(loop ?? line, loop !== null, smoothed);
  const { spec: fitted, length } = layOut(segments, loop !== null);
  // Closing and smoothing change the length, so one that was asked for is met afterwards.
  const scale = (options.lengthM ?? length) / length;
  const scaled = segments.map((segment) =>
    segmentToSpec({ ...segment, length: segment.length * scale, curvature: segment.curvature / scale }),
  );
  const spec = withStartOnStraight(
    { ...fitted, name, segments: scaled, lineWidthMm: drawing.lineWidthMm ?? ROBOTRACE_LINE_WIDTH_MM },
    notes,
  );
  notes.push(describeFitted(spec, deviation));
  return { spec, notes, warnings, statesColor: false };
}

export function describeFitted({ segments }: TrackSpec, deviation: number): string {
  return `Fitted ${plural(segments.length, 'segment')}, within ${round(deviation * MM_PER_M, 1)} mm of the line.`;
}

function inMetres(
  { points, metresPerUnit, isExact }: Drawing,
  notes: string[],
  { unit, lengthM }: ImportOptions,
): Point[] {
  if (points.length < 3) throw new InputError(`a track needs at least 3 points, and this has ${points.length}.`);
  if (polylineLength(points) === 0) throw new InputError('every point is in the same place.');
  let scale = unit && !isExact ? METRES_PER_UNIT[unit] : metresPerUnit;
  if (lengthM !== undefined) {
    scale = lengthM / polylineLength(coarsened(points));
    notes.push(`Scaled it to ${lengthM} m.`);
  } else if (scale === null) {
    const inferred = inferUnit(points);
    notes.push(`Took the unit to be ${inferred}, the only one that gives a plausible course.`);
    scale = METRES_PER_UNIT[inferred];
  }
  const scaled = points.map(({ x, y }) => ({ x: (x - points[0].x) * scale, y: (y - points[0].y) * scale }));
  checkTrackLength(coarseLengthM(scaled));
  return scaled;
}
