import { elapsedMs } from '../arithmetic.js';
import { LINE_SENSOR_COUNT, type Constants } from '../constants.js';
import type { Hal } from '../hal.js';
import type { PositionEstimator } from './position.js';

/** The values are those of the log's error event. */
export enum Halt {
  None,
  LineLost = 2,
  Button,
}

/** Off the mat the floor may look like paint to every sensor, so a line is in sight only if their levels differ by this much. */
const LEAST_LEVEL_SPREAD = 25;

/** Stops a robot that has left the track, or whose button is pressed. */
export class SafetyStop {
  halt = Halt.None;
  private lineSeenMs = 0;
  private buttonUpMs = 0;
  private readonly lostLineMs: number;
  private readonly stopsOnButton: boolean;
  private readonly buttonPin: number;
  private readonly debounceMs: number;

  constructor(
    private readonly hal: Hal,
    constants: Constants,
  ) {
    this.lostLineMs = constants.LOST_LINE_STOP_MS;
    this.stopsOnButton = constants.STOP_ON_BUTTON === 1;
    this.buttonPin = constants.PIN_START_BUTTON;
    this.debounceMs = constants.DEBOUNCE_DELAY;
  }

  start(nowMs: number): void {
    this.lineSeenMs = this.buttonUpMs = nowMs;
  }

  isDue(nowMs: number, estimator: PositionEstimator): boolean {
    if (this.lostLineMs === 0 || seesLine(estimator)) this.lineSeenMs = nowMs;
    else if (elapsedMs(nowMs, this.lineSeenMs) >= this.lostLineMs) this.halt = Halt.LineLost;
    if (!this.stopsOnButton || !this.hal.digitalRead(this.buttonPin)) this.buttonUpMs = nowMs;
    else if (elapsedMs(nowMs, this.buttonUpMs) >= this.debounceMs) this.halt = Halt.Button;
    return this.halt !== Halt.None;
  }
}

function seesLine({ isLineLost, levels }: PositionEstimator): boolean {
  let least = levels[0];
  let most = least;
  for (let sensor = 1; sensor < LINE_SENSOR_COUNT; sensor++) {
    if (levels[sensor] < least) least = levels[sensor];
    if (levels[sensor] > most) most = levels[sensor];
  }
  return !isLineLost && most - least >= LEAST_LEVEL_SPREAD;
}
