import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../../../sim/numbers.js';
import { World } from '../../../sim/physics/world.js';
import { paintSurface } from '../../../sim/run/scenario.js';
import { offsetPoint } from '../../../sim/track/geometry.js';
import { scenarioOf } from '../../support/scenarios.js';

const IDEAL = { noiseCounts: 0, sensorSpread: 0 };

function sensorsOf(options) {
  const scenario = scenarioOf(options);
  const surface = paintSurface(scenario);
  const { chassis, optics } = new World(scenario, surface);
  /** Puts the middle of the array this far along the line, and this far to its left. */
  const place = (at, left = 0) => {
    const pose = surface.track.poseAt(at);
    const { x, y } = offsetPoint(pose, -0.09, left);
    chassis.place(x, y, Math.cos(pose.heading), Math.sin(pose.heading));
  };
  return { chassis, optics, place, read: () => range(8).map((sensor) => optics.read(sensor, 0)) };
}

test('white reads low, an edge reads half way, and the marker sensor sees the mark', () => {
  const { place, read } = sensorsOf({ robot: IDEAL });
  place(0.05, 0.0095 - 0.0047625);
  expect(read()).toEqual([900, 900, 480, 60, 488, 900, 900, 60]);
});

test('a gap shows only floor, and a black line reads high', () => {
  const gapped = sensorsOf({ robot: IDEAL, track: { ...scenarioOf().track, gaps: [{ atMm: 500, lengthMm: 50 }] } });
  gapped.place(0.52);
  expect(gapped.read()).toEqual(Array(8).fill(900));
  const black = sensorsOf({ robot: IDEAL, trackOptions: { lineColor: 'black' } });
  black.place(0.5);
  expect(black.read()).toEqual([60, 60, 900, 900, 60, 60, 60, 60]);
});

test('the line has no seams, on straights or arcs', () => {
  const { place, read } = sensorsOf({ robot: IDEAL, track: 'contest' });
  for (let at = 0; at < 15; at += 0.001) {
    place(at, -0.0047625);
    expect(read()[2]).toBe(60);
  }
});

test('spread and noise come from the seed, and noise stays within its peak', () => {
  const readingsOf = (seed) => {
    const { place, read } = sensorsOf({ seed });
    place(0.5);
    return range(500).map(() => read()[0]);
  };
  expect(readingsOf(1)).toEqual(readingsOf(1));
  expect(readingsOf(1)).not.toEqual(readingsOf(2));
  expect([5, 6]).toContain(Math.max(...readingsOf(1)) - Math.min(...readingsOf(1)));
});

test('reading the array at once gives what six single reads give', () => {
  const { chassis, optics, place } = sensorsOf({ robot: IDEAL, track: 'contest' });
  // An outer sensor, 24 mm out and read 265 µs from the middle, swings 0.05 mm at 8 rad/s. An edge is 158 counts a mm.
  const mostCounts = 8;
  const thousandths = (limit) => fc.integer({ min: -limit * 1000, max: limit * 1000 }).map((value) => value / 1000);
  fc.assert(
    fc.property(thousandths(15), thousandths(0.04), thousandths(2), thousandths(8), (at, left, speed, yawRate) => {
      place(at, left);
      Object.assign(chassis, { velocityX: speed * chassis.cos, velocityY: speed * chassis.sin, yawRate });
      const together = new Int16Array(6);
      optics.readArray(300, 106, together);
      together.forEach((reading, sensor) =>
        expect(Math.abs(reading - optics.read(sensor, 300 + 106 * sensor))).toBeLessThanOrEqual(mostCounts),
      );
    }),
    { numRuns: 1000 },
  );
});

test('with its emitter off a sensor sees only stray light', () => {
  const unlitIn = (ambientLight) =>
    sensorsOf({ robot: IDEAL, faults: { ambientLight } }).optics.sensors[0].unlitReading;
  // Half of the 840 counts between black and white.
  expect([unlitIn(0), unlitIn(0.5)]).toEqual([1023, 603]);
});

test('only sensors that are evenly spaced, and close together, are read as one row', () => {
  const pins = ['A0', 'A1', 'A2', 'A3', 'A4', 'A5'];
  const staggered = pins.map((pin, index) => ({ pin, leftMm: 25 - 10 * index, aheadMm: 90 + 5 * (index % 2) }));
  const robots = [
    {},
    {
      lineSensors: { pins: staggered },
      markerSensors: { left: 'A7', right: 'A6' },
      buttons: [{ pin: 'D11', pressed: 'high' }],
    },
    { sensorPitchMm: 30 },
  ];
  expect(robots.map((robot) => sensorsOf({ robot }).optics.isArrayOneRow)).toEqual([true, false, false]);
});
