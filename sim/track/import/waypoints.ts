import { range } from '../../numbers.js';
import { distanceBetween, type Point } from '../geometry.js';
import type { End, Network } from './network.js';
import type { Route } from './route.js';

// In line widths.
const FURTHEST_SNAP = 6;
/** A route turns at a crossing, or goes back over itself, only if the waypoints leave it no other way. */
const TURN_COST = 1e4;
const REUSE_COST = 1e6;
/** In line widths: all of a crossing lies within this of its middle. */
const CROSSING_REACH = 2.5;
/** Waypoints whose last is no further from their first than about their longest leg are meant as a loop. */
const CLOSING_LEGS = 1.2;

/** The shortest way along the lines through each waypoint in turn, and on to the first again if the line leads there. */
export function routeThrough(
  network: Network,
  crossings: Point[],
  waypoints: Point[],
  width: number,
  isOpen: boolean,
): Route {
  const points: Point[] = [];
  const links: { to: number; cost: number }[][] = [];
  const link = (one: number, other: number, extra = 0) => {
    const cost = distanceBetween(points[one], points[other]) / width + extra;
    links[one].push({ to: other, cost });
    links[other].push({ to: one, cost });
  };
  const indexOf = new Map<End, number>();
  for (const { points: own, ends, length } of network.strands) {
    // A mark or a speck beside the line must not catch a waypoint.
    if (length < 3 * width && ends.every(({ node }) => node.length === 1)) continue;
    indexOf.set(ends[0], points.length).set(ends[1], points.length + own.length - 1);
    for (const [step, point] of own.entries()) {
      links[points.push(point) - 1] = [];
      if (step > 0) link(points.length - 2, points.length - 1);
    }
  }
  const linkAll = (indices: number[], extra = 0) =>
    indices.forEach((one, place) => indices.slice(0, place).forEach((other) => link(one, other, extra)));
  for (const node of network.nodes) linkAll(node.flatMap((end) => indexOf.get(end) ?? []));
  for (const crossing of crossings)
    linkAll(
      range(points.length).filter((index) => distanceBetween(points[index], crossing) < CROSSING_REACH * width),
      TURN_COST,
    );

  const linePoints = points.length;
  const stops = waypoints.map((waypoint) => {
    const nearest = range(linePoints).reduce(
      (best, index) =>
        distanceBetween(points[index], waypoint) < distanceBetween(points[best], waypoint) ? index : best,
      0,
    );
    if (linePoints > 0 && distanceBetween(points[nearest], waypoint) < FURTHEST_SNAP * width) return nearest;
    // It is the user's word that the route goes there.
    links.push([]);
    return points.push(waypoint) - 1;
  });

  const used = new Set<number>();
  const legTo = (from: number, to: number) => {
    const costs = new Float64Array(points.length).fill(Infinity);
    const previous = new Int32Array(points.length);
    costs[from] = 0;
    const queue = [from];
    for (const at of queue) {
      for (const { to: next, cost } of links[at]) {
        const total = costs[at] + cost + (used.has(next) && next !== to ? REUSE_COST : 0);
        if (total >= costs[next]) continue;
        [costs[next], previous[next]] = [total, at];
        queue.push(next);
      }
    }
    const leg = [to];
    while (costs[to] < Infinity && leg[0] !== from) leg.unshift(previous[leg[0]]);
    return { steps: costs[to] < Infinity ? leg.slice(1) : [to], cost: costs[to] };
  };

  const endsAtStart =
    stops.length > 2 && distanceBetween(points[stops[0]], points[stops[stops.length - 1]]) < 3 * width;
  const isUnseen = (index: number) => index >= linePoints;
  const path = [stops[0]];
  const doubts: Route['doubts'] = [];
  for (const stop of endsAtStart ? [...stops.slice(1, -1), stops[0]] : stops.slice(1)) {
    used.add(stops[0]);
    const { steps, cost } = legTo(path[path.length - 1], stop);
    if (cost === Infinity && !isUnseen(path[path.length - 1]) && !isUnseen(stop))
      doubts.push({ at: points[stop], what: 'no line leads to the waypoint, so the route goes straight there' });
    for (const step of steps) used.add(step);
    path.push(...steps);
  }
  const home = endsAtStart ? { steps: [], cost: 0 } : legTo(path[path.length - 1], stops[0]);
  // Passing a junction a second time touches a point or two that were used; going back along the line, many.
  const isLedHome = home.cost < 4 * REUSE_COST;
  // With no line to say, the route closes if its last waypoint is about as near the first as each is to the next.
  const longestLeg = Math.max(...waypoints.slice(1).map((to, index) => distanceBetween(waypoints[index], to)));
  const [first, last] = [stops[0], path[path.length - 1]];
  const isNearHome =
    stops.length > 2 &&
    [first, last].some(isUnseen) &&
    distanceBetween(points[first], points[last]) < CLOSING_LEGS * longestLeg;
  const isClosed = endsAtStart || (!isOpen && (isLedHome || isNearHome));
  const whole = [...path, ...(isClosed ? home.steps : [])];
  const unseen = whole
    .slice(1)
    .flatMap((to, step) => ([whole[step], to].some(isUnseen) ? [[points[whole[step]], points[to]]] : []));
  return { points: whole.map((index) => points[index]), isClosed, doubts, unseen };
}
