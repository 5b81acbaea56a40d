import type { Command } from 'commander';
import { InputError } from '../../sim/input-error.js';
import { percent, range, sum } from '../../sim/numbers.js';
import { HBridge } from '../../sim/physics/h-bridge.js';
import { Motor } from '../../sim/physics/motor.js';
import { Random } from '../../sim/random.js';
import type { MotorFigures } from '../../sim/robot/motor-figures.js';
import { SIDES } from '../../sim/robot/wiring.js';
import { MEGABYTE } from '../../sim/size-limits.js';
import { decodeText } from '../../sim/text/encoding.js';
import { offspringOf, scattered } from '../../sim/tune/breeding.js';
import { PWM_MAX } from '../../src/constants.js';
import { readFile } from '../io/files.js';
import { addOutputFlags, Output, type OutputFlags } from '../io/output.js';
import { table } from '../text/style.js';

/** One millisecond of one motor. Its speed is in the log's own unit, which the fit's constants absorb. */
interface Sample {
  volts: number;
  amps: number;
  speed: number;
}

const TICK_MICROS = 1000;
const FULL_SCALE_VOLTS = 12;
/** The least and the most that each figure may be, in the order of `figuresAt`. */
const RANGES = [
  [0.5, 20],
  [1e-4, 0.05],
  [0.01, 20],
  [1e-3, 1],
  [1e-4, 10],
];

const PARENTS = 40;
const GENERATIONS = 150;

export function define(command: Command): void {
  addOutputFlags(
    command
      .description('Fit the motor model to the first voltage step of a Regbot log, and predict the second.')
      .argument('<log>'),
  ).action((file: string, flags: OutputFlags) => {
    const motors = readFile(file, MEGABYTE, (bytes) => readLog(decodeText(bytes)));
    const results = motors.map((samples, side) => ({ side: SIDES[side], ...predictSecondStep(samples) }));
    new Output(flags).answer({ results }, (style) =>
      table(
        style,
        ['Motor', 'Steps (V)', 'Ohms', 'mH', 'Speed error: fitted', 'predicted', 'Current error: fitted', 'predicted'],
        results.map(({ side, steps, figures, fitted, predicted }) => [
          side,
          steps.join(', '),
          figures.ohms.toFixed(2),
          (1000 * figures.henries).toFixed(1),
          ...[fitted.speed, predicted.speed, fitted.amps, predicted.amps].map(percent),
        ]),
        'l',
      ),
    );
  });
}

/** The comments name the columns, such as "%  4  5 Motor current left, right". */
function readLog(text: string): Sample[][] {
  const [volts, amps, speed] = ['Motor voltage', 'Motor current', 'Wheel velocity'].map((name) => {
    const column = new RegExp(`^%\\s+(\\d+)\\s+\\d+ ${name}`, 'm').exec(text)?.[1];
    if (!column) throw new InputError(`it names no "${name}" columns.`);
    return Number(column) - 1;
  });
  const rows = text.split('\n').flatMap((line) => (/^\d/.test(line) ? [line.trim().split(/\s+/).map(Number)] : []));
  return [0, 1].map((side) =>
    rows.map((row) => ({ volts: row[volts + side], amps: row[amps + side], speed: row[speed + side] })),
  );
}

function figuresAt(shares: number[]): MotorFigures {
  const [ohms, henries, backEmfVoltsPerSpeed, frictionNewtons, rimMassKg] = RANGES.map(
    ([low, high], index) => low * (high / low) ** shares[index],
  );
  // Only force over mass shows in a log, so one amp is taken as one unit of force.
  return { ohms, henries, backEmfVoltsPerSpeed, frictionNewtons, rimMassKg, newtonsPerAmp: 1 };
}

/** The simulator's own motor, given the logged voltage. */
function simulate(figures: MotorFigures, samples: Sample[]): Sample[] {
  const bridge = new HBridge({ nowMicros: 0, tickEndMicros: TICK_MICROS, tickMicros: TICK_MICROS }, 'tb6612');
  const motor = new Motor(bridge, figures, 1, TICK_MICROS);
  return samples.map(({ volts }) => {
    bridge.setInputs(volts >= 0, volts < 0, (PWM_MAX * Math.abs(volts)) / FULL_SCALE_VOLTS);
    bridge.startTick();
    motor.spin({ motorVolts: FULL_SCALE_VOLTS });
    return { volts, amps: motor.amps, speed: motor.rimSpeed };
  });
}

function predictSecondStep(samples: Sample[]) {
  const second = samples.findIndex(({ volts }) => Math.abs(volts - samples[0].volts) > 0.5);
  const third = samples.findIndex(
    ({ volts }, index) => index > second + 20 && Math.abs(volts - samples[second + 20]?.volts) > 0.5,
  );
  if (second < 50) throw new InputError('the log does not hold two steady steps of voltage.');
  const end = third < 0 ? samples.length : third;
  /** The RMS error, over the RMS of what was measured. */
  const errorsOver = (figures: MotorFigures, from: number, to: number) => {
    const simulated = simulate(figures, samples.slice(0, to));
    const errorIn = (key: 'speed' | 'amps') => {
      const rows = range(to - from).map((step) => from + step);
      return Math.sqrt(
        sum(rows.map((row) => (simulated[row][key] - samples[row][key]) ** 2)) /
          sum(rows.map((row) => samples[row][key] ** 2)),
      );
    };
    return { speed: errorIn('speed'), amps: errorIn('amps') };
  };
  const random = new Random(1);
  const scored = (shares: number[]) => ({
    shares,
    error: Math.hypot(...Object.values(errorsOver(figuresAt(shares), 0, second))) || Infinity,
  });
  let parents = range(PARENTS).map(() =>
    scored(
      scattered(
        RANGES.map(() => 0.5),
        0.25,
        random,
      ),
    ),
  );
  for (let generation = 0; generation < GENERATIONS; generation++) {
    const offspring = parents.map(() =>
      scored(
        offspringOf(
          parents.map(({ shares }) => shares),
          random,
        ),
      ),
    );
    parents = [...parents, ...offspring].sort((one, other) => one.error - other.error).slice(0, PARENTS);
  }
  const figures = figuresAt(parents[0].shares);
  return {
    steps: [samples[0].volts, samples[end - 1].volts],
    figures,
    fitted: errorsOver(figures, 0, second),
    predicted: errorsOver(figures, second, end),
  };
}
