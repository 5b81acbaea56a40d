/** A robot's physical figures. docs/robots.md describes each. */

import { MM_PER_M } from '../numbers.js';
import { LARGEST_SPOT_M } from '../track/spots.js';

type Limits = [least: number, most: number, unit?: string];
/** To each side. */
export const WIDEST_ARRAY_M = 0.25;

/** Units are as mathjs spells them. */
const LIMITS = {
  massKg: [0.01, 10, 'kg'],
  gyrationRadiusMm: [10, 500, 'mm'],
  trackWidthMm: [30, 500, 'mm'],
  wheelDiameterMm: [5, 200, 'mm'],
  wheelInertiaKgM2: [0, 0.01, 'kg m^2'],
  tyreGrip: [0.05, 5],
  tyreSlipStiffness: [1, 1000],
  centreOfMassAheadMm: [-150, 150, 'mm'],
  centreOfMassHeightMm: [0, 150, 'mm'],
  skidAheadMm: [-250, 250, 'mm'],
  skidFriction: [0, 2],
  downforceNewtons: [0, 100, 'N'],
  backlashDeg: [0, 20, 'deg'],
  gearRatio: [1, 1000],
  motorRatedVolts: [1, 30, 'V'],
  motorFreeSpeedRpm: [10, 20000, 'rpm'],
  motorFreeCurrentAmps: [0, 5, 'A'],
  motorStallTorqueNm: [0.0005, 5, 'N m'],
  motorStallCurrentAmps: [0.05, 50, 'A'],
  motorInductanceHenries: [0, 0.1, 'H'],
  rotorInertiaKgM2: [1e-10, 1e-4, 'kg m^2'],
  driverOhms: [0, 10, 'ohm'],
  driverDropVolts: [0, 5, 'V'],
  logicVolts: [1.8, 5.5, 'V'],
  batteryVolts: [1, 30, 'V'],
  batteryOhms: [0, 20, 'ohm'],
  sensorPitchMm: [1, 2 * WIDEST_ARRAY_M * MM_PER_M, 'mm'],
  arrayAheadMm: [10, 250, 'mm'],
  markerAheadMm: [-100, 200, 'mm'],
  markerSideMm: [20, 150, 'mm'],
  sensorSpotMm: [1, LARGEST_SPOT_M * MM_PER_M, 'mm'],
  /** As a sensor on which white reads low gives them. */
  whiteReading: [0, 1023],
  blackReading: [0, 1023],
  noiseCounts: [0, 500],
  sensorSpread: [0, 0.5],
  rcWhiteMicros: [5, 20000, 'us'],
  rcBlackMicros: [5, 20000, 'us'],
} satisfies Record<string, Limits>;

export type RobotFigure = keyof typeof LIMITS;
export type Figures = Record<RobotFigure, number>;
export const ROBOT_FIGURES: Readonly<Record<RobotFigure, Limits>> = LIMITS;
