/** What a learning robot believed at each place, beside what was so. */
import { CELL_MM, MapAddress, MOST_CELLS, TURNS_PER_RADIAN } from '../../src/learning/course-map.js';
import { Lap, type Learner } from '../../src/learning/learner.js';
import { STEP_MM } from '../../src/learning/locator.js';
import { inMm, MM_PER_M, present, range, round, sum } from '../numbers.js';
import { advance, ORIGIN, type Point, type Pose } from '../track/geometry.js';
import type { GroundTruth } from './ground-truth.js';
import type { Failure, LearningSummary } from './result.js';

/** Taken each time that the robot moves on by a step of its map. */
interface Belief {
  /** Where it truly was, along the route over all laps. */
  progressM: number;
  /** Its place on the map. */
  believedM: number;
  isSure: boolean;
}

/** A robot is too fast for a bend from this far before the place where it leaves the line. */
const LEAD_UP_M = 0.25;
/** A belief is to blame if it had a bend this many times too wide, and the bend is tight enough to matter. */
const [TOO_WIDE, GENTLE_PER_M] = [2, 1];

export class BeliefWatch {
  private readonly beliefs: Belief[] = [];
  private lastSteps = -1;
  private hasLearned = false;
  private lastProgressM = 0;
  private racedM = 0;
  private unsureM = 0;

  constructor(
    private readonly truth: GroundTruth,
    private readonly learner: Learner,
    private readonly eeprom: Uint8Array,
  ) {}

  observe(): void {
    const { learner } = this;
    const { steps } = learner.locator;
    this.hasLearned ||= learner.lap === Lap.Learning;
    const { progress } = this.truth.follower;
    const movedM = progress - this.lastProgressM;
    this.lastProgressM = progress;
    if (learner.lap !== Lap.Racing) return;
    this.racedM += movedM;
    if (!learner.isSure) this.unsureM += movedM;
    if (steps === this.lastSteps) return;
    this.lastSteps = steps;
    this.beliefs.push({
      progressM: progress,
      believedM: (steps * STEP_MM) / MM_PER_M,
      isSure: learner.isSure,
    });
  }

  /** Writes the planned speed, the map's curvature, and whether the robot is unsure. On a lap that does not race there is no map. */
  describeNow(row: Float64Array, at: number): void {
    const { lap, limit, isSure, locator } = this.learner;
    row[at] = Math.sqrt(limit) / MM_PER_M;
    row[at + 1] = lap === Lap.Racing ? this.curvatureOf(locator.steps >> 1) : NaN;
    row[at + 2] = Number(lap === Lap.Racing && !isSure);
  }

  /**
   * The map's shape. The robot never needs its heading, and a few percent in that would bend the drawing out of all
   * likeness, so the error of a whole lap is spread along it.
   */
  mapOnFloor(): Point[] {
    const { track } = this.truth;
    const curvatures = range(this.learner.map.cells).map((cell) => this.curvatureOf(cell));
    const cellM = CELL_MM / MM_PER_M;
    const end = track.poseAt(track.lapEnd - 1e-6);
    const isOfThisLap = this.hasLearned && this.learner.hasMap;
    const excess = isOfThisLap ? end.heading - sum(curvatures) * cellM : 0;
    const turning = sum(curvatures.map(Math.abs)) * cellM;
    let pose: Pose = ORIGIN;
    const poses = [
      pose,
      ...curvatures.map(
        (curvature) => (pose = advance(pose, curvature + (Math.abs(curvature) * excess) / (turning || 1), cellM)),
      ),
    ];
    const miss = isOfThisLap ? { x: end.x - pose.x, y: end.y - pose.y } : ORIGIN;
    return poses.map(({ x, y }, cell) => ({
      x: x + (miss.x * cell) / poses.length,
      y: y + (miss.y * cell) / poses.length,
    }));
  }

  summary(): LearningSummary {
    const { map, hasMap, isTooLong, isMapStored } = this.learner;
    return {
      firstLap: this.hasLearned || !hasMap ? 'learned' : 'raced',
      mapM: hasMap ? round((map.cells * CELL_MM) / MM_PER_M, 2) : null,
      stored: hasMap && isMapStored,
      tooLong: isTooLong,
      unsureM: round(this.unsureM, 2),
    };
  }

  warnings(): string[] {
    const { unsureM, tooLong } = this.summary();
    const isMostlyUnsure = 2 * this.unsureM > this.racedM;
    return present([
      this.truth.track.isOpen && 'An open line has no finish mark to learn from, so the robot keeps to the safe pace.',
      tooLong &&
        `The course is too long for the map, which holds ${Math.floor((MOST_CELLS * CELL_MM) / MM_PER_M)} m by the robot's own reckoning, so it kept to the safe pace.`,
      isMostlyUnsure &&
        `The bends did not come where the map says, so the robot kept to the safe pace for ${unsureM} m. If this is another course, hold the button at power-on to forget the map.`,
    ]);
  }

  /** The same failure, which says so if the robot raced into a bend that it did not expect. */
  explained(failure: Failure): Failure {
    const { track } = this.truth;
    const at = this.truth.progressAt(failure);
    const leadUp = this.beliefs.filter(({ progressM }) => progressM <= at && progressM > at - LEAD_UP_M);
    const sharpest = (curvatures: number[]) => Math.max(0, ...curvatures.map(Math.abs));
    const real = sharpest(leadUp.map(({ progressM }) => track.curvatureAt(progressM)));
    // What counts is its belief on the way into the bend. Once it slides or spins, any belief goes wrong.
    const entry = leadUp.findIndex(({ progressM }) => Math.abs(track.curvatureAt(progressM)) === real);
    const last = leadUp.slice(0, entry + 1).findLast(({ isSure }) => isSure);
    if (!last || real < GENTLE_PER_M) return failure;
    // The map is of how the body turned, which lags the line by a cell or two.
    const expected = sharpest(
      range(5).map((ahead) => this.curvatureOf(Math.floor((last.believedM * MM_PER_M) / CELL_MM) - 2 + ahead)),
    );
    if (real < TOO_WIDE * expected) return failure;
    const believed = expected < GENTLE_PER_M ? 'a straight' : `a ${inMm(1 / expected)} bend`;
    const belief = `Wrong belief: by its map the robot was ${last.believedM.toFixed(2)} m into the lap, on ${believed}, and it raced into a ${inMm(1 / real)} bend.`;
    return { ...failure, reason: `${belief} ${failure.reason}` };
  }

  /** From the EEPROM itself, since a read by the firmware's own means could take the chip's time. */
  private curvatureOf(cell: number): number {
    const byte = cell >= 0 && cell < this.learner.map.cells ? this.eeprom[MapAddress.FirstCell + cell] : 0;
    return (-((byte << 24) >> 25) * MM_PER_M) / (TURNS_PER_RADIAN * CELL_MM);
  }
}
