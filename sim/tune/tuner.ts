import { Subject } from 'rxjs';
import type { Constants } from '../../src/constants.js';
import { InputError } from '../input-error.js';
import { range, sum } from '../numbers.js';
import { Random } from '../random.js';
import type { Scenario } from '../run/scenario.js';
import { findConflicts } from '../settings/checks.js';
import { withValues } from '../settings/resolve.js';
import { Track } from '../track/track.js';
import { CmaEs } from './cma-es.js';
import { shareOf, valueAt, valuesAt, type Parameter } from './parameters.js';
import type { Generation, TuneResult } from './result.js';
import {
  ConditionDealer,
  countsAsFinish,
  meanCost,
  scoreOf,
  type Condition,
  type Evaluate,
  type Trial,
} from './trials.js';

export interface TuneRequest {
  /** One for each track. */
  scenarios: Scenario[];
  parameters: Parameter[];
  /** In simulated runs. */
  budget: number;
}

export interface TuneProgress {
  stage: 'searching' | 'choosing' | 'checking';
  runs: number;
  lapSeconds: number | null;
}

interface Candidate {
  values: Partial<Constants>;
  trials: Trial[];
}

const SEARCH_SHARE = 0.72;
const FIRST_STEP_SIZE = 0.2;
/** The search ends at the edge of failure, so finalists are also tried slower. A small budget affords only the first. */
const BACK_OFFS = [1, 0.85, 0.94, 0.9, 0.97];
const SPEED_NAMES = ['BASE_FAST', 'SPEED_FAST', 'SPEED_SLOW', 'TURN_SPEED'];
const CONDITIONS_PER_JOB = 3;
const RELIABLE_RATE = 0.95;

/** About a minute on two cores, whatever the course. */
export function defaultBudget(scenarios: readonly Scenario[]): number {
  const metres =
    sum(scenarios.map(({ track, lapsPlanned }) => new Track(track).length * lapsPlanned)) / scenarios.length;
  return Math.max(3000 * scenarios.length, Math.min(12000, Math.round(360_000 / metres / 100) * 100));
}

/** Searches with CMA-ES, races the finalists on new conditions, then scores the winner on yet others. */
export class Tuner {
  readonly progress$ = new Subject<TuneProgress>();
  private runs = 0;
  private stage: TuneProgress['stage'] = 'searching';
  private readonly generations: Generation[] = [];
  private readonly dealer: ConditionDealer;
  private readonly baseline: Partial<Constants>;
  /** The budget for each track. */
  private readonly perTrack: number;

  constructor(
    private readonly request: TuneRequest,
    private readonly evaluate: Evaluate,
    private readonly signal?: AbortSignal,
  ) {
    const { scenarios, parameters, budget } = request;
    const { settings, seed } = scenarios[0];
    this.perTrack = budget / scenarios.length;
    if (this.perTrack < 30)
      throw new InputError(`--budget ${budget} is too small: give at least 30 runs for each track.`);
    this.dealer = new ConditionDealer(scenarios.length, seed);
    this.baseline = Object.fromEntries(parameters.map(({ name }) => [name, settings.effective[name]]));
  }

  async run(): Promise<TuneResult> {
    const heldOutPerTrack = Math.min(120, Math.floor(this.perTrack / 15));
    const finalists = await this.search();
    this.stage = 'choosing';
    const winner = await this.choose(
      finalists,
      this.request.budget - 2 * heldOutPerTrack * this.request.scenarios.length,
    );
    const interrupted = this.isInterrupted;
    this.stage = 'checking';
    const conditions = this.dealer.deal(interrupted ? Math.min(24, heldOutPerTrack) : heldOutPerTrack);
    const [before, after = before] = await this.tryAll(
      winner === this.baseline ? [winner] : [this.baseline, winner],
      conditions,
    );
    this.progress$.complete();

    const improved = scoreOf(after).finishRate > 0 && meanCost(after) < meanCost(before);
    const bestTrials = improved ? after : before;
    const failures: Record<string, number> = {};
    for (const { cause, lapSeconds } of bestTrials)
      if (cause && lapSeconds === null) failures[cause] = (failures[cause] ?? 0) + 1;
    const best = { ...scoreOf(bestTrials), values: improved ? winner : this.baseline };
    return {
      best,
      baseline: { ...scoreOf(before), values: this.baseline },
      runs: this.runs,
      improved,
      interrupted,
      heldOutRuns: conditions.length,
      failures,
      generations: this.generations,
      warnings: this.warnings(best),
    };
  }

  private get isInterrupted(): boolean {
    return this.signal?.aborted ?? false;
  }

  /** Returns the most promising values, best guess first. */
  private async search(): Promise<Partial<Constants>[]> {
    const { parameters, scenarios, budget } = this.request;
    const population = this.perTrack < 400 ? 6 : 12;
    const perCandidate = this.perTrack < 1500 ? 3 : 6;
    const start = parameters.map((parameter) => shareOf(parameter, this.baseline[parameter.name] ?? 0));
    const optimiser = new CmaEs(start, FIRST_STEP_SIZE, population, new Random(scenarios[0].seed + 1));
    const means: Partial<Constants>[] = [];
    const leaders: Candidate[] = [];
    do {
      const candidates = optimiser.ask().map((shares) => valuesAt(parameters, shares));
      const results = await this.tryAll(candidates, this.dealer.deal(perCandidate));
      const costs = results.map(meanCost);
      optimiser.tell(costs);
      const leader = costs.indexOf(Math.min(...costs));
      leaders.push({ values: candidates[leader], trials: results[leader] });
      means.unshift(valuesAt(parameters, optimiser.mean));
      this.generations.push({
        runs: this.runs,
        ...scoreOf(results[leader]),
        populationFinishRate: scoreOf(results.flat()).finishRate,
      });
    } while (!this.isInterrupted && this.runs + population * perCandidate * scenarios.length <= SEARCH_SHARE * budget);

    const [record, ...runnersUp] = leaders
      .sort((first, second) => meanCost(first.trials) - meanCost(second.trials))
      .map(({ values }) => values);
    const earlierMeans = [3, 8].flatMap((age) => means.slice(age, age + 1));
    const withBackOffs = [record, means[0], ...earlierMeans].flatMap((values) =>
      BACK_OFFS.map((factor) => this.slowed(values, factor)),
    );
    return [
      ...new Map(
        [...withBackOffs, ...runnersUp.slice(0, 3)].map((values) => [JSON.stringify(values), values]),
      ).values(),
    ];
  }

  private slowed(values: Partial<Constants>, factor: number): Partial<Constants> {
    const slower = { ...values };
    for (const parameter of this.request.parameters.filter(({ name }) => SPEED_NAMES.includes(name))) {
      slower[parameter.name] = valueAt(parameter, shareOf(parameter, (values[parameter.name] ?? 0) * factor));
    }
    return slower;
  }

  /** Successive halving: each round tries the survivors on new conditions, and drops the worse half. */
  private async choose(finalists: Partial<Constants>[], untilRuns: number): Promise<Partial<Constants>> {
    const trackCount = this.request.scenarios.length;
    // After Ctrl-C, one short round picks among the few best so far.
    const affordable = this.isInterrupted ? 6 : Math.floor((untilRuns - this.runs) / trackCount / 12);
    let field: Candidate[] = [...finalists.slice(0, Math.max(1, affordable)), this.baseline].map((values) => ({
      values,
      trials: [],
    }));
    do {
      const share = (untilRuns - this.runs) / Math.ceil(Math.log2(field.length)) / field.length / trackCount;
      const conditions = this.dealer.deal(Math.max(1, Math.floor(this.isInterrupted ? Math.min(9, share) : share)));
      const results = await this.tryAll(
        field.map(({ values }) => values),
        conditions,
      );
      field.forEach(({ trials }, index) => trials.push(...results[index]));
      field = field
        .sort((first, second) => meanCost(first.trials) - meanCost(second.trials))
        .slice(0, Math.ceil(field.length / 2));
    } while (field.length > 1 && !this.isInterrupted);
    return field[0].values;
  }

  /** Every candidate meets the same conditions, so that luck does not rank them. */
  private async tryAll(candidates: Partial<Constants>[], conditions: Condition[]): Promise<Trial[][]> {
    const batches = range(Math.ceil(conditions.length / CONDITIONS_PER_JOB)).map((batch) =>
      conditions.slice(batch * CONDITIONS_PER_JOB, (batch + 1) * CONDITIONS_PER_JOB),
    );
    const results = await this.evaluate(
      candidates.flatMap((values) => batches.map((batch) => ({ values, conditions: batch }))),
    );
    this.runs += candidates.length * conditions.length;
    this.progress$.next({
      stage: this.stage,
      runs: this.runs,
      lapSeconds: this.generations.at(-1)?.lapSeconds ?? null,
    });
    return candidates.map((_, index) => results.slice(index * batches.length, (index + 1) * batches.length).flat());
  }

  private warnings(best: TuneResult['best']): string[] {
    const [scenario] = this.request.scenarios;
    const { settings } = scenario;
    // Conflicts among the starting values may have been tuned away.
    const outdated = findConflicts(settings.effective, settings.config.quirks);
    const warnings = new Set([
      ...settings.warnings.filter((warning) => !outdated.includes(warning)),
      ...withValues(settings, best.values).warnings,
    ]);
    if (countsAsFinish(scenario, 'overran')) {
      warnings.add('The original firmware stops only at a later mark, so a lap that overran counts as finished here.');
    }
    if (best.finishRate > 0 && best.finishRate < RELIABLE_RATE) {
      warnings.add(
        `These values finish only ${Math.round(best.finishRate * 100)}% of runs. Raise --budget, or allow lower speeds.`,
      );
    }
    return [...warnings];
  }
}
