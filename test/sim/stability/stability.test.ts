import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withConstants } from '../../../sim/run/scenario.js';
import { Simulation } from '../../../sim/run/simulation.js';
import { analyseStability, isStable, spectralRadius } from '../../../sim/stability/analysis.js';
import { LinearModel } from '../../../sim/stability/model.js';

import { StraightLine } from '../../../sim/stability/recovery.js';
import { near } from '../../support/near.js';
import { scenarioOf, straight } from '../../support/scenarios.js';

const scenario = scenarioOf();
const model = new LinearModel(scenario);
const line = new StraightLine(scenario);
const constantsOf = ({ kp, kd }) => ({ K_PROPORTIONAL_DEFAULT: kp, K_DERIVATIVE_DEFAULT: kd });

const tenths = (min, max) => fc.integer({ min: min * 10, max: max * 10 }).map((value) => value / 10);
const gains = fc.record({ kp: tenths(1, 30), kd: tenths(0, 120), ki: fc.constant(0), alpha: fc.constant(0.6) });
const knocks = fc
  .tuple(tenths(4, 10), tenths(0, 5), fc.constantFrom(-1, 1))
  .map(([offset, heading, side]) => ({ offsetMm: side * offset, headingDeg: side * heading }));

/** The model's verdict holds with either gain half as large again, or two thirds the size. */
const isWell = (stable) => (values) =>
  [1.5, 1 / 1.5].every((kpFactor) =>
    [1.5, 1 / 1.5].every(
      (kdFactor) => isStable(model, { ...values, kp: values.kp * kpFactor, kd: values.kd * kdFactor }) === stable,
    ),
  );

const settles = (values, knock, change = {}) =>
  line.knock(withConstants(scenario, { ...constantsOf(values), ...change }), knock).settled;

test('gains well inside the stable region recover from any modest knock', () => {
  fc.assert(
    fc.property(gains.filter(isWell(true)), knocks, (values, knock) => settles(values, knock)),
    { numRuns: 30 },
  );
});

test('gains well outside it do not settle', () => {
  fc.assert(
    fc.property(gains.filter(isWell(false)), knocks, (values, knock) => !settles(values, knock)),
    { numRuns: 30 },
  );
});

test('a controller with its sign flipped does not pass for recovering', () => {
  const knock = { offsetMm: 5, headingDeg: 0 };
  expect([settles({ kp: 3, kd: 60 }, knock), settles({ kp: -3, kd: -60 }, knock)]).toEqual([true, false]);
});

test('the open loop has two poles at 1: offset and heading', () => {
  const radii = model.poles({ kp: 0, ki: 0, kd: 0, alpha: 0.6 }).map(({ re, im }) => Math.hypot(re, im));
  expect(radii.filter((radius) => Math.abs(radius - 1) < 1e-4)).toHaveLength(2);
  expect(isStable(model, { kp: 0, ki: 0, kd: 0, alpha: 0.6 })).toBe(false);
});

test('poles are found for any usual gains', () => {
  const anyGains = fc.record({ kp: tenths(0, 300), kd: tenths(0, 5000), ki: tenths(0, 10), alpha: tenths(0, 1) });
  fc.assert(
    fc.property(anyGains, (values) => spectralRadius(model, values) > 0.5),
    { numRuns: 200 },
  );
});

test('the reported ranges end where stability does', () => {
  const {
    verdict,
    ranges,
    gains: own,
    simulated,
    model: figures,
    poles,
    warnings,
  } = analyseStability(withConstants(scenario, constantsOf({ kp: 3, kd: 60 })));
  expect([verdict, simulated.settled]).toEqual(['settles', true]);
  expect([figures.loopMicros, figures.delayMicros, poles.filter(({ im }) => im < 0), ranges.ki[0], warnings]).toEqual([
    1350,
    near(1e6 * model.delaySeconds, 1),
    [],
    0,
    [],
  ]);
  const stableAt = (kd) => isStable(model, { ...own, kd });
  expect([0.98 * ranges.kd[0], 1.02 * ranges.kd[0], 0.98 * ranges.kd[1], 1.02 * ranges.kd[1]].map(stableAt)).toEqual([
    false,
    true,
    true,
    false,
  ]);
});

test('the default gains are unstable with exact arithmetic, and hold the line on the chip', () => {
  expect(analyseStability(scenarioOf({ robot: { motorInductanceHenries: 1e-4 } }))).toMatchObject({
    warnings: [expect.stringContaining('leaves out')],
    stable: false,
    verdict: 'chatters',
    onChip: { stable: true },
    simulated: { settled: true },
  });
});

test('with its fraction kept the derivative is not cut down, though the stock gains still chatter', () => {
  const [dropped, kept] = [0, 1].map((DERIVATIVE_KEEPS_FRACTION) =>
    analyseStability(scenarioOf({ set: { DERIVATIVE_KEEPS_FRACTION } })),
  );
  expect([dropped.onChip.effectiveKd, kept.onChip.effectiveKd]).toEqual([
    expect.closeTo((2 / Math.PI) * (255 - 180 / 2), 0),
    600,
  ]);
  expect([dropped.verdict, kept.verdict]).toEqual(['chatters', 'chatters']);
});

test('the model is timed as the chip is, and drives at the speed that the simulator does', () => {
  const simulation = new Simulation(scenarioOf({ set: constantsOf({ kp: 3, kd: 60 }) }));
  const frames = [];
  simulation.frames$.subscribe((frame) => frames.push({ ...frame }));
  const { loopMicros } = simulation.run();
  expect([model.loopSeconds * 1e6, model.speedMPerS]).toEqual([
    near(loopMicros.mean, 60),
    near(frames[550].speedMPerS, 0.05),
  ]);
  // Half of the six reads, the arithmetic, and half a period of 490 Hz.
  expect(model.delaySeconds - 1 / 490 / 2).toSatisfy((seconds) => seconds > 0.0004 && seconds < model.loopSeconds);
});

test('a weave that the model predicts has the frequency and the decay that the simulator gives it', () => {
  const set = {
    K_PROPORTIONAL_DEFAULT: 2,
    K_DERIVATIVE_DEFAULT: 8,
    DERIVATIVE_KEEPS_FRACTION: 1,
    BASE_FAST: 120,
    TURN_SPEED: 120,
  };
  // Wide spots make the position linear in the offset, as the model takes it to be.
  const straightOn = scenarioOf({
    set,
    robot: { sensorSpotMm: 19, noiseCounts: 0, sensorSpread: 0 },
    track: { open: true, segments: [straight(9000)] },
  });
  const simulation = new Simulation(straightOn);
  while (!simulation.isDriving) simulation.advance(60);
  simulation.advance(1);
  const frames = [];
  simulation.frames$.subscribe(({ seconds, errorMm }) => frames.push({ seconds, errorMm }));
  simulation.world.chassis.y += 0.004;
  simulation.advance(1);
  const crossings = frames
    .filter(({ errorMm }, at) => at > 0 && errorMm * frames[at - 1].errorMm < 0)
    .map(({ seconds }) => seconds);
  const swingAfter = (crossing) =>
    Math.max(
      ...frames
        .filter(({ seconds }) => seconds > crossings[crossing] && seconds < crossings[crossing + 1])
        .map(({ errorMm }) => Math.abs(errorMm)),
    );
  const { poles, damping } = analyseStability(straightOn);
  const decay = Math.log(swingAfter(0) / swingAfter(1));
  expect([poles.find((pole) => pole.damping === damping).hertz * 2 * (crossings[1] - crossings[0]), damping]).toEqual([
    near(1, 0.08),
    near(decay / Math.hypot(decay, Math.PI), 0.04),
  ]);
});

test('a knock moves the array by its offset and turns the robot by its angle, at the same speed', () => {
  // Unsteered, 3 s at 1.4 m/s and 0.1° add 7.3 mm.
  const unsteered = scenarioOf({
    set: { ...constantsOf({ kp: 0, kd: 0 }), TURN_SPEED: 180 },
    robot: { arrayAheadMm: 250 },
  });
  const drifted = (headingDeg) => line.knock(unsteered, { offsetMm: 2, headingDeg }).residualMm;
  expect([drifted(0), drifted(0.1)]).toEqual([
    near(2, 0.05),
    near(2 + 3000 * model.speedMPerS * Math.sin(Math.PI / 1800), 0.1),
  ]);
});

test("the driver's drop comes off the battery, and a delay is split into whole loops", () => {
  const gains = { kp: 3, ki: 0, kd: 60, alpha: 0.6 };
  const radiusOf = (robot) => spectralRadius(new LinearModel(scenarioOf({ robot })), gains);
  expect(radiusOf({ batteryVolts: 9.4, driverDropVolts: 2 })).toBeCloseTo(radiusOf({}), 9);
  // The five of the plant, the filter's, and the two corrections that are still on their way.
  expect([model.delaySeconds > model.loopSeconds, model.poles(gains).length]).toEqual([true, 8]);
});

test('the integral adds a slow mode of its own, which dies away at Ki over Kp a loop', () => {
  const real = model.poles({ kp: 3, ki: 0.003, kd: 60, alpha: 0.6 }).filter(({ im }) => Math.abs(im) < 1e-9);
  expect(1 - Math.max(...real.map(({ re }) => re))).toEqual(near(0.001, 0.0001));
});
