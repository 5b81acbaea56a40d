import { Subject } from 'rxjs';
import { InputError } from '../input-error.js';
import { commonest, mean, percent, round } from '../numbers.js';
import { Random } from '../random.js';
import type { Scenario } from '../run/scenario.js';
import { Track } from '../track/track.js';
import { CmaEs } from './cma-es.js';
import { limitSeconds } from './limit.js';
import { firstShares, isAtEnd, sharesOf, valuesAt, type Parameter, type Values } from './parameters.js';
import { costsOf, failuresOf, race, ranked, type Candidate, type TryOut } from './race.js';
import type { Generation, Score, TuneResult } from './result.js';
import { ConditionDealer, hasFailed, meanCost, scoreOf, type Evaluate, type Trial } from './trials.js';

export interface TuneRequest {
  /** One for each track. */
  scenarios: Scenario[];
  parameters: Parameter[];
  /** Where the search starts, and what it must beat. */
  baseline: Values;
  /** In simulated runs. */
  budget: number;
}

export interface TuneProgress {
  stage: 'searching' | 'choosing' | 'checking';
  runs: number;
  lapSeconds: number | null;
}

const E = (name: string, value: number) => Number(process.env[name] ?? value);
export const DEFAULT_RUNS_PER_TRACK = 3000;
export const LEAST_RUNS_PER_TRACK = 30;
const SEARCH_SHARE = E('SS', 0.72);
const FIRST_STEP_SIZE = E('SIG', 0.25);
/** The search ends at the edge of failure, so finalists are also tried a little faster, and slower. */
const PACES = [1, 0.96, 0.92, 0.98, 1.03, 0.88, 0.94, 0.8];
const SPEED_NAME = /SPEED|FAST|PWM|POWER|VELOC/i;
/** A run this much slower than the best so far cannot win, and is cut short. */
const HOPELESS = 1.3;
const BOLD_RATE = 0.9;
const RELIABLE_RATE = 0.95;

/** Searches with CMA-ES on hard days, races the finalists on new ones, then scores the winners on ordinary days. */
export class Tuner {
  readonly progress$ = new Subject<TuneProgress>();
  private runs = 0;
  private stage: TuneProgress['stage'] = 'searching';
  private giveUpCost = Infinity;
  private readonly generations: Generation[] = [];
  private readonly dealer: ConditionDealer;
  /** The budget for each track. */
  private readonly perTrack: number;

  constructor(
    private readonly request: TuneRequest,
    private readonly evaluate: Evaluate,
    private readonly signal?: AbortSignal,
  ) {
    const { scenarios, budget } = request;
    this.perTrack = budget / scenarios.length;
    if (this.perTrack < LEAST_RUNS_PER_TRACK)
      throw new InputError(
        `--budget ${budget} is too small: give at least ${LEAST_RUNS_PER_TRACK} runs for each track.`,
      );
    this.dealer = new ConditionDealer(scenarios.length, scenarios[0].seed);
  }

  async run(): Promise<TuneResult> {
    const { baseline, budget, scenarios } = this.request;
    const heldOutPerTrack = Math.min(
      300,
      3 * Math.ceil(Math.max(Math.min(12, this.perTrack / 20), this.perTrack / 40) / 3),
    );
    const finalists = await this.search();
    this.stage = 'choosing';
    const { safe, bold, tooFast } = await this.choose(finalists, budget - 3 * heldOutPerTrack * scenarios.length);
    const interrupted = this.isInterrupted;
    this.stage = 'checking';
    this.giveUpCost = Infinity;
    const conditions = this.dealer.deal(
      interrupted ? Math.min(heldOutPerTrack, Math.max(3, Math.floor(this.runs / 30)), 24) : heldOutPerTrack,
    );
    const entrants = [...new Set([baseline, safe, ...(interrupted ? [] : [bold])])];
    const results = await this.tryOut(
      entrants.flatMap((values) => conditions.map((condition) => ({ values, conditions: [condition] }))),
    );
    const trialsOf = (values: Values) =>
      results
        .slice(entrants.indexOf(values) * conditions.length)
        .slice(0, conditions.length)
        .flat();
    const settingOf = (values: Values) => ({ ...scoreOf(trialsOf(values)), values });
    this.progress$.complete();

    const improved = isBetter(settingOf(safe), settingOf(baseline));
    const best = settingOf(improved ? safe : baseline);
    const [fastest = null] = entrants
      .map(settingOf)
      .filter(({ finishRate, lapSeconds }) => finishRate >= BOLD_RATE && lapSeconds !== null)
      .sort((first, second) => (first.lapSeconds ?? 0) - (second.lapSeconds ?? 0));
    const failures: Record<string, number> = {};
    for (const { cause } of trialsOf(best.values).filter(hasFailed))
      if (cause) failures[cause] = (failures[cause] ?? 0) + 1;
    return {
      best,
      baseline: settingOf(baseline),
      fastest,
      limitSeconds: round(mean(scenarios.map(({ track, robot }) => limitSeconds(new Track(track), robot))), 2),
      heldBackBy: {
        failure: commonest(tooFast.filter(hasFailed).map(({ cause }) => cause)) ?? null,
        rangeEnds: this.request.parameters
          .filter((parameter) => isAtEnd(parameter, best.values[parameter.name]))
          .map(({ name }) => name),
      },
      budget,
      runs: this.runs,
      improved,
      interrupted,
      heldOutRuns: conditions.length,
      failures,
      generations: this.generations,
      warnings:
        best.finishRate > 0 && best.finishRate < RELIABLE_RATE
          ? [`These values finish only ${percent(best.finishRate)} of runs. Raise --budget, or allow lower speeds.`]
          : [],
    };
  }

  private get isInterrupted(): boolean {
    return this.signal?.aborted ?? false;
  }

  /** Returns the most promising values, best guess first. */
  private async search(): Promise<Values[]> {
    const { parameters, scenarios, budget, baseline } = this.request;
    const population = this.perTrack < 500 ? 6 : this.perTrack < 1500 ? 10 : this.perTrack < 8000 ? E('POP', 16) : 32;
    const untilRuns = SEARCH_SHARE * budget;
    const start = firstShares(parameters, baseline);
    const optimiser = new CmaEs(start, FIRST_STEP_SIZE, population, new Random(scenarios[0].seed + 1));
    const means: Values[] = [];
    const leaders: Candidate[] = [];
    do {
      const candidates: Candidate[] = optimiser
        .ask()
        .map((shares) => ({ values: valuesAt(parameters, shares), days: [] }));
      // At first a rough ranking will do. Later, candidates differ mostly in how seldom they fail.
      const mostDays = Math.min(E('MD', 8), this.perTrack / 100);
      const days = this.dealer.dealHardDays(2 + Math.floor(mostDays * (this.runs / untilRuns) ** E('POW', 1)));
      await race(candidates, days, Math.round(population * E('PL', 0.25)), this.tryOut, (runs) =>
        this.canAfford(runs, untilRuns),
      );
      optimiser.tell(costsOf(candidates));
      const [leader] = ranked(candidates);
      const trials = leader.days.flat();
      if (failuresOf(leader) === 0) {
        leaders.unshift(leader);
        this.giveUpCost = HOPELESS * Math.max(...trials.map(({ cost }) => cost));
      }
      means.unshift(valuesAt(parameters, optimiser.mean));
      this.generations.push({
        runs: this.runs,
        ...scoreOf(trials),
        populationFinishRate: scoreOf(candidates.flatMap(({ days }) => days[0])).finishRate,
      });
    } while (this.canAfford(population * scenarios.length, untilRuns));

    const records =
      leaders.length > 0 ? ranked(leaders.map(({ values, days }) => ({ values, days: days.slice(0, 2) }))) : [];
    const centres = [0, 2, 5, 10, 20].flatMap((age) => means.slice(age, age + 1));
    const favourites = [...records.slice(0, 2).map(({ values }) => values), ...centres];
    const finalists = [
      ...favourites.slice(0, 3),
      ...PACES.flatMap((pace) => favourites.map((values) => this.paced(values, pace))),
      ...leaders.slice(0, 8).map(({ values }) => values),
    ];
    return [...new Map(finalists.map((values) => [JSON.stringify(values), values])).values()];
  }

  private paced(values: Values, pace: number): Values {
    const { parameters } = this.request;
    const scaled = Object.entries(values).map(([name, value]) => [name, SPEED_NAME.test(name) ? value * pace : value]);
    return valuesAt(parameters, sharesOf(parameters, Object.fromEntries(scaled)));
  }

  /** The safe winner is the fastest that never fails on a hard day. Ordinary days are kinder, so one that seldom does is bold. */
  private async choose(
    finalists: Values[],
    untilRuns: number,
  ): Promise<{ safe: Values; bold: Values; tooFast: Trial[] }> {
    const { baseline, scenarios } = this.request;
    const affordableDays = this.isInterrupted
      ? Math.min(60, this.runs / 8)
      : (untilRuns - this.runs) / scenarios.length;
    const field: Candidate[] = [...finalists.slice(0, Math.max(1, Math.floor(affordableDays / 6))), baseline].map(
      (values) => ({ values, days: [] }),
    );
    const days = this.dealer.dealHardDays(Math.max(1, Math.min(E('CD', 60), Math.floor(affordableDays / 4))));
    const lastRun = this.runs + affordableDays * scenarios.length;
    const wasInterrupted = this.isInterrupted;
    const mayContinue = (runs: number) => this.runs + runs <= lastRun && this.isInterrupted === wasInterrupted;
    await race(field, days, 1, this.tryOut, mayContinue);
    // If the runs gave out, one that has been through many days is a better bet than a faster one that has met few.
    const sound = ranked(field).filter((candidate) => failuresOf(candidate) === 0);
    const mostDays = Math.max(...field.map((candidate) => candidate.days.length));
    const safe =
      sound.find((candidate) => candidate.days.length >= mostDays / 3) ??
      field.find((candidate) => candidate.days.length === mostDays) ??
      field[0];
    const faster = field.filter(
      ({ days: [first] }) => first.some(hasFailed) || meanCost(first) < meanCost(safe.days[0]),
    );
    const [bold = safe] = faster
      .filter(
        (candidate) =>
          failuresOf(candidate) * E('BD', 6) <= candidate.days.length &&
          candidate.days.length > 2 &&
          !candidate.days[0].some(hasFailed),
      )
      .sort((first, second) => meanCost(first.days[0]) - meanCost(second.days[0]));
    return { safe: safe.values, bold: bold.values, tooFast: faster.flatMap((candidate) => candidate.days.flat()) };
  }

  private canAfford(runs: number, untilRuns: number): boolean {
    return !this.isInterrupted && this.runs + runs <= untilRuns;
  }

  private readonly tryOut: TryOut = async (tries) => {
    const results = await this.evaluate(tries.map((job) => ({ ...job, giveUpCost: this.giveUpCost })));
    this.runs += results.flat().length;
    this.progress$.next({
      stage: this.stage,
      runs: this.runs,
      lapSeconds: this.generations.at(-1)?.lapSeconds ?? null,
    });
    return results;
  };
}

/** Finishing comes first, but a single failure in the scoring runs may be chance, and does not outweigh a faster lap. */
function isBetter(challenger: Score, holder: Score): boolean {
  if (challenger.lapSeconds === null || holder.lapSeconds === null) return challenger.lapSeconds !== null;
  const isReliable = challenger.finishRate >= RELIABLE_RATE;
  if (isReliable && challenger.lapSeconds < holder.lapSeconds) return true;
  return challenger.finishRate === holder.finishRate
    ? challenger.lapSeconds < holder.lapSeconds
    : challenger.finishRate > holder.finishRate;
}
