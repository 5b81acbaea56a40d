import { closest, distance } from 'fastest-levenshtein';

/** The user's input is at fault. The message names the file, the place and the remedy, and is all that they see. */
export class InputError extends Error {
  override name = 'InputError';

  /** What another program printed, to follow the message. It is kept in `cause`, which survives the way from a worker. */
  get quotedLines(): string[] {
    return Array.isArray(this.cause) ? this.cause : [];
  }
}

/** " Did you mean X?", or nothing when no known name is near. */
export function suggestion(name: string, known: readonly string[], mostEdits = Math.max(2, name.length / 3)): string {
  const typed = name.slice(0, 80).toLowerCase();
  const candidates = known.map((candidate) => candidate.toLowerCase());
  if (candidates.length === 0 || typed === '') return '';
  const nearest = closest(typed, candidates);
  const isNear = distance(typed, nearest) <= mostEdits;
  const match = isNear ? nearest : candidates.find((candidate) => typed.length > 3 && candidate.includes(typed));
  return match ? ` Did you mean ${known[candidates.indexOf(match)]}?` : '';
}

/** Control characters in users' text would otherwise drive the terminal, or break out of a comment line. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu, ' ');
}

/** Users' text, made short and safe to stand in a message. */
export function quoted(text: string): string {
  return `"${printable(text.length > 60 ? `${text.slice(0, 57)}...` : text)}"`;
}

/** Runs `read`, and puts the name of the file, line or flag before any complaint about it, now or later. */
export function inContext<T>(name: string, read: () => T): T {
  const complain = (error: unknown) => {
    throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
  };
  try {
    const result = read();
    return result instanceof Promise ? (result.catch(complain) as T) : result;
  } catch (error) {
    return complain(error);
  }
}

/** What an action gives, or else the message with which it is refused. */
export function attempt<T>(action: () => T): { made?: T; refusal: string | null } {
  try {
    return { made: action(), refusal: null };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}

export const refusalOf = (action: () => void) => attempt(action).refusal;
