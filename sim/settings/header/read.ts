import { CONSTANT_NAMES } from '../../../src/constants.js';
import type { ProfileId } from '../../../src/control/profiles.js';
import { inContext, InputError, suggestion } from '../../input-error.js';
import { listSome, shortestFloat32 } from '../../numbers.js';
import type { SettingsLayer } from '../resolve.js';
import { checkedValue } from '../values.js';
import { Definitions, type Definition } from './definitions.js';
import { HEADER_NAMES, type HeaderName } from './names.js';

export interface HeaderConstant extends Definition, HeaderName {
  value: number;
  line: number;
}

export interface Header {
  constants: Map<string, HeaderConstant>;
  unknownNames: string[];
}

const UNKNOWN_SHOWN = 40;

/** `debugLevel`, if given, chooses among the header's `#if DEBUG_LEVEL` blocks in place of its own. */
export function parseHeader(text: string, debugLevel?: number): Header {
  const definitions = new Definitions(text, debugLevel);
  const header: Header = { constants: new Map(), unknownNames: [] };
  for (const definition of [...definitions.byName.values()].sort((first, second) => first.start - second.start)) {
    const { name, start, expression } = definition;
    const known = HEADER_NAMES.get(name);
    if (!known) {
      // A macro without a value is an include guard or a switch.
      if (expression !== '') header.unknownNames.push(name);
      continue;
    }
    const value = definitions.located(start, () =>
      checkedValue(
        known.constant,
        inContext(`cannot evaluate ${name}`, () => {
          const { value, type } = definitions.valueOf(name);
          return type.kind === 'float' ? shortestFloat32(value) : value;
        }),
      ),
    );
    header.constants.set(name, { ...definition, ...known, value, line: definitions.lineAt(start) });
  }
  if (header.constants.size === 0) {
    throw new InputError("no RobotZero constant found. Expected the robot's config.h, or a JSON object of constants.");
  }
  return header;
}

export function headerLayer({ constants }: Header): Pick<SettingsLayer, 'constants' | 'profiles'> {
  const valuesIn = (id?: ProfileId) =>
    Object.fromEntries(
      [...constants.values()].filter(({ profile }) => profile === id).map(({ constant, value }) => [constant, value]),
    );
  return { constants: valuesIn(), profiles: { analysis: valuesIn('analysis'), speed: valuesIn('speed') } };
}

export function readConfigHeader(text: string, source: string, debugLevel?: number): SettingsLayer {
  const header = parseHeader(text, debugLevel);
  const { unknownNames } = header;
  const unset = CONSTANT_NAMES.filter((name) => !header.constants.has(name));
  const listed = unknownNames
    .slice(0, UNKNOWN_SHOWN)
    .map((name) => name + suggestion(name, unset, 2).replace(/ Did(.*)/, ' (did$1)'));
  return {
    source,
    ...headerLayer(header),
    lines: Object.fromEntries([...header.constants].map(([name, { line }]) => [name, line])),
    warnings:
      listed.length > 0
        ? [
            `${source}: unknown names, not used by the simulator: ${listSome(listed, UNKNOWN_SHOWN, unknownNames.length)}.`,
          ]
        : [],
  };
}
