import * as z from 'zod';
import type { Routine } from './routine.js';
import { formatVersion, strictObject, validate } from '../text/json.js';

const seconds = z.number().positive().max(120);

const routineSchema = strictObject({
  formatVersion: formatVersion(1),
  description: z.string().optional(),
  buttonPressed: z.enum(['high', 'low']).default('high'),
  steps: z
    .array(
      z.discriminatedUnion(
        'do',
        [
          strictObject({ do: z.literal('wait'), seconds }),
          strictObject({ do: z.literal('press'), seconds: seconds.default(0.25) }),
          strictObject({ do: z.literal('sweep'), seconds, untilLedOff: z.boolean().default(false) }),
          strictObject({ do: z.literal('place') }),
        ],
        'expected wait, press, sweep or place',
      ),
    )
    .max(50),
});

export function readRoutineJson(json: unknown): Routine {
  const { buttonPressed, steps } = validate(routineSchema, json);
  return { buttonPressed, steps };
}
