import { expect, test } from 'vitest';
import { TRACKS } from '../../../sim/catalog.js';
import { parseJson } from '../../../sim/text/json.js';
import { readTrackJson, writeTrackJson } from '../../../sim/track/track-json.js';
import { findCrossings } from '../../../sim/track/crossings.js';
import { packPicture } from '../../../sim/track/floor.js';
import { outlineOf } from '../../../sim/track/outline.js';
import { checkTrack } from '../../../sim/track/rules.js';
import { writeTrackSvg } from '../../../sim/track/svg-writer.js';
import { Track } from '../../../sim/track/track.js';
import { arc, straight, trackOf } from '../../support/scenarios.js';

const check = (track, options) => checkTrack(new Track(trackOf(track, options)));
const twice = (...segments) => ({ segments: [...segments, ...segments] });

test.each([...TRACKS.keys()])('%s keeps the Robotrace rules', (name) => {
  expect(check(name).violations).toEqual([]);
});

test('the oval is as specified', () => {
  expect(check('oval')).toMatchObject({ lengthM: expect.closeTo(5 + 0.6 * Math.PI), minRadiusMm: 300, crossings: 0 });
  expect(new Track(trackOf('oval')).marks).toMatchObject([
    { kind: 'start', side: 'right', x: expect.closeTo(0), y: -0.07 },
  ]);
  expect(new Track(trackOf('oval'), 'left').marks[0].y).toBe(0.07);
});

test.each([
  ['radius', twice(straight(1000), arc(75, 180)), 1],
  ['length', twice(straight(31000), arc(300, 180)), 60],
  ['curvature-spacing', twice(straight(1000), arc(200, 90), straight(50), arc(200, 90)), 1.314],
  ['start-straight', { segments: [straight(90), arc(200, 180), straight(1000), arc(200, 180), straight(910)] }, 0],
  ['line', { ...twice(straight(1000), arc(200, 180)), lineWidthMm: 20 }, 0],
  ['line', { ...twice(straight(1000), arc(200, 180)), lineColor: 'black' }, 0],
  ['line', { open: true, segments: [straight(2000)] }, 2],
  ['line', { ...twice(straight(1000), arc(200, 180)), gaps: [{ atMm: 300, lengthMm: 20 }] }, 0.3],
  [
    'crossing-angle',
    { segments: [straight(520), arc(300, 240), straight(1039.23), arc(300, -240), straight(519.23)] },
    0,
  ],
  ['crossing-straight', { segments: [straight(100), arc(80, 270), straight(160), arc(80, -270), straight(60)] }, 0.02],
])('a breach of %s is placed', (rule, track, distanceM) => {
  expect(check(track).violations).toContainEqual(
    expect.objectContaining({ rule, distanceM: expect.closeTo(distanceM) }),
  );
});

test.each([
  [86, []],
  [84, ['crossing-angle']],
])('lines that cross at %i° break %j', (angleDeg, rules) => {
  const reachMm = 300 / Math.tan((angleDeg / 2) * (Math.PI / 180));
  const lobes = [arc(300, 180 + angleDeg), straight(2 * reachMm), arc(300, -180 - angleDeg)];
  const { violations } = check({ segments: [straight(2 * reachMm - 150), ...lobes, straight(150)] });
  expect(violations.map(({ rule }) => rule)).toEqual(rules);
});

test('a corner turns on the spot, and an open line ends where its segments do', () => {
  const track = new Track(trackOf({ segments: [straight(1000), { cornerDeg: 90 }, straight(500)], open: true }));
  expect([track.length, track.poseAt(1.5)]).toEqual([
    1.5,
    { x: expect.closeTo(1), y: expect.closeTo(0.5), heading: expect.closeTo(Math.PI / 2) },
  ]);
  expect(checkTrack(track)).toMatchObject({ closed: false, minRadiusMm: 0 });
});

test('options add the goal and the curvature marks', () => {
  const { goalMarkMm, modeMarksMm } = trackOf('oval', { goalMark: true, curvatureMarks: true });
  expect([goalMarkMm, modeMarksMm]).toEqual([5885, [1250, 2192.5, 4692.5, 5635]]);
});

test('reversing mirrors turns and marks, and twice is no change', () => {
  const reversed = trackOf('precision', { reverse: true });
  const lengthMm = new Track(reversed).length * 1000;
  expect(reversed.segments[1]).toEqual(arc(400, -180));
  expect(reversed.modeMarksMm).toEqual([expect.closeTo(lengthMm - 4850, 0), expect.closeTo(lengthMm - 2950, 0)]);
  expect(trackOf(reversed, { reverse: true })).toEqual(trackOf('precision'));
});

test('a written track reads back the same', () => {
  const spec = {
    ...trackOf('contest', { goalMark: true, curvatureMarks: true }),
    name: 'a "b"',
    gaps: [{ atMm: 5, lengthMm: 6 }],
  };
  expect(readTrackJson(parseJson(writeTrackJson(spec)), '')).toEqual(spec);
});

test('the SVG is at true scale, and its name stays text', () => {
  const svg = writeTrackSvg(new Track({ ...trackOf('oval'), name: '</title><script>' }));
  expect(svg).toContain('width="3500mm" height="1000mm" viewBox="-1750 -800 3500 1000"');
  expect(svg).not.toContain('<script>');
});

test.each([
  [{ segments: [] }, 'the track is empty'],
  [{ segments: [straight(1000), arc(300, 180)] }, 'does not close: it ends at x = 1000 mm, y = 600 mm'],
  [twice(straight(2e6), arc(300, 180)), 'm long'],
  [{ segments: [{ radiusMm: 300 }] }, 'segments[0]: a segment is'],
  [{ segments: [{ straightMm: 900, turnDeg: 90 }] }, 'a segment is'],
  [{ segments: [{ cornerDeg: 90, radiusMm: 100 }] }, 'a segment is'],
  [{ segments: [{ ...arc(300, 360), straightMm: 5 }] }, 'a segment is'],
  [{ segments: [straight(500), arc(300, 180), straight(1000), arc(300, 180), straight(400)] }, 'x = -100 mm'],
  [{ segments: [straight(900), { cornerDeg: 180 }, straight(900)] }, /does not close.*180/],
  [[{ x: 1, y: 2 }], "another program's"],
  [{ tiles: [] }, "another program's"],
  [{ segments: [{ straigthMm: 1 }] }, 'Did you mean straightMm?'],
  [{ segments: [arc(300, 360)], modeMarksMm: [9000] }, 'beyond the end'],
  [{ formatVersion: 3 }, 'newer'],
])('refuses bad track %#', (json, message) => {
  expect(() => readTrackJson(json, '')).toThrow(message);
});

test('curvature marks stand at each change of curvature, and a reversed track mirrors its marks and gaps', () => {
  const segments = [
    { straightMm: 400 },
    { radiusMm: 200, turnDeg: 180 },
    { straightMm: 1000 },
    { radiusMm: 200, turnDeg: 180 },
    { straightMm: 600 },
  ];
  expect(trackOf({ segments }, { curvatureMarks: true }).modeMarksMm).toEqual([400, 1028.3, 2028.3, 2656.6]);
  expect(
    trackOf({ segments, modeMarksMm: [100], gaps: [{ atMm: 200, lengthMm: 50 }] }, { reverse: true }),
  ).toMatchObject({
    modeMarksMm: [3156.6],
    gaps: [{ atMm: 3006.6, lengthMm: 50 }],
  });
});

test('a crossing is placed exactly, on both passes', () => {
  const segments = [{ straightMm: 507 }, { radiusMm: 150, turnDeg: 270 }, { straightMm: 400 }];
  const [crossing] = findCrossings(new Track(trackOf({ open: true, segments })));
  expect([crossing.x, ...crossing.at]).toEqual(
    [0.357, 0.357, 0.507 + 0.225 * Math.PI + 0.15].map((metres) => expect.closeTo(metres, 4)),
  );
});

test('a track file has a segment to a line, nothing empty, and the oldest version that holds it', () => {
  expect(writeTrackJson(trackOf({ segments: [arc(300, 360)] }))).toBe(
    '{\n  "formatVersion": 1,\n  "name": "test",\n  "lineWidthMm": 19,\n  "lineColor": "white",\n  "segments": [\n    { "radiusMm": 300, "turnDeg": 360 }\n  ]\n}\n',
  );
  const square = twice(straight(500), { cornerDeg: 90 }, straight(500), { cornerDeg: 90 });
  const tracks = [square, { open: true, segments: [straight(900)] }];
  expect(tracks.map((track) => JSON.parse(writeTrackJson(trackOf(track))).formatVersion)).toEqual([2, 2]);
});

test('driven backwards, a track starts at its old goal, and an open one at its far end', () => {
  expect(trackOf(trackOf('oval', { goalMark: true }), { reverse: true })).toMatchObject({
    goalMarkMm: 5885,
    segments: { 0: straight(expect.closeTo(250, 0)), 1: arc(300, -180) },
  });
  const open = { open: true, segments: [straight(400), arc(200, 90), straight(900)], modeMarksMm: [0] };
  expect(trackOf(open, { reverse: true })).toMatchObject({
    segments: [straight(900), arc(200, -90), straight(400)],
    modeMarksMm: [1614.2],
  });
});

test('a circle has no change of curvature to mark, and a drawing has the colours of its track', () => {
  expect(trackOf({ segments: [arc(300, 360)] }, { curvatureMarks: true }).modeMarksMm).toEqual([]);
  const strokeOf = (lineColor) => /stroke="(#\w+)"/.exec(writeTrackSvg(new Track(trackOf('oval', { lineColor }))))[1];
  expect(['white', 'black'].map(strokeOf)).toEqual(['#fff', '#000']);
});

test('breaches are listed along the track, and a gap with its length', () => {
  const { violations } = check({ ...twice(straight(1000), arc(75, 180)), gaps: [{ atMm: 1500, lengthMm: 20 }] });
  const places = violations.map(({ distanceM }) => distanceM);
  expect([places, violations.find(({ rule }) => rule === 'line').message]).toEqual([
    places.toSorted(),
    'The line has a 20 mm gap.',
  ]);
});

test('marks are in driving order, whatever their kind', () => {
  const track = new Track(
    trackOf({ ...trackOf('oval'), modeMarksMm: [6500, 2000] }, { goalMark: true, curvatureMarks: true }),
  );
  const places = track.marks.map(({ at }) => at);
  expect([places, track.spec.modeMarksMm.slice(0, 2)]).toEqual([places.toSorted(), [1250, 2000]]);
});

test('crossings are listed by their first pass, with the angle between the two', () => {
  const segments = [
    arc(300, 20),
    straight(1000),
    arc(100, 270),
    straight(200),
    arc(100, -90),
    straight(400),
    arc(100, -60),
    straight(300),
  ];
  expect(
    findCrossings(new Track(trackOf({ open: true, segments }))).map(({ angleDeg }) => Math.round(angleDeg)),
  ).toEqual([60, 90]);
});

test('a gap at the start stays whole when the track is driven backwards', () => {
  const segments = [arc(1000 / Math.PI, 360)];
  expect(trackOf({ segments, gaps: [{ atMm: 0, lengthMm: 50 }] }, { reverse: true }).gaps).toEqual([
    { atMm: 1950, lengthMm: 50 },
  ]);
});

test('a picture stays where it is under a route that is reversed at a corner', () => {
  const png = packPicture({ width: 2, height: 2, pixels: new Uint8Array(4) });
  const floor = { mmPerPixel: 1, startXPx: 10, startYPx: 20, startHeadingDeg: 0, png };
  const segments = twice(straight(500), { cornerDeg: 60 }, straight(500), { cornerDeg: 120 }).segments;
  // The last side comes down to the start at 240°, and is left along at 60°.
  const reversed = new Track(trackOf({ segments, floor }, { reverse: true }));
  expect([
    reversed.spec.floor.startXPx,
    reversed.spec.floor.startHeadingDeg + (reversed.pieces[0].heading * 180) / Math.PI,
  ]).toEqual([10, expect.closeTo(60)]);
  expect(outlineOf(reversed).bends.find(({ x }) => x > 1)).toMatchObject({
    x: expect.closeTo(250),
    y: expect.closeTo(433, 1),
  });
});
