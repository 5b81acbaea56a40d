import { MICROS_PER_SECOND, MM_PER_M, round } from '../numbers.js';
import type { World } from '../physics/world.js';
import type { Robot } from '../robot/robot.js';
import { Follower } from '../track/follower.js';
import { offsetPoint, type Point } from '../track/geometry.js';
import type { Track } from '../track/track.js';
import type { Place } from './result.js';

/** Where the robot really is on the track, taken at the middle of its sensor array. */
export class GroundTruth {
  /** Starts as fractions, so that V8 never has to change how it stores the fields. */
  readonly array: Point = { x: 0.5, y: 0.5 };
  readonly follower: Follower;
  /** When driving began; -1 before that. */
  startMicros = -1;
  /** From then to the last update. */
  seconds = 0;
  private readonly arrayAhead: number;

  constructor(
    readonly world: World,
    readonly track: Track,
    readonly robot: Robot,
  ) {
    this.arrayAhead = robot.arrayAheadMm / MM_PER_M;
    this.follower = new Follower(track, track.standAt);
  }

  get heading(): number {
    return Math.atan2(this.world.chassis.sin, this.world.chassis.cos);
  }

  update(): void {
    const { chassis } = this.world;
    this.seconds = Math.max(0, this.world.poseMicros - this.startMicros) * (1 / MICROS_PER_SECOND);
    this.array.x = chassis.x + this.arrayAhead * chassis.cos;
    this.array.y = chassis.y + this.arrayAhead * chassis.sin;
    this.follower.follow(this.array);
  }

  sensorPoint(sensor: number): Point {
    const { x, y } = this.world.chassis;
    const { ahead, left } = this.world.optics.sensors[sensor];
    return offsetPoint({ x, y, heading: this.heading }, ahead, left);
  }

  /** Along the route, over all laps. */
  progressAt({ lap, distanceM }: Place): number {
    return (this.track.isOpen ? 0 : (lap - 1) * this.track.length) + distanceM;
  }

  placeAt(progress = this.follower.progress, seconds = this.seconds): Place {
    const { x, y } = this.track.poseAt(progress);
    return {
      seconds: round(seconds, 3),
      lap: Math.max(0, Math.floor(progress / this.track.length + 1e-9) + 1),
      distanceM: round(this.track.withinLap(progress + 1e-9), 3),
      xM: round(x, 3),
      yM: round(y, 3),
    };
  }
}
