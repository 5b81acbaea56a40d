/** A track as it is stored. docs/tracks.md describes the format. */
export interface TrackSpec {
  name: string;
  lineWidthMm: number;
  lineColor: 'white' | 'black';
  /** In driving order from the start mark. A positive turn is to the left. */
  segments: SegmentSpec[];
  /** The line has two ends, and a run goes from one to the other. */
  open?: boolean;
  /** Distances along the line. The start mark is always at 0. */
  goalMarkMm?: number;
  modeMarksMm: number[];
  gaps: { atMm: number; lengthMm: number }[];
  /** What the sensors see, in place of a line painted along the segments. Those are then only the route. */
  floor?: FloorSpec;
}

export interface FloorSpec {
  mmPerPixel: number;
  /** Where the route starts, from the picture's top left, and its heading anticlockwise from the right. */
  startXPx: number;
  startYPx: number;
  startHeadingDeg: number;
  /** An 8-bit grey PNG in base 64. 255 is the line's colour, and 0 the floor's. */
  png: string;
}

export type SegmentSpec = { straightMm: number } | { radiusMm: number; turnDeg: number } | { cornerDeg: number };
export type Side = 'left' | 'right';

export const TRACK_FORMAT_VERSION = 2;
export const ROBOTRACE_LINE_WIDTH_MM = 19;

/** Contest courses are at most 60 m. */
export const LONGEST_TRACK_M = 250;
export const SHORTEST_TRACK_M = 0.5;
export const MOST_SEGMENTS = 5000;

export const MARK_OFFSET_M = 0.07;
export const MARK_ACROSS_M = 0.04;
export const MARK_ALONG_M = 0.019;
export const GOAL_BEFORE_START_M = 1;

/** Marks that the finish sensor passes in a lap: the start, and the goal if it is separate. */
export function finishMarksPerLap({ goalMarkMm }: TrackSpec): number {
  return goalMarkMm === undefined ? 1 : 2;
}

export const LINE_WIDTH_LIMITS_MM = [2, 60] as const;
