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
  /** The winding's current over the last tick, and the sum of its squares over all ticks. */
  amps = 0;
  squaredAmpsSum = 0;
  /** The rim mass plus half a tick of back-EMF damping: the trapezoidal rule, stable however light the rotor. */
  readonly steppedMassKg: number;
  private readonly dutyPerIntegral: number;
  private readonly emfPerSpeedIntegral: number;
  private readonly siemens: number;
  private readonly speedPerAmp: number;
  private readonly frictionSpeed: number;
  /** With inductance: the current at the end of the last tick, and the shares of a step in it that are still to come. */
  private laggingAmps = 0;
  private readonly lagAtEnd: number;
  private readonly lagOnAverage: number;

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
    const lagTicks = figures.henries / figures.ohms / tickSeconds;
    this.lagAtEnd = Math.exp(-1 / lagTicks);
    this.lagOnAverage = lagTicks * (1 - this.lagAtEnd);
    this.speedPerAmp = (figures.newtonsPerAmp * tickSeconds) / this.steppedMassKg;
    this.frictionSpeed = (figures.frictionNewtons * tickSeconds) / this.steppedMassKg;
  }

  /** What `spin` would draw from the battery at this voltage. */
  supplyAmpsAt(volts: number): number {
    const duty = this.bridge.driveIntegral * this.dutyPerIntegral;
    const amps = (duty * volts - this.bridge.closedIntegral * this.emfPerSpeedIntegral * this.rimSpeed) * this.siemens;
    return duty * (amps + (this.laggingAmps - amps) * this.lagOnAverage);
  }

  /** One tick of the motor's own forces. The tyre's are applied afterwards, by the chassis. */
  spin(battery: { readonly motorVolts: number }): void {
    const { bridge, frictionSpeed } = this;
    const duty = bridge.driveIntegral * this.dutyPerIntegral;
    let amps =
      (duty * battery.motorVolts - bridge.closedIntegral * this.emfPerSpeedIntegral * this.rimSpeed) * this.siemens;
    if (this.lagOnAverage > 0) {
      const behind = this.laggingAmps - amps;
      this.laggingAmps = amps + behind * this.lagAtEnd;
      amps += behind * this.lagOnAverage;
    }
    this.amps = amps;
    // Where the motor coasts between pulses, the whole current flows during them.
    this.squaredAmpsSum +=
      bridge.coasts && bridge.closedIntegral > 1
        ? (amps * amps) / (bridge.closedIntegral * this.dutyPerIntegral)
        : amps * amps;
    this.duty = duty;
    this.supplyAmps = duty * amps;
    const speed = this.rimSpeed + amps * this.speedPerAmp;
    this.rimSpeed = speed > frictionSpeed ? speed - frictionSpeed : speed < -frictionSpeed ? speed + frictionSpeed : 0;
  }
}
