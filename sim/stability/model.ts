/** The robot on a straight as a linear system, sampled once a control loop. It ignores truncation and saturation. */
import { create, eigsDependencies, expmDependencies, invDependencies, type Complex, type Matrix } from 'mathjs';
import { clamp } from '../../src/arithmetic.js';
import { LINE_SENSOR_COUNT, PWM_MAX, SENSOR_WEIGHTS, type Constants } from '../../src/constants.js';
import { gainAtSpeed } from '../../src/control/pid.js';
import { Work } from '../../src/hal.js';
import { ADC_READ_MICROS, ADC_SAMPLE_MICROS, typicalLoopMicros, workMicros } from '../board/timing.js';
import { InputError } from '../input-error.js';
import { MICROS_PER_SECOND, MM_PER_M, range, sum } from '../numbers.js';
import { CREEP_SPEED_M_PER_S } from '../physics/chassis.js';
import { motorFigures, steadySpeed } from '../robot/motor-figures.js';
import { PWM_PERIOD_MICROS } from '../robot/pins.js';
import { GRAVITY_M_PER_S2 } from '../robot/robot.js';
import type { Scenario } from '../run/scenario.js';
import { idealLevels } from '../run/sight.js';
import { drivenSpeeds } from '../settings/resolve.js';

export interface Gains {
  kp: number;
  ki: number;
  kd: number;
  alpha: number;
}

/** In the z-plane. */
export interface Pole {
  re: number;
  im: number;
}

const math = create({ eigsDependencies, expmDependencies, invDependencies });

/** Sideways offset (mm), heading (mrad), sideways speed (mm/s), yaw rate (mrad/s), and half the wheels' difference (mm/s). */
const PLANT_STATES = 5;
/**
 * mathjs's QR iteration stalls on a few matrices in a hundred. The eigenvalues of (A − shift)⁻¹ are 1 / (pole − shift),
 * laid out differently for each shift, so where one stalls the next does not.
 */
const EIGENVALUE_SHIFTS = [1.3, 1.07, 1.9, 0.61, 1.16, -1.2, 0.83, 3.1, 1.02, 0.37];

export function gainsOf(constants: Constants): Gains {
  return {
    kp: constants.K_PROPORTIONAL_DEFAULT,
    ki: constants.K_INTEGRAL_DEFAULT,
    kd: constants.K_DERIVATIVE_DEFAULT,
    alpha: constants.FILTER_COEFFICIENT_DEFAULT,
  };
}

export class LinearModel {
  readonly loopSeconds: number;
  /** From sampling the line to the new duty reaching the motors. */
  readonly delaySeconds: number;
  readonly speedMPerS: number;
  readonly positionPerMm: number;
  readonly keepsFraction: boolean;
  private readonly speedGain: number;
  /** Half the greatest difference between the motors: one is clamped at full power. */
  private readonly steeringRange: number;
  private readonly arrayAheadM: number;
  private readonly transition: number[][];
  /** The effect on the next state of the correction made this many loops ago. */
  private readonly inputs: number[][];

  constructor(scenario: Scenario) {
    const { robot, settings } = scenario;
    const { effective, config } = settings;
    const speed = drivenSpeeds(settings).cruise;
    this.keepsFraction = effective.DERIVATIVE_KEEPS_FRACTION === 1;
    this.speedGain = gainAtSpeed(speed);
    this.steeringRange = PWM_MAX - speed / 2;
    this.speedMPerS = steadySpeed(robot, speed);
    this.arrayAheadM = robot.arrayAheadMm / MM_PER_M;
    this.positionPerMm = positionSlope(scenario);
    this.loopSeconds = typicalLoopMicros(config) / MICROS_PER_SECOND;
    // The middle of the six reads, the computation, and on average half a PWM period until the duty latches.
    const sensing = ((LINE_SENSOR_COUNT + 1) / 2) * ADC_READ_MICROS - ADC_SAMPLE_MICROS;
    const work = workMicros(config);
    const latching = (PWM_PERIOD_MICROS[effective.PIN_MOTOR_LEFT_PWM] ?? 0) / 2;
    this.delaySeconds = (sensing + work[Work.Position] + work[Work.Steering] + latching) / MICROS_PER_SECOND;

    // The delay is no whole number of loops, so two successive corrections each act for part of a loop.
    const wholeLoops = Math.floor(this.delaySeconds / this.loopSeconds);
    const olderSeconds = this.delaySeconds - wholeLoops * this.loopSeconds;
    const plant = this.continuousPlant(scenario);
    const whole = discretise(plant, this.loopSeconds);
    const newer = discretise(plant, this.loopSeconds - olderSeconds).input;
    this.transition = whole.transition;
    this.inputs = [
      ...range(wholeLoops).map(() => newer.map(() => 0)),
      newer,
      whole.input.map((total, state) => total - newer[state]),
    ];
  }

  poles(gains: Gains): Pole[] {
    const matrix = this.closedLoop(gains);
    for (const shift of EIGENVALUE_SHIFTS) {
      try {
        const shifted = matrix.map((row, index) => row.with(index, row[index] - shift));
        const values = math.eigs(math.inv(shifted), { eigenvectors: false, precision: 1e-10 }).values as (
          number | Complex
        )[];
        return values.map((value) => {
          const { re, im } = typeof value === 'number' ? { re: value, im: 0 } : value;
          return { re: shift + re / (re * re + im * im), im: 0 - im / (re * re + im * im) };
        });
      } catch {
        continue;
      }
    }
    throw new InputError(
      `the poles for Kp ${gains.kp} and Kd ${gains.kd} cannot be computed. Use gains of a usual size.`,
    );
  }

  /** With its fraction kept, the derivative acts in full on the smallest swing. */
  asOnChip(gains: Gains): Gains {
    return this.keepsFraction ? gains : this.asRelay(gains);
  }

  /**
   * The chip clamps the motors, so past a point the derivative term is a relay; with the rate stored as an integer,
   * it is one at every amplitude. The most gain that a relay with a dead zone of one count gives is 2/π of its output.
   */
  asRelay(gains: Gains): Gains {
    const mostKd = ((2 / Math.PI) * this.steeringRange) / this.speedGain;
    return { ...gains, kd: clamp(gains.kd, -mostKd, mostKd) };
  }

  /** The plant's matrix, with the correction as a last state that does not change. */
  private continuousPlant({ robot }: Scenario): number[][] {
    const { ohms, newtonsPerAmp, backEmfVoltsPerSpeed, rimMassKg } = motorFigures(robot);
    const speed = this.speedMPerS;
    const halfTrack = robot.trackWidthMm / 2 / MM_PER_M;
    const inertia = robot.massKg * (robot.gyrationRadiusMm / MM_PER_M) ** 2;
    const tyre = (robot.tyreSlipStiffness * robot.massKg * GRAVITY_M_PER_S2) / 2 / Math.max(speed, CREEP_SPEED_M_PER_S);
    const damping = (newtonsPerAmp * backEmfVoltsPerSpeed) / ohms;
    const millinewtonsPerCount =
      (MM_PER_M * newtonsPerAmp * (robot.batteryVolts - robot.driverDropVolts)) / PWM_MAX / ohms;
    return [
      [0, speed, 1, 0, 0, 0],
      [0, 0, 0, 1, 0, 0],
      [0, 0, (-2 * tyre) / robot.massKg, -speed, 0, 0],
      [0, 0, 0, (-2 * tyre * halfTrack ** 2) / inertia, (2 * tyre * halfTrack) / inertia, 0],
      [0, 0, 0, (tyre * halfTrack) / rimMassKg, -(tyre + damping) / rimMassKg, -millinewtonsPerCount / rimMassKg],
      [0, 0, 0, 0, 0, 0],
    ];
  }

  /** Each signal is a row of weights on the state: the plant, the filter's memory, past corrections, and the integral. */
  private closedLoop({ kp, ki, kd, alpha }: Gains): number[][] {
    const pastCount = this.inputs.length - 1;
    const size = PLANT_STATES + 1 + pastCount + Number(ki !== 0);
    const state = (index: number) => range(size).map((other) => Number(other === index));
    const mix = (...terms: [number, number[]][]) =>
      range(size).map((index) => sum(terms.map(([weight, row]) => weight * row[index])));

    const error = mix([this.positionPerMm, state(0)], [this.positionPerMm * this.arrayAheadM, state(1)]);
    // rate = α × error + memory, where memory = (1 − α) × previous rate − α × previous error.
    const rate = mix([alpha, error], [1, state(PLANT_STATES)]);
    const integral = mix([ki, error], [Number(ki !== 0), state(size - 1)]);
    const correction = mix([this.speedGain * kp, error], [this.speedGain * kd, rate], [this.speedGain, integral]);
    const corrections = [correction, ...range(pastCount).map((age) => state(PLANT_STATES + 1 + age))];
    return [
      ...this.transition.map((row, next) =>
        mix(
          ...row.map((weight, index): [number, number[]] => [weight, state(index)]),
          ...this.inputs.map((input, age): [number, number[]] => [input[next], corrections[age]]),
        ),
      ),
      mix([1 - alpha, rate], [-alpha, error]),
      ...corrections.slice(0, pastCount),
      ...(ki === 0 ? [] : [integral]),
    ];
  }
}

function discretise(plant: number[][], seconds: number): { transition: number[][]; input: number[] } {
  const exponential = (
    math.expm(plant.map((row) => row.map((value) => value * seconds)) as unknown as Matrix).valueOf() as number[][]
  ).slice(0, PLANT_STATES);
  return {
    transition: exponential.map((row) => row.slice(0, PLANT_STATES)),
    input: exponential.map((row) => row[PLANT_STATES]),
  };
}

/** The position is not linear in the offset, so this is its least-squares slope over half a sensor pitch. */
function positionSlope(scenario: Scenario): number {
  const weights = SENSOR_WEIGHTS.map((name) => scenario.settings.effective[name]);
  const offsets = range(11).map((step) => ((step - 5) * scenario.robot.sensorPitchMm) / 10);
  const positions = offsets.map((offset) => {
    const levels = idealLevels(scenario, offset);
    return (100 * sum(levels.map((level, sensor) => level * weights[sensor]))) / Math.max(1, sum(levels));
  });
  return sum(offsets.map((offset, index) => offset * positions[index])) / sum(offsets.map((offset) => offset ** 2));
}
