import type { GroundTruth } from './ground-truth.js';

/** One look at the robot. Metres and seconds. */
export interface Moment {
  seconds: number;
  progress: number;
  /** Positive when the robot is left of the line. */
  offset: number;
  speed: number;
  sideways: number;
  /** The right motor's duty (-1 to 1) less the left's, so positive steers left. */
  steering: number;
  saturated: boolean;
}

const MOMENTS = 1024;
const FIELDS = 7;
const SATURATED_DUTY = 0.99;

/** The last few seconds, kept in a ring so that a failure can be explained without recording the run. */
export class History {
  private readonly ring = new Float64Array(MOMENTS * FIELDS);
  private count = 0;

  add(truth: GroundTruth): void {
    const { ring } = this;
    const { chassis, leftMotor, rightMotor } = truth.world;
    const at = (this.count++ & (MOMENTS - 1)) * FIELDS;
    ring[at] = truth.seconds;
    ring[at + 1] = truth.follower.progress;
    ring[at + 2] = truth.follower.offset;
    ring[at + 3] = chassis.forwardSpeed;
    ring[at + 4] = chassis.sidewaysSpeed;
    ring[at + 5] = rightMotor.duty - leftMotor.duty;
    ring[at + 6] = Math.abs(leftMotor.duty) > SATURATED_DUTY || Math.abs(rightMotor.duty) > SATURATED_DUTY ? 1 : 0;
  }

  /** Oldest first. */
  moments(): Moment[] {
    const kept = Math.min(this.count, MOMENTS);
    return Array.from({ length: kept }, (_, index) => {
      const at = ((this.count - kept + index) & (MOMENTS - 1)) * FIELDS;
      const [seconds, progress, offset, speed, sideways, steering, saturated] = this.ring.subarray(at, at + FIELDS);
      return { seconds, progress, offset, speed, sideways, steering, saturated: saturated === 1 };
    });
  }
}
