import { COMPILED_RIGOUR, investigate, PORT_RIGOUR, type Finding, type Stop } from '../advice/investigation.js';
import { likelyMistakes, type CompiledRun } from '../advice/mistakes.js';
import { settingsChanges } from '../advice/settings-changes.js';
import type { Memories } from '../board/avr/avr-board.js';
import { isDecisive } from '../board/board.js';
import { MICROS_PER_SECOND, sum } from '../numbers.js';
import { loadBoardMaker } from '../run/compiled.js';
import type { Failure, RunResult } from '../run/result.js';
import type { Scenario, ScenarioParts } from '../run/scenario.js';
import { Simulation, type CreateBoard } from '../run/simulation.js';
import type { Watcher } from './watcher.js';

export interface Driving {
  scenario: Scenario;
  /** What the port's scenario was built from, so that it can be built again with a change. */
  parts: ScenarioParts;
  /** The port's memories at power-on. */
  flashImage?: Uint8Array;
  eepromImage?: Uint8Array;
  /** The user's own program, in place of the port. */
  program?: Pick<CompiledRun, 'memories' | 'robotJson' | 'hasOwnRoutine'>;
  /** Called before the run, to subscribe to it. */
  watch?(simulation: Simulation): void;
}

export interface Driven {
  result: RunResult;
  simulation: Simulation;
  cured: Scenario | null;
}

export interface DriveProgress {
  share: number;
  label: string;
}

/** Only for the progress bar, until the robot's own speed is known. */
const GUESSED_SPEED_M_PER_S = 1;
/** The experiments' budget takes about 15 s. This is for a machine that is slower than that allows for. */
const MOST_SEARCH_MS = 16_000;
export const LOOKING_FOR_CAUSE = 'looking for the cause';
const BREATH_MS = 50;

/** Runs once, and if that fails, looks for the cause. `signal` ends only the looking. */
export async function drive(driving: Driving, watcher: Watcher<DriveProgress>): Promise<Driven> {
  const { scenario, program, flashImage, eepromImage } = driving;
  const boardFor = program && (await loadBoardMaker());
  const simulation = new Simulation(scenario, {
    flashImage,
    eepromImage,
    createBoard: program && boardFor?.(program.memories),
  });
  driving.watch?.(simulation);
  while (program && !simulation.isOver) {
    simulation.advance(0.1);
    watcher.onProgress(progressOf(simulation));
  }
  const result = simulation.run();
  if (!result.failure) return { result, simulation, cured: null };
  const { failure, cured } = await findCause(driving, simulation, result.failure, watcher, boardFor);
  return { result: { ...result, failure }, simulation, cured };
}

async function findCause(
  { scenario, parts, program, eepromImage }: Driving,
  simulation: Simulation,
  failure: Failure,
  watcher: Watcher<DriveProgress>,
  boardFor?: (memories: Memories) => CreateBoard,
): Promise<Finding> {
  const { truth } = simulation;
  const findings = simulation.findings();
  const search =
    program && boardFor
      ? investigate(
          failure,
          likelyMistakes({ ...program, scenario, findings }, failure, truth.track, truth.progressAt(failure)),
          {
            rigour: COMPILED_RIGOUR,
            simulation,
            isShownByPins: findings.some(isDecisive),
            boardOf: ({ memories = program.memories }) => boardFor(memories),
          },
        )
      : investigate(failure, settingsChanges(parts, failure.cause), { rigour: PORT_RIGOUR, simulation, eepromImage });
  const { signal } = watcher;
  const startMs = Date.now();
  let breathMs = startMs;
  const stop = (): Stop => (signal?.aborted ? 'now' : Date.now() - startMs > MOST_SEARCH_MS ? 'soon' : undefined);
  for (let step = search.next(); ; step = search.next(stop())) {
    if (step.done) return step.value;
    if (Date.now() - breathMs < BREATH_MS) continue;
    watcher.onProgress({ share: step.value, label: LOOKING_FOR_CAUSE });
    // An interruption can arrive only between tasks.
    await new Promise((resolve) => setTimeout(resolve));
    breathMs = Date.now();
  }
}

function progressOf({ truth, referee, world, scenario, isDriving }: Simulation): DriveProgress {
  const seconds = world.nowMicros / MICROS_PER_SECOND;
  const routineSeconds = sum(scenario.routine.steps.map((step) => ('seconds' in step ? step.seconds : 0)));
  const { progress } = truth.follower;
  const speed = progress > 0.5 ? progress / truth.seconds : GUESSED_SPEED_M_PER_S;
  const setUpLeft = isDriving ? 0 : Math.max(0, routineSeconds - seconds);
  const secondsLeft = setUpLeft + Math.max(0, referee.lapTimer.finish - progress) / speed;
  return {
    share: seconds / (seconds + secondsLeft),
    label: `${isDriving ? 'driving' : 'setting up'}, ${seconds.toFixed(1)} s simulated`,
  };
}
