/** What makes a traced route doubtful. */
import { Matrix, solve } from 'ml-matrix';
import { mean, percent, present, round } from '../../../numbers.js';
import { CHECK_THE_ROUTE } from '../route.js';
import type { Section } from './survey.js';
import { LEAST_SPAN_SHARE, type Tracing } from './tracing.js';

const LEAST_SECTIONS = 40;
/** Tape and printing keep a line's width to well within this share. */
const NOTABLE_WIDTH_CHANGE = 0.1;
const MOSTLY_PAINTED = 0.7;

export function routeWarnings(
  { route, spanShare, paintedShare }: Tracing,
  given: { hasWaypoints: boolean; open?: boolean },
): string[] {
  const doubts = present([
    !route.isClosed && !given.open && 'it does not close, so it is taken as an open course',
    spanShare < LEAST_SPAN_SHARE &&
      !given.hasWaypoints &&
      `it is short beside the picture, of which it spans ${percent(round(spanShare, 2))}`,
    paintedShare < MOSTLY_PAINTED && `only ${percent(round(paintedShare, 2))} of it is on a line`,
  ]);
  return doubts.length > 0 ? [`The route may be wrong: ${doubts.join('; ')}. ${CHECK_THE_ROUTE}`] : [];
}

/** A slant makes the line narrower toward one side, or narrower one way than the other. */
export function slantWarnings(sections: Section[], isCorrected: boolean): string[] {
  if (sections.length < LEAST_SECTIONS) return [];
  const [middleX, middleY] = [mean(sections.map(({ x }) => x)), mean(sections.map(({ y }) => y))];
  const terms = new Matrix(
    sections.map(({ x, y, heading }) => [1, x - middleX, y - middleY, Math.cos(2 * heading), Math.sin(2 * heading)]),
  );
  const logWidths = Matrix.columnVector(sections.map(({ width }) => Math.log(width)));
  const weights = solve(terms, logWidths, true);
  const fitted = terms.mmul(weights);
  // A drawing may have thicker strokes one way. In a plan from a photograph, that means the wrong proportions.
  const steady = isCorrected ? fitted : terms.subMatrixColumn([1, 2]).mmul(weights.subMatrixRow([1, 2]));
  const change = Math.expm1(steady.max() - steady.min());
  const isSteady = fitted.standardDeviation() > Matrix.sub(logWidths, fitted).standardDeviation();
  if (!(isSteady && change > (isCorrected ? 2 : 1) * NOTABLE_WIDTH_CHANGE)) return [];
  const changes = `The line's width changes by ${percent(round(change, 2))} across the picture`;
  return [
    isCorrected
      ? `${changes}, even with its perspective corrected. Check the corners (--corners), and that the size (--size-mm) gives the top side first.`
      : `${changes}, as in a photograph taken at a slant, so its lengths would be wrong. Give a rectangle's corners and its size (--corners and --size-mm).`,
  ];
}
