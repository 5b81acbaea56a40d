/** Each step from pieces of line to one closed route, on shapes whose answers follow from how they are drawn. */
import { describe, expect, test } from 'vitest';
import { range } from '../../../sim/numbers.js';
import { Random } from '../../../sim/random.js';
import { offsetPoint } from '../../../sim/track/geometry.js';
import { fitAnchored } from '../../../sim/track/import/anchored-fit.js';
import { fitArcs } from '../../../sim/track/import/arc-fit.js';
import { closeLine } from '../../../sim/track/import/closing.js';
import {
  evenly,
  fillLongChords,
  polylineLength,
  straysAmong,
  thin,
  turnsAlong,
} from '../../../sim/track/import/polyline.js';
import { findRoute } from '../../../sim/track/import/route-finder.js';
import { fitRoute } from '../../../sim/track/import/route-fit.js';
import { smooth } from '../../../sim/track/import/smoothing.js';
import { bestStart, startedAt, withStartOnStraight } from '../../../sim/track/import/start.js';
import { inferUnit } from '../../../sim/track/import/units.js';
import { Track } from '../../../sim/track/track.js';
import { near, points } from '../../support/near.js';
import { arc, straight, trackOf } from '../../support/scenarios.js';

/** Turned and moved, so that neither axis is special. */
const askew = ({ x, y }) => ({ x: 3 + 0.8 * x - 0.6 * y, y: 2 + 0.6 * x + 0.8 * y });
const along = (segments, step = 0.01) => {
  const track = new Track(trackOf({ open: true, segments }));
  return range(Math.round(track.length / step) + 1).map((index) => askew(track.poseAt(index * step)));
};
const circle = (radius, count, turns = 1) =>
  range(count + 1).map((step) =>
    askew({
      x: radius * Math.cos((2 * Math.PI * turns * step) / count),
      y: radius * Math.sin((2 * Math.PI * turns * step) / count),
    }),
  );
/** Back to this far short of its start and to its left, and turned by this. It is 4 + π m when whole. */
const lap = (shortMm, leftMm = 0, turnDeg = 0) =>
  along(
    [
      straight(1000),
      arc(500, 180),
      straight(2000),
      arc(500 - leftMm / 2, 180),
      straight(900 - shortMm),
      ...(turnDeg ? [{ cornerDeg: turnDeg }] : []),
      straight(100),
    ],
    0.005,
  );
const LAP_M = 4 + Math.PI;

describe('closing', () => {
  test.each([
    ['is whole', lap(0), false, LAP_M, /^$/],
    ['lacks its last point', lap(6), false, LAP_M, /^Joined the last point/],
    ['stops 800 mm short', lap(800), false, LAP_M, /^Closed the opening .* (79\d|80\d) mm straight.$/],
    ['runs on for 600 mm', lap(-600), false, LAP_M, /^Trimmed (59\d|60\d) mm/],
    ['runs on for 600 mm, 60 mm aside', lap(-600, 60), true, LAP_M - 0.094, /^Trimmed (59\d|60\d) mm.*Spread 60 mm/],
    [
      'runs on for 400 mm, in a list of every tenth point',
      lap(-420).filter((_, index) => index % 10 === 0),
      false,
      LAP_M,
      /^Trimmed (3[89]|4[0-2])\d mm[^.]*\.( Spread [0-4] mm.*)?$/,
    ],
    ['ends 200 mm aside', lap(0, 200), false, LAP_M - 0.314, /^Spread 200 mm and 0.0°/],
    [
      'ends 600 mm short and 100 mm aside',
      lap(600, 100),
      true,
      LAP_M - 0.157,
      /(59\d|60\d) mm straight.*Spread 100 mm/,
    ],
    ['ends 100 mm short and 200 mm aside', lap(100, 200), false, LAP_M - 0.414, /^Spread 22\d mm/],
    ['is noisy, and ends turned by 60°', lap(0, 0, 60), true, LAP_M, /^Spread (9\d|10\d) mm and 0.0°/],
  ])('a line that %s', (_, line, isNoisy, lengthM, notes) => {
    const closed = closeLine(line, isNoisy);
    expect([polylineLength(closed.loop), closed.notes.join(' ')]).toEqual([
      near(lengthM, 0.03),
      expect.stringMatching(notes),
    ]);
    expect(closed.loop.at(-1)).toMatchObject({ x: near(3, 1e-9), y: near(2, 1e-9) });
  });

  test.each([
    ['is exact, and ends turned by 60°', lap(0, 0, 60)],
    ['ends 800 mm aside', lap(0, 800)],
    [
      'is short, and ends 300 mm aside',
      along([straight(200), arc(250, 180), straight(400), arc(100, 180), straight(200)]),
    ],

    ['is straight', along([straight(2000)])],
    ['stops 2.6 m short', along([straight(500), arc(500, 180), straight(3600), arc(500, 180), straight(500)])],
  ])('a line that %s is left open', (_, line) => expect(closeLine(line, false).loop).toBeNull());

  test.each([0, 1, 2, 3, 4, 5])(
    'heading %i rad, the last point is joined to the first only if that lies ahead of it',
    (heading) => {
      const turned = (line) => line.map(({ x, y }) => offsetPoint({ x: 3, y: 2, heading }, x - 3, y - 2));
      const notesOf = (line) => closeLine(turned(line), false).notes.join();
      expect([notesOf(lap(6)), notesOf(lap(-4))]).toEqual([
        expect.stringContaining('Joined'),
        expect.stringContaining('Spread'),
      ]);
    },
  );

  test('a second pass may drift from the first by a twelfth of the way, and may go round more than once', () => {
    const spiral = (turns, growthM) =>
      range(Math.round(300 * turns)).map((step) =>
        askew({
          x: (0.5 + (growthM * step) / 300) * Math.cos((step * Math.PI) / 150),
          y: 0.5 * Math.sin((step * Math.PI) / 150),
        }),
      );
    expect([spiral(1.5, 0.04), spiral(2.5, 0)].map((line) => polylineLength(closeLine(line, false).loop))).toEqual([
      near(Math.PI, 0.1),
      near(Math.PI, 0.01),
    ]);
  });

  test('a heading that drifted evenly is taken out', () => {
    // Each 5 mm turns it by 0.1 mrad too many, which is 8° in the lap.
    let [x, y] = [0, 0];
    const drifted = lap(0)
      .slice(1)
      .map((to, index, all) => {
        const from = all[index - 1] ?? askew({ x: 0, y: 0 });
        const heading = Math.atan2(to.y - from.y, to.x - from.x) + 1e-4 * index;
        return { x: (x += 0.005 * Math.cos(heading)), y: (y += 0.005 * Math.sin(heading)) };
      });
    const mended = closeLine(drifted, true);
    expect([mended.notes.at(-1), polylineLength(mended.loop)]).toEqual([
      expect.stringMatching(/ 8\.\d° of drift/),
      near(LAP_M, 0.2),
    ]);
  });
});

describe('points', () => {
  test('noise is measured, and taken out without shrinking a bend', () => {
    const random = new Random(1);
    const noisy = circle(0.3, 400).map(({ x, y }) => ({
      x: x + 0.001 * random.normal(),
      y: y + 0.001 * random.normal(),
    }));
    const { points: smoothed, noise } = smooth(noisy);
    const radii = smoothed.slice(20, -20).map(({ x, y }) => Math.hypot(x - 3, y - 2));
    expect([noise, Math.min(...radii), Math.max(...radii)]).toEqual([
      near(0.001, 0.0002),
      near(0.3, 0.0015),
      near(0.3, 0.0015),
    ]);
    expect([smooth(circle(0.3, 400)).noise, smooth(noisy.filter((_, index) => index % 10 === 0)).noise]).toEqual([
      0, 0,
    ]);
  });

  test('sparse points of a circle are filled with its arc, and a square keeps its sides', () => {
    const radii = fillLongChords(circle(0.5, 12), true).map(({ x, y }) => Math.hypot(x - 3, y - 2));
    expect([radii.length, Math.min(...radii), Math.max(...radii)]).toEqual([
      12 * 26 + 1,
      near(0.5, 1e-9),
      near(0.5, 1e-9),
    ]);
    expect(polylineLength(fillLongChords(points('0,0 1,0 1,1 0,1 0,0'), true))).toBeCloseTo(4, 9);
  });

  test('even points and turns', () => {
    expect(thin(points('0,0 0.5,0 1,0 1.2,0'), 1)).toEqual(points('0,0 1.2,0'));
    expect(evenly(points('0,0 3,0 3,1'), 1)).toEqual(
      points('0,0 1,0 2,0 3,0 3,1').map(({ x, y }) => ({ x: near(x, 1e-9), y })),
    );
    expect(turnsAlong(points('0,0 1,0 1,1 2,1'), false)).toEqual([Math.PI / 2, -Math.PI / 2]);
  });

  test.each([
    [1200, 'mm'],
    [0.4, 'm'],
    [40, 'cm'],
  ])('a circle of radius %d is in %s', (radius, unit) => expect(inferUnit(circle(radius, 200))).toBe(unit));

  const SHAPE = [straight(500), arc(150, 90), arc(300, -120), straight(400)];
  const asSegments = (within) =>
    [
      [0.5, 0],
      [0.075 * Math.PI, 1 / 0.15],
      [0.2 * Math.PI, -1 / 0.3],
      [0.4, 0],
    ].map(([length, curvature]) => ({ length: near(length, within), curvature: near(curvature, 10 * within) }));

  test.each([0.004, 0.01, 0.02])('arcs are fitted to points %f m apart', (step) => {
    expect(fitArcs(along(SHAPE, step), { noise: 0, headingNoise: 0 }, step)).toMatchObject(asSegments(step / 2));
  });

  test('an anchored fit keeps corners, and closes with the last of them', () => {
    const { segments, start } = fitAnchored(evenly(points('0,0 1,0 1,1 0,1 0,0').map(askew), 0.01), true, 1e-4);
    expect(segments).toMatchObject(
      range(4).flatMap(() => [{ length: near(1, 1e-9), curvature: 0 }, { corner: near(Math.PI / 2, 1e-9) }]),
    );
    expect(start).toEqual({ x: 3, y: 2, heading: near(Math.atan(0.75), 1e-9) });
    expect(fitAnchored(circle(0.4, 50, 0.25), false, 1e-4).segments).toEqual([
      { length: near(0.2 * Math.PI, 1e-9), curvature: near(2.5, 1e-9) },
    ]);
  });
});

describe('the route among pieces of line, measured in its widths', () => {
  const WIDTH = 8;
  const placed = ({ x, y }) => askew({ x: WIDTH * x, y: WIDTH * y });
  const line = (text) => evenly(points(text), 0.5).map(placed);
  const routeOf = (texts, { isSkeleton = false, waypoints = '', isOpen = false } = {}) => {
    const route = findRoute(texts.map(line), WIDTH, isSkeleton, waypoints ? points(waypoints).map(placed) : [], isOpen);
    return (
      route &&
      [
        Math.round(polylineLength(route.points) / WIDTH),
        route.isClosed ? 'closed' : 'open',
        ...route.doubts.map(({ what }) => /dead end|forks|another|no line/.exec(what)[0]),
      ].join(' ')
    );
  };
  const SQUARE = '0,0 40,0 40,40 0,40 0,0';
  const HALVES = ['20,0 40,0 40,40 20,40', '20,40 0,40 0,0 20,0'];
  const EIGHT = ['0,0 20,0 20,20 0,20 0,0', '0,0 -20,0 -20,-20 0,-20 0,0'];

  test.each([
    ['a speck', ['0,0 14,0'], null],
    ['a loop, before a longer line', [SQUARE, '100,0 400,0'], '160 closed another'],
    ['a line over three times as long', [SQUARE, '100,0 600,0'], '500 open another'],
    ['a loop with a short line beside it', [SQUARE, '100,0 125,0'], '160 closed'],
    ['a gap of 15', ['30,0 50,0 50,40 0,40 0,0 15,0'], '180 closed'],
    ['a gap of 19', ['34,0 50,0 50,40 0,40 0,0 15,0'], '161 open'],
    ['a step aside of 3', ['0,0 20,0', '21,3 41,3'], '43 open'],
    ['ends that point past each other', ['0,0 20,0', '30,10 60,10'], '30 open another'],
    ['ends that a short gap excuses', ['0,0 20,0', '26,3 56,3'], '57 open'],
    ['dashes', range(10).map((dash) => `${4 * dash},0 ${4 * dash + 2},0`), '38 open'],
    ['a lone dash in line', ['0,0 20,0', '30,0 32,0'], '32 open'],
    ['a lone dash out of line', ['0,0 20,0', '30,5 32,5'], '20 open'],
    ['a crossing', EIGHT, '160 closed'],
    ['a dead end', [...HALVES, '20,0 20,-10'], '160 closed dead end'],
    ['a forked dead end', [...HALVES, '20,0 20,-2', '20,-2 14,-8', '20,-2 28,-10'], '160 closed dead end dead end'],
    ['a dead end beside a far shorter one', ['0,0 30,0', '30,0 33,0', '30,0 30,30'], '60 open'],
    ['a small ring at the end of a stub', [...HALVES, '20,0 20,-2', '20,-2 21,-3 19,-3 20,-2'], '160 closed'],
    ['a long ring at a junction', ['0,0 40,0', '40,0 50,0 50,10 40,10 40,0'], '40 closed dead end'],
    ['a tight bend whose ends are near each other', ['0,0 5,0 5,3 0,3', '-6,0 -30,0'], '43 open'],
    ['two ends as near, of which one is in line', ['0,0 20,0', '24,0 40,0', '22,3.4 22,33'], '40 open another'],
    ['two ends in line, of which one is nearer', ['0,0 20,0', '23,0 43,0', '30,1 60,1'], '43 open another'],
    ['a loop between two lines that are outside it', [SQUARE, '-70,20 -20,20', '60,20 110,20'], '160 closed another'],
    [
      'a ring too small to be a route, at the end of a line',
      ['0,0 40,0', '40,0 43,0 43,3 40,3 40,0'],
      '40 open dead end',
    ],
    ['a line that nearly closes, but is short for its gap', ['0,0 -3,0 -3,4 13,4 13,0 10,0'], '30 open'],
    [
      'pieces that meet within a tenth of a width',
      ['0,0 20,0', '20.05,0.05 20,-20', '19.95,0.05 10,10'],
      '40 open dead end',
    ],
    [
      'a loop with a line in a notch of it',
      ['0,0 90,0 90,60 60,60 60,20 30,20 30,60 0,60 0,0', '45,40 45,190'],
      '380 closed another',
    ],
    ['a stub', [...HALVES, '20,0 20,-4'], '160 closed'],
    ['a short cut', [...HALVES, '20,0 20,40'], '160 closed forks'],
    ['four ways, of which only two go straight on', ['0,0 30,0', '0,0 -30,0', '0,0 10,17', '0,0 -10,17'], '60 open'],
    ['a border', [SQUARE, '-20,-20 60,-20 60,60 -20,60 -20,-20'], '160 closed another'],
    ['a loop around a far shorter line', ['-20,-20 60,-20 60,60 -20,60 -20,-20', '10,10 30,10'], '320 closed'],
  ])('%s', (_, texts, route) => expect(routeOf(texts)?.replace(/(?<=60 open).*/, '') ?? null).toBe(route));

  test.each([
    ['a speck that leads a gap astray', ['30,0 50,0 50,40 0,40 0,0 20,0', '21,1 22,4'], /^1[78]\d closed$/],
    ['a hook at the end of a gap', ['30,0 50,0 50,40 0,40 0,0 20,0 20,2', '99,0 99,3'], /^1[78]\d closed$/],
    ['a pinhole in the line', [...HALVES, '20,0 20,1 21,1 20,0'], /^160 closed$/],
  ])('a skeleton closes in spite of %s', (_, texts, route) =>
    expect(routeOf(texts, { isSkeleton: true })).toMatch(route),
  );

  test.each([
    ['a small ring at a junction', [...HALVES, '20,0 20,-2 22,-2 20,0'], /^160 closed$/],
    ['a branch on a line that was left out', [SQUARE, '100,0 112,0', '112,0 125,0', '112,0 112,9'], /^160 closed$/],
    [
      'a ring of many dashes',
      range(12).map((dash) =>
        [dash, dash + 0.5]
          .map((at) => `${5 * Math.cos((at * Math.PI) / 6)},${5 * Math.sin((at * Math.PI) / 6)}`)
          .join(' '),
      ),
      /^31 closed$/,
    ],
    ['a ring of a few dashes', ['0,0 3,0', '4,1 4,3', '3,4 0,4', '-1,3 -1,1'], /^(?!.*closed)/],
  ])('%s is not the route', (_, texts, route) => expect(String(routeOf(texts))).toMatch(route));

  test('clutter is dropped from a skeleton where that leaves fewer doubts, and never from a drawing', () => {
    const hooked = ['30,0 50,0 50,40 0,40 0,0 18,0 18,2'];
    expect([false, true].map((isSkeleton) => routeOf(hooked, { isSkeleton }).split(' ')[1])).toEqual([
      'open',
      'closed',
    ]);
    const twigs = [...HALVES, '20,0 20,-2', '20,-2 17,-5.5', '20,-2 23,-5.5'];
    expect([false, true].map((isSkeleton) => routeOf(twigs, { isSkeleton }))).toEqual([
      '160 closed dead end',
      '160 closed',
    ]);
  });

  test("a skeleton's crossing may be two junctions, and its spurs are no branches", () => {
    const split = ['1,0 20,0 20,20 1,20 1,0', '1,0 -1,0', '-1,0 -20,0 -20,-20 -1,-20 -1,0'];
    expect(routeOf(split, { isSkeleton: true })).toMatch(/^15[5-9] closed$/);
    expect(routeOf([...HALVES, '20,0 20,-1'], { isSkeleton: true })).toBe('160 closed');
  });

  test.each([
    ['a spur', '0,0 0,1'],
    ['a pinhole', '0,0 0,1 0.5,1 0,0'],
  ])("%s between the two junctions of a skeleton's crossing does not break it", (_, blemish) => {
    const lobes = ['1.8,0 20,2 20,-9 12,-9 1.8,0', '-1.8,0 -20,-2 -20,9 -12,9 -1.8,0'];
    expect(routeOf([...lobes, '1.8,0 0,0', '0,0 -1.8,0', blemish], { isSkeleton: true })).toMatch(/^10\d closed$/);
  });

  test.each([
    [
      'take the short cut, and are led home',
      [...HALVES, '20,0 20,40'],
      { waypoints: '30,1 39,20 21,20' },
      '120 closed',
    ],
    ['stop at the last if the line is open', [SQUARE], { waypoints: '10,1 39,20', isOpen: true }, '50 open'],
    ['never go back over the line to get home', ['0,0 60,0'], { waypoints: '10,0 30,0 50,0' }, '40 open'],
    ['close where the last is the first', ['0,0 40,0 40,30'], { waypoints: '0,0 40,0 40,30 1,0' }, '140 closed'],
    [
      'close where the last is within three widths of the first',
      ['0,0 40,0 40,30'],
      { waypoints: '0,0 40,0 40,30 2,0' },
      '140 closed',
    ],
    [
      'leave bare floor for a line without a doubt',
      ['0,0 60,0'],
      { waypoints: '0,30 40,0 60,0', isOpen: true },
      '70 open',
    ],
    [
      'turn at a crossing that leaves no other way',
      ['0,0 30,0', '0,0 -30,0', '0,0 0,30', '0,0 0,-30'],
      { waypoints: '30,0 0,30', isOpen: true },
      '59 open',
    ],
    ['go straight on at a crossing', EIGHT, { waypoints: '0,10 -10,0', isOpen: true }, '80 open'],
    ['are not caught by a speck', ['0,0 60,0', '30,-20 31,-20'], { waypoints: '0,0 30,-19', isOpen: true }, '36 open'],
    ['close over bare floor if they come near home', [], { waypoints: '0,0 30,0 30,40 0,40' }, '140 closed'],
    ['stay open over bare floor if they do not', [], { waypoints: '0,0 30,0 60,0' }, '60 open'],
  ])('waypoints %s', (_, texts, options, route) => expect(routeOf(texts, options)).toBe(route));
});

describe('the start', () => {
  const segments = [arc(200, 180), straight(1000), arc(200, 90), straight(50), arc(150, 90), straight(1050)];
  const spec = trackOf({ segments, modeMarksMm: [100] });
  const bendM = 0.2 * Math.PI;

  test('it goes to the middle of the longest straight, and the marks stay where they were', () => {
    const track = new Track(spec);
    expect(bestStart(track)).toEqual(near(track.length - 0.525, 0.02));
    const moved = startedAt(track, 1);
    expect([moved.segments[0].straightMm, moved.modeMarksMm]).toEqual([
      near(1000 * bendM, 0.1),
      [near(1000 * track.length - 900, 0.1)],
    ]);
  });

  test('a gap splits a straight, and a start that has its run-up stays', () => {
    const track = new Track(spec);
    expect(bestStart(new Track({ ...spec, gaps: [{ atMm: 1000 * track.length - 600, lengthMm: 50 }] }))).toEqual(
      near(bendM + 0.5, 0.02),
    );
    const isMoved = (distance) => {
      const notes = [];
      withStartOnStraight(startedAt(track, distance), notes);
      return notes.length > 0;
    };
    expect([0.3, 0.4, 0.9, 0.97].map((into) => isMoved(bendM + into))).toEqual([true, false, false, true]);
  });
});

test('a corner that noise blurred gets the radius of a bend', () => {
  const segments = fitArcs(
    along([straight(600), { cornerDeg: 30 }, straight(600)]),
    { noise: 0.001, headingNoise: 1e-6 },
    0.01,
  );
  // The bend also takes in the half chord on each side.
  expect(segments).toMatchObject([
    { curvature: near(0, 0.05) },
    { length: near(0.15 * (Math.PI / 6) + 0.01, 0.002) },
    { curvature: near(0, 0.05) },
  ]);
});

test.each([601, 602, 603, 604, 606, 607, 608, 609])(
  'a bend that begins at %d mm, within a chord, keeps its shape',
  (startMm) => {
    const points = along([straight(startMm), arc(100, 90), straight(1400 - startMm)], 0.01);
    expect(fitArcs(points, { noise: 0, headingNoise: 1e-6 }, 0.01)).toMatchObject([
      { length: near(startMm / 1000, 1e-4), curvature: near(0, 1e-4) },
      { curvature: near(10, 0.006) },
      { curvature: near(0, 1e-4) },
    ]);
  },
);

test("a skeleton's branch beside a crossing stays a branch", () => {
  const lines = ['0,0 30,0', '30,0 300,0 300,300 0,300 0,0', '0,0 0,-300 -300,-300 -300,0 0,0', '30,0 100,-100'];
  expect(
    findRoute(
      lines.map((line) => evenly(points(line), 1)),
      10,
      true,
    ),
  ).toMatchObject({
    isClosed: true,
    doubts: [{ at: { x: near(30, 2), y: near(0, 2) } }],
  });
});

describe('arcs fitted to exact points', () => {
  const fitted = (segments, { noise = 0, spacing = 0.01 } = {}) =>
    fitArcs(along(segments, 0.01), { noise, headingNoise: noise ** 2 }, spacing);

  test('a slight wiggle is kept between close points, and not invented between sparse ones', () => {
    const wiggle = [straight(500), arc(1000, 4), arc(1000, -4), straight(500)];
    expect([0.01, 0.1].map((spacing) => fitted(wiggle, { spacing }).length)).toEqual([4, 1]);
  });

  test.each([
    // A bow is the length squared over eight radii: 0.23 mm, 0.4 mm, and 0.23 mm again.
    [50, 0.3, 0, 0],
    [50, 0.4, 0, 1 / 50],
    [50, 0.4, 0.0002, 0],
    [2, 0.06, 0, 1 / 2],
    [50, 2, 0.0002, 1 / 50],
  ])('a radius of %d m for %d m, with noise of %d, has a curvature of %d', (radiusM, lengthM, noise, curvature) => {
    const bend = arc(200, (1.5 * 180) / Math.PI);
    const [, middle] = fitted([bend, arc(1000 * radiusM, (180 * lengthM) / radiusM / Math.PI), bend], { noise });
    expect(middle.curvature).toEqual(near(curvature, curvature / 20));
  });

  test('an arc is longer than its own chords, and the rest of the line does not dilute that', () => {
    const [, bend] = fitArcs(
      along([straight(2000), arc(100, (6 * 180) / Math.PI / 2), straight(2000)], 0.02),
      { noise: 0, headingNoise: 0 },
      0.01,
    );
    // Chords of 20 mm fall short of this arc by 0.5 mm.
    expect(bend.length).toEqual(near(0.3, 0.0001));
  });

  test('an exact corner stays within a chord', () => {
    expect(fitted([straight(600), { cornerDeg: 30 }, straight(600)])).toEqual(
      [0.595, 0.01, 0.595].map((length, index) => ({
        length: near(length, 0.0002),
        curvature: index === 1 ? near(52.4, 1) : 0,
      })),
    );
  });

  test.each(['before', 'after'])('a blurred corner takes at most half of a short straight %s it', (side) => {
    const segments = [arc(100, (1.5 * 180) / Math.PI), straight(100), { cornerDeg: 90 }, straight(600)];
    const found = fitted(side === 'before' ? segments : segments.toReversed(), { noise: 0.0002 });
    expect(found[side === 'before' ? 2 : 1].length).toEqual(near(0.105, 0.006));
  });

  test.each([602, 605, 608])('a short S-bend that begins at %d mm keeps its turns', (startMm) => {
    const turns = fitted([straight(startMm), arc(100, 60), arc(100, -60), straight(600)]).map(
      ({ length, curvature }) => length * curvature,
    );
    expect(turns).toEqual([0, 1, -1, 0].map((side) => near((side * Math.PI) / 3, 0.0004)));
  });
});

describe('a fitted route', () => {
  const EXACT = { noise: 0, headingNoise: 0 };

  test('a bend that follows a straight does not swallow it, wherever they are on the line', () => {
    const { segments } = fitAnchored(
      along([straight(2000), { cornerDeg: 40 }, straight(500), arc(300, 90)]),
      false,
      0.0003,
    );
    expect(segments.filter(({ corner }) => !corner)).toEqual(
      [
        [2, 0],
        [0.51, 0],
        [0.46, 1 / 0.3],
      ].map(([length, curvature]) => ({ length: near(length, 0.015), curvature: near(curvature, curvature / 100) })),
    );
  });

  test('a whole circle is more than one arc', () => {
    const { segments } = fitAnchored(circle(0.4, 200), true, 1e-4);
    expect(segments).toEqual(
      [near(1.31, 0.01), near(1.2, 0.01)].map((length) => ({ length, curvature: near(2.5, 1e-6) })),
    );
  });

  test('says how far it is from its points', () => {
    const pushed = circle(0.5, 300).map((point, index) => (index === 75 ? askew({ x: 0, y: 0.502 }) : point));
    expect(fitRoute(pushed, true, { noise: 0.001, headingNoise: 1e-4 }).deviation).toEqual(near(0.002, 0.0003));
    expect(fitRoute(circle(0.5, 150, 0.5), false, { noise: 0.001, headingNoise: 0 }).deviation).toEqual(
      near(0.0023, 1e-9),
    );
  });

  test('a spike is refused in a list, and followed on a picture', () => {
    const spiked = evenly(points('0,0 1,0 1,-1 1.01,0 2,0 2,1 0,1 0,0'), 0.01);
    expect(() => fitRoute(spiked, false, EXACT)).toThrow('no smooth line');
    expect(fitRoute(spiked, true, EXACT, 0.001).deviation).toBe(0.001);
  });

  test('a smooth loop on a picture may be twice the tolerance off, and beyond that is anchored', () => {
    const pushed = circle(0.5, 300).map((point, index) => (index === 75 ? askew({ x: 0, y: 0.5015 }) : point));
    const countOf = (tolerance) =>
      fitRoute(pushed, true, { noise: 0.001, headingNoise: 1e-4 }, tolerance).segments.length;
    expect([countOf(0.001), countOf(0.0005) > 3]).toEqual([1, true]);
  });
});

test('points that are closer than 2 mm are averaged, where they are, and their noise falls as the root of their number', () => {
  const random = new Random(2);
  const dense = range(4100).map((step) => askew({ x: 0.00045 * step, y: 0.001 * random.normal() }));
  const { points: smoothed, noise } = smooth(dense);
  expect([smoothed.length, noise, smoothed[500]]).toEqual([
    1025,
    near(0.0005, 0.00007),
    { x: near(3.72, 0.001), y: near(2.54, 0.001) },
  ]);
});

test('a stray is far from both neighbours, so the end of a long chord is none', () => {
  const line = evenly(points('0,0 1,0'), 0.01);
  expect(
    [line.with(50, { x: 0.5, y: 0.2 }), line.with(50, { x: 0.5, y: 0.05 }), [...line, ...points('3,0 3.01,0')]].map(
      (given) => [...straysAmong(given)],
    ),
  ).toEqual([[50], [], []]);
});

test('a long chord between short ones is a straight, and an open line bends to its very ends', () => {
  const straightened = fillLongChords(points('0,0.01 0.05,0 1,0 1.05,0.01'), false).filter(
    ({ x }) => x > 0.05 && x < 1,
  );
  const radii = fillLongChords(circle(0.5, 6, 0.5), false).map(({ x, y }) => Math.hypot(x - 3, y - 2));
  // An end chord has one neighbour to judge by, so it keeps half of a chord's sag of 17 mm.
  expect([Math.max(...straightened.map(({ y }) => Math.abs(y))), Math.min(...radii), radii[3 * 26 + 13]]).toEqual([
    0,
    near(0.4915, 0.0005),
    near(0.5, 1e-9),
  ]);
});

test.each([
  [straight(600), 0.35],
  [straight(300), 0.22],
  [straight(150), null],
])('in a lone %j the start is at %s', (only, at) => {
  const track = new Track(trackOf({ open: true, segments: [arc(100, (1.5 * 180) / Math.PI), only, arc(100, 180)] }));
  expect(bestStart(track)).toEqual(at && near(0.15 + at, 0.015));
});

test('a start keeps clear of a crossing, and is not moved for a gap that is out of its way', () => {
  const crossed = new Track(
    trackOf({
      open: true,
      segments: [arc(100, (1.5 * 180) / Math.PI), straight(1500), arc(300, 270), straight(500), arc(100, 180)],
    }),
  );
  // The crossing is 1.2 m along the first straight, and 100 mm before it is left out.
  expect(bestStart(crossed)).toEqual(near(0.15 + 0.565, 0.02));
  const oval = (atMm) =>
    trackOf({
      segments: [straight(500), arc(200, 180), straight(1000), arc(200, 180), straight(500)],
      gaps: [{ atMm, lengthMm: 20 }],
    });
  expect([50, 100, 2800, 3000].map((atMm) => withStartOnStraight(oval(atMm), []).gaps[0].atMm === atMm)).toEqual([
    false,
    true,
    true,
    false,
  ]);
});

test('from a new start, marks and gaps are in order, and a gap ends where the lap does', () => {
  const gaps = [
    { atMm: 100, lengthMm: 20 },
    { atMm: 480, lengthMm: 50 },
    { atMm: 900, lengthMm: 20 },
  ];
  const moved = startedAt(
    new Track(trackOf({ segments: [arc(1000 / Math.PI, 360)], modeMarksMm: [100, 900], gaps })),
    0.5,
  );
  expect(moved).toMatchObject({
    modeMarksMm: [400, 1600],
    gaps: [{ atMm: 400 }, { atMm: 1600 }, { atMm: 1980, lengthMm: 20 }],
  });
});
