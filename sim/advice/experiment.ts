import type { Memories } from '../board/avr/avr-board.js';
import type { Cause, Diagnosis, Remedy } from '../run/result.js';
import type { Scenario } from '../run/scenario.js';

/** One change that might cure a failed run. */
export interface Experiment {
  scenario: Scenario;
  /** The same, cut to one lap. */
  oneLap?: Scenario;
  memories?: Memories;
  /** What the user would do. Null where the change only shows the cause, and is nothing that they could give. */
  remedy: Pick<Remedy, 'summary' | 'flags' | 'robot'> | null;
  /** The causes that its success bears out. Any other gives way to `diagnosis`. */
  answers: readonly Cause[] | 'any';
  diagnosis?: Diagnosis;
  /** Another change that would explain this one's success. If both work, the one that follows the line more closely wins. */
  rival?: Experiment;
}

export function answersCause({ answers }: Pick<Experiment, 'answers'>, cause: Cause): boolean {
  return answers === 'any' ? cause !== 'unknown' : answers.includes(cause);
}
