import { mergeSegments, type Point, type Segment } from '../geometry.js';
import { chordsOf, HeadingLine, splitIntoRuns, type Chord, type Run } from './heading-runs.js';
import type { Smoothed } from './smoothing.js';

/** In rad² m: a little more than the error left by one 10 mm chord that straddles an S-bend of 100 mm radii. */
const CLEAN_PENALTY = 8e-6;
const NOISE_PENALTY_FACTOR = 12;
/** A step in heading larger than this between two runs is a corner. */
const CORNER_RAD = 0.2;
/** In a noisy recording such a step is a short bend that the noise hid, and gets a bend's radius. */
const BLURRED_CORNER_RADIUS_M = 0.15;
const SHORTEST_SEGMENT_M = 0.002;
const STRAIGHT_RADIUS_M = 3;
const STRAIGHT_SAG_M = 0.0003;
/** Points closer than the first show all the detail there is, and beyond the second they show no less. */
const [FINE_SPACING_M, COARSEST_SPACING_M] = [0.015, 0.1];
/** A shorter run cannot spare its two end chords. */
const LEAST_TRIMMED_CHORDS = 6;
/** Two runs' headings cross near their boundary, unless the change is a corner. */
const MOST_SHIFT_M = 0.05;
/** Just under half, so that a chord that ends exactly on a knot does not straddle it. */
const STRADDLE_SHARE = 0.49;
const FAINT_PULL = 1e-9;

/** Straights and arcs that follow a line of points. `spacing` is that of the points that the file gave. */
export function fitArcs(
  points: readonly Point[],
  { noise, headingNoise }: Omit<Smoothed, 'points'>,
  spacing: number,
): Segment[] {
  const chords = chordsOf(points);
  // Sparse points place a change of curvature less exactly, and detail finer than that would be invented.
  const coarseness = Math.max(1, Math.min(spacing, COARSEST_SPACING_M) / FINE_SPACING_M) ** 3;
  const runs = splitIntoRuns(chords, CLEAN_PENALTY * coarseness + NOISE_PENALTY_FACTOR * headingNoise);
  const knots = placeKnots(chords, runs, noise > 0 ? BLURRED_CORNER_RADIUS_M : 0);
  const headings = fitHeadings(chords, knots, noise === 0);
  flattenStraights(knots, headings, STRAIGHT_SAG_M + noise);
  const segments = knots.slice(1).map((to, index) => {
    const turn = headings[index + 1] - headings[index];
    const chordSum = to - knots[index];
    const count = Math.max(1, chords.filter(({ at }) => at > knots[index] && at < to).length);
    // Chords cut inside an arc, so their sum falls short of it, by the first term of the sine's series.
    const length = chordSum * (1 + (turn / count) ** 2 / 24);
    return { length, curvature: turn / length };
  });
  return mergeSegments(segments);
}

/** The distances at which curvature changes: where neighbouring runs' lines meet. */
function placeKnots(chords: Chord[], runs: Run[], cornerRadius: number): number[] {
  const lines = runs.map(({ from, to }) => {
    const line = new HeadingLine();
    // A run's end chords may straddle the change, and belong to neither side.
    const trim = to - from >= LEAST_TRIMMED_CHORDS ? 1 : 0;
    for (const chord of chords.slice(from + trim, to - trim)) line.add(chord);
    return line;
  });
  const last = chords[chords.length - 1];
  const end = last.at + last.length / 2;
  const knots = [0];
  const add = (at: number) =>
    at > knots[knots.length - 1] + SHORTEST_SEGMENT_M && at < end - SHORTEST_SEGMENT_M && knots.push(at);
  runs.slice(1).forEach((run, index) => {
    const [before, after] = [chords[run.from - 1], chords[run.from]];
    const boundary = after.at - after.length / 2;
    const step = lines[index + 1].headingAt(boundary) - lines[index].headingAt(boundary);
    const shift = step / (lines[index].slope - lines[index + 1].slope);
    const room = Math.min(boundary - chords[runs[index].from].at, chords[run.to - 1].at - boundary) / 2;
    const rounding = Math.min(room, (cornerRadius * Math.abs(step)) / 2);
    if (Math.abs(shift) < Math.min(room, MOST_SHIFT_M)) add(boundary + shift);
    else if (Math.abs(step) > CORNER_RAD) [before.at - rounding, after.at + rounding].forEach(add);
    else add(boundary);
  });
  return [...knots, end];
}

/**
 * The least-squares heading at each knot, with straight lines between. Its errors cancel over every segment,
 * so they do not add up to a drift in position.
 */
function fitHeadings(chords: Chord[], knots: number[], isClean: boolean): number[] {
  const diagonal = knots.map(() => 0);
  const beside = knots.map(() => 0);
  const target = knots.map(() => 0);
  let segment = 0;
  for (const { at, length, heading } of chords) {
    while (at > knots[segment + 1]) segment++;
    const share = (at - knots[segment]) / (knots[segment + 1] - knots[segment]);
    const straddles = Math.min(at - knots[segment], knots[segment + 1] - at) < STRADDLE_SHARE * length;
    const weight = isClean && straddles ? length / 100 : length;
    diagonal[segment] += weight * (1 - share) ** 2;
    diagonal[segment + 1] += weight * share ** 2;
    beside[segment] += weight * share * (1 - share);
    target[segment] += weight * (1 - share) * heading;
    target[segment + 1] += weight * share * heading;
  }
  // A faint pull between neighbours settles knots that have no chord to themselves.
  for (let index = 1; index < knots.length; index++) {
    diagonal[index - 1] += FAINT_PULL;
    diagonal[index] += FAINT_PULL;
    beside[index - 1] -= FAINT_PULL;
  }

  // The Thomas algorithm for a tridiagonal system.
  for (let index = 1; index < knots.length; index++) {
    const factor = beside[index - 1] / diagonal[index - 1];
    diagonal[index] -= factor * beside[index - 1];
    target[index] -= factor * target[index - 1];
  }
  const headings = knots.map(() => 0);
  for (let index = knots.length - 1; index >= 0; index--) {
    headings[index] = (target[index] - beside[index] * (headings[index + 1] ?? 0)) / diagonal[index];
  }
  return headings;
}

/** Makes exactly straight each stretch that bows by less than `sag`. */
function flattenStraights(knots: number[], headings: number[], sag: number): void {
  const isStraight = (from: number, to: number) => {
    const length = knots[to] - knots[from];
    const spanned = headings.slice(from, to + 1);
    const turn = Math.max(...spanned) - Math.min(...spanned);
    return turn * STRAIGHT_RADIUS_M < length && (turn * length) / 8 < sag;
  };
  for (let from = 0; from < knots.length - 1;) {
    let to = from;
    while (to < knots.length - 1 && isStraight(from, to + 1)) to++;
    let area = 0;
    for (let index = from; index < to; index++)
      area += ((headings[index] + headings[index + 1]) / 2) * (knots[index + 1] - knots[index]);
    if (to > from) headings.fill(area / (knots[to] - knots[from]), from, to + 1);
    // The knot that ends a straight is settled, so the next straight cannot start on it.
    from = to + 1;
  }
}
