import { expect, test } from 'vitest';
import { mean, range } from '../../../sim/numbers.js';
import { motorFigures, steadySpeed } from '../../../sim/robot/motor-figures.js';
import { Simulation } from '../../../sim/run/simulation.js';
import { DATASHEET, forward, FREE_SPEED, onFloor, STALL_FORCE } from '../../support/floor.js';
import { arc, scenarioOf, simulate } from '../../support/scenarios.js';

test("free speed is the datasheet's", () => {
  expect(onFloor(DATASHEET).run(2, forward(255))).toBeCloseTo(FREE_SPEED, 4);
});

test('steady speed at part duty is the closed form', () => {
  const { run, robot } = onFloor();
  expect(run(2, forward(140))).toBeCloseTo(steadySpeed(robot, 140), 4);
});

test("stall force is the datasheet's", () => {
  // Ten kilograms on tyres that cannot slip keep the motors all but stalled.
  const { run } = onFloor({ ...DATASHEET, massKg: 10, tyreGrip: 5 });
  const ticks = 10;
  const acceleration = run(ticks * 1020e-6, forward(255)) / (ticks * 1020e-6);
  expect((acceleration * 10) / (2 * STALL_FORCE)).toBeCloseTo(1, 1.5);
});

test('the time constant is mass × free speed ÷ stall force', () => {
  const { run, robot } = onFloor({ ...DATASHEET, tyreGrip: 5, tyreSlipStiffness: 1000 });
  const timeConstant = ((robot.massKg + 2 * motorFigures(robot).rimMassKg) * FREE_SPEED) / (2 * STALL_FORCE);
  expect(run(timeConstant, forward(255)) / FREE_SPEED).toBeCloseTo(1 - 1 / Math.E, 1.7);
});

test('spinning tyres accelerate the robot at µg', () => {
  expect(onFloor({ tyreGrip: 0.3 }).run(0.102, forward(255)) / 0.102).toBeCloseTo(0.3 * 9.80665, 1);
});

test('the hardest steady turn is at the skid speed, √(µgr)', () => {
  const grip = 0.5;
  const lateral = range(60).map((step) => {
    const { world, run } = onFloor({ tyreGrip: grip, motorFreeCurrentAmps: 0, tyreSlipStiffness: 200 });
    run(1, forward(230));
    run(1.5, forward(230 - step), forward(230));
    const { velocityX, velocityY } = world.chassis;
    run(0.0102);
    return Math.hypot(world.chassis.velocityX - velocityX, world.chassis.velocityY - velocityY) / 0.0102;
  });
  expect(Math.max(...lateral) / (grip * 9.80665)).toBeGreaterThan(0.95);
  expect(Math.max(...lateral) / (grip * 9.80665)).toBeLessThan(1.001);
});

test('on a circle the robot cannot lap faster than the skid speed, and well below it keeps its pace', () => {
  const paceAt = (duty) => {
    const set = { BASE_FAST: duty, TURN_SPEED: duty, K_DERIVATIVE_DEFAULT: 80, K_PROPORTIONAL_DEFAULT: 3 };
    const { laps } = simulate({ track: { segments: [arc(600, 360)] }, robot: { tyreGrip: 0.4 }, set });
    return laps.length > 0 ? (2 * Math.PI * 0.6) / laps[0].seconds : 0;
  };
  const skidSpeed = Math.sqrt(0.4 * 9.80665 * 0.6);
  expect(paceAt(160) / steadySpeed(scenarioOf().robot, 160)).toBeCloseTo(1, 1);
  expect(paceAt(255)).toBeLessThan(1.02 * skidSpeed);
});

test('the bridge brakes with PWM low or both inputs high, and coasts with both low', () => {
  const speedAfter = (inputs) => {
    const { run } = onFloor();
    return run(1, forward(140)) - run(0.1, inputs);
  };
  const { frictionNewtons, rimMassKg } = motorFigures(scenarioOf().robot);
  expect(speedAfter([false, false, 255])).toBeCloseTo((0.1 * 2 * frictionNewtons) / (0.2 + 2 * rimMassKg), 1.7);
  expect(speedAfter([true, false, 0])).toBeGreaterThan(0.7);
  expect(speedAfter([true, true, 255])).toBe(speedAfter([true, false, 0]));
});

test('the battery sags by its resistance times the current', () => {
  const { world, run } = onFloor({ massKg: 10, tyreGrip: 5 });
  run(0.01, forward(255));
  expect(world.battery.volts).toBeCloseTo((7.4 * 4.25) / (4.25 + 2 * 0.3), 1.7);
});

const lapAt = (tickMicros, options) => new Simulation({ ...scenarioOf(options), tickMicros }).run().laps[0].seconds;

test('halving the tick moves a smooth lap by under 0.5%', () => {
  const options = { set: { K_DERIVATIVE_DEFAULT: 80 } };
  expect(Math.abs(lapAt(510, options) / lapAt(1020, options) - 1)).toBeLessThan(0.005);
});

// The default gains chatter, which makes any one lap vary with the noise by more than this, at any tick.
test.each([0, 1, 2])('halving the tick moves the mean lap at debug %i by under 0.5%', (debug) => {
  const meanLap = (tickMicros) => mean(range(40).map((seed) => lapAt(tickMicros, { debug, seed, laps: 1 })));
  expect(Math.abs(meanLap(510) / meanLap(1020) - 1)).toBeLessThan(0.005);
});

test('an L298N drops 2 V, coasts while it is not enabled, and brakes on equal inputs', () => {
  const robot = { ...DATASHEET, driver: 'l298n', batteryVolts: 8 };
  expect(onFloor(robot).run(2, forward(255))).toBeCloseTo(FREE_SPEED, 4);
  // Current flows for half the time, so it must be twice the free current: 0.2 A through 3.75 Ω.
  const halfSpeed = (FREE_SPEED * (6 - 0.2 * 3.75)) / (6 - 0.1 * 3.75);
  expect([onFloor(robot).run(4, forward(127.5)), steadySpeed(onFloor(robot).robot, 127.5)]).toEqual(
    Array(2).fill(expect.closeTo(halfSpeed, 3)),
  );
  const slowing = (inputs, { run } = onFloor(robot)) => run(1, forward(255)) - run(0.1, inputs);
  expect(slowing(forward(0))).toBeLessThan(0.2);
  expect(slowing([false, false, 255])).toBeGreaterThan(0.8);
});
