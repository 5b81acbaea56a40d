import type { Constants } from '../../src/constants.js';
import { InputError, quoted } from '../input-error.js';
import type { Level, Wiring } from './wiring.js';

/** One thing that the operator does. docs/your-sketch.md describes the file format. */
export type RoutineStep =
  | { do: 'wait'; seconds: number }
  | { do: 'press'; seconds: number; button?: string }
  | { do: 'type'; text: string }
  | { do: 'sweep'; seconds: number; untilLedOff: boolean }
  | { do: 'place' };

export interface Routine {
  /** For RobotZero's button, the level that its pin reads while it is pressed. High unless given. */
  buttonPressed?: Level;
  steps: RoutineStep[];
}

function robotZeroRoutine(bootSeconds: number, pressSeconds: number, sweepLimitSeconds: number): Routine {
  return {
    steps: [
      { do: 'wait', seconds: bootSeconds },
      { do: 'press', seconds: pressSeconds },
      { do: 'sweep', seconds: sweepLimitSeconds, untilLedOff: true },
      { do: 'place' },
      { do: 'wait', seconds: Math.min(1, bootSeconds / 4) },
      { do: 'press', seconds: pressSeconds },
    ],
  };
}

/** For the port, whose owner knows how long its delays are. */
export function portRoutine(constants: Constants): Routine {
  const pressSeconds = constants.DEBOUNCE_DELAY / 1000 + 0.1;
  const calibrationSeconds = (constants.CALIBRATION_SAMPLES * (constants.CALIBRATION_DELAY + 2)) / 1000;
  return robotZeroRoutine(
    (2 * constants.SETUP_DELAY) / 1000 + 0.2,
    pressSeconds,
    calibrationSeconds + pressSeconds + 1,
  );
}

/** For a compiled program, whose delays are unknown: generous enough for RobotZero at any debug level. */
export const BLIND_ROUTINE: Readonly<Routine> = robotZeroRoutine(4, 0.25, 20);

/** The robot is switched on where it stands. */
export const NO_ROUTINE: Readonly<Routine> = { steps: [] };

/** Which of the robot's buttons a step presses: the one that it names, or else the first. */
export function buttonIndex({ buttons }: Wiring, name?: string): number {
  const names = buttons.map((button) => button.name);
  const index = names.findIndex((own) => name === undefined || own.toLowerCase() === name.toLowerCase());
  if (index >= 0) return index;
  throw new InputError(
    `the routine presses ${name === undefined ? 'a button' : quoted(name)}, but the robot has ` +
      `${names.length === 0 ? 'no "buttons"' : `only ${names.map(quoted).join(', ')}`}.`,
  );
}
