/** Finds the route among pieces of line: straight through crossings, across gaps, and past branches. */
import { mean, sum, wrapSigned } from '../../numbers.js';
import { directionTo, distanceBetween, FULL_TURN, type Point } from '../geometry.js';
import { headingOut, isLoop, Network, otherEnd, tipOf, type End, type Strand } from './network.js';
import type { Route } from './route.js';
import { routeThrough } from './waypoints.js';

// Lengths are in line widths.
const SPUR = 1.3;
/** The middle lines of a crossing meet at two junctions, further apart the flatter it is. */
const CROSSING_SPAN = 4;
/** A shorter piece, such as a dash, has no direction to speak of. */
const DIRECTED = 2.2;
const LONGEST_OFFSET = 4.5;
const LONGEST_GAP = 17;
/** Clutter is shorter than the first. Where it touches the end of a line it bends that, for up to the second. */
const [CLUTTER, HOOK] = [5, 2.5];
const NOTABLE_BRANCH = 5;
const SHORTEST_ROUTE = 15;
/** Most tracks are circuits, so one counts as much as an open line this many times as long. */
export const CLOSED_WEIGHT = 3;
/** Of the route's length: a line inside a border, and other lines that are worth a warning. */
const [BORDERED_SHARE, NOTABLE_UNUSED_SHARE] = [0.3, 0.2];
const MOST_LOOSE_ENDS = 4000;
const MOST_CROSSING_SKEW_RAD = 0.8;
/** A skeleton's strands meet on the very same pixel. */
const SKELETON_TOUCH_PIXELS = 0.1;
/** How far an end may point away from the other across a gap: alone, and with both, for which a short gap gets more. */
const [LONE_SKEW_RAD, PAIR_SKEW_RAD, SHORT_GAP_RAD_WIDTHS] = [0.25, 0.3, 2.5];

const bend = (first: number, second: number) => Math.abs(wrapSigned(first - second, FULL_TURN));

/** `isSkeleton` lines are thinned from a picture, and have spurs and crooked junctions that drawn ones do not. */
export function findRoute(
  lines: Point[][],
  width: number,
  isSkeleton: boolean,
  waypoints: Point[] = [],
  isOpen = false,
): Route | null {
  const routeWithout = (clutterLength: number) => {
    const network = new Network(lines, isSkeleton ? SKELETON_TOUCH_PIXELS : width / 10);
    network.joinThrough();
    if (isSkeleton) for (let pass = 0; pass < 2; pass++) tidyJunctions(network, width, Math.max(SPUR, clutterLength));
    for (const strand of [...network.strands])
      if (strand.length < clutterLength * width && strand.ends.every(({ node }) => node.length === 1))
        network.remove(strand);
    const crossings = passCrossings(network, width, isSkeleton ? width : 0);
    if (clutterLength > 0) for (const end of network.ends) if (end.node.length === 1) network.trim(end, HOOK * width);
    bridgeGaps(network, width);
    return waypoints.length > 1
      ? routeThrough(network, crossings, waypoints, width, isOpen)
      : bestRoute(network, width, isOpen);
  };
  // Short pieces may be the dashes of the line, or clutter that leads it astray. Whichever closes is believed.
  const withDashes = routeWithout(0);
  if (!isSkeleton || (withDashes?.isClosed && withDashes.doubts.length === 0)) return withDashes;
  const plain = routeWithout(CLUTTER);
  const isPlainBetter = plain?.isClosed && (!withDashes?.isClosed || plain.doubts.length < withDashes.doubts.length);
  return isPlainBetter ? plain : withDashes;
}

function bestRoute(network: Network, width: number, isOpen: boolean): Route | null {
  const doubts = dropBranches(network, width);
  const weightOf = (strand: Strand) => strand.length * (isLoop(strand) && !isOpen ? CLOSED_WEIGHT : 1);
  const lengthy = [...network.strands]
    .filter(({ length }) => length > SHORTEST_ROUTE * width)
    .sort((first, second) => weightOf(second) - weightOf(first));
  const best = lengthy.find((strand) => !lengthy.some((other) => isBorderOf(strand, other)));
  if (!best) return null;
  const isOnRoute = ({ at }: Route['doubts'][number]) =>
    best.points.some((point) => distanceBetween(point, at) < 3 * width);
  const unused = lengthy.filter((strand) => strand !== best);
  const isMuchUnused = sum(unused.map(({ length }) => length)) > NOTABLE_UNUSED_SHARE * best.length;
  return {
    points: isLoop(best) ? [...best.points, best.points[0]] : best.points,
    isClosed: isLoop(best),
    doubts: [
      ...doubts.filter(isOnRoute),
      ...(isMuchUnused ? [{ at: unused[0].points[0], what: 'there is another long line, which was left out' }] : []),
    ],
  };
}

function tidyJunctions(network: Network, width: number, spur: number): void {
  for (const strand of [...network.strands]) {
    const [fewer, more] = strand.ends.map(({ node }) => node.length).sort((first, second) => first - second);
    if (
      isLoop(strand)
        ? more > 2 && strand.length < CROSSING_SPAN * width
        : fewer === 1 && more > 2 && strand.length < spur * width
    )
      network.remove(strand);
  }
  network.joinThrough();
  for (const strand of [...network.strands].sort((first, second) => first.length - second.length)) {
    const [kept, merged] = strand.ends.map(({ node }) => node);
    const span = kept.length === 3 && merged.length === 3 ? CROSSING_SPAN : 1;
    if (kept === merged || kept.length < 3 || merged.length < 3 || strand.length > span * width) continue;
    network.remove(strand);
    for (const end of [...merged]) network.move(end, kept);
  }
}

/** The pairs of a junction's ends, the straightest way through first. */
function waysThrough(node: End[], width: number): { pair: End[]; turn: number }[] {
  const headings = node.map((end) => headingOut(end, width, 3 * width));
  return node
    .flatMap((end, index) =>
      node
        .slice(0, index)
        .map((other, earlier) => ({ pair: [other, end], turn: bend(headings[index], headings[earlier] + Math.PI) })),
    )
    .sort((first, second) => first.turn - second.turn);
}

/** Lets the strands at each crossing run straight on, and returns where those are. */
function passCrossings(network: Network, width: number, trimmed: number): Point[] {
  const crossings = network.nodes.filter((node) => node.length >= 4);
  const places = crossings.map((node) => ({
    x: mean(node.map((end) => tipOf(end).x)),
    y: mean(node.map((end) => tipOf(end).y)),
  }));
  for (const node of crossings) {
    for (const { pair, turn } of waysThrough(node, width)) {
      if (turn > MOST_CROSSING_SKEW_RAD || !pair.every((end) => node.includes(end))) continue;
      const through: End[] = [];
      for (const end of pair) {
        network.trim(end, trimmed);
        network.move(end, through);
      }
    }
  }
  network.joinThrough();
  return places;
}

/** Joins loose ends, the nearest and best aligned first. A dash gains a direction once it is joined, hence the rounds. */
function bridgeGaps(network: Network, width: number): void {
  for (let hasJoined = true; hasJoined;) {
    const loose = network.ends
      .filter(({ node }) => node.length === 1)
      .sort((first, second) => second.strand.length - first.strand.length)
      .slice(0, MOST_LOOSE_ENDS)
      .map((end) => ({
        end,
        tip: tipOf(end),
        heading: end.strand.length > DIRECTED * width ? headingOut(end, 0, 2 * width) : null,
      }));
    const bridges: { ends: End[]; cost: number }[] = [];
    loose.forEach((one, index) => {
      for (const other of loose.slice(0, index)) {
        if (Math.abs(one.tip.x - other.tip.x) > LONGEST_GAP * width) continue;
        const span = distanceBetween(one.tip, other.tip) / width;
        if (
          span > LONGEST_GAP ||
          (one.end.strand === other.end.strand && one.end.strand.length < Math.max(SHORTEST_ROUTE, 4 * span) * width)
        )
          continue;
        const skews = [
          [one, other],
          [other, one],
        ].flatMap(([from, to]) => (from.heading === null ? [] : bend(from.heading, directionTo(from.tip, to.tip))));
        const isOffset = span < LONGEST_OFFSET && skews.every((skew) => skew < 2);
        const isGap =
          skews.length > 0 &&
          skews.every(
            (skew) => skew < (skews.length === 2 ? PAIR_SKEW_RAD + SHORT_GAP_RAD_WIDTHS / span : LONE_SKEW_RAD),
          );
        if (isOffset || isGap) bridges.push({ ends: [one.end, other.end], cost: span * (1 + sum(skews) / 4) });
      }
    });
    const groups = new Map(loose.map(({ end }) => [end.strand, { length: end.strand.length, strands: [end.strand] }]));
    hasJoined = false;
    for (const { ends } of bridges.sort((first, second) => first.cost - second.cost)) {
      const [first, second] = ends.map(({ strand }) => groups.get(strand));
      // A few dashes must not close up into a ring of their own.
      if (
        !first ||
        !second ||
        ends.some(({ node }) => node.length > 1) ||
        (first === second && first.length < SHORTEST_ROUTE * width)
      )
        continue;
      network.move(ends[1], ends[0].node);
      hasJoined = true;
      if (first === second) continue;
      first.length += second.length;
      for (const strand of second.strands) groups.set(strand, first);
      first.strands.push(...second.strands);
    }
    network.joinThrough();
  }
}

/** Drops dead ends, the shortest first; then, where the ways all lead round, every way but the straightest. */
function dropBranches(network: Network, width: number): Route['doubts'] {
  const doubts: Route['doubts'] = [];
  for (;;) {
    const atJunctions = network.ends
      .filter(({ node }) => node.length > 2)
      .sort((first, second) => first.strand.length - second.strand.length);
    if (atJunctions.length === 0) return doubts;
    const deadEnd = atJunctions.find(
      (end) => otherEnd(end).node.length === 1 || (isLoop(end.strand) && end.strand.length < SHORTEST_ROUTE * width),
    );
    const turnOff = (node: End[], [{ pair }] = waysThrough(node, width)) =>
      node.find((end) => !pair.includes(end)) ?? node[0];
    const dropped = deadEnd ?? turnOff(atJunctions[0].node);
    if (dropped.strand.length > NOTABLE_BRANCH * width)
      doubts.push({
        at: tipOf(dropped),
        what: deadEnd
          ? 'the line branches, and a dead end was left out'
          : 'the line forks, and the straighter way was taken',
      });
    const nodes = dropped.strand.ends.map(({ node }) => node);
    network.remove(dropped.strand);
    network.joinThrough(nodes);
  }
}

/** A loop round another line that is long beside it. */
function isBorderOf(outer: Strand, inner: Strand): boolean {
  if (outer === inner || !isLoop(outer) || inner.length < BORDERED_SHARE * outer.length) return false;
  const [{ x, y }] = inner.points;
  const crossings = outer.points.filter((point, index) => {
    const before = outer.points.at(index - 1) ?? point;
    return point.y > y !== before.y > y && point.x > x;
  });
  return crossings.length % 2 === 1;
}
