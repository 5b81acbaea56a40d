import { PWM_MAX } from '../../src/constants.js';
import { MM_PER_M } from '../numbers.js';
import type { Robot } from './robot.js';

/** A gearmotor and its wheel, seen from the wheel's rim. */
export interface MotorFigures {
  /** Winding and driver together. */
  ohms: number;
  henries: number;
  newtonsPerAmp: number;
  backEmfVoltsPerSpeed: number;
  frictionNewtons: number;
  /** The mass that is as hard to accelerate as the rotor and wheel are to spin. */
  rimMassKg: number;
}

/** Chosen so that at the rated voltage the model gives back the datasheet's free and stalled points exactly. */
export function motorFigures(robot: Robot): MotorFigures {
  const radiusM = robot.wheelDiameterMm / 2 / MM_PER_M;
  const windingOhms = robot.motorRatedVolts / robot.motorStallCurrentAmps;
  const freeSpeedMPerS = ((robot.motorFreeSpeedRpm * 2 * Math.PI) / 60) * radiusM;
  const newtonsPerAmp = robot.motorStallTorqueNm / radiusM / (robot.motorStallCurrentAmps - robot.motorFreeCurrentAmps);
  return {
    ohms: windingOhms + robot.driverOhms,
    henries: robot.motorInductanceHenries,
    newtonsPerAmp,
    backEmfVoltsPerSpeed: (robot.motorRatedVolts - robot.motorFreeCurrentAmps * windingOhms) / freeSpeedMPerS,
    frictionNewtons: newtonsPerAmp * robot.motorFreeCurrentAmps,
    rimMassKg: (robot.rotorInertiaKgM2 * robot.gearRatio ** 2 + robot.wheelInertiaKgM2) / radiusM ** 2,
  };
}

/** The speed at which the robot settles on a straight, in m/s, with both motors at this duty. */
export function steadySpeed(robot: Robot, duty: number): number {
  const { ohms, backEmfVoltsPerSpeed } = motorFigures(robot);
  const share = duty / PWM_MAX;
  const amps = robot.motorFreeCurrentAmps;
  const volts = share * (robot.batteryVolts - robot.driverDropVolts - robot.batteryOhms * 2 * share * amps);
  return Math.max(0, (volts - amps * ohms) / backEmfVoltsPerSpeed / (robot.driver === 'l298n' ? share || 1 : 1));
}
