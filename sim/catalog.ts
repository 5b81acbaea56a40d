/** The tracks, robots and firmware presets that ship with the simulator, by the names that users type. */
import firmware2024 from '../config/firmware/2024.json';
import firmware2025 from '../config/firmware/2025.json';
import firstLap from '../config/firmware/first-lap.json';
import defaultRobot from '../config/robots/default.json';
import fastRobot from '../config/robots/10to1.json';
import zumo from '../config/robots/zumo.json';
import threePi from '../config/robots/3pi.json';
import ukmarsbot from '../config/robots/ukmarsbot.json';
import qtr8 from '../config/robots/qtr8.json';
import l298nKit from '../config/robots/l298n-kit.json';
import contest from '../tracks/contest.json';
import figureEight from '../tracks/figure-eight.json';
import oval from '../tracks/oval.json';
import precision from '../tracks/precision.json';

import { InputError, quoted, suggestion } from './input-error.js';

export type Catalog = ReadonlyMap<string, { description: string }>;

export const TRACKS: Catalog = new Map(Object.entries({ oval, 'figure-eight': figureEight, precision, contest }));
export const ROBOTS: Catalog = new Map(
  Object.entries({
    default: defaultRobot,
    '10to1': fastRobot,
    zumo,
    '3pi': threePi,
    ukmarsbot,
    qtr8,
    'l298n-kit': l298nKit,
  }),
);
export const PRESETS: Catalog = new Map(
  Object.entries({ 2024: firmware2024, 2025: firmware2025, 'first-lap': firstLap }),
);

/** A name becomes what it names; anything else is passed through. */
export function shipped(catalog: Catalog, choice: unknown): unknown {
  if (typeof choice !== 'string') return choice;
  const names = [...catalog.keys()];
  if (catalog.has(choice)) return catalog.get(choice);
  throw new InputError(`${quoted(choice)} is not one of ${names.join(', ')}.${suggestion(choice, names)}`);
}
