export type Variant = 'fixed' | 'original';

/** Every difference in behaviour between the variants. Each is true in `original` and false in `fixed`. */
const QUIRK_NAMES = [
  'finishOnLeft',
  'stopsAtSecondMark',
  'stopWaitsForMarkerChange',
  'partialProfiles',
  'slowBaseFast',
  'boostClampedAway',
  'correctionOverflows',
  'ignoresMarkerInterval',
  'statusEveryLoop',
  'trustsEveryMark',
] as const;
export type Quirks = Record<(typeof QUIRK_NAMES)[number], boolean>;

export function quirksOf(variant: Variant): Quirks {
  return Object.fromEntries(QUIRK_NAMES.map((name) => [name, variant === 'original'])) as Quirks;
}
