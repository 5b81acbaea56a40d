import { elapsedMs } from '../arithmetic.js';
import type { Constants } from '../constants.js';
import { Halt } from '../control/safety-stop.js';
import type { Calibration } from '../drivers/sensors.js';
import type { Globals } from '../globals.js';
import { Work, type Hal } from '../hal.js';
import { CircularBuffer } from './circular-buffer.js';
import { FlashManager } from './flash-manager.js';
import { LapStatistics } from './lap-statistics.js';
import {
  bufferCapacities,
  ERROR_DROPPED_FLAG,
  ERROR_LINE_LOST,
  EventType,
  RECORD_BYTES,
  RecordKind,
  RecordPacker,
} from './records.js';

/** The part of the control loop's state that is logged. */
export interface LoggedState {
  readonly globals: Globals;
  readonly estimator: { position: number; isLineLost: boolean };
  readonly speedControl: { isTurning: boolean };
  readonly pid: { correction: number };
  readonly leftMotor: { power: number };
  readonly rightMotor: { power: number };
  readonly error: number;
}

/** Speed follows the error from loop to loop; smaller changes would flood the 16-event buffer. */
const NOTABLE_SPEED_CHANGE = 30;
/** Gives the steering some loops to recover from one flash stall before the next. */
const STALL_SPACING_MS = 20;

/** Decides what is recorded, and when the buffers may go to flash. */
export class Logger {
  readonly flash: FlashManager;
  private readonly buffers: CircularBuffer[];
  private readonly packer = new RecordPacker();
  private readonly lap = new LapStatistics();
  private readonly turnThreshold: number;
  private readonly straightThreshold: number;
  private readonly curveIntervalMs: number;
  private readonly straightIntervalMs: number;
  private lastSampleMs = 0;
  private loggedSpeed = 0;
  private lapNumber = 0;
  private isLapOpen = false;
  private isInCurve = false;
  private hasLoggedLineLoss = false;
  private hasFlashWork = false;
  private lastStallMs = 0;
  private isFinished = false;

  constructor(
    private readonly hal: Hal,
    private readonly constants: Constants,
    private readonly plannedLaps: number,
    private readonly state: LoggedState,
  ) {
    this.buffers = bufferCapacities(constants).map(
      (capacity, kind) => new CircularBuffer(capacity, RECORD_BYTES[kind]),
    );
    this.flash = new FlashManager(hal, constants, this.buffers);
    this.turnThreshold = constants.TURN_THRESHOLD;
    this.straightThreshold = constants.STRAIGHT_THRESHOLD;
    this.curveIntervalMs = constants.SAMPLE_RATE_CURVE;
    this.straightIntervalMs = constants.SAMPLE_RATE_STRAIGHT;
  }

  /** Records that will never reach flash: refused by a full buffer, or left waiting when logging ended. */
  get dropped(): number {
    return this.buffers.reduce((sum, buffer) => sum + buffer.refused + (this.flash.isWritable ? 0 : buffer.count), 0);
  }

  /** Stores the header while the robot still stands, so that even an early crash leaves a log that names its run. */
  start(nowMs: number, { minimum, maximum }: Calibration): void {
    const { constants } = this;
    this.lastSampleMs = this.lastStallMs = nowMs;
    this.loggedSpeed = this.state.globals.currentSpeed;
    const header = this.packer.header({
      startTimeMs: nowMs,
      mode: constants.DEBUG_LEVEL,
      plannedLaps: this.plannedLaps,
      speed: this.loggedSpeed,
      kp: constants.K_PROPORTIONAL_DEFAULT,
      kd: constants.K_DERIVATIVE_DEFAULT,
      alpha: constants.FILTER_COEFFICIENT_DEFAULT,
      calibration: Array.from(maximum, (high, sensor) => Math.max(0, high - minimum[sensor])),
    });
    this.store(RecordKind.Header, header);
    this.logEvent(nowMs, EventType.RunStart, constants.DEBUG_LEVEL);
    this.flash.beginLog();
    this.flash.flush(false);
    this.hasFlashWork = false;
  }

  /** Call once a loop, after the motors are set. Returns whether a sample was taken. */
  update(nowMs: number): boolean {
    const { state } = this;
    const offCentre = Math.abs(state.estimator.position);
    const isCurve = offCentre > this.turnThreshold;
    const isStraight = offCentre < this.straightThreshold;
    this.lap.add(Math.abs(state.error), state.globals.currentSpeed);
    if (this.isInCurve ? isStraight : isCurve) this.toggleCurve(nowMs, offCentre);
    if (state.estimator.isLineLost && !this.hasLoggedLineLoss) {
      this.hasLoggedLineLoss = true;
      this.logEvent(nowMs, EventType.Error, ERROR_LINE_LOST);
    }

    const isSampleDue =
      elapsedMs(nowMs, this.lastSampleMs) >= (isCurve ? this.curveIntervalMs : this.straightIntervalMs);
    if (isSampleDue) this.takeSample(nowMs);
    if (this.hasFlashWork && isStraight && elapsedMs(nowMs, this.lastStallMs) >= STALL_SPACING_MS) {
      this.lastStallMs = nowMs;
      this.flash.step(false);
      this.hasFlashWork = this.flash.hasWork();
    }
    return isSampleDue;
  }

  noteFinishMark(nowMs: number, isLast: boolean): void {
    const marksPerLap = this.constants.FINISH_MARKS_PER_LAP;
    const wasLapOpen = this.isLapOpen;
    if (wasLapOpen) {
      this.store(RecordKind.Lap, this.packer.lap(this.lap.toRecord(nowMs)));
      this.logEvent(nowMs, EventType.LapEnd, this.lapNumber);
    }
    // With separate marks, the goal closes a lap and the start opens the next.
    this.isLapOpen = !isLast && !this.state.globals.isStopSequenceActive && (marksPerLap === 1 || !wasLapOpen);
    if (this.isLapOpen) {
      this.lap.restart(nowMs);
      this.logEvent(nowMs, EventType.LapStart, ++this.lapNumber);
    }
  }

  noteModeChange(nowMs: number): void {
    this.logEvent(nowMs, EventType.ModeChange, Number(this.state.globals.isPrecisionMode));
  }

  finish(nowMs: number, halt: Halt): void {
    if (this.isFinished) return;
    this.isFinished = true;
    // The closing events must not be refused.
    const events = this.buffers[RecordKind.Event];
    if (events.count > events.capacity - 3) this.flash.flush(false);
    if (halt !== Halt.None) this.logEvent(nowMs, EventType.Error, halt);
    const { dropped } = this;
    if (dropped > 0)
      this.logEvent(nowMs, EventType.Error, ERROR_DROPPED_FLAG | Math.min(dropped, ERROR_DROPPED_FLAG - 1));
    this.logEvent(nowMs, EventType.RunEnd, this.lapNumber);
    this.flash.flush(true);
  }

  private toggleCurve(nowMs: number, offCentre: number): void {
    this.isInCurve = !this.isInCurve;
    if (this.isInCurve) this.lap.curves++;
    else this.hasLoggedLineLoss = false;
    this.logEvent(nowMs, this.isInCurve ? EventType.CurveEnter : EventType.CurveExit, offCentre);
  }

  private takeSample(nowMs: number): void {
    const { state } = this;
    this.lastSampleMs = nowMs;
    const sample = this.packer.sample({
      timeMs: nowMs,
      position: state.estimator.position,
      error: state.error,
      correction: state.pid.correction,
      left: state.leftMotor.power,
      right: state.rightMotor.power,
      precision: state.globals.isPrecisionMode,
      turning: state.speedControl.isTurning,
    });
    this.store(RecordKind.Sample, sample);
    if (Math.abs(state.globals.currentSpeed - this.loggedSpeed) >= NOTABLE_SPEED_CHANGE) {
      this.loggedSpeed = state.globals.currentSpeed;
      this.logEvent(nowMs, EventType.SpeedChange, this.loggedSpeed);
    }
  }

  private logEvent(nowMs: number, type: EventType, data: number): void {
    this.store(RecordKind.Event, this.packer.event(nowMs, type, data));
  }

  private store(kind: RecordKind, record: Uint8Array): void {
    this.hal.spend(Work.LogRecord);
    this.buffers[kind].push(record);
    this.hasFlashWork = this.flash.hasWork();
  }
}
