import { clamp, elapsedMs, toInt16 } from './arithmetic.js';
import { effectiveConstants, lastFinishMark, speedTranslation, type FirmwareConfig } from './config.js';
import { PWM_MAX, type Constants } from './constants.js';
import { GapHold } from './control/gap-hold.js';
import { MarkFilter } from './control/mark-filter.js';
import { MarkerDecoder, MarkerEvent, MarkerState } from './control/markers.js';
import { Pid } from './control/pid.js';
import { PositionEstimator } from './control/position.js';
import { Halt, SafetyStop } from './control/safety-stop.js';
import { SpeedControl } from './control/speed.js';
import { StopSequence } from './control/stop-sequence.js';
import { LONGEST_LOOP_MS } from './control/travel.js';
import { DebugSerial } from './drivers/debug-serial.js';
import { isBlinkOn, Led } from './drivers/led.js';
import { Motor } from './drivers/motor.js';
import { Sensors } from './drivers/sensors.js';
import { Globals } from './globals.js';
import { Work, type Hal } from './hal.js';
import { Learner } from './learning/learner.js';
import { FlashReader } from './logging/flash-reader.js';
import { Logger } from './logging/logger.js';
import { TraceOutput } from './logging/trace-output.js';
import { Setup } from './setup.js';

/** The whole program. Its public fields are the RAM that a debugger would show. */
export class Firmware {
  readonly globals = new Globals();
  readonly sensors: Sensors;
  readonly estimator: PositionEstimator;
  readonly speedControl: SpeedControl;
  readonly pid: Pid;
  readonly markers: MarkerDecoder;
  /** Null unless the settings ask for one. */
  readonly safetyStop: SafetyStop | null;
  readonly learner: Learner | null;
  readonly leftMotor: Motor;
  readonly rightMotor: Motor;
  /** Null at debug 0, like the serial port. */
  readonly logger: Logger | null;
  isRunning = false;
  error = 0;
  /** `millis()` is read once a loop, so that a trace with one time a row replays exactly. */
  loopMs = 0;
  /** What the marker sensors completed in this loop, and whether the mark filter threw it out. */
  markerEvent = MarkerEvent.None;
  isMarkRejected = false;

  private readonly serial: DebugSerial | null;
  private readonly trace: TraceOutput | null;
  private readonly led: Led;
  private readonly markFilter: MarkFilter | null;
  private readonly gapHold: GapHold | null;
  private readonly stopSequence: StopSequence;
  private readonly setup: Setup;
  private readonly idealPosition: number;
  private readonly turnThreshold: number;
  private readonly marksPerLap: number;
  private readonly lastFinishMark: number;
  private readonly printsEveryLoop: boolean;

  constructor(
    private readonly hal: Hal,
    config: FirmwareConfig,
  ) {
    const { quirks } = config;
    const constants = effectiveConstants(config);
    const isDebug = constants.DEBUG_LEVEL > 0;
    this.sensors = new Sensors(hal, constants);
    this.estimator = new PositionEstimator(constants);
    this.speedControl = new SpeedControl(this.globals, constants, quirks, speedTranslation(config));
    this.pid = new Pid(constants, quirks);
    this.leftMotor = motorOn('LEFT', hal, constants);
    this.rightMotor = motorOn('RIGHT', hal, constants);
    this.logger = isDebug ? new Logger(hal, constants, config.plannedLaps, this) : null;
    this.serial = isDebug ? new DebugSerial(hal) : null;
    this.trace = constants.TRACE_OUTPUT ? new TraceOutput(hal, constants, config.plannedLaps, this.sensors) : null;
    this.led = new Led(hal, constants);
    this.markers = new MarkerDecoder(constants, quirks);
    this.markFilter = quirks.trustsEveryMark ? null : new MarkFilter();
    this.gapHold = constants.GAP_HOLD_MM > 0 ? new GapHold(constants) : null;
    this.stopSequence = new StopSequence(this.globals, constants, quirks);
    this.safetyStop = constants.LOST_LINE_STOP_MS || constants.STOP_ON_BUTTON ? new SafetyStop(hal, constants) : null;
    this.learner = constants.LEARNS_COURSE ? new Learner(hal, constants) : null;
    this.setup = new Setup(hal, constants, {
      led: this.led,
      sensors: this.sensors,
      serial: this.serial,
      learner: this.learner,
      flashReader: isDebug ? new FlashReader(hal, constants, this.led) : null,
      stopMotors: () => this.stopMotors(),
    });
    this.idealPosition = constants.POSICION_IDEAL_DEFAULT;
    this.turnThreshold = constants.TURN_THRESHOLD;
    this.marksPerLap = constants.FINISH_MARKS_PER_LAP;
    this.lastFinishMark = lastFinishMark(config);
    this.printsEveryLoop = isDebug && quirks.statusEveryLoop;
  }

  /** One pass of set-up. Call it until `isRunning`, then call `loop`. */
  stepSetup(): void {
    if (this.setup.step(this.hal.millis())) this.startRun();
  }

  /** The end of set-up. A replay enters here, with the calibration already loaded. */
  startRun(): void {
    this.led.set(true);
    this.speedControl.start();
    this.markers.start(this.sensors.calibration);
    this.serial?.printLine('Setup completed');
    this.trace?.begin();
    this.logger?.start(this.hal.millis(), this.sensors.calibration);
    this.safetyStop?.start(this.hal.millis());
    this.isRunning = true;
  }

  loop(): void {
    const { globals, hal } = this;
    const nowMs = hal.millis();
    const stepMs = Math.min(elapsedMs(nowMs, this.loopMs), LONGEST_LOOP_MS);
    this.loopMs = nowMs;
    this.markerEvent = MarkerEvent.None;
    const markerChanged = this.markers.isDue(nowMs) && this.readMarkers(nowMs);

    if (globals.isStopSequenceActive && !globals.isRobotStopped) this.stopSequence.update(nowMs, markerChanged);
    if (globals.isRobotStopped) return this.standStill(nowMs);

    this.sensors.readLine();
    this.estimator.update(this.sensors.line, this.sensors.calibration);
    this.gapHold?.update(this.estimator, globals.currentSpeed * stepMs);
    const { position } = this.estimator;
    const error = toInt16(position - this.idealPosition);
    this.error = error;
    hal.spend(Work.Position);
    if (this.safetyStop?.isDue(nowMs, this.estimator)) {
      globals.isRobotStopped = true;
      globals.currentSpeed = 0;
      return this.standStill(nowMs);
    }

    const duty = this.chooseDuty(error, stepMs);
    const speed = globals.currentSpeed;
    const correction = this.pid.update(error, speed);
    hal.spend(Work.Steering);
    // A racing robot uses all of its power, so there the steering takes its share first.
    const room = PWM_MAX - Math.abs(correction);
    const base = this.learner ? clamp(duty, -room, room) : duty;
    this.leftMotor.drive(base + correction);
    this.rightMotor.drive(base - correction);
    this.markFilter?.observe(this.estimator, speed * stepMs);

    this.trace?.sendLoop(nowMs, position);
    if (this.logger) this.report(this.logger, nowMs);
  }

  /** Sets `currentSpeed`, which is the duty too, unless a learning robot is speeding up or braking. */
  private chooseDuty(error: number, stepMs: number): number {
    const { globals, learner } = this;
    if (learner) {
      const duty = learner.update(
        this.leftMotor.power,
        this.rightMotor.power,
        stepMs,
        Math.abs(error) > this.turnThreshold,
      );
      globals.currentSpeed = Math.max(0, learner.odometer.dutyFor(0));
      return duty;
    }
    this.speedControl.update(error);
    if (globals.isStopSequenceActive) this.stopSequence.limitSpeed();
    return globals.currentSpeed;
  }

  private readMarkers(nowMs: number): boolean {
    const { markers, sensors } = this;
    sensors.readMarkers();
    this.hal.spend(Work.MarkerLogic);
    const changed = markers.update(nowMs, sensors.markerLeft, sensors.markerRight);
    this.led.set(this.learner?.isTooLong ? isBlinkOn(nowMs) : markers.state !== MarkerState.None);
    if (this.printsEveryLoop) this.serial?.printMarkerState(markers.state);
    if (changed) this.actOnMarker(markers.event, nowMs);
    return changed;
  }

  private actOnMarker(event: MarkerEvent, nowMs: number): void {
    const { globals } = this;
    this.markerEvent = event;
    this.isMarkRejected = this.markFilter?.rejects(event) ?? false;
    if (this.isMarkRejected) return;
    if (event === MarkerEvent.Finish) {
      globals.lapCount++;
      const isLast = globals.lapCount === this.lastFinishMark;
      this.logger?.noteFinishMark(nowMs, isLast);
      if (isLast) this.stopSequence.begin(nowMs);
      const marksLeft = this.lastFinishMark - globals.lapCount;
      const isOneMark = this.marksPerLap === 1;
      this.learner?.noteFinishMark(
        marksLeft > 0 && (isOneMark || globals.lapCount % 2 === 1),
        isOneMark && marksLeft > 1,
      );
    } else if (this.learner) {
      // The plan sets the speed, so a mode mark is only a landmark, as a crossing is.
      if (event !== MarkerEvent.None) this.learner.noteLandmark();
    } else if (event === MarkerEvent.ModeToggle) {
      this.speedControl.togglePrecisionMode();
      this.serial?.printLine(globals.isPrecisionMode ? 'Slow mode activated' : 'Fast mode activated');
      this.logger?.noteModeChange(nowMs);
    } else if (event === MarkerEvent.Crossing) {
      this.serial?.printLine('Intersection detected');
    }
  }

  private report(logger: Logger, nowMs: number): void {
    const sampled = logger.update(nowMs);
    // A trace leaves the serial port no room for status lines.
    if ((sampled && !this.trace) || this.printsEveryLoop) {
      this.serial?.printStatus(this.globals.currentSpeed, this.error, this.pid.correction);
    }
    if (this.printsEveryLoop) this.hal.spend(Work.StrayText);
  }

  private standStill(nowMs: number): void {
    this.stopMotors();
    const halt = this.safetyStop?.halt ?? Halt.None;
    if (halt === Halt.None) this.learner?.storeMap();
    this.logger?.finish(nowMs, halt);
    this.hal.idle(1);
  }

  private stopMotors(): void {
    this.leftMotor.drive(0);
    this.rightMotor.drive(0);
  }
}

function motorOn(side: 'LEFT' | 'RIGHT', hal: Hal, constants: Constants): Motor {
  const pin = (role: 'FWD' | 'REV' | 'PWM') => constants[`PIN_MOTOR_${side}_${role}`];
  return new Motor(hal, pin('FWD'), pin('REV'), pin('PWM'));
}
