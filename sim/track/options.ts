import { InputError } from '../input-error.js';
import { MM_PER_M, round, wrap } from '../numbers.js';
import { floorStartingAt } from './floor.js';
import { segmentToSpec, startingAt } from './geometry.js';
import { curvatureStretches } from './rules.js';
import { GOAL_BEFORE_START_M, type TrackSpec } from './spec.js';
import { Track } from './track.js';

export interface TrackOptions {
  reverse?: boolean;
  goalMark?: boolean;
  curvatureMarks?: boolean;
  lineWidthMm?: number;
  lineColor?: TrackSpec['lineColor'];
}

export function applyTrackOptions(given: TrackSpec, options: TrackOptions): TrackSpec {
  const spec = { ...(options.reverse ? reversed(given) : given) };
  const track = new Track(spec);
  if (spec.floor && options.lineWidthMm !== undefined && options.lineWidthMm !== spec.lineWidthMm)
    throw new InputError(
      `--line-width cannot repaint a picture, whose line is ${spec.lineWidthMm} mm wide. Change its scale instead.`,
    );
  spec.lineWidthMm = options.lineWidthMm ?? spec.lineWidthMm;
  spec.lineColor = options.lineColor ?? spec.lineColor;
  if (options.goalMark) {
    if (track.length < 2 * GOAL_BEFORE_START_M)
      throw new InputError('the track is too short for a goal 1 m before its start.');
    spec.goalMarkMm ??= round((track.length - GOAL_BEFORE_START_M) * MM_PER_M, 1);
  }
  if (options.curvatureMarks) {
    const stretches = curvatureStretches(track);
    const changes = stretches.length > 1 ? stretches.map(({ from }) => round(from * MM_PER_M, 1)) : [];
    spec.modeMarksMm = [...new Set([...spec.modeMarksMm, ...changes])].sort((first, second) => first - second);
  }
  return spec;
}

/** The same floor driven the other way. With separate marks, the old goal becomes the start. */
function reversed(spec: TrackSpec): TrackSpec {
  const track = new Track(spec);
  const lengthMm = track.length * MM_PER_M;
  const startMm = spec.goalMarkMm ?? lengthMm;
  const mirror = (atMm: number) =>
    round(track.isOpen ? Math.max(0, lengthMm - atMm) : wrap(startMm - atMm, lengthMm), 1);
  const segments = (track.isOpen ? track.segments : startingAt(track.segments, startMm / MM_PER_M)).toReversed();
  const start = track.poseAt(startMm / MM_PER_M - 1e-9);
  return {
    ...spec,
    segments: segments.map(({ length, curvature, corner }) =>
      segmentToSpec({ length, curvature: 0 - curvature, corner: corner && -corner }),
    ),
    ...(spec.floor && {
      floor: floorStartingAt(spec.floor, { ...start, heading: start.heading + Math.PI + (segments[0].corner ?? 0) }),
    }),
    modeMarksMm: spec.modeMarksMm.map(mirror).sort((first, second) => first - second),
    gaps: spec.gaps.map((gap) => {
      const atMm = mirror(gap.atMm + gap.lengthMm);
      return { atMm, lengthMm: Math.min(gap.lengthMm, round(lengthMm - atMm, 1)) };
    }),
  };
}
