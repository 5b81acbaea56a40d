import type { Point } from '../geometry.js';

export const METRES_PER_UNIT = { mm: 0.001, cm: 0.01, m: 1 } as const;
export type LengthUnit = keyof typeof METRES_PER_UNIT;

/** What a reader found in a file: the line's centre as points, before any cleaning. */
export interface Drawing {
  points: Point[];
  /** Null when the file does not say. */
  metresPerUnit: number | null;
  lineWidthMm?: number;
  /** The points are exact by construction, so a coarse polygon is meant as one. */
  isExact: boolean;
  notes: string[];
}

export const MOST_POINTS = 500_000;
