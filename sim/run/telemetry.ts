import { PWM_MAX } from '../../src/constants.js';
import type { Board } from '../board/board.js';
import { MM_PER_M } from '../numbers.js';
import { GroundTruth } from './ground-truth.js';

/** The robot at the end of one control loop. */
export interface Frame {
  /** From the start of driving. */
  seconds: number;
  /** Along the line from the start mark, over all laps; negative in the run-up. */
  distanceM: number;
  /** The middle of the axle. */
  xM: number;
  yM: number;
  headingRad: number;
  speedMPerS: number;
  /** The array's middle from the line's, positive when the robot is to the left. */
  errorMm: number;
  batteryVolts: number;
  loopMicros: number;
  /** -255 to 255: the port's command, or what a compiled program's pins averaged over the last PWM period. */
  leftPwm: number;
  rightPwm: number;
  /** The firmware's own view. NaN for a compiled program. */
  position: number;
  proportionalTerm: number;
  derivativeTerm: number;
}

/** Takes frames of a run. It follows the robot for itself: moving the referee's truth would let watching change a run. */
export class FrameCapture {
  private readonly truth: GroundTruth;
  private readonly lastDuties = [0, 0];

  constructor(
    private readonly official: GroundTruth,
    private readonly board: Board,
  ) {
    this.truth = new GroundTruth(official.world, official.track, official.robot);
  }

  capture(): Frame {
    const { truth, board } = this;
    const { chassis, battery, leftMotor, rightMotor } = truth.world;
    const { firmware } = board;
    truth.startMicros = this.official.startMicros;
    truth.update();
    return {
      seconds: truth.seconds,
      distanceM: truth.follower.progress,
      xM: chassis.x,
      yM: chassis.y,
      headingRad: truth.heading,
      speedMPerS: chassis.forwardSpeed,
      errorMm: truth.follower.offset * MM_PER_M,
      batteryVolts: battery.volts,
      loopMicros: board.loopTimes.lastMicros,
      leftPwm: firmware?.leftMotor.power ?? this.overTwoTicks(0, leftMotor.duty),
      rightPwm: firmware?.rightMotor.power ?? this.overTwoTicks(1, rightMotor.duty),
      position: firmware?.estimator.position ?? NaN,
      proportionalTerm: firmware?.pid.proportionalTerm ?? NaN,
      derivativeTerm: firmware?.pid.derivativeTerm ?? NaN,
    };
  }

  /** A compiled program has a frame each tick, and two ticks are one PWM period, which gives back the duty. */
  private overTwoTicks(motor: number, duty: number): number {
    const pwm = (PWM_MAX * (duty + this.lastDuties[motor])) / 2;
    this.lastDuties[motor] = duty;
    return pwm;
  }
}
