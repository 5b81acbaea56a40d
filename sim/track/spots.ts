export const LARGEST_SPOT_M = 0.02;
/** The furthest that a row's spots may reach from its middle, their own size included. */
export const ROW_REACH_M = 0.032;

/**
 * Sensors' spots, evenly spaced in a line on the floor. A whole array is measured at once because it shares the
 * search for nearby paint, and the numbers travel in an object because V8 allocates for those passed to a call.
 */
export class SpotRow {
  /** The middle of the row, and the step from one spot to the next. */
  x = 0;
  y = 0;
  stepX = 0;
  stepY = 0;

  /** The share of each spot that is on paint, set by `Surface.measure`. */
  readonly covers: Float64Array;

  constructor(
    readonly count: number,
    readonly spotsPerMetre: number,
  ) {
    this.covers = new Float64Array(count);
  }
}

/** The share of a spot that is past an edge, given how far past its centre is, in diameters. */
const pastEdge = (diameters: number) =>
  diameters >= 0.5 ? 1 : diameters <= -0.5 ? 0 : 0.5 + diameters * (1.5 - 2 * diameters * diameters);

/** The share of a spot that is on a band of paint. Both arguments are in spot diameters. */
export const bandCover = (offCentre: number, halfWidth: number): number => {
  const offset = Math.abs(offCentre);
  // A band at least as wide as the spot shows it one edge at a time.
  return pastEdge(halfWidth - offset) - (halfWidth >= 0.5 ? 0 : pastEdge(-halfWidth - offset));
};
