import {
  defaultConstants,
  effectiveConstants,
  lapsToRun,
  speedTranslation,
  type FirmwareConfig,
} from '../../src/config.js';
import {
  ADDED_CONSTANTS,
  CONSTANT_NAMES,
  LEARNING_CONSTANTS,
  type ConstantName,
  type Constants,
} from '../../src/constants.js';
import {
  DEFAULT_PROFILES,
  PROFILE_IDS,
  PROFILE_NAMES,
  profileEntryFor,
  profileIdAt,
  type Profile,
  type ProfileId,
  type ProfileName,
} from '../../src/control/profiles.js';
import { quirksOf, type Variant } from '../../src/quirks.js';
import { listSome } from '../numbers.js';
import { findConflicts, refuseUnbuildable } from './checks.js';

/** Settings from one place: a file, a trace's notes, the track, or the flags. */
export interface SettingsLayer {
  source: string;
  variant?: Variant;
  laps?: number;
  constants: Partial<Constants>;
  profiles?: Partial<Record<ProfileId, Partial<Profile>>>;
  /** What the track and robot that it was tuned on need. Any other track or robot that is given wins over this. */
  tunedOn?: Partial<Constants>;
  finished?: Finished;
  /** Flags win over the active profile; constants from a file do not. */
  overridesProfile?: boolean;
  /** Where in its file each constant stands. */
  lines?: Partial<Constants>;
  warnings?: string[];
}

/** So many runs of so many. */
export interface Finished {
  runs: number;
  of: number;
}

export interface Settings {
  variant: Variant;
  config: FirmwareConfig;
  /** The active one is the config's too. */
  profiles: Record<ProfileId, Profile>;
  /** What the control loop reads, and where each value came from. */
  effective: Constants;
  sources: Record<ConstantName, string>;
  warnings: string[];
}

/**
 * Beneath the user's own settings, in whatever is to be flashed. These are not the defaults, because a config stores
 * only what differs from those, and must drive as it always did.
 */
export const SAFETY_LAYER: SettingsLayer = {
  source: 'safety',
  constants: { LOST_LINE_STOP_MS: 500, STOP_ON_BUTTON: 1 },
};

const DEFAULT_SOURCE = 'default';

const entriesOf = <Name extends string>(values: Partial<Record<Name, number>> = {}) =>
  (Object.entries(values) as [Name, number | undefined][]).filter(
    (entry): entry is [Name, number] => entry[1] !== undefined,
  );

export function lastGiven<Key extends 'variant' | 'laps'>(
  layers: readonly SettingsLayer[],
  key: Key,
): SettingsLayer[Key] | undefined {
  return layers.findLast((layer) => layer[key])?.[key];
}

/** The speeds really driven: speed control never goes below the turn speed, and a profile may translate both. */
export function drivenSpeeds({ config, effective }: Settings): { cruise: number; turn: number } {
  const translation = speedTranslation(config);
  return {
    cruise: translation[Math.max(effective.BASE_FAST, effective.TURN_SPEED)],
    turn: translation[effective.TURN_SPEED],
  };
}

/** Merges the layers, later over earlier, onto the variant's defaults. */
export function resolveSettings(layers: readonly SettingsLayer[]): Settings {
  const variant = lastGiven(layers, 'variant') ?? 'fixed';
  const requestedLaps = lastGiven(layers, 'laps');
  const quirks = quirksOf(variant);
  const warnings = layers.flatMap((layer) => layer.warnings ?? []);

  const defaults = defaultConstants(quirks);
  const constants = { ...defaults };
  const sources = Object.fromEntries(CONSTANT_NAMES.map((name) => [name, DEFAULT_SOURCE])) as Settings['sources'];
  for (const layer of layers) {
    for (const [name, value] of entriesOf(layer.constants)) {
      if (variant === 'original' && ADDED_CONSTANTS.includes(name)) {
        if (value !== defaults[name]) warnings.push(`${name} is ignored: the original firmware has no such setting.`);
        continue;
      }
      constants[name] = value;
      sources[name] = layer.lines ? `${layer.source}:${layer.lines[name]}` : layer.source;
    }
  }

  const config: FirmwareConfig = {
    quirks,
    constants,
    profile: null,
    plannedLaps: lapsToRun(constants, quirks, requestedLaps),
  };
  const profileId = profileIdAt(constants.DEBUG_LEVEL);
  if (profileId) warnings.push(...applyProfile(profileId, layers, config, sources));

  const effective = effectiveConstants(config);
  refuseUnbuildable(effective);
  warnings.push(...findConflicts(effective, quirks));
  const profileAt = (id: ProfileId): Profile =>
    (id === profileId && config.profile) ||
    Object.assign({}, DEFAULT_PROFILES[id], ...layers.map((layer) => layer.profiles?.[id]));
  return {
    variant,
    config,
    profiles: { analysis: profileAt('analysis'), speed: profileAt('speed') },
    effective,
    sources,
    warnings,
  };
}

/** Sets `config.profile`, credits it in `sources`, and returns warnings for values that it leaves unused. */
function applyProfile(
  id: ProfileId,
  layers: readonly SettingsLayer[],
  config: FirmwareConfig,
  sources: Settings['sources'],
): string[] {
  const { constants, quirks } = config;
  const profile = { ...DEFAULT_PROFILES[id] };
  const entrySources = new Map<ProfileName, string>();
  for (const layer of layers) {
    for (const [entry, value] of entriesOf(layer.profiles?.[id])) {
      profile[entry] = value;
      entrySources.set(entry, `${id} profile in ${layer.source}`);
    }
    if (!layer.overridesProfile) continue;
    for (const [name, value] of entriesOf(layer.constants)) {
      const entry = profileEntryFor(name, quirks) ?? PROFILE_NAMES.find((candidate) => candidate === name);
      if (!entry) continue;
      profile[entry] = value;
      entrySources.set(entry, layer.source);
    }
  }
  config.profile = profile;

  const defaults = defaultConstants(quirks);
  const hidden: string[] = [];
  for (const name of CONSTANT_NAMES) {
    const entry = profileEntryFor(name, quirks);
    if (!entry) continue;
    if (sources[name] !== DEFAULT_SOURCE && !entrySources.has(entry) && constants[name] !== profile[entry]) {
      // A whole config.h sets every constant; the ones that its owner changed come first.
      hidden[constants[name] === defaults[name] ? 'push' : 'unshift'](
        `${name} (${constants[name]}, runs as ${profile[entry]})`,
      );
    }
    sources[name] = entrySources.get(entry) ?? `${id} profile`;
  }
  if (hidden.length === 0) return [];
  return [
    `The ${id} profile hides your ${listSome(hidden, 4)}. ` +
      `Use flags, the "profiles" section of a JSON config, or --debug 0.`,
  ];
}

/** The one layer that gives these settings again: everything that differs from the variant's defaults. */
export function settingsAsLayer({ variant, config, profiles, sources }: Settings, source: string): SettingsLayer {
  const changed = <Name extends string>(values: Record<Name, number>, defaults: Record<Name, number>) =>
    Object.fromEntries(entriesOf(values).filter(([name, value]) => value !== defaults[name]));
  const { DEBUG_LEVEL } = config.constants;
  // A stop that was turned off on purpose must stay off in an export, and what a robot believes of itself must stay so on another.
  const pinned = entriesOf(config.constants).filter(
    ([name]) =>
      (name in SAFETY_LAYER.constants || LEARNING_CONSTANTS.includes(name)) && sources[name] !== DEFAULT_SOURCE,
  );
  const changedProfiles = PROFILE_IDS.map((id) => [id, changed(profiles[id], DEFAULT_PROFILES[id])] as const).filter(
    ([, values]) => Object.keys(values).length > 0,
  );
  return {
    source,
    variant,
    laps: config.plannedLaps,
    constants: {
      DEBUG_LEVEL,
      ...changed(config.constants, defaultConstants(config.quirks)),
      ...Object.fromEntries(pinned),
    },
    profiles: changedProfiles.length > 0 ? Object.fromEntries(changedProfiles) : undefined,
  };
}

/** The values that these layers set, in the constants or in the active profile. */
export function chosenValues(layers: readonly SettingsLayer[], { config, effective }: Settings): Partial<Constants> {
  const id = profileIdAt(effective.DEBUG_LEVEL);
  const chosen: Partial<Constants> = {};
  for (const { constants, profiles } of layers) {
    const profile = (id && profiles?.[id]) ?? {};
    const cruise =
      config.quirks.partialProfiles || profile.SPEED_FAST === undefined ? {} : { BASE_FAST: profile.SPEED_FAST };
    Object.assign(chosen, constants, profile, cruise);
  }
  return chosen;
}

/** The same settings with some values changed, as flags would change them. */
export function withValues(settings: Settings, values: Partial<Constants>): Settings {
  return resolveSettings([
    settingsAsLayer(settings, 'settings'),
    { source: 'flag', constants: values, overridesProfile: true },
  ]);
}
