import { DOMParser, type Element } from '@xmldom/xmldom';
import svgpath from 'svgpath';
import { InputError, printable, quoted } from '../../input-error.js';
import { MM_PER_M, plural, round } from '../../numbers.js';
import { distanceBetween, type Point } from '../geometry.js';
import { METRES_PER_UNIT, MOST_POINTS, type Drawing, type LengthUnit } from './drawing.js';
import { polylineLength } from './polyline.js';
import { flattenPath, shapeAsPath } from './svg-shapes.js';

interface Stroke {
  points: Point[];
  width: number | null;
  /** Page borders and backgrounds are rectangles or unstroked, and are often longer than the line. */
  rank: number;
}

const METRES_PER_CSS_UNIT: Record<string, number> = {
  ...METRES_PER_UNIT,
  in: 0.0254,
  pt: 0.0254 / 72,
  pc: 0.0254 / 6,
  px: 0.0254 / 96,
  '': 0.0254 / 96,
};
const NOT_DRAWN = ['defs', 'clipPath', 'mask', 'marker', 'pattern', 'symbol', 'metadata'];
const JOIN_M = 0.002;
const DEEPEST_NESTING = 200;
const MOST_SHAPES = 5000;

/** Reads the longest line drawn in an SVG, at the size that the drawing prints. */
export function readTrackSvg(text: string, unit?: LengthUnit): Drawing {
  const root = parseSvg(text);
  const [scaleX, scaleY] = unit ? [METRES_PER_UNIT[unit], METRES_PER_UNIT[unit]] : metresPerUserUnit(root);
  // SVG's y runs down the page, and the track's runs up.
  const strokes = joinEnds(collectStrokes(root, `scale(${scaleX} ${-scaleY})`));
  if (strokes.length === 0)
    throw new InputError('the SVG has no visible path. Draw the centre of the line as one path.');
  const lengths = new Map(strokes.map((stroke) => [stroke, polylineLength(stroke.points)]));
  const longest = Math.max(...lengths.values());
  const score = (stroke: Stroke) =>
    ((lengths.get(stroke) ?? 0) > longest / 5 ? stroke.rank * longest : 0) + (lengths.get(stroke) ?? 0);
  const { points, width } = strokes.reduce((best, stroke) => (score(stroke) > score(best) ? stroke : best));

  const widthMm = round((width ?? 0) * MM_PER_M, 1);
  const lineWidthMm = widthMm >= 8 && widthMm <= 50 ? widthMm : undefined;
  const notes = [`Read an SVG path at ${Number((scaleX * MM_PER_M).toPrecision(4))} mm to the unit.`];
  if (strokes.length > 1)
    notes.push(`Took the longest line, and ignored ${plural(strokes.length - 1, 'other shape')}.`);
  if (lineWidthMm) notes.push(`Took the line's width, ${lineWidthMm} mm, from its stroke.`);
  return { points, metresPerUnit: 1, lineWidthMm, isExact: true, notes };
}

function parseSvg(text: string): Element {
  let root: Element | null;
  try {
    root = new DOMParser({ onError: () => undefined }).parseFromString(text.trim(), 'text/xml').documentElement;
  } catch (error) {
    throw new InputError(`not well-formed XML: ${printable((error as Error).message).slice(0, 120)}.`);
  }
  if (root?.localName !== 'svg') throw new InputError('this is XML, but not an SVG drawing.');
  return root;
}

function metresPerUserUnit(root: Element): [number, number] {
  const [, , boxWidth, boxHeight] = (root.getAttribute('viewBox') ?? '')
    .trim()
    .split(/[\s,]+/)
    .map(Number);
  if (!(boxWidth > 0 && boxHeight > 0)) return [METRES_PER_CSS_UNIT.px, METRES_PER_CSS_UNIT.px];
  const scaleOf = (attribute: string, box: number) => {
    const [, size, unit] = /^\s*([\d.]+(?:e[-+]?\d+)?)\s*([a-z]*)\s*$/i.exec(root.getAttribute(attribute) ?? '') ?? [];
    return (Number(size) * METRES_PER_CSS_UNIT[unit?.toLowerCase()]) / box;
  };
  const scales = [scaleOf('width', boxWidth), scaleOf('height', boxHeight)].filter((scale) => scale > 0);
  if (scales.length === 0)
    throw new InputError('the SVG does not give its size. Add --unit mm, cm or m to say what one unit is.');
  if (scales.length === 2 && root.getAttribute('preserveAspectRatio') === 'none') return [scales[0], scales[1]];
  return [Math.min(...scales), Math.min(...scales)];
}

function styleOf(element: Element, property: string): string | null {
  const declared = new RegExp(`(?:^|;)\\s*${property}\\s*:\\s*([^;]+)`).exec(element.getAttribute('style') ?? '');
  return declared?.[1].trim() ?? element.getAttribute(property);
}

function collectStrokes(root: Element, pageTransform: string): Stroke[] {
  const strokes: Stroke[] = [];
  let pointCount = 0;
  const visit = (element: Element, outer: { transform: string; stroke: string; width: string; depth: number }) => {
    const isHidden = styleOf(element, 'display') === 'none' || styleOf(element, 'visibility') === 'hidden';
    if (isHidden || NOT_DRAWN.includes(element.localName ?? '')) return;
    if (outer.depth > DEEPEST_NESTING) throw new InputError('the SVG is nested too deeply. Ungroup it.');
    const inner = {
      transform: `${outer.transform} ${element.getAttribute('transform') ?? ''}`,
      stroke: styleOf(element, 'stroke') ?? outer.stroke,
      width: styleOf(element, 'stroke-width') ?? outer.width,
      depth: outer.depth + 1,
    };
    const data = shapeAsPath(element);
    if (data) {
      const path = svgpath(data).abs().unshort().unarc().transform(inner.transform);
      const { err } = path as { err?: string };
      if (err)
        throw new InputError(`path ${quoted(element.getAttribute('id') ?? data)} is malformed: ${printable(err)}.`);
      const width = inner.stroke === 'none' ? null : strokeWidth(inner.width, inner.transform);
      const rank = Number(inner.stroke !== 'none') + Number(element.localName !== 'rect');
      for (const points of flattenPath(path)) {
        strokes.push({ points, width, rank });
        pointCount += points.length;
      }
      if (pointCount > MOST_POINTS || strokes.length > MOST_SHAPES) {
        throw new InputError('the SVG has too much in it. Check its size, and hide everything but the line.');
      }
    }
    for (const child of element.children) visit(child, inner);
  };
  visit(root, { transform: pageTransform, stroke: 'none', width: '1', depth: 0 });
  return strokes;
}

function strokeWidth(declared: string, transform: string): number {
  const corners: number[][] = [];
  svgpath('M0 0L1 0L0 1')
    .transform(transform)
    .iterate((segment) => void corners.push(segment.slice(1) as number[]));
  const [[x0, y0], [x1, y1], [x2, y2]] = corners;
  const scale = Math.sqrt(Math.abs((x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0)));
  const unit = /[a-z]*$/.exec(declared)?.[0] ?? '';
  return ((parseFloat(declared) * METRES_PER_CSS_UNIT[unit]) / METRES_PER_CSS_UNIT.px) * scale;
}

/** People often draw a track as several paths laid end to end. */
function joinEnds(strokes: Stroke[]): Stroke[] {
  const touches = (one?: Point, other?: Point) => !!one && !!other && distanceBetween(one, other) < JOIN_M;
  const isOpen = ({ points }: Stroke) => !touches(points[0], points.at(-1));
  const joined = strokes.filter((stroke) => !isOpen(stroke));
  const loose = strokes.filter(isOpen);
  for (let chain = loose.shift(); chain; chain = loose.shift()) {
    // Grow from one end, then from the other; two reversals restore the drawn direction.
    for (let end = 0; end < 2; end++, chain.points.reverse()) {
      while (isOpen(chain)) {
        const tip = chain.points.at(-1);
        const next = loose.findIndex(({ points }) => touches(tip, points[0]) || touches(tip, points.at(-1)));
        if (next < 0) break;
        const [{ points }] = loose.splice(next, 1);
        chain.points = chain.points.concat((touches(tip, points[0]) ? points : points.reverse()).slice(1));
      }
    }
    joined.push(chain);
  }
  return joined;
}
