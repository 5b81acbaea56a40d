import { MarkerEvent } from '../../src/control/markers.js';
import type { Firmware } from '../../src/firmware.js';
import { inMm, MM_PER_M, RADIANS_PER_DEGREE, wrapSigned } from '../numbers.js';
import { LEFT_MARKER, RIGHT_MARKER } from '../robot/robotzero-wiring.js';
import { findCrossings, type Crossing } from '../track/crossings.js';
import { distanceApart, nearestLine } from '../track/follower.js';
import { distanceBetween, FULL_TURN } from '../track/geometry.js';
import { MARK_ACROSS_M, type Side } from '../track/spec.js';
import type { Mark } from '../track/track.js';
import type { GroundTruth } from './ground-truth.js';
import type { MarkFault } from './result.js';
import { firmwareFinishSide, type Scenario } from './scenario.js';
import { markerSightProblem } from './sight.js';

/** A true mark that the robot is passing. */
interface Passing {
  mark: Mark;
  progress: number;
  seconds: number;
  /** The marker sensor's nearest approach, in metres, and the longest loop while it was near. */
  nearest: number;
  longestLoopMicros: number;
  seen: boolean;
  /** What the firmware made of it, if not a mark. */
  mistakenFor: string | null;
}

/** A mark is watched from this far before the array reaches it until this far after the marker sensors should have. */
const WATCH_M = 0.15;
/** The firmware reports a mark on leaving it, which a flash stall can delay by a few centimetres. */
const MATCH_M = 0.07;
const MOST_FAULTS_KEPT = 50;
const STALL_MICROS = 4000;

/** Holds each mark that the firmware saw against the true ones. */
export class MarkAudit {
  readonly faults: MarkFault[] = [];
  faultCount = 0;
  rejected = 0;
  /** The firmware's count of finish marks less the true one. */
  finishSurplus = 0;

  private passing: Passing[] = [];
  private nextMark = 0;
  private nextProgress = 0;
  private crossings: Crossing[] | null = null;
  private readonly watchAfter: number;

  constructor(
    private readonly truth: GroundTruth,
    private readonly scenario: Scenario,
    private readonly firmware: Firmware,
    /** Called when a fault puts the count of finish marks wrong. */
    private readonly onMiscount: (fault: MarkFault) => void,
  ) {
    this.nextProgress = truth.track.marks[0]?.at ?? Infinity;
    this.watchAfter = WATCH_M + Math.abs(scenario.robot.arrayAheadMm - scenario.robot.markerAheadMm) / MM_PER_M;
  }

  observe(longestLoopMicros: number): void {
    if (this.passing.length > 0 || this.truth.follower.progress > this.nextProgress - WATCH_M)
      this.watch(longestLoopMicros);
  }

  /** Call in the loop in which the firmware's marker sensors completed something. */
  judge(): void {
    const { markerEvent, isMarkRejected } = this.firmware;
    if (markerEvent === MarkerEvent.Crossing) {
      for (const passing of this.passing) {
        if (this.isAtSensor(passing))
          passing.mistakenFor = 'both marker sensors saw paint at once, which reads as a crossing';
      }
      return;
    }
    const isFinish = markerEvent === MarkerEvent.Finish;
    const side: Side = isFinish === this.scenario.settings.config.quirks.finishOnLeft ? 'left' : 'right';
    const match = this.passing.find(
      (passing) =>
        !passing.seen &&
        passing.mark.side === side &&
        (passing.mark.kind !== 'mode') === isFinish &&
        this.isAtSensor(passing),
    );
    if (isMarkRejected) {
      if (match) match.mistakenFor = 'it came just after a crossing or a swerve, so the mark filter threw it out';
      else this.rejected++;
    } else if (match) {
      match.seen = true;
    } else {
      this.report('false', isFinish, this.truth.follower.progress, this.truth.seconds, () => this.explainFalse(side));
    }
  }

  private watch(longestLoopMicros: number): void {
    const { truth } = this;
    const { marks, length } = truth.track;
    const { progress } = truth.follower;
    while (progress > this.nextProgress - WATCH_M) {
      const mark = marks[this.nextMark++ % marks.length];
      const at = this.nextProgress;
      this.passing.push({
        mark,
        progress: at,
        seconds: 0,
        nearest: Infinity,
        longestLoopMicros: 0,
        seen: false,
        mistakenFor: null,
      });
      this.nextProgress = Math.floor(this.nextMark / marks.length) * length + marks[this.nextMark % marks.length].at;
      if (truth.track.isOpen && this.nextMark === marks.length) this.nextProgress = Infinity;
    }
    for (const passing of this.passing) {
      if (passing.seen) continue;
      const distance = distanceBetween(truth.sensorPoint(markerOn(passing.mark.side)), passing.mark);
      if (distance < MATCH_M / 2) passing.longestLoopMicros = Math.max(passing.longestLoopMicros, longestLoopMicros);
      if (distance >= passing.nearest) continue;
      passing.nearest = distance;
      passing.seconds = truth.seconds;
    }
    while (this.passing.length > 0 && progress > this.passing[0].progress + this.watchAfter) {
      const [passed] = this.passing.splice(0, 1);
      if (passed.seen) continue;
      this.report('missed', passed.mark.kind !== 'mode', passed.progress, passed.seconds, () =>
        this.explainMissed(passed),
      );
    }
  }

  private isAtSensor({ mark }: Passing): boolean {
    return distanceBetween(this.truth.sensorPoint(markerOn(mark.side)), mark) < MATCH_M;
  }

  private report(
    fault: MarkFault['fault'],
    isFinish: boolean,
    progress: number,
    seconds: number,
    explain: () => string,
  ): void {
    const isKept = this.faultCount++ < MOST_FAULTS_KEPT;
    const startsMiscount = isFinish && this.finishSurplus === 0;
    if (isFinish) this.finishSurplus += fault === 'false' ? 1 : -1;
    if (!isKept && !startsMiscount) return;
    const mark = isFinish ? 'finish' : 'mode';
    const found: MarkFault = { fault, mark, ...this.truth.placeAt(progress, seconds), reason: explain() };
    if (isKept) this.faults.push(found);
    if (startsMiscount) this.onMiscount(found);
  }

  /** A sensor that always sees paint spoils the other's marks too, which then read as crossings. */
  private sightProblem(side: Side): string | null {
    const problemOn = (on: Side) =>
      markerSightProblem(this.scenario, this.truth.world.optics.sensors[markerOn(on)], this.firmware.markers.threshold);
    const other = problemOn(side === 'left' ? 'right' : 'left');
    return problemOn(side)?.text ?? (other?.seesPaintAlways ? other.text : null);
  }

  private explainFalse(side: Side): string {
    const { truth } = this;
    const { track } = truth;
    const { progress } = truth.follower;
    const sensor = truth.sensorPoint(markerOn(side));
    const under = `under the ${side} marker sensor`;
    const problem = this.sightProblem(side);
    if (problem) return problem;

    const line = nearestLine(track, sensor);
    const mark = track.marks.find((candidate) => distanceBetween(candidate, sensor) < Math.min(MATCH_M, line.distance));
    if (mark) return `the ${mark.kind} mark at ${mark.at.toFixed(2)} m passed ${under} out of turn`;
    if (line.distance > MATCH_M) return `noise, with only floor ${under}`;

    this.crossings ??= findCrossings(track);
    const isHere = (at: number) => distanceApart(track, at, progress) < 0.15;
    const crossing = this.crossings.find((candidate) => candidate.at.some(isHere));
    if (crossing && !isHere(line.at)) {
      const skew = Math.abs(wrapSigned(truth.heading - track.poseAt(line.at).heading + FULL_TURN / 4, FULL_TURN / 2));
      return `a crossing entered ${Math.round(skew / RADIANS_PER_DEGREE)}° askew reached one marker sensor before the other`;
    }
    if (distanceApart(track, line.at, progress) < 0.25) return `the robot's own line swung ${under}`;
    return `a neighbouring stretch of line, at ${line.at.toFixed(2)} m, passed ${under}`;
  }

  private explainMissed({ mark, nearest, longestLoopMicros, mistakenFor }: Passing): string {
    const isOnFirmwareSide = this.scenario.finishSide === firmwareFinishSide(this.scenario.settings);
    if (!isOnFirmwareSide) return `it is on the ${mark.side}, and the firmware looks on the other side`;
    const problem = this.sightProblem(mark.side) ?? mistakenFor;
    if (problem) return problem;
    if (nearest > (MARK_ACROSS_M - this.scenario.robot.sensorSpotMm / MM_PER_M) / 2) {
      return `the marker sensor passed ${inMm(nearest)} from its centre`;
    }
    if (longestLoopMicros > STALL_MICROS)
      return `it went by during a loop of ${Math.round(longestLoopMicros / 1000)} ms`;
    return 'it went by between two marker reads, or joined other paint';
  }
}

function markerOn(side: Side): number {
  return side === 'left' ? LEFT_MARKER : RIGHT_MARKER;
}
