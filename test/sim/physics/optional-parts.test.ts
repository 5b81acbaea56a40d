import { expect, test } from 'vitest';
import { range } from '../../../sim/numbers.js';
import { motorFigures } from '../../../sim/robot/motor-figures.js';
import { rmsAmps } from '../../../sim/run/motor-current.js';
import { DATASHEET, forward, FREE_SPEED, onFloor, STALL_FORCE } from '../../support/floor.js';
import { simulate } from '../../support/scenarios.js';

const G = 9.80665;
const SPINNING = { tyreGrip: 0.2, batteryVolts: 12 };
const SKID = { skidAheadMm: 100, centreOfMassAheadMm: 20 };
const accelerationOf = (robot, inputs = forward(255)) => {
  const { run } = onFloor(robot);
  const early = run(0.0306, inputs);
  return (run(0.051) - early) / 0.051;
};

test('with every part all but off, the loaded chassis moves as the plain one does', () => {
  const poseOf = (robot) => {
    const { world, run } = onFloor(robot);
    run(1.5, forward(150), forward(200));
    return [world.chassis.x, world.chassis.y, world.chassis.yawRate];
  };
  expect(poseOf({ downforceNewtons: 1e-9 })).toEqual(poseOf({}).map((value) => expect.closeTo(value, 5)));
});

test('a fan adds its downforce to the grip, and nothing to the mass', () => {
  expect(accelerationOf({ ...SPINNING, downforceNewtons: 2 })).toBeCloseTo(0.2 * (G + 2 / 0.2), 3);
});

test('a skid takes its share of the weight off the tyres, and drags', () => {
  expect(accelerationOf({ ...SPINNING, ...SKID, skidFriction: 0.3 })).toBeCloseTo(G * (0.2 * 0.8 - 0.3 * 0.2), 3);
});

test('accelerating moves load from a front skid to the tyres, and reversing moves it back', () => {
  const robot = { ...SPINNING, ...SKID, centreOfMassHeightMm: 40 };
  expect(accelerationOf(robot)).toBeCloseTo((0.2 * 0.8 * G) / (1 - 0.2 * 0.4), 3);
  expect(accelerationOf(robot, [false, true, 255])).toBeCloseTo((-0.2 * 0.8 * G) / (1 + 0.2 * 0.4), 3);
});

test('turning on the spot is about the axle, so the parallel-axis theorem gives its inertia', () => {
  const yawRateOf = (robot) => {
    const { world, run } = onFloor({ tyreGrip: 5, tyreSlipStiffness: 1000, ...robot });
    run(0.02, [false, true, 60], forward(60));
    return world.chassis.yawRate;
  };
  const offset = yawRateOf({ gyrationRadiusMm: 30, centreOfMassAheadMm: 40, skidAheadMm: 200 });
  expect(offset / yawRateOf({ gyrationRadiusMm: 50 })).toBeCloseTo(1, 2);
  expect(offset / yawRateOf({ gyrationRadiusMm: 30 })).toBeLessThan(0.8);
});

test('in a bend the inner tyre is left with µ × m × (g / 2 − a × height / track) of grip', () => {
  const { world, run } = onFloor({ centreOfMassHeightMm: 40, tyreSlipStiffness: 1000 });
  run(3, forward(130), forward(190));
  const lateral = world.chassis.forwardSpeed * world.chassis.yawRate;
  // Spinning the inner wheel shows what its tyre can pass: it is all that holds the motor back.
  const { leftMotor, chassis } = world;
  const before = (leftMotor.rimSpeed += 50);
  chassis.tick();
  const newtons = ((before - leftMotor.rimSpeed) * leftMotor.steppedMassKg) / 1020e-6;
  expect(lateral).toBeGreaterThan(3);
  expect(newtons).toBeCloseTo(0.2 * (G / 2 - (lateral * 40) / 130), 2);
});

test('the robot stays put until the rotor has crossed half the backlash', () => {
  const { run, robot } = onFloor({ ...DATASHEET, backlashDeg: 20, motorFreeCurrentAmps: 0 });
  let seconds = 0;
  while (run(1020e-6, forward(255)) === 0) seconds += 1020e-6;
  // The rotor alone is a first-order system.
  const timeConstant = (motorFigures(robot).rimMassKg * FREE_SPEED) / STALL_FORCE;
  const travel = (time) => FREE_SPEED * (time - timeConstant * (1 - Math.exp(-time / timeConstant)));
  const halfPlay = ((10 * Math.PI) / 180) * 0.016;
  expect(travel(seconds)).toBeLessThan(halfPlay);
  expect(travel(seconds + 2 * 1020e-6)).toBeGreaterThan(halfPlay);
});

test('inductance gives the current a time constant of L / R', () => {
  const { world, run } = onFloor({ ...DATASHEET, rotorInertiaKgM2: 1e-4, motorInductanceHenries: 3.75 * 0.00459 });
  // The fifth tick is centred on 4.59 ms.
  run(5 * 1020e-6, forward(255));
  expect(world.leftMotor.amps / 1.6).toBeCloseTo(1 - 1 / Math.E, 2);
});

test('each motor has its own strength', () => {
  const { world, run } = onFloor(
    { ...DATASHEET, rotorInertiaKgM2: 1e-4 },
    { leftMotorStrength: 0.5, rightMotorStrength: 0.75 },
  );
  run(1020e-6, forward(255));
  expect([world.leftMotor.amps, world.rightMotor.amps]).toEqual([expect.closeTo(0.8), expect.closeTo(1.2)]);
});

test('a stalled motor draws its stall current, and the stock gains draw enough to be warned of', () => {
  const { world, run } = onFloor({ ...DATASHEET, rotorInertiaKgM2: 1e-4 });
  run(0.0102, forward(255), [false, true, 127.5]);
  expect(rmsAmps(world, 0.0102)).toEqual({ left: expect.closeTo(1.6), right: expect.closeTo(0.8) });
  const [stock, smooth] = [simulate({ track: 'contest' }), simulate({ set: { K_DERIVATIVE_DEFAULT: 60 } })];
  expect(stock.motorRmsAmps.left).toBeCloseTo(0.53, 1);
  expect(stock.warnings).toEqual([expect.stringContaining('above a quarter of its stall current (0.40 A)')]);
  expect(smooth.warnings).toEqual([]);
});

test("ukmarsbot has a physical UKMARSBOT's responses, to 10%", () => {
  const response = (volts, sign, read) => {
    const { world, run } = onFloor('ukmarsbot');
    const values = range(2500).map(() => {
      const duty = (255 * volts) / world.battery.volts;
      run(1020e-6, [sign > 0, sign < 0, duty], forward(duty));
      return read(world.chassis);
    });
    return {
      final: values.at(-1),
      seconds: values.findIndex((value) => value > values.at(-1) * (1 - 1 / Math.E)) * 1020e-6,
    };
  };
  const [slow, fast] = [1.5, 3].map((volts) => response(volts, 1, (chassis) => chassis.forwardSpeed * 1000));
  const [slowTurn, fastTurn] = [1.5, 3].map((volts) =>
    response(volts, -1, (chassis) => (chassis.yawRate * 180) / Math.PI),
  );
  const perVolt = (fast.final - slow.final) / 1.5;
  const ratios = [
    perVolt / 475,
    fast.seconds / 0.19,
    (fastTurn.final - slowTurn.final) / 1.5 / 775,
    fastTurn.seconds / 0.21,
    (1.5 - slow.final / perVolt) / 0.34,
  ];
  expect(ratios.filter((ratio) => !(Math.abs(ratio - 1) < 0.1))).toEqual([]);
});

test.each([1, 3, 20])('a battery of %i Ω gives the speed and the sag that its resistance allows', (batteryOhms) => {
  const { run, world } = onFloor({ ...DATASHEET, batteryVolts: 9, batteryOhms });
  // Running free, the two motors draw 0.1 A each, and 3.75 Ω of each one's own takes 0.375 V of the rest.
  const volts = 9 - 0.2 * batteryOhms;
  expect([run(12, forward(255)) / FREE_SPEED, world.battery.volts]).toEqual([
    expect.closeTo((volts - 0.375) / 5.625, 2),
    expect.closeTo(volts, 1),
  ]);
  // At the first instant they are stalled, and side by side have 1.875 Ω.
  if (batteryOhms > 2) expect(world.battery.lowestVolts).toBeCloseTo((9 * 1.875) / (1.875 + batteryOhms), 1);
});
