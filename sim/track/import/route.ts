import type { Point } from '../geometry.js';

export interface Route {
  /** A circuit's last point is its first. */
  points: Point[];
  isClosed: boolean;
  /** Where another route was possible. */
  doubts: { at: Point; what: string }[];
  /** Stretches that the user's waypoints vouch for, though no line was found there. */
  unseen?: Point[][];
}

const DOUBTS_LISTED = 5;
export const CHECK_THE_ROUTE = 'Look at it (`track check --svg`), and choose it with waypoints (--route "x,y x,y …").';

export function describeDoubts({ doubts }: Route, placeOf: (point: Point) => string): string[] {
  if (doubts.length === 0) return [];
  const listed = doubts.slice(0, DOUBTS_LISTED).map(({ at, what }) => `at ${placeOf(at)} ${what}`);
  const more = doubts.length > listed.length ? `; and in ${doubts.length - listed.length} more places` : '';
  return [`The route is ambiguous: ${listed.join('; ')}${more}. ${CHECK_THE_ROUTE}`];
}
