import { InputError } from './input-error.js';

export const MEGABYTE = 2 ** 20;

/** The largest file of each kind, in bytes. Each is well above real use. */
export const SIZE_LIMITS = {
  config: MEGABYTE,
  robot: MEGABYTE,
  routine: MEGABYTE,
  memory: MEGABYTE,
  hex: 4 * MEGABYTE,
  log: 16 * MEGABYTE,
  track: 20 * MEGABYTE,
  project: 30 * MEGABYTE,
  picture: 200 * MEGABYTE,
};

export function refuseLarger(bytes: number, limitBytes: number): void {
  if (bytes > limitBytes)
    throw new InputError(`larger than the ${limitBytes / MEGABYTE} MB limit for this kind of file.`);
}
