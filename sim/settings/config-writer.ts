import { defaultConstants } from '../../src/config.js';
import { CONSTANT_NAMES, LEARNING_CONSTANTS, type Constants } from '../../src/constants.js';
import { settingsAsLayer, type Finished, type Settings } from './resolve.js';

export const CONFIG_FORMAT_VERSION = 3;
/** The keys that each version after the first added. */
const ADDED_KEYS = [
  ['tunedOn', 'DERIVATIVE_KEEPS_FRACTION', 'TRACE_OUTPUT'],
  ['finished', 'AUTO_MARKER_THRESHOLD', 'LOST_LINE_STOP_MS', 'STOP_ON_BUTTON', 'GAP_HOLD_MM', ...LEARNING_CONSTANTS],
];

/** What a config says beside its settings. */
export interface ConfigNotes {
  description?: string;
  tunedOn?: Partial<Constants>;
  /** How it did when it was tuned, if that was badly. */
  finished?: Finished;
}

/** A JSON config that gives exactly these settings, marked with the oldest version that can hold them. */
export function configJsonOf(settings: Settings, { description, tunedOn = {}, finished }: ConfigNotes = {}): object {
  const { variant, constants, profiles } = settingsAsLayer(settings, '');
  const body = {
    ...(description !== undefined && { description }),
    firmware: variant,
    ...constants,
    ...(profiles && { profiles }),
    ...(Object.keys(tunedOn).length > 0 && { tunedOn }),
    ...(finished && { finished }),
  };
  return { formatVersion: 2 + ADDED_KEYS.findLastIndex((keys) => keys.some((key) => key in body)), ...body };
}

export function writeConfigJson(settings: Settings, notes: ConfigNotes): string {
  return `${JSON.stringify(configJsonOf(settings, notes), null, 2)}\n`;
}

/** What a run's track and robot changed from the defaults. An exported sketch needs that too. */
export function setUpValues({ effective, sources, config }: Settings): Partial<Constants> {
  const defaults = defaultConstants(config.quirks);
  const names = CONSTANT_NAMES.filter(
    (name) => ['track', 'robot'].includes(sources[name]) && effective[name] !== defaults[name],
  );
  return Object.fromEntries(names.map((name) => [name, effective[name]]));
}
