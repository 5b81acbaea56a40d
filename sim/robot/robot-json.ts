import * as z from 'zod';
import defaultRobot from '../../config/robots/default.json';
import { ADC_MAX } from '../../src/constants.js';
import { InputError } from '../input-error.js';
import { inMm, mean } from '../numbers.js';
import { formatVersion, strictObject, validate } from '../text/json.js';
import { nameSchema } from '../text/name.js';
import { ROBOT_FIGURES, WIDEST_ARRAY_M, type Figures, type RobotFigure } from './figures.js';
import { arrayHalfWidth, rangesOf, type Robot } from './robot.js';
import { routineStepsSchema } from './routine-json.js';
import { listedParts, WIRING_KEYS } from './wiring-json.js';
import { DRIVERS } from './wiring.js';

export const ROBOT_FORMAT_VERSION = 3;
/** Two transistors are in series with the motor. */
const L298N_DROP_VOLTS = 2;

/** A standard continuous servo on its usual wheel, for a file that gives no speed. Assumed. */
const SERVO_FIGURES: Partial<Figures> = {
  motorFreeSpeedRpm: 50,
  wheelDiameterMm: 66,
  gearRatio: 250,
  motorStallTorqueNm: 0.27,
  motorStallCurrentAmps: 0.7,
};

const figureSchema = ([least, most]: [number, number, string?]) => {
  const error = `expected a number from ${least} to ${most}`;
  return z.number(error).min(least, error).max(most, error).optional();
};

const robotSchema = strictObject({
  formatVersion: formatVersion(ROBOT_FORMAT_VERSION),
  name: nameSchema.optional(),
  description: z.string().optional(),
  ...(Object.fromEntries(
    Object.entries(ROBOT_FIGURES).map(([figure, limits]) => [figure, figureSchema(limits)]),
  ) as Record<RobotFigure, ReturnType<typeof figureSchema>>),
  ranges: strictObject(
    Object.fromEntries(
      Object.keys(ROBOT_FIGURES).map((figure) => [
        figure,
        z.tuple([z.number(), z.number()], 'expected [low, high]').optional(),
      ]),
    ),
  ).default({}),
  timed: strictObject({ track: nameSchema, seconds: z.number().positive(), config: z.looseObject({}) }).optional(),
  clockMHz: z.literal([8, 16, 20], 'expected 8, 16 or 20').default(16),
  driver: z
    .preprocess((name) => (typeof name === 'string' ? name.toLowerCase() : name), z.enum(DRIVERS))
    .default('tb6612'),
  ...WIRING_KEYS,
  routine: routineStepsSchema.optional(),
  lineColor: z.enum(['white', 'black']).optional(),
});

/** Figures that a file leaves out are the default robot's. */
export function readRobotJson(json: unknown, fallbackName: string): Robot {
  const given = validate(robotSchema, json);
  const { name = fallbackName, driver, clockMHz, lineColor } = given;
  const parts = listedParts(given, driver);
  const robot = {
    name,
    driver,
    clockMHz,
    parts,
    ranges: given.ranges,
    timed: given.timed,
    lineColor,
    routine: given.routine && { steps: given.routine },
  } as Robot;
  const implied = { ...(driver === 'servo' && !given.motorFreeSpeedRpm && SERVO_FIGURES), ...impliedFigures(robot) };
  for (const figure of Object.keys(ROBOT_FIGURES) as RobotFigure[])
    robot[figure] = given[figure] ?? implied[figure] ?? defaultRobot[figure];

  const isWhiteHigh = parts.line?.every(({ highOn }) => highOn === 'white') ?? false;
  for (const figure of ['whiteReading', 'blackReading'] as const)
    if (isWhiteHigh && given[figure] !== undefined) robot[figure] = ADC_MAX - given[figure];
  if (robot.whiteReading >= robot.blackReading) {
    throw new InputError(
      isWhiteHigh
        ? 'whiteReading must be more than blackReading, because lineSensors.highOn is white.'
        : 'whiteReading must be less than blackReading: white reads low, unless lineSensors.highOn is white.',
    );
  }
  checkFigures(robot);
  return robot;
}

function impliedFigures({ driver, parts }: Robot): Partial<Figures> {
  const placed = parts.line?.map(({ aheadMm }) => aheadMm ?? NaN) ?? [];
  return {
    driverDropVolts: driver === 'l298n' ? L298N_DROP_VOLTS : undefined,
    arrayAheadMm: mean(placed) || undefined,
  };
}

function checkFigures(robot: Robot): void {
  for (const [figure, [low, high]] of rangesOf(robot)) {
    const [least, most] = ROBOT_FIGURES[figure];
    if (!(least <= low && low <= robot[figure] && robot[figure] <= high && high <= most))
      throw new InputError(
        `ranges.${figure} must hold its value, ${robot[figure]}, and lie within ${least} to ${most}. If you measured it, delete its range.`,
      );
  }
  if (robot.motorFreeCurrentAmps >= robot.motorStallCurrentAmps)
    throw new InputError('motorFreeCurrentAmps must be less than motorStallCurrentAmps.');
  if (robot.rcWhiteMicros >= robot.rcBlackMicros)
    throw new InputError('rcWhiteMicros must be less than rcBlackMicros.');
  const skidShare = robot.centreOfMassAheadMm / robot.skidAheadMm;
  if (robot.centreOfMassAheadMm !== 0 && !(skidShare > 0 && skidShare < 1))
    throw new InputError('centreOfMassAheadMm must lie between the axle and skidAheadMm, or the robot would tip over.');
  if (robot.skidFriction > 0 && robot.skidAheadMm === 0)
    throw new InputError('skidFriction needs skidAheadMm, and centreOfMassAheadMm to put weight on the skid.');
  if (arrayHalfWidth(robot) > WIDEST_ARRAY_M)
    throw new InputError(
      `at a sensorPitchMm of ${robot.sensorPitchMm} the sensors span over ${inMm(2 * WIDEST_ARRAY_M)}. Check its unit.`,
    );
}
