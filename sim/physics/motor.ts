import { PWM_MAX } from '../../src/constants.js';
import { MICROS_PER_SECOND, MM_PER_M } from '../numbers.js';
import type { HBridge } from './h-bridge.js';
import type { Robot } from './robot.js';

/** A gearmotor and its wheel, seen from the wheel's rim. */
export interface MotorFigures {
  /** Winding and driver together. */
  ohms: number;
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
  const volts = share * (robot.batteryVolts - robot.batteryOhms * 2 * share * amps);
  return Math.max(0, (volts - amps * ohms) / backEmfVoltsPerSpeed);
}

export class Motor {
  /** m/s */
  rimSpeed = 0;
  /** The signed share of the last tick for which the battery was across the motor. */
  duty = 0;
  /** What the motor drew from the battery over the last tick. Negative when it brakes into it. */
  supplyAmps = 0;
  /** The rim mass plus half a tick of back-EMF damping: the trapezoidal rule, stable however light the rotor. */
  readonly steppedMassKg: number;
  private readonly dutyPerIntegral: number;
  private readonly emfPerSpeedMicros: number;
  private readonly siemens: number;
  private readonly speedPerAmp: number;
  private readonly frictionSpeed: number;

  constructor(
    private readonly bridge: HBridge,
    figures: MotorFigures,
    strength: number,
    tickMicros: number,
  ) {
    const tickSeconds = tickMicros / MICROS_PER_SECOND;
    const damping = (figures.newtonsPerAmp * figures.backEmfVoltsPerSpeed) / figures.ohms;
    this.steppedMassKg = figures.rimMassKg + (damping * tickSeconds) / 2;
    this.dutyPerIntegral = 1 / (PWM_MAX * tickMicros);
    this.emfPerSpeedMicros = figures.backEmfVoltsPerSpeed / tickMicros;
    this.siemens = strength / figures.ohms;
    this.speedPerAmp = (figures.newtonsPerAmp * tickSeconds) / this.steppedMassKg;
    this.frictionSpeed = (figures.frictionNewtons * tickSeconds) / this.steppedMassKg;
  }

  /** One tick of the motor's own forces. The tyre's are applied afterwards, by the chassis. */
  spin(battery: { readonly volts: number }): void {
    const { bridge, frictionSpeed } = this;
    const duty = bridge.driveIntegral * this.dutyPerIntegral;
    const amps = (duty * battery.volts - bridge.closedMicros * this.emfPerSpeedMicros * this.rimSpeed) * this.siemens;
    this.duty = duty;
    this.supplyAmps = duty * amps;
    const speed = this.rimSpeed + amps * this.speedPerAmp;
    this.rimSpeed = speed > frictionSpeed ? speed - frictionSpeed : speed < -frictionSpeed ? speed + frictionSpeed : 0;
  }
}
