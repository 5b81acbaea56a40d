import { settingsAsLayer, type Settings } from './resolve.js';

export const CONFIG_FORMAT_VERSION = 1;

/** A JSON config that gives exactly these settings. */
export function writeConfigJson(settings: Settings, description: string): string {
  const { variant, constants, profiles } = settingsAsLayer(settings, '');
  const config = { formatVersion: CONFIG_FORMAT_VERSION, description, firmware: variant, ...constants, profiles };
  return `${JSON.stringify(config, null, 2)}\n`;
}
