import { LINE_SENSOR_COUNT } from '../../src/constants.js';
import { MM_PER_M, range } from '../numbers.js';
import type { TrackSpec } from '../track/spec.js';
import type { Figures } from './figures.js';
import type { Routine } from './routine.js';
import type { Driver, WiredSensor, Wiring } from './wiring.js';

export interface Robot extends Figures {
  name: string;
  driver: Driver;
  clockMHz: number;
  /** What its file says is on the pins. The rest is RobotZero's. */
  parts: Partial<Wiring>;
  /** For figures that `fit` estimated: the least and the most that its data allows. */
  ranges: Partial<Record<keyof Figures, [number, number]>>;
  /** The fastest lap that `fit` was given a stopwatch time for, and the config that drove it. */
  timed?: { track: string; seconds: number; config: object };
  /** How its own program is started, and the line that the program looks for. */
  routine?: Routine;
  lineColor?: TrackSpec['lineColor'];
}

/** What is wrong with the robot or the room today. */
export interface Faults {
  /** The share of the contrast that stray light washes out, 0 to 1. */
  ambientLight: number;
  /** Shares of a healthy motor's current. */
  leftMotorStrength: number;
  rightMotorStrength: number;
  /** Each sees no light, whatever is under it. */
  deadSensors: string[];
}

export const NO_FAULTS: Readonly<Faults> = {
  ambientLight: 0,
  leftMotorStrength: 1,
  rightMotorStrength: 1,
  deadSensors: [],
};

export const GRAVITY_M_PER_S2 = 9.80665;

/** In metres from the middle of the axle. */
export interface Mount {
  ahead: number;
  left: number;
}

/** The line sensors, and then the two marker sensors. */
export function sensorMounts(robot: Robot): Mount[] {
  const { line, markers } = robot.parts;
  const count = line?.length ?? LINE_SENSOR_COUNT;
  const mount = (sensor: WiredSensor | undefined, aheadMm: number, leftMm: number) => ({
    ahead: (sensor?.aheadMm ?? aheadMm) / MM_PER_M,
    left: (sensor?.leftMm ?? leftMm) / MM_PER_M,
  });
  return [
    ...range(count).map((index) =>
      mount(line?.[index], robot.arrayAheadMm, ((count - 1) / 2 - index) * robot.sensorPitchMm),
    ),
    ...[1, -1].map((side, index) => mount(markers?.[index], robot.markerAheadMm, side * robot.markerSideMm)),
  ];
}

/** How far to the side the outermost line sensor is, in metres. */
export function arrayHalfWidth(robot: Robot): number {
  return Math.max(
    ...sensorMounts(robot)
      .slice(0, -2)
      .map(({ left }) => Math.abs(left)),
  );
}

/** The most that the tyres can accelerate the robot, in m/s². */
export function gripAcceleration({ tyreGrip, downforceNewtons, massKg }: Robot): number {
  return tyreGrip * (GRAVITY_M_PER_S2 + downforceNewtons / massKg);
}

export function rangesOf({ ranges }: Robot): [keyof Figures, [number, number]][] {
  return Object.entries(ranges) as [keyof Figures, [number, number]][];
}

/** The same robot with these figures known exactly. One that is undefined stays as it was. */
export function withFigures(robot: Robot, figures: Partial<Figures>): Robot {
  const given = Object.entries(figures).filter(([, value]) => value !== undefined);
  const ranges = rangesOf(robot).filter(([figure]) => figures[figure] === undefined);
  return { ...robot, ...Object.fromEntries(given), ranges: Object.fromEntries(ranges) };
}

export function withLeastGrip(robot: Robot): Robot {
  return { ...robot, tyreGrip: robot.ranges.tyreGrip?.[0] ?? robot.tyreGrip };
}
