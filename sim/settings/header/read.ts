import { CONSTANT_NAMES, type ConstantName, type Constants } from '../../../src/constants.js';
import { inContext, InputError, suggestion } from '../../input-error.js';
import type { SettingsLayer } from '../resolve.js';
import { checkedValue, isConstantName } from '../values.js';
import { Definitions, type Definition } from './definitions.js';

export interface HeaderConstant extends Definition {
  value: number;
  line: number;
}

export interface Header {
  constants: Map<ConstantName, HeaderConstant>;
  unknownNames: string[];
}

const UNKNOWN_SHOWN = 40;

/** `debugLevel`, if given, chooses among the header's `#if DEBUG_LEVEL` blocks in place of its own. */
export function parseHeader(text: string, debugLevel?: number): Header {
  const definitions = new Definitions(text, debugLevel);
  const header: Header = { constants: new Map(), unknownNames: [] };
  for (const definition of definitions.byName.values()) {
    const { name, start, expression } = definition;
    if (!isConstantName(name)) {
      // A macro without a value is an include guard or a switch.
      if (expression !== '') header.unknownNames.push(name);
      continue;
    }
    const value = definitions.located(start, () =>
      checkedValue(
        name,
        inContext(`cannot evaluate ${name}`, () => definitions.valueOf(name).value),
      ),
    );
    header.constants.set(name, { ...definition, value, line: definitions.lineAt(start) });
  }
  if (header.constants.size === 0) {
    throw new InputError("no RobotZero constant found. Expected the robot's config.h, or a JSON object of constants.");
  }
  return header;
}

export function headerValues({ constants }: Header): Partial<Constants> {
  return Object.fromEntries([...constants].map(([name, { value }]) => [name, value]));
}

export function readConfigHeader(text: string, source: string, debugLevel?: number): SettingsLayer {
  const header = parseHeader(text, debugLevel);
  const { unknownNames } = header;
  const unset = CONSTANT_NAMES.filter((name) => !header.constants.has(name));
  const listed = unknownNames
    .slice(0, UNKNOWN_SHOWN)
    .map((name) => name + suggestion(name, unset, 2).replace(/ Did(.*)/, ' (did$1)'));
  const more = unknownNames.length > UNKNOWN_SHOWN ? ` and ${unknownNames.length - UNKNOWN_SHOWN} more` : '';
  return {
    source,
    constants: headerValues(header),
    lines: Object.fromEntries([...header.constants].map(([name, { line }]) => [name, line])),
    warnings:
      listed.length > 0 ? [`${source}: unknown names, not used by the simulator: ${listed.join(', ')}${more}.`] : [],
  };
}
