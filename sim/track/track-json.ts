import * as z from 'zod';
import { InputError, suggestion } from '../input-error.js';
import { formatVersion, strictObject, validate } from '../text/json.js';
import { nameSchema } from '../text/name.js';
import {
  LINE_WIDTH_LIMITS_MM,
  MOST_SEGMENTS,
  ROBOTRACE_LINE_WIDTH_MM,
  TRACK_FORMAT_VERSION,
  type TrackSpec,
} from './spec.js';
import { Track } from './track.js';

const MOST_GAPS = 1000;

const segmentSchema = strictObject({
  straightMm: z.number().positive().optional(),
  radiusMm: z.number().min(0.1).max(1e7).optional(),
  turnDeg: z.number().optional(),
  cornerDeg: z.number().min(-180).max(180).optional(),
}).transform(({ straightMm, radiusMm, turnDeg, cornerDeg }, context) => {
  if (cornerDeg !== undefined && (straightMm ?? radiusMm ?? turnDeg) === undefined) return { cornerDeg };
  if (straightMm && (radiusMm ?? turnDeg ?? cornerDeg) === undefined) return { straightMm };
  if (!straightMm && radiusMm && turnDeg && cornerDeg === undefined) return { radiusMm, turnDeg };
  context.addIssue('a segment is {"straightMm": 500}, {"radiusMm": 100, "turnDeg": -90} or {"cornerDeg": 90}');
  return z.NEVER;
});

const trackSchema = strictObject({
  formatVersion: formatVersion(TRACK_FORMAT_VERSION),
  name: nameSchema.optional(),
  description: z.string().optional(),
  lineWidthMm: z.number().min(LINE_WIDTH_LIMITS_MM[0]).max(LINE_WIDTH_LIMITS_MM[1]).default(ROBOTRACE_LINE_WIDTH_MM),
  lineColor: z.enum(['white', 'black']).optional(),
  segments: z
    .array(segmentSchema, 'a track needs a list of straights and arcs')
    .min(1, 'the track is empty')
    .max(MOST_SEGMENTS, `the limit is ${MOST_SEGMENTS} segments`),
  open: z.boolean().optional(),
  goalMarkMm: z.number().min(100).optional(),
  modeMarksMm: z.array(z.number().nonnegative()).max(MOST_SEGMENTS, `the limit is ${MOST_SEGMENTS} marks`).default([]),
  gaps: z
    .array(strictObject({ atMm: z.number().nonnegative(), lengthMm: z.number().positive() }))
    .max(MOST_GAPS, `the limit is ${MOST_GAPS} gaps`)
    .default([]),
  floor: strictObject({
    mmPerPixel: z.number().min(0.05).max(50),
    startXPx: z.number(),
    startYPx: z.number(),
    startHeadingDeg: z.number(),
    png: z.base64(),
  }).optional(),
});

/** A track that does not state its line's colour gets `usualColor`. */
export function readTrackJson(
  json: unknown,
  fallbackName: string,
  usualColor: TrackSpec['lineColor'] = 'white',
): TrackSpec {
  const keys = json instanceof Object ? Object.keys(json) : [];
  if (
    Array.isArray(json) ||
    (keys.length > 0 && !keys.some((key) => key === 'formatVersion' || suggestion(key, ['segments'])))
  ) {
    throw new InputError(
      'this is JSON, but has no "segments", so it is probably another program\'s. Export the line from there as an SVG, a picture or a list of x y points.',
    );
  }
  const {
    name = fallbackName,
    lineWidthMm,
    lineColor = usualColor,
    segments,
    open,
    goalMarkMm,
    modeMarksMm,
    gaps,
    floor,
  } = validate(trackSchema, json);
  // Laying the track out is what checks its geometry.
  return new Track({
    name,
    lineWidthMm,
    lineColor,
    segments,
    ...(open && { open }),
    goalMarkMm,
    modeMarksMm,
    gaps,
    ...(floor && { floor }),
  }).spec;
}

/** One segment to a line, as a person would write it, and marked with the oldest version that can hold it. */
export function writeTrackJson(spec: TrackSpec): string {
  const inline = (value: unknown) => JSON.stringify(value, null, 1).replace(/\n */g, ' ');
  const needsLatest = spec.open || spec.floor || spec.segments.some((segment) => 'cornerDeg' in segment);
  const fields = Object.entries({ formatVersion: needsLatest ? TRACK_FORMAT_VERSION : 1, ...spec })
    .filter(([, value]) => value !== undefined && !(Array.isArray(value) && value.length === 0))
    .map(([key, value]) => {
      const text =
        key === 'segments'
          ? `[\n${spec.segments.map((segment) => `    ${inline(segment)}`).join(',\n')}\n  ]`
          : inline(value);
      return `  "${key}": ${text}`;
    });
  return `{\n${fields.join(',\n')}\n}\n`;
}
