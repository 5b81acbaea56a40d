/** Finds the smallest change that cures a failed run of the port, by trying it. */
import { CONSTANT_NAMES } from '../../src/constants.js';
import { range } from '../numbers.js';
import type { Failure, Remedy } from '../run/result.js';
import { buildScenario, LARGEST_SEED, paintSurface, type Scenario, type ScenarioParts } from '../run/scenario.js';
import { Simulation } from '../run/simulation.js';
import { flagFor } from '../settings/values.js';
import type { Side } from '../track/spec.js';
import type { Surface } from '../track/surface.js';
import { answersCause, curesFor, type Change } from './cures.js';

export interface Advice {
  failure: Failure & { remedy: Remedy | null };
  /** The run that the remedy's flags give. */
  cured: Scenario | null;
}

/** Effort is counted in simulated seconds and not by the clock, so that every machine gives the same advice. */
const BUDGET_SECONDS = 2200;
/** What starting a run costs, in seconds of driving. */
const SET_UP_SECONDS = 2;
const SEEDS = 10;
const HARD_LAPS = 4;
/** A cure must hold on a slightly harder day, so that it is not at the very edge. */
const MARGIN = { battery: 1.03, grip: 0.94 };

export function advise(parts: ScenarioParts, failure: Failure): Advice {
  const changed = ({ values, variant, finishSide = parts.finishSide }: Change, laps?: number) =>
    buildScenario({
      ...parts,
      finishSide,
      layers: [...parts.layers, { source: 'flag', variant, laps, constants: values, overridesProfile: true }],
    });
  const given = buildScenario(parts);
  const { variant, effective } = given.settings;
  const stock = buildScenario({
    ...parts,
    layers: [{ source: 'stock', variant, constants: { DEBUG_LEVEL: effective.DEBUG_LEVEL } }],
  });
  const tester = new Tester();
  const tried = new Set(['']);
  for (const cure of curesFor(changed, stock.settings, failure.cause)) {
    for (const change of cure.doses) {
      const flags = flagsOf(change, changed({ values: {}, variant: change.variant }));
      if (tried.has(String(flags))) continue;
      tried.add(String(flags));
      const cured = changed(change);
      const runs = tester.holdsOnHardDays(changed(change, 1)) ? tester.seedsFinished(cured) : 0;
      if (runs === 0) continue;
      const isAgreed = answersCause(cure, failure.cause);
      const remedy = { flags, finishRate: 1, runs, summary: cure.summary };
      return { failure: { ...failure, ...(isAgreed ? {} : cure.diagnosis), remedy }, cured };
    }
  }
  return { failure: { ...failure, remedy: null }, cured: null };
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

class Tester {
  private secondsLeft = BUDGET_SECONDS;
  private readonly surfaces: Partial<Record<Side, Surface>> = {};

  /** Single laps are cheap, so they come first. */
  holdsOnHardDays(oneLap: Scenario): boolean {
    const { batteryVolts, tyreGrip } = oneLap.robot;
    const robot = { ...oneLap.robot, batteryVolts: batteryVolts * MARGIN.battery, tyreGrip: tyreGrip * MARGIN.grip };
    return range(HARD_LAPS).every((lap) => this.secondsLeft > 0 && this.finishes({ ...oneLap, robot }, SEEDS + lap));
  }

  /** How many seeds there was time for, or 0 if any failed. */
  seedsFinished(scenario: Scenario): number {
    let runs = 0;
    for (let cost = -Infinity; runs < SEEDS && this.secondsLeft > cost; runs++) {
      const before = this.secondsLeft;
      if (!this.finishes(scenario, runs)) return 0;
      cost = before - this.secondsLeft;
    }
    return runs;
  }

  private finishes(scenario: Scenario, seedsOn: number): boolean {
    const surface = (this.surfaces[scenario.finishSide] ??= paintSurface(scenario));
    const { outcome, simulatedSeconds } = new Simulation(
      { ...scenario, seed: (scenario.seed + seedsOn) % (LARGEST_SEED + 1) },
      { surface },
    ).run();
    this.secondsLeft -= simulatedSeconds + SET_UP_SECONDS;
    return outcome === 'finished';
  }
}
