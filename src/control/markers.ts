import { elapsedMs } from '../arithmetic.js';
import type { Constants } from '../constants.js';
import type { Calibration } from '../drivers/sensors.js';
import type { Quirks } from '../quirks.js';

/** `left × 2 + right`, as the original prints it. */
export enum MarkerState {
  None,
  Right,
  Left,
  Both,
}

export enum MarkerEvent {
  None,
  Finish,
  ModeToggle,
  Crossing,
}

export const ORIGINAL_READ_INTERVAL_MS = 2;

/** Half way between paint and floor, on the line sensor that tells them apart best: another may be dead. */
export function calibratedThreshold({ minimum, maximum }: Calibration): number {
  let best = 0;
  for (let sensor = 1; sensor < minimum.length; sensor++) {
    if (maximum[sensor] - minimum[sensor] > maximum[best] - minimum[best]) best = sensor;
  }
  return (minimum[best] + maximum[best]) >> 1;
}

/** Turns the two marker sensors into finish marks, mode marks and crossings. */
export class MarkerDecoder {
  state = MarkerState.None;
  /** What the latest change of state completed. */
  event = MarkerEvent.None;
  threshold: number;
  private previous = MarkerState.None;
  private beforePrevious = MarkerState.None;
  private lastReadMs = 0;
  private readonly intervalMs: number;
  private readonly isThresholdAutomatic: boolean;
  private readonly finishSide: MarkerState;

  constructor(constants: Constants, quirks: Quirks) {
    this.intervalMs = quirks.ignoresMarkerInterval ? ORIGINAL_READ_INTERVAL_MS : constants.MARKER_READ_INTERVAL;
    this.threshold = constants.MARKER_DETECTION_THRESHOLD;
    this.isThresholdAutomatic = constants.AUTO_MARKER_THRESHOLD === 1;
    this.finishSide = quirks.finishOnLeft ? MarkerState.Left : MarkerState.Right;
  }

  start(calibration: Calibration): void {
    if (this.isThresholdAutomatic) this.threshold = calibratedThreshold(calibration);
  }

  isDue(nowMs: number): boolean {
    return elapsedMs(nowMs, this.lastReadMs) >= this.intervalMs;
  }

  /** Returns whether the state changed. */
  update(nowMs: number, leftReading: number, rightReading: number): boolean {
    this.lastReadMs = nowMs;
    const state = (leftReading <= this.threshold ? 2 : 0) + (rightReading <= this.threshold ? 1 : 0);
    if (state === this.state) return false;
    this.event = state === MarkerState.None ? this.classifyHistory() : MarkerEvent.None;
    this.beforePrevious = this.previous;
    this.previous = this.state;
    this.state = state;
    return true;
  }

  private classifyHistory(): MarkerEvent {
    const { state, previous, beforePrevious } = this;
    if (previous === MarkerState.None && state !== MarkerState.Both) {
      return state === this.finishSide ? MarkerEvent.Finish : MarkerEvent.ModeToggle;
    }
    const sawBoth = state === MarkerState.Both || previous === MarkerState.Both || beforePrevious === MarkerState.Both;
    return sawBoth ? MarkerEvent.Crossing : MarkerEvent.None;
  }
}
