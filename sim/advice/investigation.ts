/** The last step in finding a cause, after the place and the pins: change one thing, and see whether the robot laps. */
import { mean, present, range } from '../numbers.js';
import { isShown, type Failure, type Remedy } from '../run/result.js';
import { LARGEST_SEED, paintSurface, type Scenario } from '../run/scenario.js';
import { Simulation, type CreateBoard } from '../run/simulation.js';
import { answersCause, type Experiment } from './experiment.js';

export interface Finding {
  failure: Failure & { remedy: Remedy | null };
  /** The run that the remedy gives. */
  cured: Scenario | null;
}

/** How hard a change is tested. Effort is counted in simulated seconds, so that every machine gives the same answer. */
export interface Rigour {
  budgetSeconds: number;
  /** Single laps on a slightly harder day, so that a cure is not at the very edge. They are cheap, so they come first. */
  hardLaps: number;
  /** Whole runs, the user's own seed first. */
  seeds: number;
}

export const PORT_RIGOUR: Rigour = { budgetSeconds: 2200, hardLaps: 4, seeds: 10 };
export const COMPILED_RIGOUR: Rigour = { budgetSeconds: 150, hardLaps: 0, seeds: 1 };

export interface Circumstances {
  rigour: Rigour;
  /** The run that failed. */
  simulation: Simulation;
  isShownByPins?: boolean;
  /** The port's, at power-on. */
  eepromImage?: Uint8Array;
  /** For a compiled program. */
  boardOf?(experiment: Experiment): CreateBoard;
}

/** `soon` lets a change that has got further than the failed run go on until it is borne out, or fails. */
export type Stop = 'now' | 'soon' | undefined;

const MARGIN = { battery: 1.03, grip: 0.94 };
/** The port skips through its set-up, which then costs about this many seconds of driving. */
const PORT_SET_UP_SECONDS = 2;
/** Two changes cannot be told apart unless one strays this many times as far as the other. */
const CLEARLY_CLOSER = 1.25;
const SLICE_SECONDS = 0.25;
/** A run that is cut short still bears a change out if it followed the line this far past the failure. */
const WELL_PAST_M = 3;

/** Yields the share of its budget that is spent. If told to stop, it concludes from what it has. */
export function* investigate(
  failure: Failure,
  experiments: Iterable<Experiment>,
  { rigour, simulation: failed, isShownByPins, eepromImage, boardOf }: Circumstances,
): Generator<number, Finding, Stop> {
  let secondsLeft = rigour.budgetSeconds;
  /** How far the latest run strayed from the line. */
  let errorMm = 0;
  const paintOf = ({ finishSide, track }: Scenario) => finishSide + track.lineColor;
  const surfaces = new Map([[paintOf(failed.scenario), failed.surface]]);

  function* drive(
    scenario: Scenario,
    experiment: Experiment,
    seedsOn: number,
  ): Generator<number, 'finished' | 'failed' | 'got past', Stop> {
    const key = paintOf(scenario);
    if (!surfaces.has(key)) surfaces.set(key, paintSurface(scenario));
    const seed = (scenario.seed + seedsOn) % (LARGEST_SEED + 1);
    const simulation = new Simulation(
      { ...scenario, seed },
      { surface: surfaces.get(key), eepromImage, createBoard: boardOf?.(experiment) },
    );
    const { truth, world } = simulation;
    const allowed = secondsLeft;
    const isPastFailure = (byM: number) => truth.follower.progress > failed.truth.progressAt(failure) + byM;
    // The port's runs are brief, so each is seen to its end.
    while (!simulation.isOver && (secondsLeft > 0 || !boardOf)) {
      simulation.advance(boardOf ? SLICE_SECONDS : 60);
      secondsLeft = allowed - (boardOf ? world.nowMicros / 1e6 : truth.seconds + PORT_SET_UP_SECONDS);
      const stop = yield 1 - secondsLeft / rigour.budgetSeconds;
      if (!stop || (stop === 'soon' && isPastFailure(0) && !isPastFailure(WELL_PAST_M))) continue;
      secondsLeft = 0;
      break;
    }
    errorMm = mean(simulation.referee.lapTimer.errorProfileMm().filter((error) => error !== null));
    if (simulation.isOver) return simulation.run().outcome === 'finished' ? 'finished' : 'failed';
    return isPastFailure(WELL_PAST_M) ? 'got past' : 'failed';
  }

  /** How many whole runs finished, or null if the change is no cure. */
  function* test(experiment: Experiment): Generator<number, number | null, Stop> {
    const { scenario, oneLap = scenario } = experiment;
    const { batteryVolts, tyreGrip } = scenario.robot;
    const robot = { ...scenario.robot, batteryVolts: batteryVolts * MARGIN.battery, tyreGrip: tyreGrip * MARGIN.grip };
    for (const lap of range(rigour.hardLaps)) {
      if (secondsLeft <= 0 || (yield* drive({ ...oneLap, robot }, experiment, rigour.seeds + lap)) === 'failed')
        return null;
    }
    let runs = 0;
    for (let cost = -Infinity; runs < rigour.seeds && secondsLeft > cost; runs++) {
      const before = secondsLeft;
      const outcome = yield* drive(scenario, experiment, runs);
      if (outcome !== 'finished') return outcome === 'failed' ? null : 0;
      cost = before - secondsLeft;
    }
    return runs;
  }

  for (const first of experiments) {
    if (secondsLeft <= 0) break;
    const runs = yield* test(first);
    if (runs === null) continue;
    const firstErrorMm = errorMm;
    const rivalRuns = first.rival && secondsLeft > 0 ? yield* test(first.rival) : null;
    const isRivalBetter = rivalRuns !== null && CLEARLY_CLOSER * errorMm < firstErrorMm;
    const isRivalAlike = rivalRuns !== null && !isRivalBetter && errorMm < CLEARLY_CLOSER * firstErrorMm;
    const untriedRival = rivalRuns === null && secondsLeft <= 0 && first.rival?.remedy;
    const experiment = isRivalBetter && first.rival ? first.rival : first;
    const { remedy, diagnosis, scenario } = experiment;
    const isBorneOut = answersCause(experiment, failure.cause) || !diagnosis;
    const seeds = isRivalBetter ? rivalRuns : runs;
    const reason = present([
      isBorneOut ? failure.reason : diagnosis.reason,
      isBorneOut && boardOf && diagnosis && diagnosis.reason.replace(/^.*?: it/, 'It'),
      isRivalAlike && `Or, just as likely: ${first.rival?.diagnosis?.reason}`,
      untriedRival && `There was no time to try a change that may do as well: ${untriedRival.summary}`,
      seeds === 0 && 'There was time to try only a part of that lap.',
    ]).join(' ');
    const cause = isBorneOut ? failure.cause : diagnosis.cause;
    return {
      failure: {
        ...failure,
        cause,
        reason,
        remedy: remedy && { ...remedy, finishRate: Math.min(1, seeds), runs: seeds },
      },
      cured: remedy && scenario,
    };
  }
  const untried = secondsLeft <= 0 ? ' Not every likely change was tried.' : '';
  const unknown =
    isShown(failure.cause) || isShownByPins
      ? { reason: failure.reason + untried }
      : { cause: 'unknown' as const, reason: `${failure.reason} The cause is not known.${untried}` };
  return { failure: { ...failure, ...unknown, remedy: null }, cured: null };
}
