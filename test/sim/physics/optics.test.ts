import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../../../sim/numbers.js';
import { World } from '../../../sim/physics/world.js';
import { paintSurface } from '../../../sim/run/scenario.js';
import { offsetPoint } from '../../../sim/track/geometry.js';
import { packPicture } from '../../../sim/track/floor.js';
import { SpotRow } from '../../../sim/track/spots.js';
import { near } from '../../support/near.js';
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
    { sensorSpotMm: 20, sensorPitchMm: 11 },
    {
      lineSensors: { pins: staggered.map(({ pin, leftMm }) => ({ pin, leftMm })) },
      markerSensors: { left: 'A7', right: 'A6' },
      buttons: [{ pin: 'D11', pressed: 'high' }],
    },
  ];
  expect(robots.map((robot) => sensorsOf({ robot }).optics.isArrayOneRow)).toEqual([true, false, false, false, false]);
});

test('sensors differ by their spread on black and a quarter of that on white, and stray light takes from the contrast', () => {
  const { sensors } = sensorsOf({ robot: { sensorSpread: 0.1 } }).optics;
  const furthest = (readings, middle) => Math.max(...readings.map((reading) => Math.abs(reading - middle)));
  expect([
    furthest(
      sensors.map(({ floorReading }) => floorReading),
      900,
    ),
    furthest(
      sensors.map(({ floorReading, paintStep }) => floorReading + paintStep),
      60,
    ),
    sensorsOf({ robot: IDEAL, faults: { ambientLight: 0.25 } }).optics.sensors[0].floorReading,
  ]).toEqual([near(70, 14), near(17, 4), 60 + 630]);
});

test('a row across the end of a line, at a slant, is its spots one by one', () => {
  const surface = paintSurface(
    scenarioOf({ track: { open: true, segments: [{ cornerDeg: 50 }, { straightMm: 600 }] } }),
  );
  const end = surface.track.poseAt(0.6);
  const step = offsetPoint({ ...end, x: 0, y: 0 }, 0.004, 0.001);
  const row = Object.assign(new SpotRow(6, 125), offsetPoint(end, -0.001, 0), { stepX: step.x, stepY: step.y });
  surface.measure(row);
  expect([...row.covers]).toEqual([1, 1, 1, 0, 0, 0]);
});

test('a picture is seen by one sensor as by the array', () => {
  const floor = {
    mmPerPixel: 10,
    startXPx: 20,
    startYPx: 20,
    startHeadingDeg: 0,
    png: packPicture({ width: 99, height: 40, pixels: new Uint8Array(99 * 40).fill(255) }),
  };
  const { place, read } = sensorsOf({ robot: IDEAL, track: { open: true, segments: [{ straightMm: 600 }], floor } });
  place(0.3);
  expect(read()).toEqual(Array(8).fill(60));
});
