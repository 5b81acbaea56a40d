import { clamp } from '../arithmetic.js';
import type { Constants } from '../constants.js';
import { Work, type Hal } from '../hal.js';
import { CourseMap, TURNS_PER_RADIAN } from './course-map.js';
import { Locator, STEP_MM } from './locator.js';
import { Odometer } from './odometer.js';
import { Planner } from './planner.js';

export enum Lap {
  /** Before the start mark, or after the goal. */
  None,
  Learning,
  Racing,
  TooLong,
}

/** The speed closes on its limit over 32 mm: the acceleration is the difference of their squares, over twice that. */
const CLOSING_LOG2 = 6;
/** No loop is longer, even with a stall for flash, and over a longer step the odometer would overshoot. */
const LONGEST_STEP_MS = 8;
/** Until a stored map is proved, the speed's square is at most this many times the safe pace's. */
const TRIAL_FACTOR = 3;
/** Each loop is taken to be as long as the mean of about the last 32. */
const SMOOTHING_LOG2 = 5;

/** Maps the course on its first lap, at a safe pace, and on later ones goes as fast as the map allows. */
export class Learner {
  lap = Lap.None;
  /** The map is whole: from an earlier lap, or an earlier run. */
  hasMap = false;
  isMapStored = false;
  isTooLong = false;
  /** The square of the speed that the plan allows here. */
  limit = 0;
  readonly map: CourseMap;
  readonly locator: Locator;
  readonly odometer: Odometer;
  private readonly planner: Planner;
  private goesRound = false;
  /** In sixteenths of a millisecond. */
  private unspentTime = 0;
  // Since the last step: micrometres along the line, micrometres that the left wheel has gained, and any mark.
  private travel = 0;
  private spin = 0;
  private hasMark = false;
  private lastTurn = 0;
  private isMidCell = false;
  private readonly spinPerTurn: number;
  private readonly safeLimit: number;
  private readonly mostAcceleration: number;
  private readonly mostBraking: number;

  constructor(
    private readonly hal: Hal,
    constants: Constants,
  ) {
    this.map = new CourseMap(hal);
    this.locator = new Locator(this.map);
    this.odometer = new Odometer(constants);
    this.planner = new Planner(this.map, constants);
    this.spinPerTurn = ((500 * constants.ROBOT_TRACK_WIDTH_MM) / TURNS_PER_RADIAN) | 0;
    this.limit = this.safeLimit = constants.SAFE_SPEED_MM_S ** 2;
    this.mostAcceleration = constants.RACE_ACCELERATION_MM_S2;
    // A little more than the plan counts on, to catch up with it.
    this.mostBraking = constants.RACE_BRAKING_MM_S2 + (constants.RACE_BRAKING_MM_S2 >> 2);
  }

  get isSure(): boolean {
    return this.lap === Lap.Racing && this.locator.proofNeeded === 0;
  }

  loadMap(): void {
    this.hasMap = this.isMapStored = this.map.load();
    // A damaged map must not come back to life while its cells are being replaced.
    if (this.hasMap) this.locator.distrust();
    else this.map.forget();
  }

  /** A finish mark ends any lap under way. It begins another unless it is the goal, or the last. */
  noteFinishMark(beginsLap: boolean, goesRound: boolean): void {
    if (this.lap === Lap.Learning) this.hasMap = this.map.cells > 0;
    this.lap = !beginsLap ? Lap.None : this.hasMap ? Lap.Racing : this.isTooLong ? Lap.TooLong : Lap.Learning;
    this.goesRound = goesRound;
    this.travel = this.spin = this.lastTurn = 0;
    this.hasMark = this.isMidCell = false;
    this.locator.restart();
    if (!this.isSure) this.limit = this.safeLimit;
  }

  noteLandmark(): void {
    this.hasMark = true;
  }

  /** Only a run that reached its finish leaves its map for the next. */
  storeMap(): void {
    if (this.hasMap && !this.isMapStored) this.map.store();
    this.isMapStored = true;
  }

  /** Takes what the motors had for the last `loopMs`, and returns the duty that both should have next. */
  update(leftDuty: number, rightDuty: number, loopMs: number, isRunningWide: boolean): number {
    // The clock counts whole milliseconds, and its jitter times the steering's chatter would bend the map's straights.
    this.unspentTime += 16 * Math.min(loopMs, LONGEST_STEP_MS);
    const step = this.unspentTime >> SMOOTHING_LOG2;
    this.unspentTime -= step;
    const { odometer } = this;
    const { scale } = this.locator;
    odometer.update(leftDuty, rightDuty, step);
    const speed = (odometer.arraySpeed * scale) >> 10;
    this.travel += (speed * step) >> 4;
    this.spin += (((odometer.spinSpeed * scale) >> 10) * step) >> 4;
    this.hal.spend(Work.Reckoning);
    if (this.travel >= 1000 * STEP_MM) this.step();
    // A scale that was worked out while lost must not raise the safe pace.
    const felt = this.isSure ? speed : Math.max(speed, odometer.arraySpeed);
    const limit = isRunningWide ? Math.min(this.limit, this.safeLimit) : this.limit;
    return odometer.dutyFor(clamp((limit - felt * felt) >> CLOSING_LOG2, -this.mostBraking, this.mostAcceleration));
  }

  private step(): void {
    const { locator } = this;
    const stepTurn = (this.spin / this.spinPerTurn) | 0;
    const turn = this.lastTurn + stepTurn;
    this.travel -= 1000 * STEP_MM;
    this.spin -= stepTurn * this.spinPerTurn;
    this.lastTurn = stepTurn;
    this.isMidCell = !this.isMidCell;
    if (this.lap === Lap.Learning && this.isMidCell) return;
    if (this.lap === Lap.Learning && !this.map.append(turn, this.hasMark)) {
      this.isTooLong = true;
      this.lap = Lap.TooLong;
    }
    if (this.lap === Lap.Racing) {
      locator.step(turn, this.hasMark);
      const planned = this.planner.limitAt(locator.steps, locator.doubtMm, this.goesRound);
      this.limit = this.isSure ? planned : Math.min(planned, (locator.isOnTrial ? TRIAL_FACTOR : 1) * this.safeLimit);
      this.hal.spend(Work.Locating);
    }
    this.hasMark = false;
  }
}
