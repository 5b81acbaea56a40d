/** `config export`: settings as a config.h, and what stands between that and a robot. */
import { defaultConstants } from '../../src/config.js';
import { ADDED_CONSTANTS } from '../../src/constants.js';
import { DEFAULT_PROFILES, GAIN_NAMES, PROFILE_NAMES, profileIdAt } from '../../src/control/profiles.js';
import { present } from '../numbers.js';
import { valuesByHeaderName } from '../settings/header/names.js';
import { headerLayer, parseHeader } from '../settings/header/read.js';
import { editHeader, writeHeader, type Edited } from '../settings/header/write.js';
import { chosenValues, resolveSettings, type Settings, type SettingsLayer } from '../settings/resolve.js';
import { decodeText } from '../text/encoding.js';
import { unreliableConfigWarnings } from '../tune/result.js';

export type ExportedHeader = Edited & { settings: Settings };

export function completeHeader(layers: SettingsLayer[]): ExportedHeader {
  const settings = resolveSettings(layers);
  const warnings = [
    "This header is for the simulator; RobotZero's own source needs more in it. To flash a robot, use `firmware export`, or --into your own config.h.",
    ...unreliableConfigWarnings(layers),
    ...unreachableWarnings(settings),
  ];
  return { settings, bytes: new TextEncoder().encode(writeHeader(settings.effective)), changes: [], warnings };
}

/** The header's own values are the starting point, so that those which the user did not set stay as they are. */
export function editedHeader(bytes: Uint8Array, source: string, layers: SettingsLayer[]): ExportedHeader {
  const levelIn = (some: SettingsLayer[]) =>
    some.findLast((layer) => layer.constants.DEBUG_LEVEL !== undefined)?.constants.DEBUG_LEVEL;
  const text = decodeText(bytes);
  const asSaved = parseHeader(text);
  const ownLevel = asSaved.constants.get('DEBUG_LEVEL')?.value ?? 0;
  const isSketch = [...asSaved.constants.values()].some(({ profile }) => profile);
  const [wantedLevel, askedLevel] = [
    levelIn(layers) ?? ownLevel,
    levelIn(layers.filter((layer) => layer.overridesProfile)),
  ];
  const level = isSketch || askedLevel !== undefined ? wantedLevel : Math.min(wantedLevel, ownLevel);
  const own = { source, ...headerLayer(parseHeader(text, level)) };
  const wanted = resolveSettings([own, ...layers]);
  const unreliable = unreliableConfigWarnings(layers);
  if (isSketch) {
    const edit = editHeader(bytes, valuesByHeaderName(wanted));
    return { settings: wanted, ...edit, warnings: [...unreliable, ...edit.warnings] };
  }

  const values = {
    ...own.constants,
    ...chosenValues(layers, wanted),
    ...(level !== wantedLevel && { DEBUG_LEVEL: level }),
  };
  if (!asSaved.constants.has('DEBUG_LEVEL') && askedLevel === undefined) delete values.DEBUG_LEVEL;
  const settings =
    level === wantedLevel ? wanted : resolveSettings([{ source, variant: wanted.variant, constants: values }]);
  const edit = editHeader(bytes, values);
  const needsFlag = "RobotZero's source builds at debug 1 and 2 only with -DDEBUG_LEVEL on the compiler's command line";
  const warnings = present([
    level < wantedLevel &&
      `DEBUG_LEVEL stays ${level}, not ${wantedLevel}: ${needsFlag}. Give --debug ${wantedLevel} to raise it anyway.`,
    level > ownLevel && `DEBUG_LEVEL is now ${level}, and ${needsFlag}.`,
    layers.some((layer) => layer.source === '2025') &&
      "The 2025 release's own header sets DEBUG_LEVEL 2, which this preset does not.",
  ]);
  return {
    settings,
    ...edit,
    warnings: [...unreliable, ...warnings, ...edit.warnings, ...unreachableWarnings(settings)],
  };
}

/** Values that a config.h cannot carry to a robot that runs the original code. */
export function unreachableWarnings({ variant, config, effective }: Settings): string[] {
  const warnings: string[] = [];
  const defaults = defaultConstants(config.quirks);
  for (const name of ADDED_CONSTANTS.filter((added) => effective[added] !== defaults[added])) {
    const lacks = name === 'K_INTEGRAL_DEFAULT' ? 'has no integral term' : 'has no code that reads it';
    warnings.push(`${name} (${effective[name]}) will not reach a real RobotZero: the original ${lacks}.`);
  }
  const id = profileIdAt(effective.DEBUG_LEVEL);
  const { profile } = config;
  if (id && profile) {
    const changed = PROFILE_NAMES.filter((name) => profile[name] !== DEFAULT_PROFILES[id][name]);
    const listed = (changed.length > 0 ? changed : GAIN_NAMES).map((name) => `${name} ${profile[name]}`).join(', ');
    warnings.push(
      `At debug ${effective.DEBUG_LEVEL} a real RobotZero takes its ${id} profile from ProfileManager.cpp, not from config.h. ` +
        `Set ${listed} there, or build at DEBUG_LEVEL 0.`,
    );
    if (variant === 'fixed')
      warnings.push(
        'The original applies only the gains and the speed table of a profile. Check with --firmware original.',
      );
  }
  return warnings;
}
