import { Subject } from 'rxjs';
import { clamp } from '../../src/arithmetic.js';
import { InputError } from '../input-error.js';
import { commonest, mean, range, round } from '../numbers.js';
import { Random } from '../random.js';
import type { Scenario } from '../run/scenario.js';
import { Track } from '../track/track.js';
import { Allowance, type Effort } from './allowance.js';
import { offspringOf, scattered } from './breeding.js';
import { isBetter } from './comparison.js';
import { limitSeconds } from './limit.js';
import { measurePacing } from './pacing.js';
import { isAtEnd, sharesOf, valuesAt, withSmoothSteering, type Parameter, type Values } from './parameters.js';
import { byFirstDay, failuresOf, race, ranked, wellTried, type Candidate, type TryOut } from './race.js';
import { helpfulRemedies, type KnownRemedy, type Remedies } from './remedies.js';
import { BOLD_RATE, describeFailures, RELIABLE_RATE, type Generation, type TuneResult } from './result.js';
import {
  BATTERY_FACTORS,
  ConditionDealer,
  hasFailed,
  scoreOf,
  type Condition,
  type Evaluate,
  type Trial,
} from './trials.js';

export interface TuneRequest {
  /** One for each track. */
  scenarios: Scenario[];
  parameters: Parameter[];
  /** Where the search starts, and what it must beat. */
  baseline: Values;
  effort: Effort;
  remedies?: Remedies;
  /** The baseline has lapped this track on the floor, which counts for more than any failure of a robot that may not be the user's. */
  isTimed?: boolean;
}

export interface TuneProgress {
  stage: 'trying remedies' | 'searching' | 'choosing' | 'checking';
  /** From 0 to 1. */
  share: number;
  runs: number;
  lapSeconds: number | null;
}

export const DEFAULT_RUNS_PER_TRACK = 3000;
export const LEAST_RUNS_PER_TRACK = 30;

/** The share of the effort by which each stage has ended. */
const [REMEDIES_END, SEARCH_END, CHOICE_END] = [0.2, 0.7, 0.9];
/** The start is tried on this many days, or on this share of a small budget. */
const [START_DAYS, START_SHARE] = [12, 0.05];
/** Generations grow with the root of the budget, so that a larger one gets both more of them and larger ones. */
const [BROOD_PER_ROOT_RUN, LEAST_BROOD, MOST_BROOD] = [2 / 7, 4, 32];
/** The first generation is this many broods, unless that would take over this share of the budget. */
const [FIRST_BROODS, FIRST_SHARE] = [4, 0.1];
/** Half of it lies near the starting points, and half far from them. In shares of each range. */
const FIRST_SPREADS = [0.1, 0.1, 0.3, 0.3];
/** The parents of each generation, in broods. The search narrows from one to the other. */
const [EARLY_PARENTS, LATE_PARENTS] = [1.25, 0.5];
/** A leader meets this many hard days at first, and up to this many more by the end, when they differ mostly in how seldom they fail. */
const [EARLY_DAYS, MORE_DAYS] = [3, 5];
/** A smaller budget than this for each track affords fewer days. */
const RUNS_FOR_ALL_DAYS = 1000;
const MOST_KEPT = 150;
/** The fastest that failed are kept too, to show the trade. */
const MOST_RECKLESS = 50;
const MOST_HARD_DAYS = 200;
const FINALIST_RANKS = [0, 1, 2, 5, 12, 30];
/** The first few finalists are also tried at these shares of their pace. A small budget affords only the first. */
const [PACED_FINALISTS, PACES] = [3, [0.96, 0.9, 0.98, 0.8, 0.94]];
/** Most finalists fail early, so the runs for the choice would take about this many through all of its days. */
const FULL_TRIALS = 7;
/** Hard days to a failure, for a setting that finishes nine ordinary days in ten. */
const BOLD_DAYS = 6;
/** A run this much slower than the leader's cannot win, and is cut short; likewise against the start, until there is a leader. */
const [HOPELESS, HOPELESS_AT_FIRST] = [1.3, 3];
/** The start, the safe winner and the bold one. */
const ENTRANTS = 3;
const MOST_CHECK_DAYS = 1500;
/** After Ctrl-C, choosing and checking each take this share of the runs so far, up to this many. */
const [HURRIED_SHARE, MOST_HURRIED_RUNS] = [0.1, 60];

/** Evolves candidates on hard days, races the best on many more, then scores the winners on ordinary days. */
export class Tuner {
  readonly progress$ = new Subject<TuneProgress>();
  private stage: TuneProgress['stage'] = 'trying remedies';
  private giveUpCost = Infinity;
  /** What the remedies changed besides the parameters. Every candidate has it. */
  private held: Values = {};
  private readonly generations: Generation[] = [];
  private readonly allowance: Allowance;
  private readonly dealer: ConditionDealer;
  private readonly hardDays: Condition[][];
  private readonly trackCount: number;

  constructor(
    private readonly request: TuneRequest,
    private readonly evaluate: Evaluate,
    private readonly signal?: AbortSignal,
  ) {
    const { scenarios, effort } = request;
    this.trackCount = scenarios.length;
    if ('runs' in effort && effort.runs < LEAST_RUNS_PER_TRACK * this.trackCount)
      throw new InputError(
        `--budget ${effort.runs} is too small: give at least ${LEAST_RUNS_PER_TRACK} runs for each track.`,
      );
    this.allowance = new Allowance(effort);
    this.dealer = new ConditionDealer(this.trackCount, scenarios[0].seed);
    this.hardDays = this.dealer.dealHardDays(MOST_HARD_DAYS);
  }

  async run(): Promise<TuneResult> {
    const { baseline, scenarios, parameters } = this.request;
    const remedies = await this.tryRemedies();
    const start: Values = Object.assign({}, baseline, ...remedies.map(({ values }) => values));
    this.held = Object.fromEntries(Object.entries(start).filter(([name]) => !(name in baseline)));
    this.stage = 'searching';
    const searched = await this.search(start);
    this.stage = 'choosing';
    const { safe, bold, tooFast } = await this.choose(searched);
    const interrupted = this.isInterrupted;
    this.stage = 'checking';
    const trials = await this.check([...new Set([baseline, safe, ...(interrupted ? [] : [bold])])]);
    this.progress$.complete();

    const trialsOf = (values: Values) => trials.get(values) ?? [];
    const settingOf = (values: Values) => ({ ...scoreOf(trialsOf(values)), values });
    const isSlower = (settingOf(safe).lapSeconds ?? 0) > (settingOf(baseline).lapSeconds ?? Infinity);
    const improved = !(this.request.isTimed && isSlower) && isBetter(trialsOf(safe), trialsOf(baseline), RELIABLE_RATE);
    const best = settingOf(improved ? safe : baseline);
    const [fastest = null] = [...trials.keys()]
      .map(settingOf)
      .filter(({ finishRate, lapSeconds }) => finishRate >= BOLD_RATE && lapSeconds !== null)
      .sort((first, second) => (first.lapSeconds ?? 0) - (second.lapSeconds ?? 0));
    const failed = trialsOf(best.values).filter(hasFailed);
    const failures: Record<string, number> = {};
    for (const { cause } of failed) if (cause) failures[cause] = (failures[cause] ?? 0) + 1;
    return {
      best,
      baseline: settingOf(baseline),
      fastest,
      limitSeconds: round(mean(scenarios.map(({ track, robot }) => limitSeconds(new Track(track), robot))), 2),
      heldBackBy: {
        gripRange: scenarios[0].robot.ranges.tyreGrip ?? null,
        failure: commonest(tooFast.filter(hasFailed).map(({ cause }) => cause)) ?? null,
        rangeEnds: parameters.filter((one) => isAtEnd(one, best.values[one.name])).map(({ name }) => name),
      },
      remedies: improved ? remedies.map(({ summary }) => summary) : [],
      budget: this.allowance.isTimed ? this.allowance.runs : this.allowance.budget,
      runs: this.allowance.runs,
      improved,
      interrupted,
      heldOutRuns: trialsOf(baseline).length,
      failures,
      generations: this.generations,
      warnings: best.finishRate < RELIABLE_RATE ? [describeFailures(best.finished, failed)] : [],
    };
  }

  private get isInterrupted(): boolean {
    return this.signal?.aborted ?? false;
  }

  private get runsPerTrack(): number {
    return this.allowance.budget / this.trackCount;
  }

  private get hurriedRuns(): number {
    return Math.min(MOST_HURRIED_RUNS * this.trackCount, HURRIED_SHARE * this.allowance.runs);
  }

  private async tryRemedies(): Promise<KnownRemedy[]> {
    const { baseline: values, remedies } = this.request;
    const start = { values, conditions: [] as Condition[], trials: [] as Trial[] };
    // Against a deadline the budget is not known until something has run.
    const wantedDays = () => clamp(Math.floor(START_SHARE * this.runsPerTrack), 2, remedies ? START_DAYS : 2);
    for (let days = 0; days < wantedDays(); days = start.conditions.length / this.trackCount) {
      const conditions = this.hardDays.slice(days, wantedDays()).flat();
      start.trials.push(...(await this.tryEach(values, conditions)));
      start.conditions.push(...conditions);
    }
    if (!start.trials.some(hasFailed)) this.giveUpCost = HOPELESS_AT_FIRST * worstCost(start.trials);
    return remedies ? helpfulRemedies(remedies, start, this.tryOut, (runs) => this.canAfford(runs, REMEDIES_END)) : [];
  }

  /** Returns the best candidates, in order. */
  private async search(start: Values): Promise<Candidate[]> {
    const { parameters, scenarios } = this.request;
    const random = new Random(scenarios[0].seed + 1);
    const broodSize = () =>
      2 * Math.round(clamp(BROOD_PER_ROOT_RUN * Math.sqrt(this.runsPerTrack), LEAST_BROOD, MOST_BROOD) / 2);
    const starts = [start, withSmoothSteering(start)].map((values) => sharesOf(parameters, values));
    const firstCount = Math.round(Math.min(FIRST_BROODS * broodSize(), FIRST_SHARE * this.runsPerTrack));
    let offspring = [
      ...starts,
      ...range(firstCount).map((index) =>
        scattered(starts[index % starts.length], FIRST_SPREADS[index % FIRST_SPREADS.length], random),
      ),
    ];
    let field: Candidate[] = [];
    do {
      const progress = Math.min(1, this.allowance.spent / SEARCH_END);
      const places = Math.round(broodSize() * (EARLY_PARENTS + (LATE_PARENTS - EARLY_PARENTS) * progress)) + 1;
      const newcomers = this.newcomers(
        field,
        offspring.map((shares) => valuesAt(parameters, shares)),
      );
      const richness = Math.min(1, this.runsPerTrack / RUNS_FOR_ALL_DAYS);
      const dayCount = EARLY_DAYS - Number(richness < 1) + Math.floor(MORE_DAYS * richness * progress);
      field.push(...newcomers);
      await race(field, this.hardDays.slice(0, dayCount), places, this.tryOut, (runs) =>
        this.canAfford(runs, SEARCH_END),
      );
      const reckless = field.filter((candidate) => failuresOf(candidate) > 0).sort(byFirstDay);
      field = [...new Set([...ranked(field).slice(0, MOST_KEPT), ...reckless.slice(0, MOST_RECKLESS)])];

      const trials = field[0].days.flat();
      const parents = field.slice(0, places);
      if (parents.every((parent) => failuresOf(parent) === 0)) this.giveUpCost = HOPELESS * worstCost(trials);
      const populationFinishRate = scoreOf(newcomers.flatMap(({ days }) => days[0])).finishRate;
      this.generations.push({ runs: this.allowance.runs, ...scoreOf(trials), populationFinishRate });
      const parentShares = parents.map(({ values }) => sharesOf(parameters, values));
      offspring = range(broodSize()).map(() => offspringOf(parentShares, random));
      if (newcomers.length === 0) break;
    } while (this.canAfford(offspring.length * this.trackCount, SEARCH_END));
    return field;
  }

  private newcomers(field: Candidate[], proposals: Values[]): Candidate[] {
    const known = new Set(field.map(({ values }) => JSON.stringify(values)));
    return proposals
      .map((values) => ({ ...values, ...this.held }))
      .filter((values) => known.size < known.add(JSON.stringify(values)).size)
      .map((values) => ({ values, days: [] }));
  }

  /** The safe winner is the fastest that never fails on a hard day. Ordinary days are kinder, so one that seldom does is bold. */
  private async choose(searched: Candidate[]): Promise<{ safe: Values; bold: Values; tooFast: Trial[] }> {
    const { allowance, trackCount } = this;
    const { parameters } = this.request;
    const wasInterrupted = this.isInterrupted;
    const hurriedUntil = allowance.runs + this.hurriedRuns;
    const runsLeft = () => (wasInterrupted ? hurriedUntil - allowance.runs : allowance.runsUntil(CHOICE_END));
    const proven = wellTried(searched);
    const field = FINALIST_RANKS.flatMap((rank) => proven.slice(rank, rank + 1));

    // The search ends at the edge of failure, where its leaders may all be lucky, so they are also tried slower.
    if (runsLeft() >= 2 * parameters.length * trackCount) {
      const paced = await measurePacing(parameters, field[0], this.hardDays[0], this.tryOut);
      const slower = PACES.flatMap((pace) => field.slice(0, PACED_FINALISTS).map(({ values }) => paced(values, pace)));
      field.push(...this.newcomers(field, slower).slice(0, Math.max(0, runsLeft() / trackCount / FULL_TRIALS)));
    }
    const days = this.hardDays.slice(0, Math.max(2, runsLeft() / trackCount / FULL_TRIALS));
    await race(field, days, 1, this.tryOut, (runs) => runs <= runsLeft() && this.isInterrupted === wasInterrupted);

    const [safe] = wellTried(field);
    const faster = [...new Set([...searched, ...field])]
      .filter((candidate) => byFirstDay(candidate, safe) < 0)
      .sort(byFirstDay);
    const bold = faster.find((candidate) => candidate.days.length >= BOLD_DAYS * failuresOf(candidate)) ?? safe;
    return { safe: safe.values, bold: bold.values, tooFast: faster.flatMap((candidate) => candidate.days.flat()) };
  }

  /** Every entrant meets the same ordinary days, which nothing was chosen by. */
  private async check(entrants: Values[]): Promise<Map<Values, Trial[]>> {
    const { allowance, trackCount } = this;
    this.giveUpCost = Infinity;
    const trials = new Map(entrants.map((values) => [values, [] as Trial[]]));
    const affordableDays = () => {
      // Against a deadline the pace is taken again half way, and what the earlier stages left over is used.
      const planned = allowance.isTimed
        ? allowance.runsUntil(1) / 2 / entrants.length
        : Math.min(allowance.runsUntil(1), (1 - CHOICE_END) * allowance.budget) / ENTRANTS;
      const days = (this.isInterrupted ? this.hurriedRuns / entrants.length : planned) / trackCount;
      return BATTERY_FACTORS.length * Math.floor(Math.min(days, MOST_CHECK_DAYS / 2) / BATTERY_FACTORS.length);
    };
    let daysDone = 0;
    do {
      const days = Math.max(BATTERY_FACTORS.length, affordableDays());
      const conditions = this.dealer.deal(days);
      const results = await this.tryOut(
        entrants.flatMap((values) => conditions.map((condition) => ({ values, conditions: [condition] }))),
      );
      for (const list of trials.values()) list.push(...results.splice(0, conditions.length).flat());
      daysDone += days;
    } while (allowance.isTimed && !this.isInterrupted && daysDone < MOST_CHECK_DAYS && affordableDays() > 0);
    return trials;
  }

  private canAfford(runs: number, untilShare: number): boolean {
    return !this.isInterrupted && runs <= this.allowance.runsUntil(untilShare);
  }

  private async tryEach(values: Values, conditions: Condition[]): Promise<Trial[]> {
    return (await this.tryOut(conditions.map((condition) => ({ values, conditions: [condition] })))).flat();
  }

  private readonly tryOut: TryOut = async (tries) => {
    const { allowance, giveUpCost, stage } = this;
    // One candidate that crawls could otherwise take all the time that is left.
    const giveUpAtMs = stage === 'searching' ? allowance.timeAtMs(CHOICE_END) : Infinity;
    const results = await allowance.spend(tries.flatMap(({ conditions }) => conditions).length, () =>
      this.evaluate(tries.map((job) => ({ ...job, giveUpCost, giveUpAtMs }))),
    );
    const lapSeconds = this.generations.at(-1)?.lapSeconds ?? null;
    this.progress$.next({ stage, share: allowance.spent, runs: allowance.runs, lapSeconds });
    return results;
  };
}

const worstCost = (trials: Trial[]) => Math.max(...trials.map(({ cost }) => cost));
