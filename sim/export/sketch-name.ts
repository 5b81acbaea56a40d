import { InputError, quoted } from '../input-error.js';

const RESERVED_ON_WINDOWS = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** Why the Arduino IDE would refuse a sketch of this name, if it would. */
export function sketchNameProblem(name: string): string | null {
  if (!/^[\w.-]{1,63}$/.test(name)) return 'Use up to 63 letters, digits, "_", "-" and ".", with no spaces or accents.';
  if (/^[.-]|\.$/.test(name)) return 'It may not begin with "." or "-", or end with ".".';
  return RESERVED_ON_WINDOWS.test(name) ? 'Windows reserves that name.' : null;
}

export function refuseSketchName(name: string): void {
  const problem = sketchNameProblem(name);
  if (problem) throw new InputError(`the Arduino IDE cannot open a folder named ${quoted(name)}. ${problem}`);
}
