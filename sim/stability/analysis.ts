import { clamp } from '../../src/arithmetic.js';
import { MICROS_PER_SECOND, present, range, round } from '../numbers.js';
import { needsLoadedChassis } from '../physics/loaded-chassis.js';
import type { Scenario } from '../run/scenario.js';
import { gainsOf, LinearModel, type Gains, type Pole } from './model.js';
import { STANDARD_KNOCK, StraightLine, type Recovery } from './recovery.js';

export interface Mode extends Pole {
  radius: number;
  hertz: number;
  /** 1 is no overshoot, 0 never dies away, and below 0 grows. */
  damping: number;
}

export interface Assessment {
  stable: boolean;
  spectralRadius: number;
  /** That of the least damped mode. */
  damping: number;
  /** Largest first, and one of each conjugate pair. */
  poles: Mode[];
  /** With the other gains as they are; null if no value is stable. */
  ranges: Record<keyof Gains, [number, number] | null>;
}

/** What `stability --json` prints. The top-level figures are the plain linear model's. */
export interface Stability extends Assessment {
  verdict: 'settles' | 'chatters' | 'unstable';
  gains: Gains;
  model: { speedMPerS: number; loopMicros: number; delayMicros: number; positionPerMm: number; keepsFraction: boolean };
  /** The same model with Kd limited to what the chip's arithmetic can deliver. */
  onChip: Assessment & { effectiveKd: number };
  simulated: Recovery;
  warnings: string[];
}

/** Searched on a logarithmic grid between these. A range that reaches the low end is reported from 0. */
export const SEARCHED: Readonly<Record<keyof Gains, [number, number]>> = {
  kp: [0.01, 300],
  ki: [1e-4, 10],
  kd: [0.5, 5000],
  alpha: [0.005, 1],
};
const GRID_POINTS = 20;
const BISECTIONS = 7;

export function spectralRadius(model: LinearModel, gains: Gains): number {
  return Math.max(...model.poles(gains).map(({ re, im }) => Math.hypot(re, im)));
}

/** Without any steering the poles sit on the unit circle, and rounding must not move them inside it. */
export function isStable(model: LinearModel, gains: Gains): boolean {
  return round(spectralRadius(model, gains), 6) < 1;
}

export function analyseStability(scenario: Scenario): Stability {
  const { robot } = scenario;
  const model = new LinearModel(scenario);
  const gains = gainsOf(scenario.settings.effective);
  const linear = assess(model, gains, (unchanged) => unchanged);
  const onChip = assess(model, gains, (nominal) => model.asOnChip(nominal));
  const { residualMm, saturatedShare, ...outcome } = new StraightLine(scenario).knock(scenario, STANDARD_KNOCK);
  return {
    ...linear,
    verdict: linear.stable ? 'settles' : isStable(model, model.asRelay(gains)) ? 'chatters' : 'unstable',
    gains,
    model: {
      speedMPerS: round(model.speedMPerS, 2),
      loopMicros: Math.round(model.loopSeconds * MICROS_PER_SECOND),
      delayMicros: Math.round(model.delaySeconds * MICROS_PER_SECOND),
      positionPerMm: round(model.positionPerMm, 2),
      keepsFraction: model.keepsFraction,
    },
    onChip: { effectiveKd: round(model.asOnChip(gains).kd, 1), ...onChip },
    simulated: { ...outcome, residualMm: round(residualMm, 1), saturatedShare: round(saturatedShare, 3) },
    warnings: present([
      ...scenario.settings.warnings,
      (needsLoadedChassis(robot) || robot.motorInductanceHenries > 0 || robot.driver === 'l298n') &&
        "The linear model leaves out this robot's backlash, skid, load shift, fan, inductance or coasting. The simulated knock has them.",
    ]),
  };
}

function assess(model: LinearModel, gains: Gains, adjust: (gains: Gains) => Gains): Assessment {
  const poles = model
    .poles(adjust(gains))
    .filter(({ im }) => im >= 0)
    .map((pole) => toMode(pole, model.loopSeconds))
    .sort((first, second) => second.radius - first.radius);
  const rangeOf = (name: keyof Gains) =>
    stableRange(name, gains[name], (value) => isStable(model, adjust({ ...gains, [name]: value })));
  return {
    stable: poles[0].radius < 1,
    spectralRadius: poles[0].radius,
    damping: Math.min(...poles.map((pole) => pole.damping)),
    poles,
    ranges: { kp: rangeOf('kp'), ki: rangeOf('ki'), kd: rangeOf('kd'), alpha: rangeOf('alpha') },
  };
}

function toMode({ re, im }: Pole, loopSeconds: number): Mode {
  const radius = round(Math.hypot(re, im), 6);
  const decay = -Math.log(Math.max(radius, 1e-9));
  const angle = Math.abs(Math.atan2(im, re));
  const damping = decay === 0 ? 0 : decay / Math.hypot(decay, angle);
  return {
    re: round(re, 6),
    im: round(im, 6),
    radius,
    hertz: round(angle / (2 * Math.PI * loopSeconds), 1),
    damping: round(damping, 3),
  };
}

/** The stable stretch that holds the present value, or else the nearest one. */
function stableRange(
  name: keyof Gains,
  present: number,
  isStableAt: (value: number) => boolean,
): [number, number] | null {
  const [least, most] = SEARCHED[name];
  const anchor = clamp(present, least, most);
  const grid = [...range(GRID_POINTS).map((step) => least * (most / least) ** (step / (GRID_POINTS - 1))), anchor].sort(
    (first, second) => first - second,
  );
  const stable = grid.map(isStableAt);
  const remoteness = (index: number) => Math.abs(Math.log(grid[index] / anchor));
  const [nearest] = range(grid.length)
    .filter((index) => stable[index])
    .sort((first, second) => remoteness(first) - remoteness(second));
  if (nearest === undefined) return null;

  const edge = (direction: number) => {
    let index = nearest;
    while (stable[index + direction]) index += direction;
    let [inside, outside] = [grid[index], grid[index + direction]];
    if (outside === undefined) return direction < 0 ? 0 : most;
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = Math.sqrt(inside * outside);
      if (isStableAt(middle)) inside = middle;
      else outside = middle;
    }
    return Number(inside.toPrecision(3));
  };
  return [edge(-1), edge(1)];
}
