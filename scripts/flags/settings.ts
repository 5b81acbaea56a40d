import { Option, type Command } from 'commander';
import { PRESETS } from '../../sim/catalog.js';
import { inContext, InputError, quoted } from '../../sim/input-error.js';
import { readConfigFile } from '../../sim/jobs/files.js';
import type { SettingsLayer } from '../../sim/settings/resolve.js';
import { constantNamed, GAIN_FLAGS, parseValue } from '../../sim/settings/values.js';
import { SIZE_LIMITS } from '../../sim/size-limits.js';
import type { Constants } from '../../src/constants.js';
import type { Variant } from '../../src/quirks.js';
import { readNamed } from './named.js';
import { repeated } from './parsers.js';

export interface SettingsFlags extends Partial<Record<keyof typeof GAIN_FLAGS, string>> {
  debug?: string;
  firmware?: Variant;
  config?: string;
  set?: string[];
  laps?: number;
}

export function addSettingsFlags(command: Command): Command {
  return command
    .optionsGroup('Firmware (flags win over the profile, and the profile over the config):')
    .addOption(
      new Option('--debug <level>', '0: race, one lap; 1: analysis profile, five; 2: speed profile, three').choices([
        '0',
        '1',
        '2',
      ]),
    )
    .addOption(
      new Option('--firmware <variant>', 'fixed (default): as its manual says; original: bit for bit').choices([
        'fixed',
        'original',
      ]),
    )
    .option('--config <file>', `JSON, your config.h, or a preset: ${[...PRESETS.keys()].join(', ')}`)
    .option('--kp <gain>', 'proportional gain')
    .option('--ki <gain>', 'integral gain, per loop (fixed variant only)')
    .option('--kd <gain>', 'derivative gain, per loop')
    .option('--alpha <weight>', 'derivative filter, 0 to 1; 1 is no filter')
    .option('--set <NAME=VALUE>', 'any constant of config.h; repeatable', repeated);
}

/** The config file, if any, and then the flags. */
export async function loadLayers(flags: SettingsFlags): Promise<SettingsLayer[]> {
  const constants = flagConstants(flags);
  const fromFlags = { source: 'flag', variant: flags.firmware, laps: flags.laps, constants, overridesProfile: true };
  return flags.config === undefined ? [fromFlags] : [await loadConfig(flags.config, constants.DEBUG_LEVEL), fromFlags];
}

function flagConstants(flags: SettingsFlags): Partial<Constants> {
  const constants: Partial<Constants> = {};
  for (const assignment of flags.set ?? []) {
    inContext('--set', () => {
      const [, typed, value] = /^([^=]+)=(.*)$/.exec(assignment) ?? [];
      if (!typed) throw new InputError(`${quoted(assignment)} is not NAME=VALUE.`);
      const name = constantNamed(typed.trim());
      constants[name] = parseValue(name, value);
    });
  }
  for (const [flag, name] of [...Object.entries(GAIN_FLAGS), ['debug', 'DEBUG_LEVEL'] as const]) {
    const text = flags[flag as keyof typeof GAIN_FLAGS | 'debug'];
    if (text !== undefined) constants[name] = inContext(`--${flag}`, () => parseValue(name, text));
  }
  return constants;
}

async function loadConfig(choice: string, debugLevel?: number): Promise<SettingsLayer> {
  return readConfigFile(readNamed('--config', choice, PRESETS, SIZE_LIMITS.config), debugLevel);
}
