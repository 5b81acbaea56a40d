/** Made-up trials, for testing a search without driving. */
export const lap = (cost) => ({ track: 0, outcome: 'finished', cause: null, lapSeconds: cost, cost });
export const crash = (cost = 150) => ({
  track: 0,
  outcome: 'lost-line',
  cause: 'skid',
  reason: 'Skid.',
  lapSeconds: null,
  cost,
});
/** Null is a crash. */
export const lapOrCrash = (lapSeconds) => (lapSeconds ? lap(lapSeconds) : crash());
export const answering = (trialOf) => async (tries) =>
  tries.map(({ values, conditions }) => conditions.map((day) => trialOf(values, day)));
