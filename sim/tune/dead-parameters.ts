import { InputError } from '../input-error.js';
import { valueAt, type Parameter, type Values } from './parameters.js';
import { ConditionDealer, hasFailed, type Evaluate } from './trials.js';

/** Shares of a range, in pairs. A live parameter nearly always shows in the first, where no robot crawls. */
const PROBES = [
  [0.5, 0.6],
  [0, 1],
];

/** A search over a value that does nothing would report luck as a gain. */
export async function refuseDeadParameters(
  { parameters, baseline, trackCount }: { parameters: Parameter[]; baseline: Values; trackCount: number },
  evaluate: Evaluate,
): Promise<void> {
  const conditions = new ConditionDealer(trackCount, 0).deal(1);
  const check = async (parameter: Parameter) => {
    const { name, isWhole, low, high } = parameter;
    const outcomes = new Set<string>();
    let reason = '';
    for (const shares of PROBES) {
      // A global of 0 is cleared at start-up and any other is copied, which alone shifts the timing of a run.
      const values = shares.map((share) => valueAt(parameter, share) || (isWhole && high - low === 1 ? 0 : high));
      const runs = await evaluate(values.map((value) => ({ values: { ...baseline, [name]: value }, conditions })));
      for (const trials of runs) outcomes.add(JSON.stringify(trials));
      if (outcomes.size > 1) return;
      reason = runs[0].find(hasFailed)?.reason ?? '';
    }
    throw new InputError(
      `${name} changes no run: from ${low} to ${high} the robot does exactly the same. ` +
        (reason
          ? `It fails each time, so mend that first: ${reason}`
          : 'The sketch does not use it here, or sets it again.'),
    );
  };
  await Promise.all(parameters.map(check));
}
