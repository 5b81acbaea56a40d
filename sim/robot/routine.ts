import type { Constants } from '../../src/constants.js';

/** One thing that the operator does. docs/hex.md describes the file format. */
export type RoutineStep =
  | { do: 'wait'; seconds: number }
  | { do: 'press'; seconds: number }
  | { do: 'sweep'; seconds: number; untilLedOff: boolean }
  | { do: 'place' };

export interface Routine {
  /** The level that the button's pin reads while it is pressed. */
  buttonPressed: 'high' | 'low';
  steps: RoutineStep[];
}

function robotZeroRoutine(bootSeconds: number, pressSeconds: number, sweepLimitSeconds: number): Routine {
  return {
    buttonPressed: 'high',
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
export const NO_ROUTINE: Readonly<Routine> = { buttonPressed: 'high', steps: [] };
