import { inMm, MM_PER_M, present } from '../numbers.js';
import type { Track } from '../track/track.js';
import { arrayHalfWidth, type Robot } from './robot.js';

const LARGEST_ROOM_M = 40;

/** A track whose size does not suit the robot was most likely imported at the wrong scale. */
export function sizeWarnings(track: Track, robot: Robot): string[] {
  const { low, high } = track.bounds(0);
  const span = Math.max(high.x - low.x, high.y - low.y);
  const robotSize = Math.max(robot.trackWidthMm, robot.arrayAheadMm) / MM_PER_M;
  const [problem] = present([
    span < 3 * robotSize && `The whole track is ${inMm(span)} across, and the robot ${inMm(robotSize)}.`,
    span > LARGEST_ROOM_M && `The track is ${Math.round(span)} m across.`,
    (track.lineWidth < 0.005 || track.lineWidth > Math.max(0.04, 2 * arrayHalfWidth(robot))) &&
      `The line is ${track.spec.lineWidthMm} mm wide, and the robot's sensors span ${inMm(2 * arrayHalfWidth(robot))}.`,
  ]);

  return problem
    ? [
        `${problem} If the scale is wrong, give the line's length (--length-m), the picture's width (--picture-width-mm) or the unit (--unit).`,
      ]
    : [];
}
