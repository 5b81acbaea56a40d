import type { Element } from '@xmldom/xmldom';
import type svgpath from 'svgpath';
import { InputError } from '../../input-error.js';
import type { Point } from '../geometry.js';
import { LONGEST_TRACK_M } from '../spec.js';
import { checkTrackLength } from '../track.js';
import { pointBetween, polylineLength } from './polyline.js';

const STEP_M = 0.005;

/** The path data of any basic shape; null for other elements. */
export function shapeAsPath(element: Element): string | null {
  const number = (name: string) => parseFloat(element.getAttribute(name) ?? '') || 0;
  const roundedBox = (x: number, y: number, width: number, height: number, rx: number, ry: number) => {
    const corner = (dx: number, dy: number) => `a${rx} ${ry} 0 0 1 ${dx * rx} ${dy * ry}`;
    const [across, down] = [width - 2 * rx, height - 2 * ry];
    return `M${x + rx} ${y}h${across}${corner(1, 1)}v${down}${corner(-1, 1)}h${-across}${corner(-1, -1)}v${-down}${corner(1, -1)}z`;
  };
  switch (element.localName) {
    case 'path':
      return element.getAttribute('d');
    case 'line':
      return `M${number('x1')} ${number('y1')}L${number('x2')} ${number('y2')}`;
    case 'polyline':
    case 'polygon':
      return element.getAttribute('points')?.trim()
        ? `M${element.getAttribute('points')}${element.localName === 'polygon' ? 'z' : ''}`
        : null;
    case 'circle':
    case 'ellipse': {
      const [rx, ry] = [number('r') || number('rx'), number('r') || number('ry')];
      return roundedBox(number('cx') - rx, number('cy') - ry, 2 * rx, 2 * ry, rx, ry);
    }
    case 'rect': {
      const [width, height] = [number('width'), number('height')];
      const rx = Math.min(number('rx') || number('ry'), width / 2);
      return roundedBox(
        number('x'),
        number('y'),
        width,
        height,
        rx,
        Math.min(number('ry') || number('rx'), height / 2),
      );
    }
    default:
      return null;
  }
}

/** Each subpath as closely spaced points. The path must be absolute, in metres, and free of arcs and shorthand. */
export function flattenPath(path: ReturnType<typeof svgpath>): Point[][] {
  const subpaths: Point[][] = [];
  let drawn = 0;
  path.iterate((segment, _, x, y) => {
    const [command, ...values] = segment as [string, ...number[]];
    if (!values.every(Number.isFinite)) throw new InputError('a path has a coordinate that is not a finite number.');
    if (command === 'M') return void subpaths.push([{ x: values[0], y: values[1] }]);
    const points = subpaths[subpaths.length - 1];
    const controls: Point[] = [{ x, y }];
    if (command === 'H') controls.push({ x: values[0], y });
    else if (command === 'V') controls.push({ x, y: values[0] });
    else if (command.toUpperCase() === 'Z') controls.push(points[0]);
    else
      for (let index = 0; index < values.length; index += 2) controls.push({ x: values[index], y: values[index + 1] });
    const length = polylineLength(controls);
    // Control polygons overstate a curve's length, hence the margin.
    if ((drawn += length) > 4 * LONGEST_TRACK_M) checkTrackLength(drawn);
    const steps = Math.ceil(length / STEP_M);
    for (let step = 1; step <= steps; step++) points.push(bezierPoint(controls, step / steps));
  });
  return subpaths.filter((points) => points.length > 1);
}

function bezierPoint(controls: Point[], share: number): Point {
  if (controls.length === 1) return controls[0];
  const between = controls.slice(1).map((to, index) => pointBetween(controls[index], to, share));
  return bezierPoint(between, share);
}
