import * as z from 'zod';
import { CONSTANT_NAMES, type ConstantName, type Constants } from '../../src/constants.js';
import { PROFILE_NAMES } from '../../src/control/profiles.js';
import { InputError } from '../input-error.js';
import type { SettingsLayer } from './resolve.js';
import { checkedValue, parseValue } from './values.js';
import { CONFIG_FORMAT_VERSION } from './config-writer.js';
import { formatVersion, strictObject, validate } from '../text/json.js';

const valueSchema = z.union([z.number(), z.string()], 'expected a number').optional();
const valuesOf = (names: readonly string[]) => Object.fromEntries(names.map((name) => [name, valueSchema]));
const profileSchema = strictObject(valuesOf(PROFILE_NAMES)).optional();

const configSchema = strictObject({
  formatVersion: formatVersion(CONFIG_FORMAT_VERSION),
  description: z.string().optional(),
  firmware: z.enum(['fixed', 'original']).optional(),
  profiles: strictObject({ analysis: profileSchema, speed: profileSchema }).optional(),
  tunedOn: strictObject(valuesOf(CONSTANT_NAMES)).optional(),
  finished: strictObject({ runs: z.int().min(0), of: z.int().min(1) }).optional(),
  // `config show --json` adds these, and its output is a config too.
  sources: z.unknown().optional(),
  warnings: z.unknown().optional(),
  ...valuesOf(CONSTANT_NAMES),
});

export function readConfigJson(json: unknown, source: string): SettingsLayer {
  if (typeof json !== 'object' || json === null || Array.isArray(json)) {
    throw new InputError('a config is a JSON object of constants, such as {"K_PROPORTIONAL_DEFAULT": 5}.');
  }
  const config = validate(configSchema, json);
  return {
    source,
    variant: config.firmware,
    constants: checkedValues(config),
    finished: config.finished,
    tunedOn: checkedValues(config.tunedOn),
    profiles: { analysis: checkedValues(config.profiles?.analysis), speed: checkedValues(config.profiles?.speed) },
  };
}

function checkedValues(values: Partial<Record<ConstantName, number | string>> | object = {}): Partial<Constants> {
  const checked: Partial<Constants> = {};
  for (const name of CONSTANT_NAMES) {
    const value = (values as Partial<Record<ConstantName, number | string>>)[name];
    if (value !== undefined)
      checked[name] = typeof value === 'string' ? parseValue(name, value) : checkedValue(name, value);
  }
  return checked;
}
