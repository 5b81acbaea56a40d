import * as z from 'zod';
import type { Routine } from './routine.js';
import { formatVersion, strictObject, validate } from '../text/json.js';

const seconds = z.number().positive().max(120, 'the limit is 120 s');

export const routineStepsSchema = z
  .array(
    z.discriminatedUnion(
      'do',
      [
        strictObject({ do: z.literal('wait'), seconds }),
        strictObject({ do: z.literal('press'), seconds: seconds.default(0.25), button: z.string().optional() }),
        strictObject({ do: z.literal('type'), text: z.string().min(1).max(1000, 'the limit is 1,000 characters') }),
        strictObject({ do: z.literal('sweep'), seconds, untilLedOff: z.boolean().default(false) }),
        strictObject({ do: z.literal('place') }),
      ],
      'expected wait, press, type, sweep or place',
    ),
    'expected a list of steps',
  )
  .max(50, 'the limit is 50 steps');

const routineSchema = strictObject({
  formatVersion: formatVersion(2),
  description: z.string().optional(),
  buttonPressed: z.enum(['high', 'low']).optional(),
  steps: routineStepsSchema,
});

export function readRoutineJson(json: unknown): Routine {
  const { buttonPressed, steps } = validate(routineSchema, json);
  return { buttonPressed, steps };
}
