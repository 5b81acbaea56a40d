import { defaultConstants } from '../../src/config.js';
import { CONSTANT_NAMES, type Constants } from '../../src/constants.js';
import { settingsAsLayer, type Settings } from './resolve.js';

export const CONFIG_FORMAT_VERSION = 2;
const SINCE_VERSION_2 = ['tunedOn', 'DERIVATIVE_KEEPS_FRACTION', 'TRACE_OUTPUT'];

/** A JSON config that gives exactly these settings, marked with the oldest version that can hold them. */
export function writeConfigJson(settings: Settings, description: string, tunedOn: Partial<Constants> = {}): string {
  const { variant, constants, profiles } = settingsAsLayer(settings, '');
  const body = {
    description,
    firmware: variant,
    ...constants,
    profiles,
    ...(Object.keys(tunedOn).length > 0 && { tunedOn }),
  };
  const formatVersion = SINCE_VERSION_2.some((key) => key in body) ? CONFIG_FORMAT_VERSION : 1;
  return `${JSON.stringify({ formatVersion, ...body }, null, 2)}\n`;
}

/** What a run's track and robot changed from the defaults. An exported sketch needs that too. */
export function setUpValues({ effective, sources, config }: Settings): Partial<Constants> {
  const defaults = defaultConstants(config.quirks);
  const names = CONSTANT_NAMES.filter(
    (name) => ['track', 'robot'].includes(sources[name]) && effective[name] !== defaults[name],
  );
  return Object.fromEntries(names.map((name) => [name, effective[name]]));
}
