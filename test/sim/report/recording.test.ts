import { expect, test } from 'vitest';
import { RunRecorder } from '../../../sim/report/run-recorder.js';
import { SeriesRecorder } from '../../../sim/report/series.js';
import { indexAt } from '../../../sim/numbers.js';
import { adjusted, knobsFor } from '../../../sim/report/knobs.js';
import { Simulation } from '../../../sim/run/simulation.js';
import { distanceBetween } from '../../../sim/track/geometry.js';
import { CALM_LEARNING, scenarioOf, straight } from '../../support/scenarios.js';

function recorded(options) {
  const simulation = new Simulation(scenarioOf(options));
  const recorder = new RunRecorder(simulation, 2 ** 16);
  return { result: simulation.run(), ...recorder.recording(), track: simulation.truth.track };
}

test("a recording has the run's laps, marks and stalls, at their times", () => {
  const { result, series, events, map } = recorded({ debug: 2, laps: 2 });
  const timesOf = (kind) => events.filter((event) => event.kind === kind).map(({ seconds }) => seconds);
  const [first, second] = timesOf('lap');
  expect([second - first, series.distanceM[indexAt(series.seconds, second)]]).toEqual([
    expect.closeTo(result.laps[1].seconds, 1.7),
    expect.closeTo(2 * 6.885, 1),
  ]);
  expect([timesOf('mark').length, timesOf('line-loss'), map]).toEqual([3, [], undefined]);
  expect(series.loopMicros[indexAt(series.seconds, timesOf('stall')[0] - 1e-4)]).toBeGreaterThan(4500);
});

test("a learning robot's map lies over the track, and its plan is the speed that it keeps", () => {
  const { series, map, track } = recorded({ set: CALM_LEARNING, laps: 2 });
  const astray = map.map((point, cell) =>
    distanceBetween(point, track.poseAt((cell * track.length) / (map.length - 1))),
  );
  expect(Math.max(...astray)).toBeLessThan(0.2);
  // The oval's first bend, of 300 mm to the left, runs from 1.25 m to 2.19 m.
  const [learning, racing] = [1.8, track.length + 1.8].map((at) =>
    series.distanceM.findIndex((distance) => distance > at),
  );
  expect([series.plannedMPerS[learning], series.mapPerM[learning]]).toEqual([expect.closeTo(0.85, 3), NaN]);
  expect([
    series.plannedMPerS[racing] / series.speedMPerS[racing],
    series.mapPerM[racing] * 0.3,
    series.isUnsure[racing],
  ]).toEqual([expect.closeTo(1, 0.5), expect.closeTo(1, 0.3), 0]);
});

test('the sliders are those that do something, and move what they name', () => {
  const keysOf = (options) => knobsFor(scenarioOf(options)).map(({ key }) => key);
  const has = (key) =>
    [{}, { variant: 'original' }, { set: CALM_LEARNING }].map((options) => keysOf(options).includes(key));
  expect(['K_INTEGRAL_DEFAULT', 'BASE_FAST', 'RACE_BEND_MM_S2'].map(has)).toEqual([
    [true, false, true],
    [true, true, false],
    [false, false, true],
  ]);
  const knobs = knobsFor(adjusted(scenarioOf({ debug: 1 }), { BASE_FAST: 99, battery: 12, grip: 0.5 }));
  expect(Object.fromEntries(knobs.map(({ key, value, high }) => [key, [value, high]]))).toMatchObject({
    BASE_FAST: [99, 255],
    battery: [12, 12],
    grip: [0.5, 2],
    K_PROPORTIONAL_DEFAULT: [4, 20],
  });
});

test('a series grows past its first block, and thins itself at its limit without losing a peak', () => {
  const recorder = new SeriesRecorder(['row', 'peak'], 65_536, ['peak']);
  for (let row = 0; row < 70_000; row++) recorder.add([row, Number(row === 40_001)]);
  const { row, peak } = recorder.series();
  expect([row.length, row[34_999], peak.indexOf(1)]).toEqual([35_000, 69_998, 20_000]);
});

test('a gap in the line is one loss, noted where it begins', () => {
  const track = { open: true, segments: [straight(1500)], gaps: [{ atMm: 800, lengthMm: 60 }] };
  const { series, events } = recorded({ track });
  const losses = events.filter(({ kind }) => kind === 'line-loss');
  expect(series.distanceM[indexAt(series.seconds, losses[0].seconds)]).toBeCloseTo(0.8, 1);
  expect(losses.filter(({ seconds }) => series.distanceM[indexAt(series.seconds, seconds)] < 1.2)).toHaveLength(1);
});
