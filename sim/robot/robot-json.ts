import * as z from 'zod';
import defaultRobot from '../../config/robots/default.json';
import { InputError } from '../input-error.js';
import { MM_PER_M } from '../numbers.js';
import { formatVersion, strictObject, validate } from '../text/json.js';
import { nameSchema } from '../text/name.js';
import { LARGEST_SPOT_M } from '../track/surface.js';
import { motorFigures } from './motor-figures.js';
import type { Robot } from './robot.js';

export type RobotFigure = Exclude<keyof Robot, 'name'>;

/** The least and the most that each figure may be, and its unit as mathjs spells it. */
export const ROBOT_FIGURES: Readonly<Record<RobotFigure, [number, number, string?]>> = {
  massKg: [0.01, 10, 'kg'],
  gyrationRadiusMm: [10, 500, 'mm'],
  trackWidthMm: [30, 500, 'mm'],
  wheelDiameterMm: [5, 200, 'mm'],
  wheelInertiaKgM2: [0, 0.01, 'kg m^2'],
  tyreGrip: [0.05, 5],
  tyreSlipStiffness: [1, 1000],
  gearRatio: [1, 1000],
  motorRatedVolts: [1, 30, 'V'],
  motorFreeSpeedRpm: [10, 20000, 'rpm'],
  motorFreeCurrentAmps: [0, 5, 'A'],
  motorStallTorqueNm: [0.0005, 5, 'N m'],
  motorStallCurrentAmps: [0.05, 50, 'A'],
  rotorInertiaKgM2: [1e-10, 1e-4, 'kg m^2'],
  driverOhms: [0, 10, 'ohm'],
  batteryVolts: [1, 30, 'V'],
  batteryOhms: [0, 10, 'ohm'],
  sensorPitchMm: [2, 30, 'mm'],
  arrayAheadMm: [10, 250, 'mm'],
  markerAheadMm: [-100, 200, 'mm'],
  markerSideMm: [20, 150, 'mm'],
  sensorSpotMm: [1, LARGEST_SPOT_M * MM_PER_M, 'mm'],
  whiteReading: [0, 1023],
  blackReading: [0, 1023],
  noiseCounts: [0, 500],
  sensorSpread: [0, 0.5],
};

const figureSchema = ([least, most]: [number, number, string?]) => {
  const error = `expected a number from ${least} to ${most}`;
  return z.number(error).min(least, error).max(most, error).optional();
};

const robotSchema = strictObject({
  formatVersion: formatVersion(1),
  name: nameSchema.optional(),
  description: z.string().optional(),
  ...Object.fromEntries(Object.entries(ROBOT_FIGURES).map(([figure, limits]) => [figure, figureSchema(limits)])),
});

/** Figures that a file leaves out are the default robot's. */
export function readRobotJson(json: unknown, fallbackName: string): Robot {
  const given: Partial<Robot> = validate(robotSchema, json);
  const robot = { name: given.name ?? fallbackName } as Robot;
  for (const figure of Object.keys(ROBOT_FIGURES) as RobotFigure[])
    robot[figure] = given[figure] ?? defaultRobot[figure];

  if (robot.motorFreeCurrentAmps >= robot.motorStallCurrentAmps) {
    throw new InputError('motorFreeCurrentAmps must be less than motorStallCurrentAmps.');
  }
  if (robot.whiteReading >= robot.blackReading)
    throw new InputError('whiteReading must be less than blackReading: white reads low.');
  // The sag follows the current by one tick, which settles only while two motors cannot pull the battery to zero.
  if (robot.batteryOhms * 2 >= motorFigures(robot).ohms) {
    throw new InputError('batteryOhms must be less than half the resistance of one motor and its driver.');
  }
  return robot;
}
