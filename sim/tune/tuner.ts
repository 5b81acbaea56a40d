import { Subject } from 'rxjs';
import { clamp } from '../../src/arithmetic.js';
import { InputError } from '../input-error.js';
import { commonest, mean, percent, range, round } from '../numbers.js';
import { Random } from '../random.js';
import type { Scenario } from '../run/scenario.js';
import { Track } from '../track/track.js';
import { offspringOf, scattered } from './breeding.js';
import { limitSeconds } from './limit.js';
import { isAtEnd, sharesOf, valuesAt, withSmoothSteering, type Parameter, type Values } from './parameters.js';
import { failuresOf, race, ranked, type Candidate, type TryOut } from './race.js';
import type { Generation, Score, TuneResult } from './result.js';
import { ConditionDealer, hasFailed, meanCost, scoreOf, type Condition, type Evaluate, type Trial } from './trials.js';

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

export const DEFAULT_RUNS_PER_TRACK = 3000;
export const LEAST_RUNS_PER_TRACK = 30;
const SEARCH_SHARE = 0.7;
const MOST_KEPT = 150;
const MOST_HARD_DAYS = 200;
const FINALIST_RANKS = [0, 1, 2, 5, 12, 30];
/** A small budget affords only the first. */
const PACES = [0.96, 0.9, 0.98, 0.8, 0.94];
/** Hard days to a failure, for a setting that finishes nine ordinary days in ten. */
const BOLD_DAYS = 6;
const SPEED_NAME = /SPEED|FAST|PWM|POWER|VELOC/i;
/** A run this much slower than the best so far cannot win, and is cut short. */
const HOPELESS = 1.3;
const BOLD_RATE = 0.9;
const RELIABLE_RATE = 0.95;

/** Evolves candidates on hard days, races the best on many more, then scores the winners on ordinary days. */
export class Tuner {
  readonly progress$ = new Subject<TuneProgress>();
  private runs = 0;
  private stage: TuneProgress['stage'] = 'searching';
  private giveUpCost = Infinity;
  private readonly generations: Generation[] = [];
  private readonly dealer: ConditionDealer;
  private readonly hardDays: Condition[][];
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
    this.hardDays = this.dealer.dealHardDays(MOST_HARD_DAYS);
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

  /** Returns the best candidates, in order. */
  private async search(): Promise<Candidate[]> {
    const { parameters, scenarios, budget, baseline } = this.request;
    const random = new Random(scenarios[0].seed + 1);
    const brood = 2 * Math.round(clamp(Math.sqrt(this.perTrack) / 7, 2, 16));
    const untilRuns = SEARCH_SHARE * budget;
    const starts = [baseline, withSmoothSteering(baseline)].map((values) => sharesOf(parameters, values));
    let offspring = [
      ...starts,
      ...range(Math.round(Math.min(4 * brood, this.perTrack / 10))).map((index) =>
        scattered(starts[index % 2], index % 4 < 2 ? 0.1 : 0.3, random),
      ),
    ];
    let field: Candidate[] = [];
    do {
      const progress = this.runs / untilRuns;
      const places = Math.round(brood * (1.25 - 0.75 * progress)) + 1;
      const newcomers = this.newcomers(
        field,
        offspring.map((shares) => valuesAt(parameters, shares)),
      );
      // At first a rough ranking will do. Later, candidates differ mostly in how seldom they fail.
      const dayCount = (this.perTrack < 1000 ? 2 : 3) + Math.floor(Math.min(5, this.perTrack / 150) * progress);
      field.push(...newcomers);
      await race(field, this.hardDays.slice(0, dayCount), places, this.tryOut, (runs) =>
        this.canAfford(runs, untilRuns),
      );
      // The fastest that failed are kept too, to show the trade.
      const reckless = field
        .filter((candidate) => failuresOf(candidate) > 0)
        .sort(byFirstDay)
        .slice(0, MOST_KEPT / 3);
      field = [...new Set([...ranked(field).slice(0, MOST_KEPT), ...reckless])];
      const trials = field[0].days.flat();
      const parents = field.slice(0, places);
      if (parents.every((parent) => failuresOf(parent) === 0))
        this.giveUpCost = HOPELESS * Math.max(...trials.map(({ cost }) => cost));
      const populationFinishRate = scoreOf(newcomers.flatMap(({ days }) => days[0])).finishRate;
      this.generations.push({ runs: this.runs, ...scoreOf(trials), populationFinishRate });
      offspring = range(brood).map(() =>
        offspringOf(
          parents.map(({ values }) => sharesOf(parameters, values)),
          random,
        ),
      );
      if (newcomers.length === 0) break;
    } while (this.canAfford(brood * scenarios.length, untilRuns));
    return field;
  }

  private newcomers(field: Candidate[], proposals: Values[]): Candidate[] {
    const known = new Set(field.map(({ values }) => JSON.stringify(values)));
    return proposals
      .filter((values) => known.size < known.add(JSON.stringify(values)).size)
      .map((values) => ({ values, days: [] }));
  }

  private paced(values: Values, pace: number): Values {
    const { parameters } = this.request;
    const scaled = Object.entries(values).map(([name, value]) => [name, SPEED_NAME.test(name) ? value * pace : value]);
    return valuesAt(parameters, sharesOf(parameters, Object.fromEntries(scaled)));
  }

  /** The safe winner is the fastest that never fails on a hard day. Ordinary days are kinder, so one that seldom does is bold. */
  private async choose(
    searched: Candidate[],
    untilRuns: number,
  ): Promise<{ safe: Values; bold: Values; tooFast: Trial[] }> {
    const trackCount = this.request.scenarios.length;
    const wasInterrupted = this.isInterrupted;
    const runs = wasInterrupted ? Math.min(60 * trackCount, this.runs / 10) : untilRuns - this.runs;
    const lastRun = this.runs + runs;
    // The search ends at the edge of failure, where its leaders may all be lucky, so they are also tried slower.
    const proven = wellTried(searched);
    const leaders = FINALIST_RANKS.flatMap((rank) => proven.slice(rank, rank + 1));
    const slower = PACES.flatMap((pace) => leaders.slice(0, 3).map(({ values }) => this.paced(values, pace)));
    const daysInAll = runs / trackCount;
    const field = [...leaders, ...this.newcomers(leaders, slower).slice(0, daysInAll / 6)];
    const days = this.hardDays.slice(0, Math.max(2, daysInAll / 7));
    await race(
      field,
      days,
      1,
      this.tryOut,
      (more) => this.runs + more <= lastRun && this.isInterrupted === wasInterrupted,
    );
    const [safe] = wellTried(field);
    const faster = [...new Set([...searched, ...field])]
      .filter((candidate) => byFirstDay(candidate, safe) < 0)
      .sort(byFirstDay);
    const bold = faster.find((candidate) => candidate.days.length >= BOLD_DAYS * failuresOf(candidate)) ?? safe;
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

/** In order. When runs give out, one that has come through many days is a better bet than a faster one that has met few. */
function wellTried(candidates: Candidate[]): Candidate[] {
  const sound = ranked(candidates).filter((candidate) => failuresOf(candidate) === 0);
  const mostDays = Math.max(...sound.map(({ days }) => days.length));
  return sound.length > 0 ? sound.filter(({ days }) => days.length >= mostDays / 2) : ranked(candidates);
}

const byFirstDay = (first: Candidate, second: Candidate) => meanCost(first.days[0]) - meanCost(second.days[0]);

/** Finishing comes first, but a single failure in the scoring runs may be chance, and does not outweigh a faster lap. */
function isBetter(challenger: Score, holder: Score): boolean {
  if (challenger.lapSeconds === null || holder.lapSeconds === null) return challenger.lapSeconds !== null;
  const isReliable = challenger.finishRate >= RELIABLE_RATE;
  if (isReliable && challenger.lapSeconds < holder.lapSeconds) return true;
  return challenger.finishRate === holder.finishRate
    ? challenger.lapSeconds < holder.lapSeconds
    : challenger.finishRate > holder.finishRate;
}
