import { clamp } from '../../src/arithmetic.js';
import { mean, MM_PER_M, range, round } from '../numbers.js';
import { Random } from '../random.js';
import { rangesOf, type Robot } from '../robot/robot.js';
import type { Cause, Outcome } from '../run/result.js';
import { paintSurface, withConstants, type Scenario } from '../run/scenario.js';
import { Simulation, type CreateBoard } from '../run/simulation.js';
import type { Finished } from '../settings/resolve.js';
import type { Surface } from '../track/surface.js';
import type { Values } from './parameters.js';

/** One day at the track. The factors scale the robot's own figures. */
export interface Condition {
  track: number;
  seed: number;
  battery: number;
  grip: number;
  /** Which of the robots that a fit allows is driven. Without it, any, but more often one near the middle. */
  robot?: 'likeliest' | 'doubtful';
}

export interface Job {
  values: Values;
  conditions: Condition[];
  /** A run is cut short once it cannot cost less than this. */
  giveUpCost?: number;
  /** Or once the clock has passed this. */
  giveUpAtMs?: number;
}

export interface Trial {
  track: number;
  outcome: Outcome | 'too-slow';
  cause: Cause | null;
  reason?: string;
  /** The mean lap; null unless the run finished. */
  lapSeconds: number | null;
  /** What the search minimises: seconds a metre, or a penalty that shrinks the further a failed run got. */
  cost: number;
}

export interface Score {
  /** Over the runs that finished, with each track counting equally; null if a track has none. */
  lapSeconds: number | null;
  finishRate: number;
  finished: Finished;
}

/** Results come back in the order of the jobs, however the work is spread. */
export type Evaluate = (jobs: Job[]) => Promise<Trial[][]>;

/** 8.3 V, 6.8 V and 7.4 V on a two-cell pack. */
export const BATTERY_FACTORS = [1.12, 0.92, 1];
export const GRIP_SPREAD = 0.1;
/** For the run-up and the stop, which are not part of a lap. */
const STOPPING_SECONDS = 3;
/** Of the time that the safe speed would give, on a flat battery. */
const SLOWEST_LEARNING = 1.3;
/** A learning robot is tuned on a few courses and raced on others, so its hard days have this share of their grip. */
const LEARNING_MARGIN = 0.95;
export const FAILURE_COST = 100;

/**
 * The first day ranks candidates by pace, so it is an ordinary one. After that most have a full battery, on which most
 * failures come, and some a flat one, which leaves less to steer with.
 */
export function batteryOnHardDay(day: number): number {
  const [full, flat, ordinary] = BATTERY_FACTORS;
  return day === 0 ? ordinary : day % 5 === 2 ? flat : full;
}

/** Few candidates come this far. A margin shows the rare failure that they would otherwise be lucky to escape. */
const FIRST_HARDER_DAY = 10;
const HARDER_BATTERY = 1.02;
/** On a hard day the grip is at least this share of the way to its worst. */
const NEAR_WORST = 0.6;

/** Deals conditions whose seeds never repeat, so that each stage of a search is tried on new ones. */
export class ConditionDealer {
  private readonly random: Random;
  private nextSeed: number;

  constructor(
    private readonly trackCount: number,
    seed: number,
  ) {
    this.random = new Random(seed);
    // Far from the small seeds that users try afterwards.
    this.nextSeed = Math.floor(this.random.between(2 ** 24, 2 ** 30));
  }

  /** `perTrack` conditions on each track, spread evenly over the batteries and over the range of grip. */
  deal(perTrack: number): Condition[] {
    const gripBands = Math.ceil(perTrack / BATTERY_FACTORS.length);
    return range(perTrack).flatMap((index) =>
      range(this.trackCount).map((track) => {
        const band = (Math.floor(index / BATTERY_FACTORS.length) + this.random.between(0, 1)) / gripBands;
        const battery = BATTERY_FACTORS[index % BATTERY_FACTORS.length];
        return { track, seed: this.nextSeed++, battery, grip: 1 + GRIP_SPREAD * (2 * band - 1) };
      }),
    );
  }

  /** Days on which a setting that can fail is most likely to. Each has a condition for each track. */
  dealHardDays(count: number): Condition[][] {
    return range(count).map((day) =>
      range(this.trackCount).map((track) => ({
        track,
        seed: this.nextSeed++,
        battery: batteryOnHardDay(day) * (day < FIRST_HARDER_DAY ? 1 : HARDER_BATTERY),
        grip: 1 - GRIP_SPREAD * this.random.between(NEAR_WORST, 1),
        robot: day === 0 ? 'likeliest' : 'doubtful',
      })),
    );
  }
}

/** A fitted figure is drawn from its range, so that gains hold for every robot that the data allows. */
export function robotOnTheDay(robot: Robot, { seed, battery, grip, robot: kind }: Omit<Condition, 'track'>): Robot {
  const random = new Random(~seed);
  const drawn = { ...robot };
  for (const [figure, [low, high]] of kind === 'likeliest' ? [] : rangesOf(robot)) {
    const doubtful = () => (figure === 'tyreGrip' ? -random.between(NEAR_WORST, 1) : random.signed());
    const share = kind === 'doubtful' ? doubtful() : (random.signed() + random.signed()) / 2;
    drawn[figure] += share * (share < 0 ? robot[figure] - low : high - robot[figure]);
  }
  return { ...drawn, batteryVolts: drawn.batteryVolts * battery, tyreGrip: drawn.tyreGrip * grip };
}

/** Runs jobs where it stands: in a worker, or in a test. */
export class TrialRunner {
  private readonly surfaces: Surface[];

  constructor(private readonly scenarios: readonly Scenario[]) {
    this.surfaces = scenarios.map(paintSurface);
  }

  run({ values, ...job }: Job): Trial[] {
    return this.drive(
      this.scenarios.map((scenario) => withConstants(scenario, values)),
      job,
    );
  }

  /** `createBoard` brings a program that has the job's values built in. */
  drive(
    scenarios: readonly Scenario[],
    { conditions, giveUpCost = Infinity, giveUpAtMs = Infinity }: Omit<Job, 'values'>,
    createBoard?: CreateBoard,
  ): Trial[] {
    return conditions.map((day) => {
      const surface = this.surfaces[day.track];
      const { scenario, racesStoredMap } = onTheDay(scenarios[day.track], day);
      const learning = racesStoredMap ? new Simulation(scenario, { surface }) : null;
      learning?.run();
      const simulation = new Simulation(scenario, {
        surface,
        createBoard,
        eepromImage: learning?.board.memories.eeprom,
      });
      const giveUpSeconds = secondsToCost(scenario, surface.track.length, giveUpCost);
      while (!simulation.isOver && simulation.truth.seconds < giveUpSeconds && Date.now() < giveUpAtMs)
        simulation.advance(0.5);
      return { track: day.track, ...judged(simulation) };
    });
  }
}

/** A lap that learns is slow on purpose, and does not count. Where a run has one lap, it takes a run of its own. */
const lapsToLearn = ({ lapsPlanned, settings }: Scenario) => (lapsPlanned === 1 ? 0 : settings.effective.LEARNS_COURSE);

/** A stored map is trusted differently, so half of a learning robot's hard days race on one. */
function onTheDay(usual: Scenario, day: Condition): { scenario: Scenario; racesStoredMap: boolean } {
  const learns = usual.settings.effective.LEARNS_COURSE === 1;
  const isHard = learns && day.robot === 'doubtful';
  const robot = robotOnTheDay(usual.robot, { ...day, grip: day.grip * (isHard ? LEARNING_MARGIN : 1) });
  return {
    scenario: { ...usual, robot, seed: day.seed },
    racesStoredMap: (learns && lapsToLearn(usual) === 0) || (isHard && day.seed % 2 === 1),
  };
}

function secondsToCost(scenario: Scenario, lengthM: number, cost: number): number {
  const slowLaps = lapsToLearn(scenario);
  const learningSeconds = (SLOWEST_LEARNING * lengthM * MM_PER_M) / scenario.settings.effective.SAFE_SPEED_MM_S;
  return cost * lengthM * (scenario.lapsPlanned - slowLaps) + slowLaps * learningSeconds + STOPPING_SECONDS;
}

function judged(simulation: Simulation): Omit<Trial, 'track'> {
  const { scenario, truth } = simulation;
  const { length, standAt } = truth.track;
  if (!simulation.isOver) {
    const cost = Math.min(FAILURE_COST, truth.seconds / Math.max(0, truth.follower.progress - standAt) || Infinity);
    return { outcome: 'too-slow', cause: null, lapSeconds: null, cost };
  }
  const { outcome, failure, laps } = simulation.run();
  const cause = failure?.cause ?? null;
  if (countsAsFinish(scenario, outcome)) {
    const lapSeconds = mean(laps.slice(lapsToLearn(scenario)).map((lap) => lap.seconds));
    return { outcome, cause, lapSeconds, cost: Math.min(FAILURE_COST, lapSeconds / length) };
  }
  const covered = failure ? clamp(truth.progressAt(failure) / length / scenario.lapsPlanned, 0, 1) : 0;
  return { outcome, cause, reason: failure?.reason, lapSeconds: null, cost: FAILURE_COST * (2 - covered) };
}

export function hasFailed({ outcome, lapSeconds }: Trial): boolean {
  return lapSeconds === null && outcome !== 'too-slow';
}

/** No gains make the original stop where there is no further mark, so for it a lap driven and counted is a finish. */
export function countsAsFinish({ settings }: Scenario, outcome: Outcome): boolean {
  return outcome === 'finished' || (outcome === 'overran' && settings.config.quirks.stopWaitsForMarkerChange);
}

export function meanCost(trials: readonly Trial[]): number {
  return mean(trials.map((trial) => trial.cost));
}

export function scoreOf(trials: readonly Trial[]): Score {
  const lapsOn = (track: number) =>
    trials.flatMap((trial) => (trial.track === track && trial.lapSeconds !== null ? [trial.lapSeconds] : []));
  const lapSeconds = mean([...new Set(trials.map((trial) => trial.track))].map((track) => mean(lapsOn(track))));
  const runs = trials.filter((trial) => !hasFailed(trial)).length;
  return {
    lapSeconds: Number.isNaN(lapSeconds) ? null : round(lapSeconds, 3),
    finishRate: round(runs / trials.length, 3),
    finished: { runs, of: trials.length },
  };
}
