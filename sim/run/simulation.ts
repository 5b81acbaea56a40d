import { Subject } from 'rxjs';
import { MarkerEvent } from '../../src/control/markers.js';
import type { Firmware } from '../../src/firmware.js';
import { isDecisive, type Board, type PinFinding } from '../board/board.js';
import { Eeprom } from '../board/eeprom.js';
import { Flash } from '../board/flash.js';
import { TYPICAL_LOOP_MICROS } from '../board/timing.js';
import { VirtualBoard } from '../board/virtual-board.js';
import { MICROS_PER_SECOND, plural, round } from '../numbers.js';
import { World } from '../physics/world.js';
import type { Settings } from '../settings/resolve.js';
import type { Surface } from '../track/surface.js';
import { BeliefWatch } from './belief.js';
import { flashWarnings, summariseFlash } from './flash-summary.js';
import { GroundTruth } from './ground-truth.js';
import { currentWarnings, rmsAmps, sagWarnings } from './motor-current.js';
import { Operator } from './operator.js';
import { Referee, START_PATIENCE_SECONDS, type Verdict } from './referee.js';
import { PLACE_CAUSES, type Failure, type RunResult } from './result.js';
import { paintSurface, type Scenario } from './scenario.js';
import { sightWarnings } from './sight.js';
import { FrameCapture, type Frame } from './telemetry.js';

export type CreateBoard = (world: World, onSerial: (byte: number) => void, scenario: Scenario) => Board;

export interface SimulationOptions {
  surface?: Surface;
  /** What the log's flash holds at power-on. */
  flashImage?: Uint8Array;
  eepromImage?: Uint8Array;
  /** A board to run in place of the port's. */
  createBoard?: CreateBoard;
}

/** Every fourth loop, or about 10 mm at 2 m/s. Lap times are interpolated between looks. */
const REFEREE_PERIOD_MICROS = 4600;

/** The one runner: a board in a world, with an operator to start it and a referee to end it. */
export class Simulation {
  /** Nothing is captured for a stream that has no subscriber. All three complete with the run. */
  readonly frames$ = new Subject<Frame>();
  /** The ported firmware itself, after each of its control loops. */
  readonly loops$ = new Subject<Firmware>();
  readonly serial$ = new Subject<number>();
  readonly surface: Surface;
  readonly flash: Flash;
  readonly world: World;
  readonly board: Board;
  readonly truth: GroundTruth;
  readonly referee: Referee;
  /** Null unless the port learns the course. */
  readonly beliefWatch: BeliefWatch | null;
  private readonly operator: Operator;
  private readonly frameCapture: FrameCapture;
  private launchMicros = -1;
  private nextLookMicros = 0;

  constructor(
    readonly scenario: Scenario,
    { surface = paintSurface(scenario), flashImage, eepromImage, createBoard }: SimulationOptions = {},
  ) {
    const onSerial = (byte: number) => {
      if (this.serial$.observed) this.serial$.next(byte);
    };
    this.surface = surface;
    this.flash = new Flash(flashImage);
    this.world = new World(scenario, surface);
    this.board =
      createBoard?.(this.world, onSerial, scenario) ??
      new VirtualBoard(this.world, scenario, onSerial, this.flash, new Eeprom(eepromImage));
    this.operator = new Operator(this.world, scenario, surface.track);
    this.truth = new GroundTruth(this.world, surface.track, scenario.robot);
    this.frameCapture = new FrameCapture(this.truth, this.board);
    const learner = this.board.firmware?.learner;
    this.beliefWatch = learner ? new BeliefWatch(this.truth, learner, this.board.memories.eeprom) : null;
    this.referee = new Referee(this.truth, this.board, scenario, surface);
  }

  get isDriving(): boolean {
    return this.truth.startMicros >= 0;
  }

  get isOver(): boolean {
    return this.referee.verdict !== null;
  }

  run(): RunResult {
    while (!this.referee.verdict) this.advance(60);
    for (const stream of [this.frames$, this.loops$, this.serial$]) stream.complete();
    return this.summarise(this.referee.verdict);
  }

  /** Runs for this long, or until driving starts or the run ends, whichever is first. */
  advance(seconds: number): void {
    const untilMicros = this.world.nowMicros + Math.round(seconds * MICROS_PER_SECOND);
    if (this.isDriving) this.drive(untilMicros);
    else this.setUp(untilMicros);
  }

  /** What a compiled program's pins showed, once the run is over. */
  findings(): PinFinding[] {
    const outcome = this.referee.verdict?.outcome;
    const isStanding = outcome === 'timeout' || (outcome === 'miscounted' && !this.referee.lapTimer.isComplete);
    return this.board.findings?.(isStanding ? 'standing' : outcome === 'lost-line' ? 'moving' : 'no') ?? [];
  }

  private setUp(untilMicros: number): void {
    const { world, board, operator } = this;
    while (world.nowMicros < untilMicros && !this.isOver) {
      const stepMicros = world.nowMicros;
      const wasLooping = board.firmware?.isRunning;
      if (!operator.isDone) operator.act();
      if (operator.hasLaunched && this.launchMicros < 0) this.launchMicros = stepMicros;
      board.step();
      if (wasLooping && board.firmware) this.loops$.next(board.firmware);
      if (this.launchMicros < 0) continue;
      if (world.wasDrivenSince(stepMicros)) {
        this.truth.startMicros = stepMicros;
        world.leftMotor.squaredAmpsSum = world.rightMotor.squaredAmpsSum = 0;
        return board.loopTimes.restart(stepMicros);
      }
      if (stepMicros - this.launchMicros > (START_PATIENCE_SECONDS + this.slowStartSeconds()) * MICROS_PER_SECOND) {
        this.referee.callNeverDrove();
      }
    }
  }

  /** The port starts only once the last press has been held, released and debounced. */
  private slowStartSeconds(): number {
    return (2 * this.scenario.settings.effective.DEBOUNCE_DELAY) / 1000;
  }

  private drive(untilMicros: number): void {
    const { world, board, referee, operator } = this;
    const { firmware } = board;
    const isWatched = this.frames$.observed || this.loops$.observed;
    while (world.nowMicros < untilMicros && !referee.verdict) {
      if (!operator.isDone) operator.act();
      board.step();
      if (world.nowMicros >= this.nextLookMicros) {
        this.nextLookMicros = world.nowMicros + REFEREE_PERIOD_MICROS;
        referee.observe();
        this.beliefWatch?.observe();
      }
      if (firmware && firmware.markerEvent !== MarkerEvent.None) referee.audit?.judge();
      if (isWatched) this.publish();
    }
  }

  private publish(): void {
    const { board } = this;
    if (board.firmware) this.loops$.next(board.firmware);
    if (this.frames$.observed) this.frames$.next(this.frameCapture.capture());
  }

  private summarise({ outcome, failure, stopDistanceMm }: Verdict): RunResult {
    const { scenario, board } = this;
    const { lapTimer, audit } = this.referee;
    const { totalMicros, count, maxMicros } = board.loopTimes;
    // Once off the line the marker sensors cross all sorts of paint, which is an effect and not a cause.
    const lostAt = outcome === 'lost-line' && failure ? failure.seconds : Infinity;
    const markFaults = audit?.faults.filter(({ seconds }) => seconds < lostAt) ?? [];
    const faultCount = (audit?.faultCount ?? 0) - (audit?.faults.length ?? 0) + markFaults.length;
    const logger = board.firmware?.logger;
    const flash = logger ? summariseFlash(logger, this.flash, scenario.settings.effective) : undefined;
    const motorRmsAmps = rmsAmps(this.world, this.truth.seconds);
    const findings = this.findings();
    const loopMicros = { mean: round(totalMicros / Math.max(1, count), 1), max: Math.round(maxMicros) };
    const stretched = stretchedLoop(scenario.settings, board.firmware ? loopMicros.mean : 0);
    const { beliefWatch } = this;
    const believed = failure && beliefWatch && outcome === 'lost-line' ? beliefWatch.explained(failure) : failure;
    const explained = believed && { ...believed, reason: [believed.reason, ...stretched].join(' ') };
    return {
      outcome,
      failure: explained && outcome !== 'overran' ? afterFindings(explained, findings) : explained,
      lapsPlanned: scenario.lapsPlanned,
      laps: lapTimer.laps,
      simulatedSeconds: round(this.truth.seconds, 3),
      loopMicros,
      motorRmsAmps,
      stopDistanceMm,
      errorProfileMm: lapTimer.errorProfileMm(),
      markFaults,
      marksRejected: audit?.rejected ?? 0,
      warnings: [
        ...findings.filter(({ kind }) => kind === 'stray' || kind === 'fault').map(({ text }) => text),
        ...scenario.settings.warnings,
        ...(board.firmware ? sightWarnings(scenario) : []),
        ...(faultCount > 0 ? [`The firmware got ${plural(faultCount, 'mark')} wrong.`] : []),
        ...(flash ? flashWarnings(flash, scenario.settings) : []),
        ...board.warnings(),
        ...(beliefWatch?.warnings() ?? []),
        ...sagWarnings(this.world.battery, scenario.robot),
        ...(failure ? [] : stretched),
        ...(outcome === 'finished' ? currentWarnings(motorRmsAmps, scenario.robot) : []),
      ],
      ...(flash && { flash }),
      ...(beliefWatch && { learning: beliefWatch.summary() }),
      ...(board.usage && { chip: board.usage() }),
    };
  }
}

function stretchedLoop({ variant, effective }: Settings, meanMicros: number): string[] {
  if (variant !== 'original' || effective.DEBUG_LEVEL === 0 || meanMicros < 2 * TYPICAL_LOOP_MICROS) return [];
  const [printing, quiet] = [meanMicros, TYPICAL_LOOP_MICROS].map((micros) => (micros / 1000).toFixed(1));
  return [`Printing stretches the original's loop from ${quiet} ms to ${printing} ms, so it steers late, and weaves.`];
}

/** How the robot drove means nothing while the program and the robot disagree, so that is said first, or alone. */
function afterFindings(failure: Failure, findings: PinFinding[]): Failure {
  const has = (...kinds: PinFinding['kind'][]) => findings.some(({ kind }) => kinds.includes(kind));
  const texts = findings.map(({ text }) => text);
  const isShownByPins = findings.some(isDecisive);
  // A robot that never steered, or that set off backwards, tells nothing of the track or of its gains.
  const isAimless = has('backwards', 'no-steering') && !['low-contrast', ...PLACE_CAUSES].includes(failure.cause);
  const cause = isShownByPins ? 'wiring' : isAimless && failure.lap <= 1 ? 'unknown' : failure.cause;
  return {
    ...failure,
    cause: failure.cause === 'never-drove' ? failure.cause : cause,
    reason: [...texts, ...(cause === failure.cause || failure.cause === 'never-drove' ? [failure.reason] : [])].join(
      ' ',
    ),
  };
}
