import type { ConstantName } from '../../src/constants.js';
import { PROFILE_NAMES } from '../../src/control/profiles.js';
import { curesFor, setUpCures, type Cure } from '../advice/cures.js';
import { inContext } from '../input-error.js';
import type { Robot } from '../robot/robot.js';
import { withConstants, type Scenario } from '../run/scenario.js';
import { findConflicts } from '../settings/checks.js';
import { readConfigJson } from '../settings/config-json.js';
import { setUpValues, writeConfigJson } from '../settings/config-writer.js';
import { lastGiven, resolveSettings, SAFETY_LAYER, withValues, type SettingsLayer } from '../settings/resolve.js';
import type { Effort } from '../tune/allowance.js';
import type { Parameter, Values } from '../tune/parameters.js';
import type { KnownRemedy, Remedies } from '../tune/remedies.js';
import { BOLD_RATE, type Sweep, type TuneResult } from '../tune/result.js';
import { sweep } from '../tune/sweep.js';
import { countsAsFinish, type Evaluate } from '../tune/trials.js';
import { Tuner, type TuneProgress, type TuneRequest } from '../tune/tuner.js';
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

const PACE_SETTINGS = ['BASE_FAST', ...PROFILE_NAMES] as const;
const MAP = { steps: 9, runsPerCell: 3 };

export const titleOf = (scenarios: Scenario[]) => scenarios.map(({ track }) => track.name).join(', ');

/** The settings that a fitted robot was timed with. They are the only ones known to get it round. */
export function timedLayers({ timed, name }: Robot): SettingsLayer[] {
  const source = `the lap timed for ${name}`;
  return timed ? [inContext(source, () => readConfigJson(timed.config, source))] : [];
}

/** What is tuned is what will be flashed, and that stops when it loses the line. */
export function withSafety(layers: SettingsLayer[]): SettingsLayer[] {
  return lastGiven(layers, 'variant') === 'original' ? layers : [SAFETY_LAYER, ...layers];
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
  const startOf = (names: string[]) =>
    Object.fromEntries(names.map((name) => [name, settings.effective[name as ConstantName]]));
  const baseline = startOf(parameters.map(({ name }) => name));

  return pool({ kind: 'trials', scenarios }, async (evaluate) => {
    const remedies = remediesFor(scenarios[0]);
    const isTimed = scenarios.every(startsAsTimed);
    const result = await search({ scenarios, parameters, baseline, effort, remedies, isTimed }, evaluate, watcher);
    const { best } = result;
    result.baseline.values = startOf(Object.keys({ ...best.values, ...result.fastest?.values }));
    result.warnings.unshift(...settingsWarnings(scenarios[0], best.values));

    const [x, y] = parameters;
    const isMapped = tuning.withMap && y && !result.interrupted;
    const map = isMapped
      ? await sweep({ x, y, ...MAP, trackCount: scenarios.length, seed, values: best.values }, evaluate)
      : null;
    const config = writeConfigJson(withValues(resolveSettings(layers), result.improved ? best.values : {}), {
      description: `Tuned for ${titleOf(scenarios)}`,
      tunedOn: setUpValues(settings),
      finished: best.finishRate < BOLD_RATE ? best.finished : undefined,
    });
    return { result, map, config: best.finishRate > 0 ? config : null };
  });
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
  return [
    ...new Set([
      ...settings.warnings.filter((warning) => !outdated.includes(warning)),
      ...withValues(settings, values).warnings,
    ]),
    ...(countsAsFinish(scenario, 'overran')
      ? ['The original firmware stops only at a later mark, so a lap that overran counts as finished here.']
      : []),
  ];
}
