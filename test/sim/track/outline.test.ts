import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../../../sim/numbers.js';
import { distanceBetween } from '../../../sim/track/geometry.js';
import { outlineOf, routeOf } from '../../../sim/track/outline.js';
import { cutIntoSheets, sheetName } from '../../../sim/track/sheets.js';
import { Track } from '../../../sim/track/track.js';
import { arc, straight, trackOf } from '../../support/scenarios.js';

const laidOut = (outline) => new Track(trackOf({ segments: routeOf(outline).segments, open: outline.isOpen }));
const bendsAt = (points, radiusMm) => points.map(([x, y]) => ({ x, y, radiusMm }));

test.each([
  'oval',
  'figure-eight',
  'contest',
  { segments: [arc(400, -360)] },
  { open: true, segments: [straight(500), { cornerDeg: 70 }, straight(300), arc(150, -200), straight(200)] },
])('a track is the same after it has been taken to points and back: %#', (given) => {
  const track = new Track(trackOf(given));
  const again = laidOut(outlineOf(track));
  const apart = range(50).map((step) =>
    distanceBetween(...[track, again].map((one) => one.poseAt((step * track.length) / 50))),
  );
  expect([again.length, Math.max(...apart)]).toEqual([expect.closeTo(track.length, 3), expect.closeTo(0, 3)]);
});

test('arcs with no room between them are made tighter, and the start stays on its straight', () => {
  const outline = {
    bends: bendsAt(
      [
        [2000, 0],
        [2000, 400],
        [0, 400],
        [0, 0],
      ],
      300,
    ),
    isOpen: false,
    start: { x: 700, y: 90 },
  };
  const { segments, start } = routeOf(outline);
  expect([start, segments]).toEqual([
    { x: 700, y: 0, heading: 0 },
    [straight(1100), arc(200, 180), straight(1600), arc(200, 180), straight(500)],
  ]);
});

test('wherever its points are dragged to, a loop closes', () => {
  const point = fc.record({
    x: fc.integer({ min: 0, max: 300 }),
    y: fc.integer({ min: 0, max: 300 }),
    radius: fc.constantFrom(0, 5, 30, 200),
  });
  fc.assert(
    fc.property(
      fc.uniqueArray(point, { minLength: 3, maxLength: 12, selector: ({ x, y }) => `${x} ${y}` }),
      (points) => {
        const bends = points.map(({ x, y, radius }) => ({ x: 10 * x, y: 10 * y, radiusMm: 10 * radius }));
        const outline = { bends, isOpen: false, start: bends[0] };
        fc.pre(routeOf(outline).segments.reduce((total, { straightMm = 0 }) => total + straightMm, 0) > 600);
        const track = laidOut(outline);
        expect(distanceBetween(track.poseAt(0), track.poseAt(track.length - 1e-9))).toBeLessThan(1e-4);
      },
    ),
  );
});

test('sheets cover all of the line, and none is blank', () => {
  const track = new Track(trackOf('figure-eight'));
  const { sheets, width, height } = cutIntoSheets(track, 'A4');
  const isOn = (sheet, { x, y }, slack = 0) =>
    1000 * x >= sheet.x - slack &&
    1000 * x <= sheet.x + width + slack &&
    -1000 * y >= sheet.y - slack &&
    -1000 * y <= sheet.y + height + slack;
  const line = [...range(2000).map((step) => track.poseAt((step * track.length) / 2000)), ...track.marks];
  expect([width, height]).toEqual([182, 255]);
  expect(line.filter((point) => !sheets.some((sheet) => isOn(sheet, point)))).toEqual([]);
  expect(sheets.filter((sheet) => !line.some((point) => isOn(sheet, point, 23)))).toEqual([]);
  expect(new Set(sheets.map(sheetName)).size).toBe(sheets.length);
  expect([0, 25, 26, 27].map((column) => sheetName({ column, row: 2 }))).toEqual(['A3', 'Z3', 'AA3', 'AB3']);
});

test('a straight of 1.7 m takes one row of ten sheets', () => {
  expect(cutIntoSheets(new Track(trackOf({ open: true, segments: [straight(1700)] })), 'A4').sheets).toHaveLength(10);
});

test("sheets come row by row, and hold the line's edges and the corners of its mark", () => {
  const track = new Track(trackOf({ lineWidthMm: 50, segments: [arc(500, 360)] }));
  const { sheets, width, height } = cutIntoSheets(track, 'A4');
  const order = sheets.map(({ row, column }) => 100 * row + column);
  expect(order).toEqual(order.toSorted((first, second) => first - second));
  const edges = range(720).map((step) => ({ x: 525 * Math.cos(step), y: 525 * Math.sin(step) - 500 }));
  const isCovered = ({ x, y }) =>
    sheets.some((sheet) => x >= sheet.x && x <= sheet.x + width && y >= sheet.y && y <= sheet.y + height);
  expect([...edges, { x: -9, y: 89 }, { x: 9, y: 89 }].filter((point) => !isCovered(point))).toEqual([]);
});

test.each([
  // Half a line and 3 mm reach beyond each edge, so that 228 mm of line fit a sheet's 255 only if it is placed well.
  [[straight(160), { cornerDeg: 90 }, straight(228), { cornerDeg: 90 }, straight(160)], 1],
  [[straight(160), { cornerDeg: 90 }, straight(232), { cornerDeg: 90 }, straight(160)], 2],
  // From the corner of the paint, the upright would lie on a join, 182 mm along. So would the second level, 255 mm up.
  [[straight(182), { cornerDeg: 90 }, straight(700)], 4],
  [[{ cornerDeg: -90 }, straight(255), { cornerDeg: 90 }, straight(700)], 5],
])('sheets are placed so that few hold all of the line: %#', (segments, count) => {
  const track = new Track(trackOf({ open: true, segments }));
  const { sheets, width, height } = cutIntoSheets(track, 'A4');
  const isCovered = ({ x, y }) =>
    sheets.some(
      (sheet) =>
        Math.abs(1000 * x - sheet.x - width / 2) <= width / 2 + 0.01 &&
        Math.abs(-1000 * y - sheet.y - height / 2) <= height / 2 + 0.01,
    );
  expect([sheets.length, range(101).every((step) => isCovered(track.poseAt((step * track.length) / 100)))]).toEqual([
    count,
    true,
  ]);
});
