import { PWM_MAX } from '../../src/constants.js';
import { MICROS_PER_SECOND } from '../numbers.js';
import type { MotorFigures } from '../robot/motor-figures.js';
import type { HBridge } from './h-bridge.js';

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
  private readonly emfPerSpeedIntegral: number;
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
    this.emfPerSpeedIntegral = figures.backEmfVoltsPerSpeed * this.dutyPerIntegral;
    this.siemens = strength / figures.ohms;
    this.speedPerAmp = (figures.newtonsPerAmp * tickSeconds) / this.steppedMassKg;
    this.frictionSpeed = (figures.frictionNewtons * tickSeconds) / this.steppedMassKg;
  }

  /** One tick of the motor's own forces. The tyre's are applied afterwards, by the chassis. */
  spin(battery: { readonly motorVolts: number }): void {
    const { bridge, frictionSpeed } = this;
    const duty = bridge.driveIntegral * this.dutyPerIntegral;
    const amps =
      (duty * battery.motorVolts - bridge.closedIntegral * this.emfPerSpeedIntegral * this.rimSpeed) * this.siemens;
    this.duty = duty;
    this.supplyAmps = duty * amps;
    const speed = this.rimSpeed + amps * this.speedPerAmp;
    this.rimSpeed = speed > frictionSpeed ? speed - frictionSpeed : speed < -frictionSpeed ? speed + frictionSpeed : 0;
  }
}
