import * as z from 'zod';
import { MOST_SEGMENTS, ROBOTRACE_LINE_WIDTH_MM, TRACK_FORMAT_VERSION, type TrackSpec } from './spec.js';
import { Track } from './track.js';
import { formatVersion, strictObject, validate } from '../text/json.js';
import { nameSchema } from '../text/name.js';

export const LINE_WIDTH_LIMITS_MM = [2, 60] as const;

const segmentSchema = strictObject({
  straightMm: z.number().positive().optional(),
  radiusMm: z.number().min(0.1).max(1e7).optional(),
  turnDeg: z.number().optional(),
}).transform(({ straightMm, radiusMm, turnDeg }, context) => {
  if (straightMm && radiusMm === undefined && turnDeg === undefined) return { straightMm };
  if (!straightMm && radiusMm && turnDeg) return { radiusMm, turnDeg };
  context.addIssue('a segment is {"straightMm": 500} or {"radiusMm": 100, "turnDeg": -90}');
  return z.NEVER;
});

const trackSchema = strictObject({
  formatVersion: formatVersion(TRACK_FORMAT_VERSION),
  name: nameSchema.optional(),
  description: z.string().optional(),
  lineWidthMm: z.number().min(LINE_WIDTH_LIMITS_MM[0]).max(LINE_WIDTH_LIMITS_MM[1]).default(ROBOTRACE_LINE_WIDTH_MM),
  lineColor: z.enum(['white', 'black']).default('white'),
  segments: z
    .array(segmentSchema, 'a track needs a list of straights and arcs')
    .min(1, 'the track is empty')
    .max(MOST_SEGMENTS),
  goalMarkMm: z.number().min(100).optional(),
  modeMarksMm: z.array(z.number().nonnegative()).max(MOST_SEGMENTS).default([]),
  gaps: z
    .array(strictObject({ atMm: z.number().nonnegative(), lengthMm: z.number().positive() }))
    .max(1000)
    .default([]),
});

export function readTrackJson(json: unknown, fallbackName: string): TrackSpec {
  const {
    name = fallbackName,
    lineWidthMm,
    lineColor,
    segments,
    goalMarkMm,
    modeMarksMm,
    gaps,
  } = validate(trackSchema, json);
  // Laying the track out is what checks its geometry.
  return new Track({ name, lineWidthMm, lineColor, segments, goalMarkMm, modeMarksMm, gaps }).spec;
}

/** One segment to a line, as a person would write it. */
export function writeTrackJson(spec: TrackSpec): string {
  const inline = (value: unknown) => JSON.stringify(value, null, 1).replace(/\n */g, ' ');
  const fields = Object.entries({ formatVersion: TRACK_FORMAT_VERSION, ...spec })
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
