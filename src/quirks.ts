export type Variant = 'fixed' | 'original';

/** Every difference in behaviour between the variants. Each is true in `original` and false in `fixed`. */
export interface Quirks {
  finishOnLeft: boolean;
  stopsAtSecondMark: boolean;
  stopWaitsForMarkerChange: boolean;
  partialProfiles: boolean;
  slowBaseFast: boolean;
  boostClampedAway: boolean;
  correctionOverflows: boolean;
  ignoresMarkerInterval: boolean;
  statusEveryLoop: boolean;
  trustsEveryMark: boolean;
}

export function quirksOf(variant: Variant): Quirks {
  const original = variant === 'original';
  return {
    finishOnLeft: original,
    stopsAtSecondMark: original,
    stopWaitsForMarkerChange: original,
    partialProfiles: original,
    slowBaseFast: original,
    boostClampedAway: original,
    correctionOverflows: original,
    ignoresMarkerInterval: original,
    statusEveryLoop: original,
    trustsEveryMark: original,
  };
}
