/** The lap that physics allows on the middle of the line, whatever the firmware. */
import { PWM_MAX } from '../../src/constants.js';
import { MM_PER_M, range, sum, wrapSigned } from '../numbers.js';
import { motorFigures, steadySpeed } from '../robot/motor-figures.js';
import { gripAcceleration, type Robot } from '../robot/robot.js';
import { FULL_TURN } from '../track/geometry.js';
import type { Track } from '../track/track.js';
import { LEAST_CORNER_RAD } from '../track/track.js';

const STEP_M = 0.002;
/** A corner is taken as a bend this tight: the robot pivots there, which this model cannot time. */
const CORNER_RADIUS_M = 0.02;

/** The greatest speed at each step of the first lap, from a standing start, braking in time for every bend. */
function limitSpeeds(track: Track, robot: Robot): number[] {
  const grip = gripAcceleration(robot);
  const { ohms, newtonsPerAmp, backEmfVoltsPerSpeed, frictionNewtons, rimMassKg } = motorFigures(robot);
  const topSpeed = steadySpeed(robot, PWM_MAX);
  const halfTrackM = robot.trackWidthMm / MM_PER_M / 2;
  const curvatures = range(Math.ceil((track.lapEnd - track.standAt) / STEP_M) + 1).map((step) => {
    const at = track.standAt + step * STEP_M;
    const turn = wrapSigned(track.poseAt(at + STEP_M).heading - track.poseAt(at).heading, FULL_TURN);
    // A traced route has slight kinks, for which no robot slows.
    return Math.min(
      1 / CORNER_RADIUS_M,
      Math.abs(Math.abs(turn) > LEAST_CORNER_RAD ? turn / STEP_M : track.curvatureAt(at)),
    );
  });
  const speeds = curvatures.map((curvature) =>
    Math.min(Math.sqrt(grip / curvature), topSpeed / (1 + curvature * halfTrackM)),
  );
  /** `direction` is 1 to speed up, and -1 to brake. Cornering takes its share of the grip first. */
  const mostAcceleration = (speed: number, curvature: number, direction: number) => {
    const volts = robot.batteryVolts - robot.driverDropVolts - direction * backEmfVoltsPerSpeed * speed;
    const newtons = (newtonsPerAmp * volts) / (ohms + 2 * robot.batteryOhms) - direction * frictionNewtons;
    const spareGrip = Math.sqrt(Math.max(0, grip ** 2 - (speed ** 2 * curvature) ** 2));
    return Math.max(0, Math.min(spareGrip, (2 * newtons) / (robot.massKg + 2 * rimMassKg)));
  };
  const reach = (from: number, to: number, direction: number) => {
    const gain = 2 * STEP_M * mostAcceleration(speeds[from], curvatures[from], direction);
    speeds[to] = Math.min(speeds[to], Math.sqrt(speeds[from] ** 2 + gain));
  };
  speeds[0] = 0;
  for (let step = 1; step < speeds.length; step++) reach(step - 1, step, 1);
  for (let step = speeds.length - 1; step > 0; step--) reach(step, step - 1, -1);
  return speeds;
}

export function limitSeconds(track: Track, robot: Robot): number {
  const speeds = limitSpeeds(track, robot);
  const first = Math.max(1, Math.round(((track.isOpen ? track.standAt / 2 : 0) - track.standAt) / STEP_M));
  return sum(speeds.slice(first).map((speed, step) => (2 * STEP_M) / (speed + speeds[first + step - 1])));
}
