/** The figures that a fit estimates. Each is searched as its logarithm, in units of how far off it may well be. */
import { clamp } from '../../src/arithmetic.js';
import { ROBOT_FIGURES, type Figures } from '../robot/figures.js';
import type { Robot } from '../robot/robot.js';

export interface Unknown {
  figure: keyof Figures;
  /** One standard deviation, before any data, as a logarithm. */
  spread: number;
  /** What would settle it, if the data does not. */
  remedy: string;
}

export const BY_TRACE = 'record a trace of one lap';
const BY_WEAVING = 'record traces with two very different Kd, such as 60 and 600';

export const [SPEED, GRIP] = ['motorFreeSpeedRpm', 'tyreGrip'] as const;
/** A range holds the truth about 19 times in 20, and no plausible robot lies beyond the second. */
export const [RANGE_DEVIATIONS, MOST_DEVIATIONS] = [2.1, 3.5];

/** The motors' speed comes first. */
export const UNKNOWNS: readonly Unknown[] = [
  { figure: 'motorFreeSpeedRpm', spread: 0.25, remedy: 'time a slow lap of a track with long straights' },
  { figure: 'motorStallTorqueNm', spread: 0.25, remedy: BY_WEAVING },
  { figure: 'tyreGrip', spread: 0.25, remedy: 'record a lap of tight bends, as fast as the robot will go' },
  { figure: 'gyrationRadiusMm', spread: 0.22, remedy: BY_WEAVING },
  { figure: 'rotorInertiaKgM2', spread: 0.22, remedy: BY_WEAVING },
  { figure: 'tyreSlipStiffness', spread: 0.22, remedy: 'record traces of the same bends at a slow and a fast speed' },
  { figure: 'trackWidthMm', spread: 0.15, remedy: 'measure between the wheels' },
  { figure: 'arrayAheadMm', spread: 0.15, remedy: 'measure from the axle to the sensors' },
  { figure: 'sensorPitchMm', spread: 0.12, remedy: 'measure between two sensors' },
  { figure: 'whiteReading', spread: 0.6, remedy: BY_TRACE },
  { figure: 'blackReading', spread: 0.2, remedy: BY_TRACE },
  { figure: 'sensorSpotMm', spread: 0.25, remedy: BY_TRACE },
  { figure: 'noiseCounts', spread: 0.7, remedy: BY_TRACE },
];

/** Easy to measure, and impossible to tell from the motor's figures, which make up for any error in them. */
export const TAKEN_AS_GIVEN: readonly (keyof Figures)[] = ['massKg', 'wheelDiameterMm', 'batteryVolts'];

export function valueOf({ figure, spread }: Unknown, assumed: Figures, deviations: number): number {
  const [least, most] = ROBOT_FIGURES[figure];
  return clamp(assumed[figure] * Math.exp(spread * deviations), least, most);
}

export const roughly = (value: number) => Number(value.toPrecision(4));

/** With no data a figure is taken to be within about 30% of the assumed one. */
const ASSUMED_DEVIATIONS = 1.4;

/** What is known of a figure with no data. An earlier fit's range still holds. */
export function assumedFigure(unknown: Unknown, robot: Robot): FittedFigure {
  const value = robot[unknown.figure];
  const [low, high] =
    robot.ranges[unknown.figure] ?? [-1, 1].map((side) => roughly(valueOf(unknown, robot, side * ASSUMED_DEVIATIONS)));
  return { value, low, high, determined: false, determinedBy: unknown.remedy, assumed: value };
}

export function figuresAt(
  unknowns: readonly Unknown[],
  assumed: Figures,
  deviations: readonly number[],
): Partial<Figures> {
  return Object.fromEntries(
    unknowns.map((unknown, index) => [unknown.figure, valueOf(unknown, assumed, deviations[index])]),
  );
}

export interface FittedFigure {
  value: number;
  /** It lies between these 19 times in 20, if the model is right. */
  low: number;
  high: number;
  /** If not, `value` is the assumed one, and `determinedBy` says what would settle it. */
  determined: boolean;
  determinedBy?: string;
  assumed: number;
}
