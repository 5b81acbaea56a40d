/** What the page lets the user change, and the flags that change the same things on the command line. */
import type { ConstantName, Constants } from '../../src/constants.js';
import { LEARNING_RANGES } from '../../src/constants.js';
import { ROBOT_FIGURES, type RobotFigure } from '../robot/figures.js';
import { withConstants, type Scenario } from '../run/scenario.js';
import { flagFor, isInteger } from '../settings/values.js';
import { shellWord } from '../text/shell.js';
import type { RunPage } from './html.js';

export type KnobKey = ConstantName | 'battery' | 'grip';
export type Adjustments = Partial<Record<KnobKey, number>>;

export interface Knob {
  key: KnobKey;
  label: string;
  value: number;
  /** The slider's ends, and what may be typed. */
  low: number;
  high: number;
  limits: [number, number];
  step: number;
  isWhole: boolean;
}

const limitsOf = (figure: RobotFigure) => ROBOT_FIGURES[figure].slice(0, 2) as [number, number];
const GAIN_LIMITS: [number, number] = [-1e6, 1e6];
const KNOBS: [KnobKey, string, low: number, high: number, step: number, limits?: [number, number]][] = [
  ['K_PROPORTIONAL_DEFAULT', 'Kp', 0, 20, 0.1, GAIN_LIMITS],
  ['K_INTEGRAL_DEFAULT', 'Ki', 0, 0.2, 0.001, GAIN_LIMITS],
  ['K_DERIVATIVE_DEFAULT', 'Kd', 0, 1200, 5, GAIN_LIMITS],
  ['FILTER_COEFFICIENT_DEFAULT', 'Filter α', 0, 1, 0.01],
  ['BASE_FAST', 'Cruise speed', 0, 255, 1],
  ['TURN_SPEED', 'Turn speed', 0, 255, 1],
  ['SPEED_SLOW', 'Precision speed', 0, 255, 1],
  ['RACE_SPEED_MM_S', 'Top (mm/s)', 500, 5000, 50, LEARNING_RANGES.RACE_SPEED_MM_S],
  ['RACE_BEND_MM_S2', 'Bend (mm/s²)', 1000, 14000, 100, LEARNING_RANGES.RACE_BEND_MM_S2],
  ['RACE_BRAKING_MM_S2', 'Brake (mm/s²)', 1000, 12000, 100, LEARNING_RANGES.RACE_BRAKING_MM_S2],
  ['RACE_LEAD_MM', 'Early by (mm)', 0, 500, 10],
  ['TURN_THRESHOLD', 'Turn threshold', 0, 100, 1, [0, 255]],
  ['battery', 'Battery (V)', 5, 9, 0.1, limitsOf('batteryVolts')],
  ['grip', 'Grip (µ)', 0.2, 2, 0.05, limitsOf('tyreGrip')],
];

export function knobsFor({ settings, robot }: Pick<Scenario, 'settings' | 'robot'>): Knob[] {
  const unused = settings.effective.LEARNS_COURSE ? /^(BASE_FAST|TURN_SPEED|SPEED_SLOW)$/ : /^RACE_/;
  return KNOBS.filter(
    ([key]) => !unused.test(key) && (key !== 'K_INTEGRAL_DEFAULT' || settings.variant === 'fixed'),
  ).map(([key, label, low, high, step, limits]) => {
    const isConstant = key !== 'battery' && key !== 'grip';
    const value = isConstant ? settings.effective[key] : key === 'battery' ? robot.batteryVolts : robot.tyreGrip;
    const isWhole = isConstant && isInteger(key);
    return {
      key,
      label,
      value,
      low: Math.min(low, Math.floor(value)),
      high: Math.max(high, value),
      limits: limits ?? [low, high],
      step,
      isWhole,
    };
  });
}

export function adjusted(scenario: Scenario, { battery, grip, ...constants }: Adjustments): Scenario {
  const { robot } = scenario;
  const changed: Partial<Constants> = constants;
  return {
    ...(Object.values(changed).some((value) => value !== undefined) ? withConstants(scenario, changed) : scenario),
    robot: { ...robot, batteryVolts: battery ?? robot.batteryVolts, tyreGrip: grip ?? robot.tyreGrip },
  };
}

export function commandLine(
  { command, flags, shell }: Pick<RunPage, 'command' | 'flags' | 'shell'>,
  adjustments: Adjustments,
): string {
  let words = flags;
  for (const [key, value] of Object.entries(adjustments)) {
    if (value === undefined) continue;
    const added =
      key === 'battery' || key === 'grip' ? [`--${key}`, String(value)] : flagFor(key as ConstantName, value);
    const isReplaced = ([flag, given]: string[]) =>
      flag === '--set' ? given.startsWith(`${key}=`) : flag === added[0];
    words = [...words.filter((flag) => !isReplaced(flag)), added];
  }
  return [command, ...words.flat().map((word) => shellWord(word, shell))].join(' ');
}
