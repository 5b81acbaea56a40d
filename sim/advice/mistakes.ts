/** The mistakes that a robot's description is likely to have, each as the correction to try. */
import { ADC_MAX } from '../../src/constants.js';
import { EEPROM_BYTES } from '../../src/hal.js';
import type { Memories } from '../board/avr/avr-board.js';
import type { PinFinding } from '../board/board.js';
import { InputError } from '../input-error.js';
import { present, sum } from '../numbers.js';
import { readRobotJson } from '../robot/robot-json.js';
import { withFigures } from '../robot/robot.js';
import { completeWiring } from '../robot/robotzero-wiring.js';
import type { RoutineStep } from '../robot/routine.js';
import { lineSensorsJson, motorsJson, reversed } from '../robot/wiring-writer.js';
import { SIDES } from '../robot/wiring.js';
import { PLACE_CAUSES, type Cause, type Failure } from '../run/result.js';
import type { Scenario } from '../run/scenario.js';
import type { Side } from '../track/spec.js';
import { Track } from '../track/track.js';
import type { Experiment } from './experiment.js';

export interface CompiledRun {
  scenario: Scenario;
  memories: Memories;
  /** The robot's file, with plain numbers for its figures. */
  robotJson: Record<string, unknown>;
  findings: PinFinding[];
  /** The routine came from a file of its own, so the robot's would not be used. */
  hasOwnRoutine: boolean;
}

/** Longer than any greeting or calibration in the programs that were surveyed. */
const LONGER_WAITS_SECONDS = [3, 10];
const SLOWER_SHARES = [0.7, 0.45, 0.3];
/** A threshold or a speed, and a flag or a count. */
const EEPROM_FILLS = [100, 0];
/** What faster motors lead to. */
const BY_SPEED: Cause[] = [
  'skid',
  'motors-saturated',
  'oscillation',
  'false-mark',
  'missed-mark',
  'late-stop',
  ...PLACE_CAUSES,
];
/** A robot that cannot follow the line may roll down a straight of any length, but not this far and round this much bend. */
const [FOLLOWED_M, FOLLOWED_RAD] = [1.5, 1];
/** A robot that turns on the spot to calibrate gets no further than this. */
const ON_THE_SPOT_M = 0.1;

/** The likeliest first, given what was seen. `failedAtM` is along the route, over all laps. */
export function likelyMistakes(run: CompiledRun, failure: Failure, track: Track, failedAtM: number): Experiment[] {
  const followedM = failedAtM - track.standAt;
  const passed = track.pieces.filter(({ from }) => from < failedAtM);
  const turnedRad = sum(
    passed.map(({ from, length, curvature }) => Math.abs(curvature) * Math.min(length, failedAtM - from)),
  );
  const has = (kind: PinFinding['kind']) => run.findings.some((finding) => finding.kind === kind);
  const backwards = run.findings.flatMap(({ sides = [] }) => sides);
  const eeprom = has('blank-eeprom') ? eepromFills(run) : [];
  if (has('fault')) return [];
  if (has('waiting') || failure.cause === 'never-drove')
    return [...eeprom, ...otherRoutines(run, followedM), ...(has('waiting') ? [] : otherColours(run))];
  // Inverted paint mirrors the steering, so a mirrored description may get through it, and would be blamed.
  if (failure.cause === 'inversion') return eeprom;
  const isAtObstacle = PLACE_CAUSES.some((place) => place === failure.cause);
  const hasComeFar = followedM > FOLLOWED_M;
  if (hasComeFar && (isAtObstacle || turnedRad > FOLLOWED_RAD)) return [...slowerMotors(run), ...eeprom];
  const isLikelyTooFast = hasComeFar && BY_SPEED.includes(failure.cause);

  const turnedRound = (sides: Side[]) =>
    [false, true].flatMap((isSwapped) => (isSwapped || sides.length > 0 ? otherMotors(run, isSwapped, sides) : []));
  const [likely, ...unlikely] = [
    backwards,
    ...[[], ['left'], ['right'], [...SIDES]].filter((sides) => String(sides) !== String(backwards)),
  ] as Side[][];
  const isOtherColour = (run.scenario.robot.lineColor ?? run.scenario.track.lineColor) !== run.scenario.track.lineColor;
  return [
    ...(isLikelyTooFast ? slowerMotors(run) : []),
    ...(isOtherColour ? otherColours(run) : []),
    ...eeprom,
    // Following the floor in place of the line steers the other way too, so either correction may lap for the other's fault.
    ...turnedRound(likely).map((motors) => ({
      ...motors,
      rival: isOtherColour || likely.length > 0 ? undefined : otherColours(run)[0],
    })),
    ...(isOtherColour ? [] : otherColours(run)),
    // Another calibration may get a robot past an obstacle by luck.
    ...(isAtObstacle ? [] : otherRoutines(run, followedM)),
    ...otherOrder(run),
    ...(isLikelyTooFast ? [] : slowerMotors(run)),
    ...(isAtObstacle ? [] : unlikely.flatMap(turnedRound)),
  ];
}

/** The run with these keys of the robot's file replaced; nothing if that is no robot. */
function withKeys({ scenario, robotJson }: CompiledRun, keys: Record<string, unknown>): Scenario[] {
  try {
    const read = (json: object) => readRobotJson(json, scenario.robot.name);
    const [before, after] = [read(robotJson), read({ ...robotJson, ...keys })];
    // Flags such as --battery stay in force.
    const flagged = Object.entries(scenario.robot).filter(
      ([key, value]) => typeof value === 'number' && value !== before[key as keyof typeof before],
    );
    const robot = withFigures(after, Object.fromEntries(flagged));
    const routine = 'routine' in keys && robot.routine ? { ...scenario.routine, ...robot.routine } : scenario.routine;
    return [
      {
        ...scenario,
        robot,
        routine,
        wiring: completeWiring(robot.parts, scenario.settings.effective, routine.buttonPressed),
      },
    ];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

function corrected(
  run: CompiledRun,
  robot: Record<string, unknown>,
  summary: string,
  cause: Cause,
  reason: string,
  answers: Cause[] = [],
): Experiment[] {
  return withKeys(run, robot).map((scenario) => ({
    scenario,
    remedy: { summary, flags: [], robot },
    answers,
    diagnosis: { cause, reason },
  }));
}

function otherMotors(run: CompiledRun, isSwapped: boolean, turned: Side[]): Experiment[] {
  const { wiring, robot } = run.scenario;
  const [left, right] = SIDES.map((side) =>
    turned.includes(side) ? reversed(wiring.motors[side]) : wiring.motors[side],
  );
  const motors = motorsJson(isSwapped ? { left: right, right: left } : { left, right }, robot.driver);
  const { encoders } = run.robotJson as { encoders?: Record<Side, object> };
  const which = turned.length > 1 ? 'both motors' : `the ${isSwapped ? 'one given as the ' : ''}${turned[0]} motor`;
  const faults = present([isSwapped && 'left and right swapped', turned.length > 0 && `${which} reversed`]).join(
    ', and ',
  );
  const mirror = isSwapped ? ' Sensors listed in the other order would look the same.' : '';
  // An encoder is on its motor, and goes with it.
  const keys = {
    motors,
    ...(isSwapped && encoders && { encoders: { ...encoders, left: encoders.right, right: encoders.left } }),
  };
  return corrected(
    run,
    keys,
    "Correct the motors in the robot's file.",
    'wiring',
    `The motors are not as the program expects: it laps with ${faults}.${mirror}`,
  );
}

function otherOrder(run: CompiledRun): Experiment[] {
  const keys = lineSensorsJson(run.robotJson, run.scenario.wiring, (sensors) => {
    const pinOf = (sensor: unknown) => (sensor instanceof Object ? (sensor as { pin: unknown }).pin : sensor);
    const pins = sensors.pins.map(pinOf).toReversed();
    return {
      ...sensors,
      pins: sensors.pins.map((sensor, index) =>
        sensor instanceof Object ? { ...sensor, pin: pins[index] } : pins[index],
      ),
    };
  });
  return corrected(
    run,
    keys,
    'List the sensors the other way round.',
    'wiring',
    'The sensors are in the other order: it laps with them reversed.',
  );
}

/** A program that takes the line for the floor does so whether its sensors are inverted or the paint is. */
function otherColours(run: CompiledRun): Experiment[] {
  const { scenario, robotJson } = run;
  const { track, robot, wiring } = scenario;
  const lineColor = track.lineColor === 'black' ? 'white' : 'black';
  const colour: Experiment = {
    scenario: { ...scenario, track: { ...track, lineColor } },
    remedy: { summary: `Drive on a ${lineColor} line.`, flags: ['--line-color', lineColor], robot: { lineColor } },
    answers: [],
    diagnosis: {
      cause: 'low-contrast',
      reason: `The line is ${track.lineColor}, and the program looks for the other colour: it laps on a ${lineColor} line.`,
    },
  };
  if (robot.lineColor === lineColor || wiring.line.some(({ type }) => type === 'rc')) return [colour];

  const highOn = wiring.line[0].highOn === 'black' ? 'white' : 'black';
  const keys = lineSensorsJson(robotJson, wiring, (sensors) => ({
    ...sensors,
    highOn,
    pins: sensors.pins.map((sensor, index) =>
      sensor instanceof Object && 'highOn' in sensor
        ? { ...sensor, highOn: wiring.line[index].highOn === 'black' ? 'white' : 'black' }
        : sensor,
    ),
  }));
  // A file gives its two readings as its sensors do.
  const readings = (['whiteReading', 'blackReading'] as const).flatMap((key) =>
    key in robotJson ? [[key, ADC_MAX - Number(robotJson[key])]] : [],
  );
  const reason = `The sensors' polarity is the opposite: it laps if they read high on ${highOn}. A program written for a ${lineColor} line would look the same.`;
  return [
    ...corrected(run, { ...keys, ...Object.fromEntries(readings) }, "Correct the sensors' polarity.", 'wiring', reason),
    colour,
  ];
}

/** The operator may act before the program is ready, or the referee may begin while it still calibrates. */
function otherRoutines(run: CompiledRun, followedM: number): Experiment[] {
  const { steps } = run.scenario.routine;
  return LONGER_WAITS_SECONDS.flatMap((seconds) => {
    const wait: RoutineStep = { do: 'wait', seconds };
    const isPause = (step?: RoutineStep) => step?.do === 'wait' || step?.do === 'sweep';
    const longer = steps.flatMap((step, index): RoutineStep[] => {
      if (step.do === 'wait' || step.do === 'sweep') return [{ ...step, seconds: step.seconds + seconds }];
      // A sweep must not come late, since the program may already be calibrating.
      return step.do !== 'place' && !isPause(steps[index - 1]) ? [wait, step] : [step];
    });
    const early = steps.length === 0 ? [] : [[wait, ...steps], longer];
    // A last wait would let a robot that is already on its way pass the trouble unseen.
    const late = followedM < ON_THE_SPOT_M ? [[...steps, wait]] : [];
    const routines = run.findings.some(({ kind }) => kind === 'backwards') ? [...late, ...early] : [...early, ...late];
    const file = run.hasOwnRoutine ? ', and leave out --routine' : '';
    return routines.flatMap((routine) =>
      corrected(
        run,
        { routine },
        `Wait longer${file}.`,
        'setting',
        `The routine is too quick for the program: it laps with a wait of ${seconds} s more.`,
      ),
    );
  });
}

function slowerMotors(run: CompiledRun): Experiment[] {
  const { motorFreeSpeedRpm: rpm, ranges } = run.scenario.robot;
  const otherRanges = Object.entries(run.robotJson.ranges ?? {}).filter(([figure]) => figure !== 'motorFreeSpeedRpm');
  return SLOWER_SHARES.flatMap((share) => {
    const keys = {
      motorFreeSpeedRpm: Math.round(share * rpm),
      ...(ranges.motorFreeSpeedRpm && { ranges: Object.fromEntries(otherRanges) }),
    };
    const reason = `Too fast: it laps with slower motors, of ${keys.motorFreeSpeedRpm} rpm in place of ${rpm}.`;
    return corrected(
      run,
      keys,
      "Lower the program's speed; or, if your motors are slower than the file says, correct that.",
      'too-fast',
      reason,
      BY_SPEED,
    );
  });
}

function eepromFills({ scenario, memories, findings }: CompiledRun): Experiment[] {
  const seen = findings.find(({ kind }) => kind === 'blank-eeprom')?.text;
  return EEPROM_FILLS.map((fill) => ({
    scenario,
    memories: {
      ...memories,
      eeprom: (memories.eeprom ?? new Uint8Array(EEPROM_BYTES).fill(0xff)).map((byte) => (byte === 0xff ? fill : byte)),
    },
    remedy: null,
    answers: [],
    diagnosis: {
      cause: 'setting',
      reason: `${seen} It laps when that holds ${fill}. Save what its calibration stores with --eeprom, and give that with --eeprom-in.`,
    },
  }));
}
