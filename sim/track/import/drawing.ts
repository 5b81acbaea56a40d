import type { Point } from '../geometry.js';
import type { TrackSpec } from '../spec.js';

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

/** What the user may say about a file that does not say it itself. */
export interface ImportOptions {
  unit?: LengthUnit;
  dpi?: number;
  pictureWidthMm?: number;
  lengthM?: number;
  /** Waypoints, in a picture's pixels or an SVG's units. */
  route?: Point[];
  open?: boolean;
  /** A rectangle on the floor, in a photograph's pixels, and its true width and height. */
  corners?: Point[];
  sizeMm?: Point;
}

export interface Imported {
  spec: TrackSpec;
  /** What was done to the file's line, in order. */
  notes: string[];
  /** Where the import may have got it wrong. */
  warnings: string[];
  statesColor: boolean;
  /** For a picture, in its own pixels. */
  routeInPicture?: Point[];
}

export const METRES_PER_INCH = 0.0254;
export const MOST_POINTS = 500_000;
export const MOST_WAYPOINTS = 200;
export const SIDE_LIMITS_MM = [50, 100_000] as const;
