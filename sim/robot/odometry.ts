import { clamp } from '../../src/arithmetic.js';
import { LEARNING_RANGES, PWM_MAX, type Constants } from '../../src/constants.js';
import { MM_PER_M } from '../numbers.js';
import { motorFigures, steadySpeed } from './motor-figures.js';
import type { Robot } from './robot.js';
import { gripAcceleration, withLeastGrip } from './robot.js';

/** The safe pace takes the tightest bend that contests allow, on a full battery, with power left to steer. */
const [TIGHTEST_BEND_M, SAFE_SHARE_OF_GRIP, SAFE_SHARE_OF_TOP] = [0.1, 0.86, 0.5];

/** What a learning robot must be told of itself, to work out its speed from its motors' duties. */
export function odometryConstants(robot: Robot): Partial<Constants> {
  const { ohms, newtonsPerAmp, backEmfVoltsPerSpeed, rimMassKg } = motorFigures(robot);
  // Going forward, both motors draw on the battery together, at about half duty. Turning, one gives back what the other takes.
  const lagMs = (bodyKg: number, sagOhms: number) =>
    (1000 * (bodyKg / 2 + rimMassKg) * (ohms + sagOhms)) / (newtonsPerAmp * backEmfVoltsPerSpeed);
  const turningKg = robot.massKg * ((2 * robot.gyrationRadiusMm) / robot.trackWidthMm) ** 2;
  const leastGrip = gripAcceleration(withLeastGrip(robot));
  const safeSpeed = Math.min(
    SAFE_SHARE_OF_GRIP * Math.sqrt(leastGrip * TIGHTEST_BEND_M),
    SAFE_SHARE_OF_TOP * steadySpeed(robot, PWM_MAX),
  );
  const figures = {
    SAFE_SPEED_MM_S: 10 * Math.floor((MM_PER_M * safeSpeed) / 10),
    ROBOT_TOP_SPEED_MM_S: MM_PER_M * steadySpeed(robot, PWM_MAX),
    ROBOT_FRICTION_DUTY: (PWM_MAX * robot.motorFreeCurrentAmps * ohms) / (robot.batteryVolts - robot.driverDropVolts),
    ROBOT_LAG_MS: lagMs(robot.massKg, robot.batteryOhms),
    ROBOT_TURN_LAG_MS: lagMs(turningKg, 0),
    ROBOT_TRACK_WIDTH_MM: robot.trackWidthMm,
    ROBOT_ARRAY_AHEAD_MM: robot.arrayAheadMm,
  };
  return Object.fromEntries(
    Object.entries(figures).map(([name, value]) => {
      const [least, most] = LEARNING_RANGES[name as keyof typeof figures];
      return [name, clamp(Math.round(value), least, most)];
    }),
  );
}
