import { Halt } from '../../src/control/safety-stop.js';
import type { Board } from '../board/board.js';
import { MM_PER_M, plural } from '../numbers.js';
import { arrayHalfWidth, sensorMounts } from '../robot/robot.js';
import type { Surface } from '../track/surface.js';
import type { GroundTruth } from './ground-truth.js';
import { History } from './history.js';
import { LapTimer } from './lap-timer.js';
import { describeOscillation, explainLineLoss } from './line-loss.js';
import { MarkAudit } from './mark-audit.js';
import { diagnosePlace } from './place.js';
import { describeMarkFault, type Diagnosis, type Failure, type MarkFault, type Outcome } from './result.js';
import type { Scenario } from './scenario.js';
import { calibrationProblems, hasReversedSteering, lineSightProblems } from './sight.js';

export interface Verdict {
  outcome: Outcome;
  failure: Failure | null;
  stopDistanceMm: number | null;
}

/** Beyond this no part of the robot is over the line. Nearer, the firmware may still find its way back. */
const LOST_M = 0.1;
const TURNED_ROUND_M = 0.25;
const STOP_ZONE_M = 1;
const AT_REST_M_PER_S = 0.002;
const AT_REST_MICROS = 50_000;
/** A compiled program may pause on the course; the port says when it has stopped for good. */
const GIVEN_UP_MICROS = 2_000_000;
const HEADWAY_M = 0.05;
const HEADWAY_MICROS = 5_000_000;
export const START_PATIENCE_SECONDS = 10;

/** Decides from ground truth how a run went. It asks the firmware only to explain a failure or to check its count. */
export class Referee {
  verdict: Verdict | null = null;
  readonly lapTimer: LapTimer;
  /** Null for a compiled program, whose marks cannot be seen. */
  readonly audit: MarkAudit | null;
  private readonly history = new History();
  /** What last put the firmware's count wrong. */
  private miscount: Failure | null = null;
  private readonly lostOffset: number;
  private headway = 0;
  private headwayMicros = -1;

  constructor(
    private readonly truth: GroundTruth,
    private readonly board: Board,
    private readonly scenario: Scenario,
    private readonly surface: Surface,
  ) {
    // Sensors that straddle the line widely let it wander as far as they are.
    const lefts = sensorMounts(truth.robot)
      .slice(0, -2)
      .map(({ left }) => left);
    this.lostOffset = Math.max(LOST_M, Math.min(Math.max(...lefts), -Math.min(...lefts)) + truth.track.lineWidth);
    this.lapTimer = new LapTimer(truth.track, scenario.lapsPlanned);
    this.audit = board.firmware && new MarkAudit(truth, scenario, board.firmware, (fault) => this.noteMiscount(fault));
  }

  observe(): void {
    const { truth, lapTimer } = this;
    const { world } = truth;
    truth.update();
    const { progress, offset } = truth.follower;
    lapTimer.observe(truth);
    this.history.add(truth);
    this.audit?.observe(this.board.loopTimes.lastMicros);
    if (progress > this.headway + HEADWAY_M || this.headwayMicros < 0) {
      this.headway = progress;
      this.headwayMicros = world.nowMicros;
    }

    if (!(Math.abs(offset) < this.lostOffset) || progress < this.headway - TURNED_ROUND_M) this.callLineLost();
    else if (lapTimer.isComplete && !this.scenario.mustStop)
      this.verdict = { outcome: 'finished', failure: null, stopDistanceMm: null };
    else if (progress > lapTimer.finish + STOP_ZONE_M) this.callOverrun();
    else if (this.hasStopped()) this.callStop();
    else if (world.nowMicros - this.headwayMicros > HEADWAY_MICROS) this.callStall();
  }

  callNeverDrove(): void {
    const reason = `The motors never ran in the ${START_PATIENCE_SECONDS} s after the start. ${this.board.describeActivity()}`;
    this.fail('timeout', { cause: 'never-drove', reason });
  }

  private hasStopped(): boolean {
    const { world } = this.truth;
    const { firmware } = this.board;
    if (firmware && !firmware.globals.isRobotStopped) return false;
    if (Math.abs(world.chassis.forwardSpeed) >= AT_REST_M_PER_S) return false;
    const quietMicros = firmware || this.lapTimer.isComplete ? AT_REST_MICROS : GIVEN_UP_MICROS;
    return !world.wasDrivenSince(Math.max(0, world.nowMicros - quietMicros));
  }

  private callLineLost(): void {
    const { firmware } = this.board;
    const { robot, track } = this.scenario;
    const isOtherColor = robot.lineColor !== undefined && robot.lineColor !== track.lineColor;
    const sightProblems = firmware
      ? [
          ...lineSightProblems(this.scenario),
          ...calibrationProblems(firmware.sensors.calibration, this.truth.world.optics),
        ]
      : isOtherColor
        ? [
            `The line is ${track.lineColor}, and the robot's file expects ${robot.lineColor}. Try a ${robot.lineColor} line (--line-color ${robot.lineColor}).`,
          ]
        : [];
    const failure = explainLineLoss(
      this.truth,
      this.surface,
      this.history.moments(),
      sightProblems,
      !firmware || hasReversedSteering(this.scenario),
    );
    this.verdict = { outcome: 'lost-line', failure, stopDistanceMm: null };
  }

  private callStall(): void {
    const reason = `The robot made no headway for ${HEADWAY_MICROS / 1e6} s. ${this.board.describeActivity()}`;
    const { progress } = this.truth.follower;
    const place = progress > this.truth.track.standAt + TURNED_ROUND_M ? diagnosePlace(this.surface, progress) : null;
    this.fail(
      'timeout',
      place ? { cause: place.cause, reason: `${place.reason} ${reason}` } : { cause: 'stalled', reason },
    );
  }

  private callStop(): void {
    const { lapTimer, audit, truth } = this;
    if (!this.board.firmware && truth.follower.progress < truth.track.standAt + TURNED_ROUND_M) return this.callStall();
    if (this.board.firmware?.safetyStop?.halt === Halt.LineLost) return this.callLineLost();
    // A compiled program may stop itself too, once the line is out of its sight.
    const isOffLine = Math.abs(truth.follower.offset) > arrayHalfWidth(truth.robot) + truth.track.lineWidth / 2;
    if (isOffLine && !lapTimer.isComplete) return this.callLineLost();
    const planned = plural(this.scenario.lapsPlanned, 'lap');
    if (!lapTimer.isComplete)
      return this.callMiscount(`The robot stopped after ${lapTimer.laps.length} of ${planned}.`);
    const stopDistanceMm = Math.round((truth.follower.progress - lapTimer.finish) * MM_PER_M);
    if (audit?.finishSurplus)
      return this.callMiscount('The robot stopped at the finish, but with the wrong count.', stopDistanceMm);
    this.verdict = { outcome: 'finished', failure: null, stopDistanceMm };
  }

  private callOverrun(): void {
    const { firmware } = this.board;
    const noStop = `No stop within ${STOP_ZONE_M} m of the finish`;
    if (!firmware)
      return this.fail('overran', {
        cause: 'late-stop',
        reason: `${noStop}. If the program is not meant to stop, say so (--no-stop). Otherwise check the laps that it drives (--laps) and the side of its mark (--finish-side).`,
      });
    if (!firmware.globals.isStopSequenceActive || this.audit?.finishSurplus) {
      return this.callMiscount('The robot drove on past the finish.');
    }
    const { config, effective } = this.scenario.settings;
    const why = config.quirks.stopWaitsForMarkerChange
      ? 'the original firmware looks at its stop sequence only when a marker sensor changes, so it races on to the next mark'
      : `STOP_DELAY (${effective.STOP_DELAY} ms) at SPEED_BRAKE (${effective.SPEED_BRAKE}) carries the robot too far`;
    this.fail('overran', { cause: 'late-stop', reason: `${noStop}: ${why}.` });
  }

  private noteMiscount(markFault: MarkFault): void {
    const { fault, seconds, lap, distanceM, xM, yM } = markFault;
    const oscillation = describeOscillation(this.history.moments(), seconds);
    const reason = describeMarkFault(markFault) + (oscillation ? ` ${oscillation}` : '');
    this.miscount = { seconds, lap, distanceM, xM, yM, cause: `${fault}-mark`, reason };
  }

  private callMiscount(effect: string, stopDistanceMm: number | null = null): void {
    const { miscount } = this;
    if (miscount && this.audit?.finishSurplus) {
      this.verdict = {
        outcome: 'miscounted',
        failure: { ...miscount, reason: `${effect} ${miscount.reason}` },
        stopDistanceMm,
      };
      return;
    }
    const check = this.board.firmware
      ? 'FINISH_MARKS_PER_LAP against the track'
      : 'the laps that it drives (--laps), and what the program takes for a mark';
    this.fail('miscounted', { cause: 'lap-plan', reason: `${effect} Check ${check}.` });
  }

  private fail(outcome: Outcome, diagnosis: Diagnosis): void {
    this.verdict = { outcome, failure: { ...this.truth.placeAt(), ...diagnosis }, stopDistanceMm: null };
  }
}
