import type { Random } from '../../sim/random.js';
import { ROBOT_FIGURES, type RobotFigure } from '../../sim/robot/figures.js';
import type { Robot } from '../../sim/robot/robot.js';

/** Every figure but the sensors' layout and the motor's rating, which are printed on them. */
const HIDDEN: readonly RobotFigure[] = [
  ...(['massKg', 'gyrationRadiusMm', 'tyreGrip', 'tyreSlipStiffness'] as const),
  ...(['motorFreeSpeedRpm', 'motorFreeCurrentAmps', 'motorStallTorqueNm', 'motorStallCurrentAmps'] as const),
  ...(['rotorInertiaKgM2', 'wheelInertiaKgM2', 'batteryOhms'] as const),
  ...(['sensorSpotMm', 'whiteReading', 'blackReading', 'noiseCounts'] as const),
];
const MOST_OFF = 0.3;

/** A robot that stands in for the one on the floor. */
export function hiddenFigures(assumed: Robot, random: Random): Record<string, number> {
  return Object.fromEntries(
    HIDDEN.map((figure) => [
      figure,
      Math.min(ROBOT_FIGURES[figure][1], assumed[figure] * random.between(1 - MOST_OFF, 1 + MOST_OFF)),
    ]),
  );
}

/** A person's error, as a standard deviation. */
const STOPWATCH_SECONDS = 0.1;

export const onStopwatch = (seconds: number, random: Random) =>
  (seconds + STOPWATCH_SECONDS * random.normal()).toFixed(1);
