import * as z from 'zod';
import { printable } from '../input-error.js';

/** A track's or a robot's name, safe to print. */
export const nameSchema = z.string().min(1).max(200).transform(printable);
