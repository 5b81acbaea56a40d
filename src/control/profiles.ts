import type { ConstantName } from '../constants.js';
import type { Quirks } from '../quirks.js';

export const SPEED_NAMES = [
  'SPEED_STOP',
  'SPEED_STARTUP',
  'SPEED_TURN',
  'SPEED_BRAKE',
  'SPEED_CRUISE',
  'SPEED_SLOW',
  'SPEED_FAST',
  'SPEED_BOOST',
  'SPEED_MAX',
] as const;

export const GAIN_NAMES = ['K_PROPORTIONAL_DEFAULT', 'K_DERIVATIVE_DEFAULT', 'FILTER_COEFFICIENT_DEFAULT'] as const;

export const PROFILE_NAMES = [
  ...SPEED_NAMES,
  'ACCELERATION_STEP',
  'BRAKE_STEP',
  'TURN_SPEED',
  'TURN_THRESHOLD',
  'STRAIGHT_THRESHOLD',
  'BOOST_DURATION',
  'BOOST_INCREMENT',
  ...GAIN_NAMES,
] as const;

export type ProfileName = (typeof PROFILE_NAMES)[number];
export type Profile = Record<ProfileName, number>;
export const PROFILE_IDS = ['analysis', 'speed'] as const;
export type ProfileId = (typeof PROFILE_IDS)[number];

const profileOf = (...values: number[]) =>
  Object.fromEntries(PROFILE_NAMES.map((name, index) => [name, values[index]])) as Profile;

export const DEFAULT_PROFILES: Readonly<Record<ProfileId, Profile>> = {
  analysis: profileOf(...[0, 60, 80, 90, 100, 120, 140, 160, 180], ...[15, 40, 80, 50, 25, 8, 15], ...[4, 500, 0.5]),
  speed: profileOf(...[0, 100, 120, 140, 160, 180, 200, 220, 255], ...[35, 70, 140, 40, 15, 12, 25], ...[6, 700, 0.7]),
};

export function profileIdAt(debugLevel: number): ProfileId | null {
  return debugLevel === 0 ? null : debugLevel === 1 ? 'analysis' : 'speed';
}

/** The profile entry that the firmware reads in place of a constant, if there is one. */
export function profileEntryFor(name: ConstantName, quirks: Quirks): ProfileName | undefined {
  if (quirks.partialProfiles) return GAIN_NAMES.find((entry) => entry === name);
  return name === 'BASE_FAST' ? 'SPEED_FAST' : PROFILE_NAMES.find((entry) => entry === name);
}
