import { CONSTANT_NAMES, type ConstantName } from '../../../src/constants.js';
import { PROFILE_IDS, PROFILE_NAMES, type ProfileId, type ProfileName } from '../../../src/control/profiles.js';
import type { Settings } from '../resolve.js';

/** What a name in a header sets: a constant, or in the exported sketch's header one entry of a profile. */
export interface HeaderName {
  constant: ConstantName;
  profile?: ProfileId;
}

function profileEntryName(profile: ProfileId, entry: string): string {
  return `${profile.toUpperCase()}_PROFILE_${entry}`;
}

export const HEADER_NAMES: ReadonlyMap<string, HeaderName> = new Map<string, HeaderName>([
  ...CONSTANT_NAMES.map((constant) => [constant, { constant }] as const),
  ...PROFILE_IDS.flatMap((profile) =>
    PROFILE_NAMES.map((constant) => [profileEntryName(profile, constant), { constant, profile }] as const),
  ),
]);

/** Every setting, under its name in the exported sketch's header. */
export function valuesByHeaderName({ config, profiles }: Settings): Record<string, number> {
  return Object.fromEntries(
    [...HEADER_NAMES].map(([name, { constant, profile }]) => [
      name,
      profile ? profiles[profile][constant as ProfileName] : config.constants[constant],
    ]),
  );
}
