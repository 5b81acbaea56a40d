import type { Picture } from '../../floor.js';
import type { Point } from '../../geometry.js';

/** The middle lines of a mask's shapes, as polylines in pixels that share their ends wherever they meet. */
export function skeletonOf(mask: Picture): Point[][] {
  const { width, height } = mask;
  const pixels = mask.pixels.slice();
  for (let y = 0; y < height; y++) pixels[y * width] = pixels[y * width + width - 1] = 0;
  pixels.fill(0, 0, width).fill(0, -width);
  const lit = thinned(pixels, width);

  // A diagonal step counts only where there is no way round by two straight ones, or every stair would be a junction.
  const neighbours = (at: number) =>
    [
      ...[-width, 1, width, -1].filter((step) => pixels[at + step]),
      ...[-width, width].flatMap((down) =>
        [-1, 1]
          .filter((across) => pixels[at + down + across] && !pixels[at + down] && !pixels[at + across])
          .map((across) => down + across),
      ),
    ].map((step) => at + step);
  const pointOf = (at: number) => ({ x: (at % width) + 0.5, y: Math.floor(at / width) + 0.5 });
  const walked = new Set<number>();
  const lines: Point[][] = [];
  const walk = (from: number, first: number) => {
    const path = [from, first];
    for (let at = first, next = neighbours(at); next.length === 2 && at !== from; next = neighbours(at)) {
      walked.add(at);
      at = next[0] === path[path.length - 2] ? next[1] : next[0];
      path.push(at);
    }
    // Two ends that touch have no pixel between them to mark, and would be walked from both sides.
    if (path.length > 2 || from < first) lines.push(path.map(pointOf));
  };
  for (const at of lit.filter((pixel) => neighbours(pixel).length !== 2)) {
    if (neighbours(at).length === 0) lines.push([pointOf(at), { ...pointOf(at), x: pointOf(at).x + 1 }]);
    for (const next of neighbours(at)) if (!walked.has(next)) walk(at, next);
  }
  for (const at of lit) {
    if (walked.has(at) || neighbours(at).length !== 2) continue;
    walked.add(at);
    walk(at, neighbours(at)[0]);
  }
  return lines;
}

/** Guo and Hall's thinning, in place. Returns the pixels that are left. */
function thinned(pixels: Uint8Array, width: number): number[] {
  let lit: number[] = [];
  for (let at = 0; at < pixels.length; at++) if (pixels[at]) lit.push(at);
  for (let pass = 0, idlePasses = 0; idlePasses < 2; pass++) {
    const peeled = lit.filter((at) => {
      const [n, ne, e, se] = [pixels[at - width], pixels[at - width + 1], pixels[at + 1], pixels[at + width + 1]];
      const [s, sw, w, nw] = [pixels[at + width], pixels[at + width - 1], pixels[at - 1], pixels[at - width - 1]];
      const pieces = (~n & (ne | e)) + (~e & (se | s)) + (~s & (sw | w)) + (~w & (nw | n));
      const around = Math.min((nw | n) + (ne | e) + (se | s) + (sw | w), (n | ne) + (e | se) + (s | sw) + (w | nw));
      const waitsItsTurn = pass % 2 === 0 ? (s | sw | (1 - nw)) & w : (n | ne | (1 - se)) & e;
      return pieces === 1 && around >= 2 && around <= 3 && !waitsItsTurn;
    });
    for (const at of peeled) pixels[at] = 0;
    lit = lit.filter((at) => pixels[at]);
    idlePasses = peeled.length === 0 ? idlePasses + 1 : 0;
  }
  return lit;
}
