import type { ConstantName } from '../../src/constants.js';
import { LEARNING_CONSTANTS } from '../../src/constants.js';
import { PROFILE_NAMES } from '../../src/control/profiles.js';
import { curesFor, setUpCures, type Cure } from '../advice/cures.js';
import { inContext, InputError } from '../input-error.js';
import { mean, present } from '../numbers.js';
import type { Robot } from '../robot/robot.js';
import { withLeastGrip } from '../robot/robot.js';
import { learnsCourse, withConstants, withRacingLap, type Scenario } from '../run/scenario.js';
import { findConflicts } from '../settings/checks.js';
import { readConfigJson } from '../settings/config-json.js';
import { setUpValues, writeConfigJson } from '../settings/config-writer.js';
import { lastGiven, resolveSettings, SAFETY_LAYER, withValues, type SettingsLayer } from '../settings/resolve.js';
import { Track } from '../track/track.js';
import type { Effort } from '../tune/allowance.js';
import { limitSeconds } from '../tune/limit.js';
import type { Parameter, Values } from '../tune/parameters.js';
import type { KnownRemedy, Remedies } from '../tune/remedies.js';
import type { Sweep, TuneResult } from '../tune/result.js';
import { BOLD_RATE } from '../tune/result.js';
import { sweep } from '../tune/sweep.js';
import { ConditionDealer, countsAsFinish, scoreOf, type Evaluate } from '../tune/trials.js';
import { DEFAULT_RUNS_PER_TRACK, Tuner, type TuneProgress, type TuneRequest } from '../tune/tuner.js';
import type { Pool } from './pool.js';
import type { Watcher } from './watcher.js';

export interface FirmwareTuning {
  /** One for each track, built from `layers`. */
  scenarios: Scenario[];
  layers: SettingsLayer[];
  parameters: (Parameter & { name: ConstantName })[];
  effort: Effort;
  /** Also map the first two parameters around the result. */
  withMap?: boolean;
}

export interface TunedFirmware {
  result: TuneResult;
  /** The text of a config file; null if nothing finished. */
  config: string | null;
  map: Sweep | null;
}

const PACE_SETTINGS = ['BASE_FAST', 'LEARNS_COURSE', ...PROFILE_NAMES] as const;
const LEARNING_BUDGET_M = 220_000;
/** A learning robot laps in about 1.1 to 1.2 of the limit, so a lap beyond this has more than that to gain. */
const CLEARLY_OVER_LIMIT = 1.25;
const NEW_TO_LEARNING: SettingsLayer = { source: '--learn', constants: { LEARNS_COURSE: 1 } };
const PLAIN_DAYS = 12;
const MAP = { steps: 9, runsPerCell: 3 };

export const titleOf = (scenarios: Scenario[]) => scenarios.map(({ track }) => track.name).join(', ');

/** The settings that a fitted robot was timed with. They are the only ones known to get it round. */
export function timedLayers({ timed, name }: Robot): SettingsLayer[] {
  const source = `the lap timed for ${name}`;
  return timed ? [inContext(source, () => readConfigJson(timed.config, source))] : [];
}

/** What a search starts from. What is tuned is what will be flashed, and that stops when it loses the line. */
export function tuningLayers(layers: SettingsLayer[], learns = false): SettingsLayer[] {
  if (lastGiven(layers, 'variant') === 'original') {
    if (learns) throw new InputError('The original firmware cannot learn a course. Use the fixed one.');
    return layers;
  }
  if (!learns && !learnsCourse(layers)) return [SAFETY_LAYER, ...layers];
  // What a config says of the robot is from an earlier search, and the robot may have been fitted since.
  const afresh = (layer: SettingsLayer) => ({
    ...layer,
    constants: Object.fromEntries(
      Object.entries(layer.constants).filter(([name]) => layer.overridesProfile || !/^(ROBOT|SAFE)_/.test(name)),
    ),
  });
  return withRacingLap(present([SAFETY_LAYER, ...layers.map(afresh), !learnsCourse(layers) && NEW_TO_LEARNING]));
}

/** Learning runs are long, and often tuned on several courses, so their number is held to about a minute and a half. */
export function defaultBudget(scenarios: Scenario[]): number {
  const runs = DEFAULT_RUNS_PER_TRACK * scenarios.length;
  if (!scenarios[0].settings.effective.LEARNS_COURSE) return runs;
  const meanLengthM = mean(scenarios.map(({ track }) => new Track(track).length));
  return Math.min(runs, 100 * Math.round(LEARNING_BUDGET_M / meanLengthM / 100));
}

export function describeProgress({ stage, runs, lapSeconds }: TuneProgress): string {
  return `${stage}, ${runs} runs${lapSeconds === null ? '' : `, leader ${lapSeconds.toFixed(2)} s`}`;
}

export function search(request: TuneRequest, evaluate: Evaluate, watcher: Watcher<TuneProgress>): Promise<TuneResult> {
  const tuner = new Tuner(request, evaluate, watcher.signal);
  tuner.progress$.subscribe(watcher.onProgress);
  return tuner.run();
}

export function tuneFirmware(
  tuning: FirmwareTuning,
  pool: Pool,
  watcher: Watcher<TuneProgress>,
): Promise<TunedFirmware> {
  const { scenarios, layers, parameters, effort } = tuning;
  const [{ settings, seed }] = scenarios;
  const open = scenarios.find(({ track }) => track.open);
  if (open && settings.effective.LEARNS_COURSE)
    throw new InputError(`Learning needs a finish mark, and ${open.track.name} is an open line, which has none.`);
  const startOf = (names: string[]) =>
    Object.fromEntries(names.map((name) => [name, settings.effective[name as ConstantName]]));
  const baseline = startOf(parameters.map(({ name }) => name));

  return pool({ kind: 'trials', scenarios }, async (evaluate) => {
    const remedies = remediesFor(scenarios[0]);
    const isTimed = scenarios.every(startsAsTimed);
    const result = await search({ scenarios, parameters, baseline, effort, remedies, isTimed }, evaluate, watcher);
    const { best } = result;
    result.suggestsLearning = wouldGainByLearning(scenarios, result);
    result.baseline.values = startOf(Object.keys({ ...best.values, ...result.fastest?.values }));
    result.warnings.unshift(...settingsWarnings(scenarios[0], best.values));

    if (layers.some(({ source }) => source === NEW_TO_LEARNING.source))
      await compareWithoutLearning(result, scenarios, evaluate);
    const [x, y] = parameters;
    const isMapped = tuning.withMap && y && !result.interrupted;
    const map = isMapped
      ? await sweep({ x, y, ...MAP, trackCount: scenarios.length, seed, values: best.values }, evaluate)
      : null;
    // The chip knows only what it was told of the robot, whichever robot it is later simulated in.
    const told = settings.effective.LEARNS_COURSE ? startOf(LEARNING_CONSTANTS) : {};
    const saved = withValues(resolveSettings(layers), { ...told, ...(result.improved && best.values) });
    const config = writeConfigJson(saved, {
      description: `Tuned for ${titleOf(scenarios)}`,
      tunedOn: Object.fromEntries(Object.entries(setUpValues(settings)).filter(([name]) => !(name in told))),
      finished: best.finishRate < BOLD_RATE ? best.finished : undefined,
    });
    return { result, map, config: best.finishRate > 0 ? config : null };
  });
}

/** The search starts from a robot that already learns. What the user had was one that did not. */
async function compareWithoutLearning(result: TuneResult, scenarios: Scenario[], evaluate: Evaluate): Promise<void> {
  const days = new ConditionDealer(scenarios.length, scenarios[0].seed).deal(PLAIN_DAYS);
  const trials = await evaluate(days.map((day) => ({ values: { LEARNS_COURSE: 0 }, conditions: [day] })));
  const { lapSeconds, finishRate } = (result.withoutLearning = scoreOf(trials.flat()));
  if (finishRate >= BOLD_RATE && (lapSeconds ?? Infinity) < (result.best.lapSeconds ?? 0))
    result.warnings.push('Learning is slower here than the settings that you had. Tune without it.');
}

/** Learning makes up for not seeing a bend, but not for tyres that may be slippery, so the limit is taken with the least grip. */
function wouldGainByLearning(scenarios: Scenario[], { best }: TuneResult): boolean {
  const [{ settings, robot }] = scenarios;
  if (settings.variant !== 'fixed' || settings.effective.LEARNS_COURSE || scenarios.some(({ track }) => track.open))
    return false;
  const slippery = withLeastGrip(robot);
  return (
    (best.lapSeconds ?? 0) >
    CLEARLY_OVER_LIMIT * mean(scenarios.map(({ track }) => limitSeconds(new Track(track), slippery)))
  );
}

function startsAsTimed({ robot, track, settings }: Scenario): boolean {
  if (robot.timed?.track !== track.name) return false;
  const timed = resolveSettings(timedLayers(robot)).effective;
  return PACE_SETTINGS.every((name) => timed[name] === settings.effective[name]);
}

/** `sim`'s own, as far as a config can hold them. */
function remediesFor(scenario: Scenario): Remedies {
  const { variant, effective } = scenario.settings;
  const asValues = (cures: Cure[]): KnownRemedy[] =>
    cures.flatMap(({ summary, doses }) =>
      doses.filter((dose) => !dose.variant && !dose.finishSide).map(({ values }) => ({ summary, values })),
    );
  const { LINE_IS_BLACK, FINISH_MARKS_PER_LAP, DEBUG_LEVEL } = effective;
  const constants = variant === 'fixed' ? { LINE_IS_BLACK, FINISH_MARKS_PER_LAP, DEBUG_LEVEL } : { DEBUG_LEVEL };
  const stock = resolveSettings([{ source: 'stock', variant, constants }]);
  return {
    certain: asValues(setUpCures(scenario, null).map((cure) => ({ ...cure, doses: cure.doses.slice(0, 1) }))),
    forCause: (cause, applied) =>
      asValues(curesFor(({ values }) => withConstants(scenario, { ...applied, ...values }), stock, cause)),
  };
}

function settingsWarnings(scenario: Scenario, values: Values): string[] {
  const { settings } = scenario;
  // Conflicts among the starting values may have been tuned away.
  const outdated = findConflicts(settings.effective, settings.config.quirks);
  return present([
    ...new Set([
      ...settings.warnings.filter((warning) => !outdated.includes(warning)),
      ...withValues(settings, values).warnings,
    ]),
    countsAsFinish(scenario, 'overran') &&
      'The original firmware stops only at a later mark, so a lap that overran counts as finished here.',
  ]);
}
