import { CONSTANT_NAMES, CONSTANT_TABLE, type Constants } from './constants.js';
import type { Profile } from './control/profiles.js';
import { PROFILE_NAMES, profileEntryFor, SPEED_NAMES } from './control/profiles.js';
import type { Quirks } from './quirks.js';

/** What is settled when the firmware is compiled. */
export interface FirmwareConfig {
  quirks: Quirks;
  constants: Constants;
  /** Null at debug 0. */
  profile: Profile | null;
  plannedLaps: number;
}

const FIXED_BASE_FAST = 180;

export function defaultConstants(quirks: Quirks): Constants {
  const constants = Object.fromEntries(CONSTANT_NAMES.map((name) => [name, CONSTANT_TABLE[name].value])) as Constants;
  if (!quirks.slowBaseFast) constants.BASE_FAST = FIXED_BASE_FAST;
  return constants;
}

export function lapsToRun(constants: Constants, quirks: Quirks, requested?: number): number {
  if (quirks.stopsAtSecondMark) return 1;
  return requested ?? [1, constants.DEBUG_LAPS_MODE1, constants.DEBUG_LAPS_MODE2][constants.DEBUG_LEVEL];
}

/** The `lapCount` that ends the run. With separate start and goal marks that is the last lap's goal. */
export function lastFinishMark({ constants, quirks, plannedLaps }: FirmwareConfig): number {
  if (quirks.stopsAtSecondMark) return 2;
  return constants.FINISH_MARKS_PER_LAP === 1 ? plannedLaps + 1 : plannedLaps * constants.FINISH_MARKS_PER_LAP;
}

/** The constants as the control loop sees them once the profile is applied. */
export function effectiveConstants({ constants, profile, quirks }: FirmwareConfig): Constants {
  const effective = { ...constants };
  if (!profile) return effective;
  for (const name of [...PROFILE_NAMES, 'BASE_FAST'] as const) {
    const entry = profileEntryFor(name, quirks);
    if (entry) effective[name] = profile[entry];
  }
  return effective;
}

/** What each computed speed becomes. Only the original, with a profile, changes any. */
export function speedTranslation({ constants, profile, quirks }: FirmwareConfig): Uint8Array {
  const table = new Uint8Array(256).map((_, speed) => speed);
  if (!profile || !quirks.partialProfiles) return table;
  return table.map((speed) => {
    const match = SPEED_NAMES.find((name) => constants[name] === speed);
    return match ? profile[match] : Math.min(speed, profile.SPEED_MAX);
  });
}
