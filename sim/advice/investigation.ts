/** The last step in finding a cause, after the place and the pins: change one thing, and see whether the robot laps. */
import { range } from '../numbers.js';
import { isShown, type Failure, type Remedy } from '../run/result.js';
import { LARGEST_SEED, paintSurface, type Scenario } from '../run/scenario.js';
import { Simulation, type CreateBoard } from '../run/simulation.js';
import type { Surface } from '../track/surface.js';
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
  /** Along the route, over all laps. */
  failedAtM: number;
  isShownByPins?: boolean;
  /** For a compiled program. */
  boardOf?(experiment: Experiment): CreateBoard;
}

const MARGIN = { battery: 1.03, grip: 0.94 };
/** The port skips through its set-up, which then costs about this many seconds of driving. */
const PORT_SET_UP_SECONDS = 2;
const SLICE_SECONDS = 0.25;
/** A run that the budget cuts short still bears a change out if it followed the line this far past the failure. */
const WELL_PAST_M = 3;

/** Yields the share of its budget that is spent. If told to stop, it concludes from what it has. */
export function* investigate(
  failure: Failure,
  experiments: Iterable<Experiment>,
  { rigour, failedAtM, isShownByPins, boardOf }: Circumstances,
): Generator<number, Finding, boolean | undefined> {
  let secondsLeft = rigour.budgetSeconds;
  const surfaces = new Map<string, Surface>();

  function* drive(
    scenario: Scenario,
    experiment: Experiment,
    seedsOn: number,
  ): Generator<number, 'finished' | 'failed' | 'got past', boolean | undefined> {
    const key = scenario.finishSide + scenario.track.lineColor;
    if (!surfaces.has(key)) surfaces.set(key, paintSurface(scenario));
    const seed = (scenario.seed + seedsOn) % (LARGEST_SEED + 1);
    const simulation = new Simulation(
      { ...scenario, seed },
      { surface: surfaces.get(key), createBoard: boardOf?.(experiment) },
    );
    const { truth, world } = simulation;
    const allowed = secondsLeft;
    // The port's runs are brief, so each is seen to its end.
    while (!simulation.isOver && (secondsLeft > 0 || !boardOf)) {
      simulation.advance(boardOf ? SLICE_SECONDS : 60);
      secondsLeft = allowed - (boardOf ? world.nowMicros / 1e6 : truth.seconds + PORT_SET_UP_SECONDS);
      if (yield 1 - secondsLeft / rigour.budgetSeconds) return ((secondsLeft = 0), 'failed');
    }
    if (simulation.isOver) return simulation.run().outcome === 'finished' ? 'finished' : 'failed';
    return truth.follower.progress > failedAtM + WELL_PAST_M ? 'got past' : 'failed';
  }

  /** How many whole runs finished, or null if the change is no cure. */
  function* test(experiment: Experiment): Generator<number, number | null, boolean | undefined> {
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

  for (const experiment of experiments) {
    if (secondsLeft <= 0) break;
    const runs = yield* test(experiment);
    if (runs === null) continue;
    const { remedy, diagnosis, scenario } = experiment;
    const found = answersCause(experiment, failure.cause) || !diagnosis ? failure : diagnosis;
    const reason =
      runs > 0
        ? found.reason
        : `${found.reason.replace(/\blaps\b/, 'follows the line')} There was no time to try a whole run.`;
    return {
      failure: {
        ...failure,
        cause: found.cause,
        reason,
        remedy: remedy && { ...remedy, finishRate: Math.min(1, runs), runs },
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
