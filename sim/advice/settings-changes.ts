import { CONSTANT_NAMES } from '../../src/constants.js';
import type { Cause } from '../run/result.js';
import { buildScenario, type Scenario, type ScenarioParts } from '../run/scenario.js';
import { flagFor } from '../settings/values.js';
import { curesFor, type Change } from './cures.js';
import type { Experiment } from './experiment.js';

/** Each dose of each cure for a failed run of the port, as the flags that give it. */
export function* settingsChanges(parts: ScenarioParts, cause: Cause): Generator<Experiment> {
  const changed = ({ values, variant, finishSide = parts.finishSide }: Change, laps?: number) =>
    buildScenario({
      ...parts,
      finishSide,
      layers: [...parts.layers, { source: 'flag', variant, laps, constants: values, overridesProfile: true }],
    });
  const { variant, effective } = buildScenario(parts).settings;
  const stock = buildScenario({
    ...parts,
    layers: [{ source: 'stock', variant, constants: { DEBUG_LEVEL: effective.DEBUG_LEVEL } }],
  });
  const tried = new Set(['']);
  for (const { summary, doses, answers, diagnosis } of curesFor(changed, stock.settings, cause)) {
    for (const change of doses) {
      const flags = flagsOf(change, changed({ values: {}, variant: change.variant }));
      if (tried.has(String(flags))) continue;
      tried.add(String(flags));
      yield { scenario: changed(change), oneLap: changed(change, 1), remedy: { summary, flags }, answers, diagnosis };
    }
  }
}

function flagsOf({ values, variant, finishSide }: Change, unchanged: Scenario): string[] {
  return [
    ...(variant ? ['--firmware', variant] : []),
    ...(finishSide && finishSide !== unchanged.finishSide ? ['--finish-side', finishSide] : []),
    ...CONSTANT_NAMES.flatMap((name) => {
      const value = values[name];
      return value === undefined || value === unchanged.settings.effective[name] ? [] : flagFor(name, value);
    }),
  ];
}
