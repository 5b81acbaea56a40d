import { LINE_SENSOR_COUNT } from '../../src/constants.js';
import { MM_PER_M } from '../numbers.js';

/** A robot's physical figures. docs/robots.md describes each. */
export interface Robot {
  name: string;
  massKg: number;
  gyrationRadiusMm: number;
  trackWidthMm: number;
  wheelDiameterMm: number;
  wheelInertiaKgM2: number;
  tyreGrip: number;
  tyreSlipStiffness: number;
  gearRatio: number;
  motorRatedVolts: number;
  motorFreeSpeedRpm: number;
  motorFreeCurrentAmps: number;
  motorStallTorqueNm: number;
  motorStallCurrentAmps: number;
  rotorInertiaKgM2: number;
  driverOhms: number;
  batteryVolts: number;
  batteryOhms: number;
  sensorPitchMm: number;
  arrayAheadMm: number;
  markerAheadMm: number;
  markerSideMm: number;
  sensorSpotMm: number;
  whiteReading: number;
  blackReading: number;
  noiseCounts: number;
  sensorSpread: number;
}

export const SENSOR_NAMES = ['s1', 's2', 's3', 's4', 's5', 's6', 'marker_left', 'marker_right'] as const;
export type SensorName = (typeof SENSOR_NAMES)[number];
export const LEFT_MARKER = 6;
export const RIGHT_MARKER = 7;

/** What is wrong with the robot or the room today. */
export interface Faults {
  /** The share of the contrast that stray light washes out, 0 to 1. */
  ambientLight: number;
  /** Shares of a healthy motor's current. */
  leftMotorStrength: number;
  rightMotorStrength: number;
  /** Each reads 1023 whatever is under it. */
  deadSensors: SensorName[];
}

export const NO_FAULTS: Readonly<Faults> = {
  ambientLight: 0,
  leftMotorStrength: 1,
  rightMotorStrength: 1,
  deadSensors: [],
};

export const GRAVITY_M_PER_S2 = 9.80665;

/** Where a sensor sits, in metres from the middle of the axle. */
export function sensorMount(robot: Robot, sensor: number): { ahead: number; left: number } {
  if (sensor < LINE_SENSOR_COUNT) {
    const left = ((LINE_SENSOR_COUNT - 1) / 2 - sensor) * robot.sensorPitchMm;
    return { ahead: robot.arrayAheadMm / MM_PER_M, left: left / MM_PER_M };
  }
  const left = sensor === LEFT_MARKER ? robot.markerSideMm : -robot.markerSideMm;
  return { ahead: robot.markerAheadMm / MM_PER_M, left: left / MM_PER_M };
}
