import { MM_PER_M } from '../../numbers.js';
import { NOT_CONNECTED } from '../../robot/pins.js';
import { arrayHalfWidth, sensorMounts, type Robot } from '../../robot/robot.js';

/** How a robot is drawn from above, in metres ahead of the axle's middle and to its left. Its body is only a likeness. */
export function shapeOf(robot: Robot) {
  const { markers } = robot.parts;
  const all = sensorMounts(robot);
  const line = all.slice(0, -2);
  const mounts = [...line, ...all.slice(-2).filter((_, side) => markers?.[side].pin !== NOT_CONNECTED)];
  const [halfTrack, wheel] = [robot.trackWidthMm / 2 / MM_PER_M, robot.wheelDiameterMm / MM_PER_M];
  const aheads = line.map(({ ahead }) => ahead);
  const [back, front, reach] = [
    Math.min(...aheads) - 0.008,
    Math.max(...aheads) + 0.008,
    arrayHalfWidth(robot) + 0.008,
  ];
  const shoulder = Math.min(back, Math.max(wheel / 2, back / 3));
  const neck = Math.min(reach, 0.016);
  const side = [
    [-wheel / 2 - 0.019, halfTrack * 0.55],
    [-wheel / 2 - 0.004, halfTrack - 0.008],
    [shoulder, halfTrack - 0.008],
    [Math.min(back, shoulder + 0.02), neck],
    [back, neck],
    [back, reach],
    [front, reach],
  ];
  return {
    outline: [...side, ...side.map(([ahead, left]) => [ahead, -left]).reverse()],
    wheels: [halfTrack, -halfTrack].map((left) => [-wheel / 2, left - 0.005, wheel, 0.01] as const),
    /** From the body to each marker sensor. */
    arms: mounts.slice(line.length).map(({ ahead, left }) => [
      [Math.min(ahead, shoulder), Math.sign(left) * Math.min(Math.abs(left), halfTrack - 0.008)],
      [ahead, left],
    ]),
    mounts,
  };
}
