/** Newton's laws for a body whose centre of mass is ahead of its axle, at a heading that favours neither axis. */
import { expect, test } from 'vitest';
import { range } from '../../../sim/numbers.js';
import { Chassis } from '../../../sim/physics/chassis.js';
import { LoadedChassis, needsLoadedChassis } from '../../../sim/physics/loaded-chassis.js';
import { near } from '../../support/near.js';
import { partsOf } from '../../support/scenarios.js';

const [AHEAD_M, SKID_M, HALF_TRACK_M, GYRATION_M, TICK_SECONDS] = [0.03, 0.09, 0.065, 0.05, 0.001];
const GRAVITY = 9.80665;

/** Its wheels are too heavy to change speed. Speeds are the axle's, in its own frame. */
function moving(figures, { forward = 0, leftward = 0, yawRate = 0, rims = [forward, forward] }) {
  const robot = { ...partsOf().robot, centreOfMassAheadMm: 30, skidAheadMm: 90, ...figures };
  const chassis = new LoadedChassis(
    robot,
    ...rims.map((rimSpeed) => ({ rimSpeed, steppedMassKg: 1e12 })),
    TICK_SECONDS,
  );
  return Object.assign(chassis, {
    cos: 0.8,
    sin: 0.6,
    yawRate,
    velocityX: 0.8 * forward - 0.6 * leftward,
    velocityY: 0.6 * forward + 0.8 * leftward,
  });
}
const centreOf = ({ x, y, cos, sin, velocityX, velocityY, yawRate }) => [
  x + AHEAD_M * cos,
  y + AHEAD_M * sin,
  velocityX - yawRate * AHEAD_M * sin,
  velocityY + yawRate * AHEAD_M * cos,
];

/** For each kilogram, in the frame in which the tick began: forward, leftward, and the moment about the centre. */
function forcesOn(chassis) {
  const [[, , beforeX, beforeY], { yawRate }] = [centreOf(chassis), { ...chassis }];
  chassis.tick();
  const [changeX, changeY] = [centreOf(chassis)[2] - beforeX, centreOf(chassis)[3] - beforeY];
  return [
    0.8 * changeX + 0.6 * changeY,
    0.8 * changeY - 0.6 * changeX,
    (chassis.yawRate - yawRate) * GYRATION_M ** 2,
  ].map((change) => change / TICK_SECONDS);
}
const about = (...values) => values.map((value) => near(value, 1e-4 + Math.abs(value) / 500));

test('on ice the centre goes straight on while the body spins round it', () => {
  const chassis = moving({ tyreGrip: 0 }, { forward: 1, leftward: 0.5, yawRate: 4 });
  const [x, y, velocityX, velocityY] = centreOf(chassis);
  range(500).forEach(() => chassis.tick());
  expect([...centreOf(chassis), Math.atan2(chassis.sin, chassis.cos)]).toEqual(
    about(x + velocityX / 2, y + velocityY / 2, velocityX, velocityY, Math.atan(0.75) + 2),
  );
});

test('a skid with a third of the weight drags against its own motion, and turns the body by its arm', () => {
  // The skid moves at 1.2 m/s forward and 0.9 leftward.
  const drag = (0.3 * GRAVITY) / 3;
  expect(forcesOn(moving({ tyreGrip: 0, skidFriction: 0.3 }, { forward: 1.2, leftward: 0.45, yawRate: 5 }))).toEqual(
    about(-0.8 * drag, -0.6 * drag, -0.6 * drag * (SKID_M - AHEAD_M)),
  );
});

test('a slight slip gives the forces that slip stiffness says, less what those take off the slip within the tick', () => {
  const slip = { forward: 2, leftward: 0.01, rims: [1.99, 2.03] };
  const chassis = moving({}, slip);
  const [ahead, aside, moment] = forcesOn(chassis);
  const perSlip = (20 * GRAVITY) / 3 / 2;
  const yawRate = (moment * TICK_SECONDS) / GYRATION_M ** 2;
  const [left, right] = [-1, 1].map(
    (side, wheel) => perSlip * (slip.rims[wheel] - 2 - ahead * TICK_SECONDS - side * yawRate * HALF_TRACK_M),
  );
  const sideways = -2 * perSlip * (0.01 + aside * TICK_SECONDS - yawRate * AHEAD_M);
  expect([ahead, aside, moment]).toEqual(
    about(left + right, sideways, (right - left) * HALF_TRACK_M - sideways * AHEAD_M),
  );
});

test('a slide is held back by all the grip of the tyres, behind the centre', () => {
  const [, aside, moment] = forcesOn(moving({}, { forward: 0.1, leftward: 3 }));
  const steering = (moment + aside * AHEAD_M) / HALF_TRACK_M;
  expect([aside < 0, moment > 0, Math.hypot(steering, aside)]).toEqual([true, true, ...about((2 * GRAVITY) / 3)]);
});

test('a wheel is pushed back as hard as it pushes, and gears that are apart pass nothing', () => {
  const chassis = Object.assign(moving({}, { rims: [1, -0.5] }), { inverseRimMass: 10 });
  const [ahead, aside, moment] = forcesOn(chassis);
  const [left, right] = [1 - chassis.left.rimSpeed, -0.5 - chassis.right.rimSpeed].map(
    (lost) => lost / 10 / 0.2 / TICK_SECONDS,
  );
  expect([left > 0, right < 0, ahead]).toEqual([true, true, ...about(left + right)]);
  expect([moment]).toEqual(about((right - left) * HALF_TRACK_M - aside * AHEAD_M));
  expect(forcesOn(moving({ backlashDeg: 10 }, { rims: [1, -0.5] }))).toEqual([0, 0, 0]);
});

test.each([
  [{}, { forward: 0.5, leftward: 2, rims: [2, 0.4] }],
  [{ centreOfMassHeightMm: 40 }, { forward: 0.5, leftward: 2, rims: [2, 0.4] }],
  [{ centreOfMassHeightMm: 40 }, { forward: 2, leftward: 0.3, rims: [2.2, 2.01] }],
  [{ backlashDeg: 0.01 }, { forward: 2, leftward: 0.1, rims: [2.2, 2.001] }],
])('with %j, its mirror image feels the mirror of its forces: %#', (figures, { leftward, rims, forward }) => {
  const second = (chassis) => (chassis.tick(), Object.assign(chassis, { cos: 0.8, sin: 0.6 }), forcesOn(chassis));
  const [ahead, aside, moment] = second(moving(figures, { forward, leftward, rims }));
  expect(second(moving(figures, { forward, leftward: -leftward, rims: rims.toReversed() }))).toEqual(
    [ahead, -aside, -moment].map((value) => near(value, 1e-6)),
  );
});

test('gears push and never pull, and friction can do no more than stop the skid', () => {
  // The left wheel's push speeds the body up, past the right wheel, whose gears then part.
  const geared = Object.assign(
    moving({ backlashDeg: 1e-6, centreOfMassAheadMm: 0, tyreGrip: 5, gyrationRadiusMm: 200 }, { rims: [0.02, 1e-4] }),
    { inverseRimMass: 10 },
  );
  geared.tick();
  const sliding = moving({ tyreGrip: 0, skidFriction: 1 }, { leftward: 0.001 });
  sliding.tick();
  expect([
    geared.left.rimSpeed < 0.02,
    geared.right.rimSpeed,
    sliding.velocityY * sliding.cos - sliding.velocityX * sliding.sin + sliding.yawRate * SKID_M,
  ]).toEqual([true, 1e-4, near(0, 1e-7)]);
});

test('only a robot with one of its parts needs it', () => {
  expect([{}, { backlashDeg: 1 }].map((robot) => needsLoadedChassis(partsOf({ robot }).robot))).toEqual([false, true]);
});

test.each([
  ['gripping', { velocityX: 0.8, velocityY: 0.61, yawRate: 1 }, [0.95, 1.1]],
  ['sliding and spinning', { velocityX: -0.3, velocityY: 1.4, yawRate: 40 }, [2, 0.2]],
])('with its centre on the axle and no skid it is the plain chassis, %s', (_, motion, rims) => {
  const [plain, loaded] = [Chassis, LoadedChassis].map((Kind) => {
    const chassis = new Kind(
      partsOf().robot,
      ...rims.map((rimSpeed) => ({ rimSpeed, steppedMassKg: 0.04 })),
      TICK_SECONDS,
    );
    Object.assign(chassis, { cos: 0.8, sin: 0.6, ...motion });
    expect(chassis.sidewaysSpeed).toBeCloseTo(0.8 * motion.velocityY - 0.6 * motion.velocityX, 9);
    chassis.tick();
    const turn = ((motion.yawRate + chassis.yawRate) * TICK_SECONDS) / 2;
    expect([chassis.cos, chassis.sin]).toEqual(
      [Math.cos, Math.sin].map((part) => near(part(Math.atan(0.75) + turn), 2e-7)),
    );
    return [chassis.x, chassis.y, chassis.velocityX, chassis.velocityY, chassis.yawRate, chassis.left.rimSpeed];
  });
  expect(plain).toEqual(loaded.map((value) => near(value, 1e-9)));
});
