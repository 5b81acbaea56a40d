/** Finds which parameters set the robot's speed, by trying each, since their names cannot be trusted to say. */
import { sharesOf, valuesAt, type Parameter, type Values } from './parameters.js';
import type { Candidate, TryOut } from './race.js';
import { hasFailed, meanCost, type Condition } from './trials.js';

const PROBE_FACTOR = 0.9;
/** A gain changes the lap a little too. A speed does so by at least this share of the largest effect. */
const LEAST_SHARE_OF_EFFECT = 0.2;

/** Returns what gives any values at a share of their pace. `day` is the first that the leader met. */
export async function measurePacing(
  parameters: readonly Parameter[],
  leader: Candidate,
  day: Condition[],
  tryOut: TryOut,
): Promise<(values: Values, pace: number) => Values> {
  const scaled = (values: Values, factorOf: (index: number) => number) => {
    const changed = parameters.map(({ name }, index) => [name, values[name] * factorOf(index)]);
    return { ...values, ...valuesAt(parameters, sharesOf(parameters, Object.fromEntries(changed))) };
  };
  const probes = await tryOut(
    parameters.map((_, probed) => ({
      values: scaled(leader.values, (index) => (index === probed ? PROBE_FACTOR : 1)),
      conditions: day,
    })),
  );
  const [usual] = leader.days;
  const effects = probes.map((trials) =>
    [...trials, ...usual].some(hasFailed) ? 0 : meanCost(trials) - meanCost(usual),
  );
  const leastEffect = LEAST_SHARE_OF_EFFECT * Math.max(...effects.map(Math.abs));
  // A delay or a divisor slows the robot as it grows.
  const directions = effects.map((effect) => (Math.abs(effect) > leastEffect ? Math.sign(effect) : 0));
  return (values, pace) => scaled(values, (index) => pace ** directions[index]);
}
