import { describe, expect, test } from 'vitest';
import { TRACKS } from '../../../sim/catalog.js';
import { mean, range } from '../../../sim/numbers.js';
import { Simulation } from '../../../sim/run/simulation.js';
import { closureError, segmentFromSpec } from '../../../sim/track/geometry.js';
import { arc, otherWarnings, scenarioOf, simulate, straight } from '../../support/scenarios.js';

const gains = (kp, kd) => ({ K_PROPORTIONAL_DEFAULT: kp, K_DERIVATIVE_DEFAULT: kd });
const oval = scenarioOf().track;

test.each([
  [0, 1],
  [1, 5],
  [2, 3],
])('debug %i finishes %i laps of the oval and stops within a metre, on any seed', (debug, laps) => {
  for (const seed of range(20)) {
    const result = simulate({ debug, seed });
    expect([result.outcome, result.lapsPlanned, result.laps.length, otherWarnings(result)]).toEqual([
      'finished',
      laps,
      laps,
      [],
    ]);
    expect(result.stopDistanceMm).toBeGreaterThan(0);
    expect(result.stopDistanceMm).toBeLessThan(1000);
  }
});

test("a lap's figures are those of its frames", () => {
  const simulation = new Simulation(scenarioOf({ track: 'contest' }));
  const frames = [];
  simulation.frames$.subscribe((frame) => frames.push({ ...frame }));
  const [{ seconds, maxErrorMm, rmsErrorMm }] = simulation.run().laps;
  const lap = frames.filter(({ distanceM }) => distanceM >= 0 && distanceM < simulation.truth.track.length);
  expect(seconds).toBeCloseTo(lap.at(-1).seconds - lap[0].seconds, 2);
  expect(maxErrorMm).toBeCloseTo(Math.max(...lap.map(({ errorMm }) => Math.abs(errorMm))), 0);
  expect(rmsErrorMm).toBeCloseTo(Math.sqrt(mean(lap.map(({ errorMm }) => errorMm ** 2))), 1);
});

test('the stop zone is one metre', () => {
  const [inside, outside] = [750, 1100].map((STOP_DELAY) => simulate({ set: { STOP_DELAY } }));
  expect(inside.stopDistanceMm).toBeGreaterThan(800);
  expect(outside).toMatchObject({ outcome: 'overran', failure: { lap: 2, distanceM: expect.closeTo(1, 1.7) } });
});

test('debug 2 laps faster than debug 1', () => {
  expect(simulate({ debug: 2 }).laps[0].seconds).toBeLessThan(0.8 * simulate({ debug: 1 }).laps[0].seconds);
});

test.each([...TRACKS.keys()])('debug 1 finishes %s, and crossings do not confuse the referee', (track) => {
  const { outcome, laps, markFaults } = simulate({ track, debug: 1 });
  expect([outcome, markFaults]).toEqual(['finished', []]);
  expect(Math.max(...laps.map((lap) => lap.maxErrorMm))).toBeLessThan(25);
});

test('the same seed gives the same run, watched or not, and another seed another', () => {
  const watched = new Simulation(scenarioOf({ debug: 1 }));
  watched.frames$.subscribe(() => undefined);
  expect(watched.run()).toEqual(simulate({ debug: 1 }));
  expect(simulate({ seed: 2 }).laps).not.toEqual(simulate().laps);
});

test.each([
  ['a goal mark', { trackOptions: { goalMark: true }, laps: 3 }],
  [
    'curvature marks, reversed',
    { track: 'contest', trackOptions: { goalMark: true, curvatureMarks: true, reverse: true }, debug: 1, laps: 2 },
  ],
  ['a black line', { trackOptions: { lineColor: 'black' } }],
  ['a 10 mm line, with a lower threshold', { trackOptions: { lineWidthMm: 10 }, set: { SENSOR_THRESHOLD: 50 } }],
  ['a wide array', { robot: { sensorPitchMm: 13 }, set: { SENSOR_THRESHOLD: 60 } }],
  ['a slow set-up', { set: { SETUP_DELAY: 20000, DEBOUNCE_DELAY: 8000 } }],
  ['an integral term', { set: { K_INTEGRAL_DEFAULT: 0.02 } }],
  ['a weak motor and a tired battery', { faults: { leftMotorStrength: 0.6 }, robot: { batteryVolts: 6.4 } }],
])('finishes with %s', (_, options) => {
  const { outcome, laps, lapsPlanned } = simulate(options);
  expect([outcome, laps.length]).toEqual(['finished', lapsPlanned]);
});

describe('a failed run says where and why', () => {
  test.each([
    ['lost-line', 'weak-steering', { set: gains(0, 0) }],
    ['lost-line', 'wrong-way-steering', { set: gains(-5, -600) }],
    ['lost-line', 'oscillation', { set: gains(20, 0), debug: 1 }],
    ['lost-line', 'skid', { robot: '10to1' }],
    ['lost-line', 'skid', { robot: { tyreGrip: 0.15 } }],
    ['lost-line', 'motors-saturated', { robot: { tyreGrip: 5, gyrationRadiusMm: 250 }, track: 'contest' }],
    ['lost-line', 'low-contrast', { trackOptions: { lineWidthMm: 6 }, set: { SENSOR_THRESHOLD: 250 } }],
    ['lost-line', 'low-contrast', { trackOptions: { lineColor: 'black' }, variant: 'original' }],
    ['lost-line', 'low-contrast', { set: { CALIBRATION_SAMPLES: 0 } }],
    ['lost-line', 'gap', { track: { ...oval, gaps: [{ atMm: 500, lengthMm: 400 }] } }],
    ['overran', 'late-stop', { variant: 'original' }],
    ['overran', 'late-stop', { set: { STOP_DELAY: 2000 } }],
    ['miscounted', 'missed-mark', { faults: { deadSensors: ['marker_right'] } }],
    ['miscounted', 'missed-mark', { finishSide: 'left' }],
    ['miscounted', 'lap-plan', { trackOptions: { goalMark: true }, laps: 3, set: { FINISH_MARKS_PER_LAP: 1 } }],
    ['timeout', 'stalled', { set: { BASE_FAST: 5, TURN_SPEED: 5, ...gains(0, 0) } }],
    ['timeout', 'never-drove', { set: { BASE_FAST: 0, TURN_SPEED: 0, ...gains(0, 0) } }],
  ])('%s: %s (case %#)', (outcome, cause, options) => {
    expect(simulate(options)).toMatchObject({ outcome, failure: { cause } });
  });

  test('without steering the line is lost just inside the first bend', () => {
    const { failure } = simulate({ set: gains(0, 0) });
    expect(failure).toMatchObject({ lap: 1, distanceM: expect.closeTo(1.39, 1), seconds: expect.closeTo(1.2, 0.5) });
  });

  test('without Kd the reason is oscillation, whether the robot loses the line or only its count', () => {
    const reasons = range(10).map((seed) => simulate({ seed, set: gains(5, 0) }).failure.reason);
    expect(reasons).toEqual(Array(10).fill(expect.stringContaining('Oscillation')));
  });

  test('the original overruns because of its stop sequence', () => {
    expect(simulate({ variant: 'original' }).failure.reason).toContain('only when a marker sensor changes');
  });
});

describe('false marks', () => {
  // The return leg comes within 70 mm of the outward one, on its right, for a moment.
  const bulge = [arc(300, -45), arc(300, 90), arc(300, -45)];
  const bulgeDepthMm = 2 * 300 * (1 - Math.SQRT1_2);
  const radiusMm = (bulgeDepthMm + 72) / 2;
  const neighbour = {
    segments: [
      straight(1500),
      arc(radiusMm, -180),
      straight(300),
      ...bulge,
      straight(1700 - 1200 * Math.SQRT1_2),
      arc(radiusMm, -180),
      straight(500),
    ],
  };
  const skewed = {
    segments: [
      straight(400),
      arc(400, 70),
      straight(1200),
      arc(300, -250),
      straight(1500),
      arc(400, 180),
      straight(500),
    ],
  };

  test('a neighbouring stretch of line is named, with its place', () => {
    const { outcome, failure } = simulate({ track: neighbour, debug: 1, laps: 1 });
    expect([outcome, failure.cause]).toEqual(['miscounted', 'false-mark']);
    expect(failure.reason).toContain('a neighbouring stretch of line');
    expect(failure.distanceM).toBeCloseTo(0.87, 0.5);
  });

  test('a skewed crossing fools the original, and not the fixed variant', () => {
    const { x, y } = closureError(skewed.segments.map(segmentFromSpec));
    const radius = 400 + (y * 1000) / 2;
    const track = { segments: [...skewed.segments.slice(0, 5), arc(radius, 180), straight(500 - x * 1000)] };
    expect(simulate({ track, variant: 'original' }).markFaults[0].reason).toMatch(/a crossing entered \d+° askew/);
    expect(simulate({ track })).toMatchObject({ outcome: 'finished', markFaults: [], marksRejected: 4 });
  });
});

test.each([
  ['too narrow for SENSOR_THRESHOLD', { trackOptions: { lineWidthMm: 10 } }],
  ['Contrast is low', { faults: { ambientLight: 0.95 } }],
  ['s2 is dead', { faults: { deadSensors: ['s2'] } }],
  ['--laps 3 is ignored', { variant: 'original', laps: 3 }],
])('warns: %s', (warning, options) => {
  expect(simulate(options).warnings.join()).toContain(warning);
});
