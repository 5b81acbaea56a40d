/** The shapes in an SVG, once resvg has resolved its styles, units, references and viewports to plain paths. */
import { Resvg } from '@resvg/resvg-wasm';
import { DOMParser, type Element } from '@xmldom/xmldom';
import svgpath from 'svgpath';
import { InputError, printable, quoted } from '../../input-error.js';
import { range, sum } from '../../numbers.js';
import type { Picture } from '../floor.js';
import type { Point } from '../geometry.js';
import { METRES_PER_INCH, MOST_POINTS } from './drawing.js';
import { MID_GREY, planesOf, type Planes } from './picture/raster.js';
import { pixelsIn, refuseOversized } from './picture/size-limit.js';
import { pointBetween, polylineLength } from './polyline.js';

/** In the drawing's own units. A paint is its grey from 0 to 255, or null for none. */
export interface Shape {
  lines: Point[][];
  stroke: number | null;
  strokeWidth: number;
  fill: number | null;
}

export interface ResolvedSvg {
  /** The page, and the size that it prints at if it says. */
  box: { x: number; y: number; width: number; height: number };
  widthM: number | null;
  /** The page's size is in pixels, which have no true size. */
  isInPixels: boolean;
  hasImage: boolean;
  hasText: boolean;
  shapesAt(step: number): Shape[];
  /** A part of the drawing, in its units, at this many pixels to the unit, on a background of this grey. */
  render(low: Point, high: Point, pixelsPerUnit: number, background: number): Planes;
}

const CSS_PIXELS_PER_INCH = 96;
const MOST_NESTING = 3;
const MOST_SHAPES = 20_000;
const OPTIONS = { dpi: CSS_PIXELS_PER_INCH, font: { loadSystemFonts: false } };
/** Another library's complaint may quote the whole file. */
const COMPLAINT_CHARACTERS = 160;

/** resvg's WebAssembly must have been loaded. */
export function resolveSvg(asSaved: string): ResolvedSvg {
  const text = withPlainColours(asSaved);
  const source = parseSvg(text);
  refuseOversized(embeddedPixels(source), 'the pictures inside it have');
  for (const path of source.getElementsByTagName('path')) {
    // resvg would draw it up to the error, and say nothing.
    const { err } = svgpath(path.getAttribute('d') ?? '') as { err?: string };
    if (err)
      throw new InputError(
        `path ${quoted(path.getAttribute('id') ?? path.getAttribute('d') ?? '')} is malformed: ${printable(err)}.`,
      );
  }
  const plain = withResvg(
    source.namespaceURI ? text.trim() : text.trim().replace('<svg', '<svg xmlns="http://www.w3.org/2000/svg"'),
    {},
    (svg) => svg.toString(),
  );
  const root = parseSvg(plain);
  const [x, y, width, height] = (root.getAttribute('viewBox') ?? '').split(' ').map(Number);
  const sizes = ['width', 'height'].map((name) => source.getAttribute(name)?.trim() ?? '');
  const isGiven = sizes.map((size) => /^[\d.]/.test(size) && !size.endsWith('%'));
  const scales = [Number(root.getAttribute('width')) / width, Number(root.getAttribute('height')) / height];
  const given = source.hasAttribute('viewBox') ? scales.filter((_, axis) => isGiven[axis]) : [1];
  const stretch = given.length === 2 && root.getAttribute('preserveAspectRatio') === 'none' ? scales[1] / scales[0] : 1;
  const pixelsPerUnit = stretch === 1 ? Math.min(...given) : scales[0];
  const body = plain.slice(plain.indexOf('>') + 1, plain.lastIndexOf('</svg>'));
  return {
    box: { x, y: y * stretch, width, height: height * stretch },
    widthM: given.length > 0 ? (width * pixelsPerUnit * METRES_PER_INCH) / CSS_PIXELS_PER_INCH : null,
    isInPixels: !sizes.some((size) => /(mm|cm|in|pt|pc)$/.test(size)),
    hasImage: root.getElementsByTagName('image').length > 0,
    hasText: source.getElementsByTagName('text').length > 0,
    shapesAt: (step) => collectShapes(root, `scale(1 ${stretch})`, step),
    render(low, high, scale, background) {
      const [across, down] = [high.x - low.x, high.y - low.y].map((size) => Math.ceil(size * scale));
      const view = `width="${across}" height="${down}" viewBox="${low.x} ${low.y} ${across / scale} ${down / scale}"`;
      const svg = `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" ${view}><g transform="scale(1 ${stretch})">${body}</g></svg>`;
      return withResvg(svg, { background: `rgb(${background},${background},${background})` }, (drawing) => {
        const image = drawing.render();
        const planes = planesOf(image.pixels, across, down);
        image.free();
        return planes;
      });
    },
  };
}

/** The usual weights of luma, in 256ths. */
const greyOf = (red: number, green: number, blue: number) => (77 * red + 150 * green + 29 * blue) >> 8;

export function inGreys([red, green = red, blue = red]: Planes): Picture {
  return { ...red, pixels: red.pixels.map((value, at) => greyOf(value, green.pixels[at], blue.pixels[at])) };
}

/** resvg drops a colour that depends on the theme or on a variable. Paper is light, and a variable's fallback is all that is known. */
function withPlainColours(text: string): string {
  const value = String.raw`((?:[^(),]|\([^()]*\))+)`;
  return text
    .replace(new RegExp(String.raw`var\(\s*--[\w-]+\s*,\s*${value}\)`, 'g'), '$1')
    .replace(new RegExp(String.raw`light-dark\(\s*${value},${value}\)`, 'g'), '$1');
}

function fromBase64(text: string): string {
  const digits = text.replace(/[^a-z\d+/]/gi, '');
  return atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits);
}

/** By their headers, before resvg decodes them. A drawing may hold another, which holds a picture. */
function embeddedPixels(root: Element, depth = 0): number {
  const links = [...root.getElementsByTagName('*')].flatMap((element) =>
    [...element.attributes].filter(({ localName }) => localName === 'href'),
  );
  return sum(
    links.map(({ value }) => {
      const [, kind, data] = /^\s*data:([^,]*),([^]*)/i.exec(value) ?? [];
      if (data === undefined) return 0;
      const unescaped = data.replace(/%([\da-f]{2})/gi, (_, code) => String.fromCharCode(parseInt(code, 16)));
      const content = /base64\s*$/i.test(kind) ? fromBase64(unescaped) : unescaped;
      const isDrawing = /^(\xef\xbb\xbf)?\s*</.test(content);
      if (content.startsWith('\x1f\x8b') || (isDrawing && depth === MOST_NESTING))
        throw new InputError('a drawing inside it is compressed, or nested too deeply. Export it as a PNG.');
      if (isDrawing) return embeddedPixels(parseSvg(content.slice(content.indexOf('<'))), depth + 1);
      return pixelsIn(Uint8Array.from(content, (character) => character.charCodeAt(0)));
    }),
  );
}

function withResvg<T>(text: string, options: object, use: (svg: InstanceType<typeof Resvg>) => T): T {
  try {
    const svg = new Resvg(text, { ...OPTIONS, ...options });
    const result = use(svg);
    svg.free();
    return result;
  } catch (error) {
    throw new InputError(
      `the SVG cannot be read: ${printable((error as Error).message).slice(0, COMPLAINT_CHARACTERS)}.`,
    );
  }
}

function parseSvg(text: string): Element {
  let root: Element | null;
  try {
    root = new DOMParser({ onError: () => undefined }).parseFromString(text.trim(), 'text/xml').documentElement;
  } catch (error) {
    throw new InputError(`not well-formed XML: ${printable((error as Error).message).slice(0, COMPLAINT_CHARACTERS)}.`);
  }
  if (root?.localName !== 'svg') throw new InputError('this is XML, but not an SVG drawing.');
  return root;
}

function collectShapes(root: Element, pageTransform: string, step: number): Shape[] {
  const shapes: Shape[] = [];
  const budget = { points: MOST_POINTS };
  const visit = (element: Element, outer: string) => {
    const transform = `${outer} ${element.getAttribute('transform') ?? ''}`;
    if (element.localName === 'defs' || element.getAttribute('opacity') === '0') return;
    for (const child of element.children) visit(child, transform);
    const paint = (name: string) => {
      const colour = element.getAttribute(name) ?? 'none';
      if (colour === 'none' || element.getAttribute(`${name}-opacity`) === '0') return null;
      return colour.startsWith('#')
        ? greyOf(...([1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16)) as [number, number, number]))
        : MID_GREY;
    };
    const [stroke, fill] = [paint('stroke'), paint('fill')];
    // resvg also hides a path that has no paint at all, which is how a bare centre line may be drawn.
    const isHidden = element.getAttribute('visibility') === 'hidden' && (stroke ?? fill) !== null;
    if (element.localName !== 'path' || isHidden) return;
    if (shapes.length === MOST_SHAPES)
      throw new InputError(`the limit is ${MOST_SHAPES} shapes. Hide everything but the line, or export a PNG.`);
    const [[origin, along, across] = []] = flattenPath(svgpath('M0 0L1 0L0 1').transform(transform), Infinity, {
      points: 9,
    });
    const scale = across
      ? Math.sqrt(Math.abs((along.x - origin.x) * (across.y - origin.y) - (across.x - origin.x) * (along.y - origin.y)))
      : 0;
    const lines = flattenPath(svgpath(element.getAttribute('d') ?? '').transform(transform), step, budget);
    if (lines.length > 0)
      shapes.push({ lines, stroke, fill, strokeWidth: scale * Number(element.getAttribute('stroke-width') ?? 1) });
  };
  visit(root, pageTransform);
  return shapes;
}

/** Each subpath as points about `step` apart. resvg leaves only moves, lines and Bézier curves. */
function flattenPath(path: ReturnType<typeof svgpath>, step: number, budget: { points: number }): Point[][] {
  const subpaths: Point[][] = [];
  path.iterate((segment, _, x, y) => {
    const [command, ...values] = segment as [string, ...number[]];
    if (command === 'M') return void subpaths.push([{ x: values[0], y: values[1] }]);
    const points = subpaths[subpaths.length - 1];
    const controls = [
      { x, y },
      ...(command === 'Z'
        ? [points[0]]
        : range(values.length / 2).map((pair) => ({ x: values[2 * pair], y: values[2 * pair + 1] }))),
    ];
    const length = polylineLength(controls);
    const steps = length === 0 ? 0 : Math.max(1, Math.ceil(length / step));
    if (!((budget.points -= steps) >= 0))
      throw new InputError(
        `its lines come to more than the limit of ${MOST_POINTS} points. Check its size, and hide everything but the line.`,
      );
    for (let index = 1; index <= steps; index++) points.push(bezierPoint(controls, index / steps));
  });
  return subpaths.filter((points) => points.length > 1);
}

function bezierPoint(controls: Point[], share: number): Point {
  if (controls.length === 1) return controls[0];
  const between = controls.slice(1).map((to, index) => pointBetween(controls[index], to, share));
  return bezierPoint(between, share);
}
