/** The changes that might cure a failed run of the port. */
import { clamp } from '../../src/arithmetic.js';
import { ADC_MAX, CONSTANT_NAMES, SENSOR_WEIGHTS, type ConstantName, type Constants } from '../../src/constants.js';
import { GAIN_NAMES } from '../../src/control/profiles.js';
import type { Variant } from '../../src/quirks.js';
import { mean } from '../numbers.js';
import { SENSOR_NAMES } from '../robot/robotzero-wiring.js';
import { PLACE_CAUSES, type Cause, type Diagnosis } from '../run/result.js';
import { firmwareFinishSide, type Scenario } from '../run/scenario.js';
import { dimmestSum } from '../run/sight.js';
import type { Settings } from '../settings/resolve.js';
import { isInteger, usableRange } from '../settings/values.js';
import { finishMarksPerLap, type Side } from '../track/spec.js';
import { answersCause, type Experiment } from './experiment.js';

export interface Change {
  values: Partial<Constants>;
  variant?: Variant;
  finishSide?: Side;
}

/** One idea, and ever larger doses of it. */
export interface Cure extends Pick<Experiment, 'answers' | 'diagnosis'> {
  summary: string;
  doses: Change[];
}

const SPEEDS = ['BASE_FAST', 'TURN_SPEED', 'SPEED_SLOW'] as const;
const LEARNING_SPEEDS = ['SAFE_SPEED_MM_S', 'RACE_SPEED_MM_S', 'RACE_BEND_MM_S2', 'RACE_BRAKING_MM_S2'] as const;
const MOST_RESTORED_ALONE = 4;
/** The firmware judges distance by the default robot's speed, so a slower one needs more. Beyond the limit it is driving blind. */
const [GAP_HOLD_FACTORS, LONGEST_HOLD_MM] = [[1.5, 3], 600];
/** In contrasts from half way. Beyond this the sensors' spread and noise can put a reading on the wrong side. */
const MOST_OFF_CENTRE = 0.42;
const [KP, KD, ALPHA] = GAIN_NAMES;
const MARK_CAUSES = ['false-mark', 'missed-mark', 'lap-plan'] as const;
/** What poor tracking of any kind leads to. */
const ASTRAY = ['wrong-line', ...PLACE_CAUSES, 'false-mark', 'missed-mark'] as const;

/** The likeliest first. `stock` is the same run without the user's own values. */
export function curesFor(changed: (change: Change) => Scenario, stock: Settings, cause: Cause): Cure[] {
  const scenario = changed({ values: {} });
  const certain = setUpCures(scenario, cause);
  const { alone, all } = restoringCures(scenario, stock);
  const driving = drivingCures(scenario);
  const [likely, unlikely] = [true, false].map((wanted) =>
    driving.filter((cure) => answersCause(cure, cause) === wanted),
  );
  // No gain makes up for a certain fault, and none for a late stop.
  const singly =
    certain.length > 0
      ? [...certain, ...alone, ...all]
      : [...alone, ...likely, ...all, ...(cause === 'late-stop' ? [] : unlikely)];
  return [...singly, ...combined([...certain, ...all], changed)];
}

/** Two faults at once need both cures, and then perhaps other driving as well. */
function combined(cures: Cure[], changed: (change: Change) => Scenario): Cure[] {
  if (cures.length === 0) return [];
  const summary = cures.map((cure) => cure.summary).join(' ');
  const together = merged(cures.map(({ doses }) => doses[0]));
  return [
    { summary, doses: [together], answers: 'any' },
    ...drivingCures(changed(together)).map((driving): Cure => ({
      summary: `${summary} ${driving.summary}`,
      doses: driving.doses.map((dose) => merged([together, dose])),
      answers: 'any',
    })),
  ];
}

function merged(changes: Change[]): Change {
  return changes.reduce((all, change) => ({ ...all, ...change, values: { ...all.values, ...change.values } }), {
    values: {},
  });
}

/** Whether a fixed threshold is too near the floor or the paint, for this robot or any that its ranges allow. */
function markerLevels({ settings, track, robot, faults }: Scenario): { middle: number; isMarginal: boolean } {
  const levelsOf = (white: number, black: number) => {
    const litBlack = black - faults.ambientLight * (black - white);
    return track.lineColor === 'black' ? [ADC_MAX - white, ADC_MAX - litBlack] : [litBlack, white];
  };
  const { whiteReading: [, white] = [0, robot.whiteReading], blackReading: [black] = [robot.blackReading] } =
    robot.ranges;
  const [floor, paint] = levelsOf(white, black);
  const offCentre = Math.abs(settings.effective.MARKER_DETECTION_THRESHOLD - (floor + paint) / 2);
  return {
    middle: Math.round(mean(levelsOf(robot.whiteReading, robot.blackReading))),
    isMarginal: !settings.effective.AUTO_MARKER_THRESHOLD && offCentre > MOST_OFF_CENTRE * (floor - paint),
  };
}

/** Faults that are known from the settings, and that no gain makes up for. With no `cause`, any that might show. */
export function setUpCures(scenario: Scenario, cause: Cause | null): Cure[] {
  const { settings, track, faults } = scenario;
  const { effective } = settings;
  const isBlack = Number(track.lineColor === 'black');
  const isOriginal = settings.variant === 'original';
  const { middle, isMarginal } = markerLevels(scenario);
  const missesMarks = isMarginal && (cause === null || MARK_CAUSES.some((mark) => mark === cause));
  const longestGapMm = Math.max(0, ...track.gaps.map(({ lengthMm }) => lengthMm));
  const marksPerLap = finishMarksPerLap(track);
  const dead = SENSOR_WEIGHTS.filter((_, sensor) => faults.deadSensors.includes(SENSOR_NAMES[sensor]));
  const cures: [isNeeded: boolean, summary: string, ...doses: Change[]][] = [
    [
      isOriginal && (isBlack === 1 || marksPerLap > 1 || cause === 'late-stop' || effective.DEBUG_LEVEL > 0),
      'Use the fixed firmware.',
      { values: {}, variant: 'fixed' },
    ],
    [
      !isOriginal && effective.LINE_IS_BLACK !== isBlack,
      `Look for a ${track.lineColor} line.`,
      { values: { LINE_IS_BLACK: isBlack } },
    ],
    [
      !isOriginal && effective.FINISH_MARKS_PER_LAP !== marksPerLap,
      'Count the marks that this track has.',
      { values: { FINISH_MARKS_PER_LAP: marksPerLap } },
    ],
    [
      scenario.finishSide !== firmwareFinishSide(settings),
      'Put the finish mark where the firmware looks.',
      { values: {}, finishSide: firmwareFinishSide(settings) },
    ],
    [
      dimmestSum(scenario) <= effective.SENSOR_THRESHOLD * 1.05,
      'Lower the threshold for a lost line.',
      ...[0.8, 0.5].map((share) => ({ values: { SENSOR_THRESHOLD: Math.floor(share * dimmestSum(scenario)) } })),
    ],
    [
      missesMarks && !isOriginal,
      'Take the marker threshold from the calibration.',
      { values: { AUTO_MARKER_THRESHOLD: 1 } },
    ],
    [
      missesMarks && isOriginal,
      'Set the marker threshold between the floor and the paint.',
      { values: { MARKER_DETECTION_THRESHOLD: middle } },
    ],
    [
      !isOriginal && effective.GAP_HOLD_MM < longestGapMm && (cause === null || cause === 'gap'),
      'Hold the course across gaps.',
      ...GAP_HOLD_FACTORS.map((factor) => ({
        values: { GAP_HOLD_MM: Math.min(LONGEST_HOLD_MM, 10 * Math.ceil((factor * longestGapMm) / 10) + 20) },
      })),
    ],
    [
      dead.length > 0,
      'Leave out the dead sensor, until it is mended.',
      { values: { ...Object.fromEntries(dead.map((name) => [name, 0])), SENSOR_THRESHOLD: 100 * dead.length + 20 } },
    ],
  ];
  return cures.filter(([isNeeded]) => isNeeded).map(([, summary, ...doses]) => ({ summary, doses, answers: 'any' }));
}

/** The user's values put back: each alone, if they are few, and all together. */
function restoringCures({ settings: { effective } }: Scenario, stock: Settings): { alone: Cure[]; all: Cure[] } {
  const changed = CONSTANT_NAMES.filter(
    (name) =>
      effective[name] !== stock.effective[name] &&
      !/^(PIN|DEBUG|FLASH|LOG|LED|TRACE|AUTO|LOST_LINE|STOP_ON|LEARNS|ROBOT)_/.test(name),
  );
  const cureOf = (names: ConstantName[]): Cure => ({
    summary: `Go back to the stock ${names.length === 1 ? 'value' : 'values'}.`,
    doses: [{ values: Object.fromEntries(names.map((name) => [name, stock.effective[name]])) }],
    answers: 'any',
    diagnosis: { cause: 'setting', reason: `It laps with the stock ${names.join(', ')}.` },
  });
  return {
    alone: changed.length <= MOST_RESTORED_ALONE ? changed.map((name) => cureOf([name])) : [],
    all: changed.length > 0 ? [cureOf(changed)] : [],
  };
}

function drivingCures({ settings, track }: Scenario): Cure[] {
  const { effective } = settings;
  const speeds = effective.LEARNS_COURSE
    ? LEARNING_SPEEDS
    : SPEEDS.filter((name) => name !== 'SPEED_SLOW' || track.modeMarksMm.length > 0);
  const scaled = (names: readonly ConstantName[], factor: number): Change => ({
    values: Object.fromEntries(
      names.map((name) => [
        name,
        isInteger(name)
          ? clamp(Math.round(effective[name] * factor), ...usableRange(name))
          : Number((effective[name] * factor).toPrecision(2)),
      ]),
    ),
  });
  const gentle = (kp: number, kd: number, pace: number) =>
    merged([{ values: { [KP]: kp, [KD]: kd, [ALPHA]: 1 } }, ...(pace < 1 ? [scaled(speeds, pace)] : [])]);
  const tooFast: Diagnosis = {
    cause: 'too-fast',
    reason: 'Too fast: the robot could not follow the line here at this speed.',
  };
  const weaving: Diagnosis = {
    cause: 'oscillation',
    reason: 'The gains are too harsh: the steering overshoots the line.',
  };
  return [
    {
      summary: 'Slow down.',
      doses: [0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3].map((factor) => scaled(speeds, factor)),
      answers: ['skid', 'motors-saturated', 'oscillation', ...ASTRAY],
      diagnosis: tooFast,
    },
    {
      summary: 'Steer more gently, and slow down.',
      doses: [0.85, 0.7, 0.55, 0.4, 0.3].flatMap((pace) => [gentle(2, 100, pace), gentle(1, 40, pace)]),
      answers: ['skid', 'motors-saturated', 'oscillation', ...ASTRAY],
      diagnosis: tooFast,
    },
    {
      summary: 'Steer harder.',
      doses: [2, 4].map((factor) => scaled([KP, KD], factor)),
      answers: ['weak-steering', ...ASTRAY],
      diagnosis: { cause: 'weak-steering', reason: 'Too little steering: the robot could not keep up with the line.' },
    },
    {
      summary: 'Steer more gently.',
      doses: [scaled([KD], 0.4), gentle(2, 100, 1)],
      answers: ['oscillation', 'skid'],
      diagnosis: weaving,
    },
    {
      summary: 'Look longer for a lost line before stopping.',
      doses: [scaled(['LOST_LINE_STOP_MS'], 4)],
      answers: ['gap'],
    },
    {
      summary: 'Stop sooner.',
      doses: [0.5, 0.1].map((factor) => scaled(['STOP_DELAY'], factor)),
      answers: ['late-stop'],
      diagnosis: { cause: 'late-stop', reason: 'The robot brakes for too long.' },
    },
    {
      summary: 'Drive harder.',
      doses: [1.5, 2.5].map((factor) => scaled(speeds, factor)),
      answers: ['stalled', 'never-drove'],
      diagnosis: { cause: 'setting', reason: 'Too slow: the wheels have too little power to steer with.' },
    },
  ];
}
