import * as z from 'zod';
import { printable } from '../input-error.js';

export const LONGEST_NAME = 200;

/** A track's or a robot's name, safe to print. */
export const nameSchema = z.string().min(1).max(LONGEST_NAME).transform(printable);
