import { PWM_MAX } from '../../src/constants.js';
import type { Board } from '../board/board.js';
import { MM_PER_M } from '../numbers.js';
import type { GroundTruth } from './ground-truth.js';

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
  /** -255 to 255: the port's command, or what a compiled program's pins averaged over the last tick. */
  leftPwm: number;
  rightPwm: number;
  /** The firmware's own view. NaN for a compiled program. */
  position: number;
  proportionalTerm: number;
  derivativeTerm: number;
}

/** `truth` must be the telemetry's own: moving the referee's between its looks would let watching change a run. */
export function captureFrame(truth: GroundTruth, board: Board): Frame {
  const { chassis, battery, leftMotor, rightMotor } = truth.world;
  const { firmware } = board;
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
    leftPwm: firmware?.leftMotor.power ?? leftMotor.duty * PWM_MAX,
    rightPwm: firmware?.rightMotor.power ?? rightMotor.duty * PWM_MAX,
    position: firmware?.estimator.position ?? NaN,
    proportionalTerm: firmware?.pid.proportionalTerm ?? NaN,
    derivativeTerm: firmware?.pid.derivativeTerm ?? NaN,
  };
}
