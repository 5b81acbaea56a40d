/** What is where on the floor: paint, pictures, places beside the line, and the edge of each rule. */
import { encode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { range } from '../../../sim/numbers.js';
import { sizeWarnings } from '../../../sim/robot/plausibility.js';
import { packPicture, unpackPicture } from '../../../sim/track/floor.js';
import { Follower, nearestLine } from '../../../sim/track/follower.js';
import { fillDisc } from '../../../sim/track/import/picture/raster.js';
import { evenly } from '../../../sim/track/import/polyline.js';
import { distanceBetween, offsetPoint } from '../../../sim/track/geometry.js';
import { trackOnFloor } from '../../../sim/track/import/picture/floor-track.js';
import { readTrackTable } from '../../../sim/track/import/table-reader.js';
import { checkTrack, curvatureStretches } from '../../../sim/track/rules.js';
import { cutIntoSheets, sheetName } from '../../../sim/track/sheets.js';
import { SpotRow } from '../../../sim/track/spots.js';
import { Surface } from '../../../sim/track/surface.js';
import { linePath, markPath } from '../../../sim/track/svg-writer.js';
import { Track } from '../../../sim/track/track.js';
import { at, band, drawn } from '../../support/drawn.js';
import { near, points } from '../../support/near.js';
import { arc, partsOf, straight, trackOf } from '../../support/scenarios.js';

const laidOut = (segments, more = {}) => new Track(trackOf({ segments, ...more }));
const OVAL = [straight(500), arc(200, 180), straight(1000), arc(200, 180), straight(500)];
function coversAt(surface, pose, { count = 1, stepX = 0, stepY = 0, spotMm = 2 } = {}) {
  const row = Object.assign(new SpotRow(count, 1000 / spotMm), { x: pose.x, y: pose.y, stepX, stepY });
  surface.measure(row);
  return [...row.covers];
}

describe('paint', () => {
  const track = laidOut([straight(300), arc(100, 50), straight(300), { cornerDeg: 100 }, straight(300)], {
    open: true,
    modeMarksMm: [500],
  });
  const surface = new Surface(track);
  const across = (pose, aheadMm, leftsMm) =>
    leftsMm.map((mm) => coversAt(surface, offsetPoint(pose, aheadMm / 1000, mm / 1000))[0]);
  const EDGES = [0, near(0.5, 1e-3), 1, near(0.5, 1e-3), 0];

  test('a line is 19 mm wide on straights and bends, and a mark is 19 by 40', () => {
    for (const at of [0.1, 0.34, 0.5]) expect(across(track.poseAt(at), 0, [-11, -9.5, 0, 9.5, 11])).toEqual(EDGES);
    expect(across(track.poseAt(0.5), 0, [48.5, 50, 70, 90, 91.5])).toEqual(EDGES);
    expect([-11, -9.5, 0, 9.5, 11].flatMap((aheadMm) => across(track.poseAt(0.5), aheadMm, [70]))).toEqual(EDGES);
  });

  test("the outside of a corner is rounded to the line's width", () => {
    const corner = track.poseAt(track.length - 0.3 + 1e-9);
    expect([8, 9.5, 11].flatMap((mm) => across({ ...corner, heading: corner.heading - 2.44 }, mm, [0]))).toEqual(
      EDGES.slice(2),
    );
  });

  test('a picture lies as its start says, and a row across it is its spots one by one', () => {
    // Paint fills what is right of x = 200 mm and below y = 100 mm. The route starts at (150, 160), heading 30°.
    const png = packPicture({
      width: 300,
      height: 200,
      pixels: Uint8Array.from(range(60_000), (at) => (at % 300 >= 100 && at >= 15_000 ? 255 : 0)),
    });
    const floor = { mmPerPixel: 2, startXPx: 75, startYPx: 80, startHeadingDeg: 30, png };
    const onPicture = new Surface(laidOut([straight(600)], { open: true, floor }));
    const place = (xMm, yMm) =>
      offsetPoint({ x: 0, y: 0, heading: -Math.PI / 6 }, (xMm - 150) / 1000, (160 - yMm) / 1000);
    const seen = (xMm, yMm) => coversAt(onPicture, place(xMm, yMm), { spotMm: 12 })[0];
    // A quarter of its width past an edge, a spot has 27/32 of itself on that side.
    expect(
      [
        [193, 300],
        [200, 300],
        [203, 300],
        [256, 100],
        [256, 97],
        [200, 100],
        [256, 256],
        [700, 300],
      ].map((at) => seen(...at)),
    ).toEqual([0, 0.5, 27 / 32, 0.5, 5 / 32, 0.25, 1, 0].map((cover) => near(cover, 0.02)));
    const [middle, next] = [place(200, 102), place(203, 101)];
    expect(
      coversAt(onPicture, middle, { count: 3, stepX: next.x - middle.x, stepY: next.y - middle.y, spotMm: 12 }),
    ).toEqual(
      [
        [197, 103],
        [200, 102],
        [203, 101],
      ].map((at) => near(seen(...at), 1e-6)),
    );
  });

  test('beyond each side of a picture the floor is bare, and its edges fade', () => {
    const png = packPicture({ width: 128, height: 70, pixels: new Uint8Array(128 * 70).fill(255) });
    const onPicture = new Surface(
      laidOut([straight(600)], {
        open: true,
        floor: { mmPerPixel: 1, startXPx: 0, startYPx: 0, startHeadingDeg: 0, png },
      }),
    );
    const seenAt = (places) =>
      points(places).map(({ x, y }) => coversAt(onPicture, { x: x / 1000, y: -y / 1000 }, { spotMm: 12 })[0]);
    expect([seenAt('-20,35 150,35 64,-20 64,90 -20,-20'), seenAt('3,35 125,35 64,3 64,67')]).toEqual([
      Array(5).fill(0),
      Array(4).fill(near(27 / 32, 0.02)),
    ]);
  });

  test("a picture's own blur counts toward the spot's", () => {
    const png = packPicture(drawn(40, 9, (x) => 255 * (x > 20)));
    const onPicture = new Surface(
      laidOut([straight(600)], {
        open: true,
        floor: { mmPerPixel: 2, startXPx: 20, startYPx: 4.5, startHeadingDeg: 0, png },
      }),
    );
    expect(coversAt(onPicture, { x: 0.002, y: 0 }, { spotMm: 8 })[0]).toEqual(near(27 / 32, 0.015));
  });

  test('a stored floor must be grey', () => {
    const inColour = encode({ width: 2, height: 2, channels: 3, data: new Uint8Array(12) });
    expect(() => unpackPicture(Buffer.from(inColour).toString('base64'))).toThrow(
      '8-bit grey PNG of up to 24 megapixels',
    );
  });

  test('each part of a tall picture is its own, in whatever order they are met', () => {
    const isPaint = (x, y) => (Math.floor(x / 32) + 2 * Math.floor(y / 32)) % 3 === 0;
    const pixels = Uint8Array.from(range(200 * 900), (at) => 255 * isPaint(at % 200, Math.floor(at / 200)));
    const floor = {
      mmPerPixel: 1,
      startXPx: 0,
      startYPx: 0,
      startHeadingDeg: 0,
      png: packPicture({ width: 200, height: 900, pixels }),
    };
    const onPicture = new Surface(laidOut([straight(600)], { open: true, floor }));
    const middles = range(6 * 28).map((cell) => [16 + 32 * (cell % 6), 16 + 32 * Math.floor(cell / 6)]);
    expect(middles.map(([x, y]) => coversAt(onPicture, { x: x / 1000, y: -y / 1000 })[0])).toEqual(
      middles.map((at) => near(isPaint(...at), 0.01)),
    );
  });

  test('the drawing has y down, and moves over a gap', () => {
    const gapped = laidOut([straight(500), arc(100, 90)], {
      open: true,
      modeMarksMm: [100],
      gaps: [{ atMm: 200, lengthMm: 50 }],
    });
    expect(linePath(gapped.paintedPieces())).toBe('M0 0L200 0M250 0L500 0A100 100 0 0 0 600 -100');
    expect(markPath(gapped.marks[0])).toBe('M90.5 -50L109.5 -50L109.5 -90L90.5 -90Z');
  });
});

test.each([
  ['bends', OVAL],
  [
    'corners',
    [straight(300), ...range(3).flatMap(() => [{ cornerDeg: 90 }, straight(600)]), { cornerDeg: 90 }, straight(300)],
  ],
])('a point is followed round %s for two laps, and back past the start', (_, segments) => {
  const track = laidOut(segments);
  const follower = new Follower(track, -0.25);
  const forth = range(Math.floor(track.length * 40)).map((step) => 0.013 + step * 0.05 - 0.25);
  for (const at of [...forth, ...forth.toReversed()]) {
    const point = offsetPoint(track.poseAt(at), 0, -0.01);
    follower.follow(point);
    expect([follower.progress, follower.offset, nearestLine(track, point)]).toEqual([
      near(at, 1e-6),
      near(-0.01, 1e-6),
      { at: near(track.withinLap(at), 1e-6), distance: near(0.01, 1e-6) },
    ]);
  }
});

describe('the rules', () => {
  const broken = (segments, more) =>
    checkTrack(laidOut(segments, { open: true, ...more }))
      .violations.flatMap(({ rule, message }) => (rule === 'line' ? [] : message))
      .join(' ');
  /** It comes back across its first straight at this angle, and goes on for this far. */
  const crossing = (angleDeg, beyondMm, radiusMm = 300) => {
    const toCrossingMm = radiusMm / Math.tan(((180 - angleDeg) * Math.PI) / 360);
    return [
      straight(500 + toCrossingMm),
      arc(radiusMm, 360 - angleDeg),
      straight(toCrossingMm + beyondMm),
      arc(300, -30),
    ];
  };

  test.each([
    [[straight(60_000)], /^$/],
    [[straight(60_100)], /60.1 m long/],
    [[straight(500), arc(100, 90)], /^$/],
    [[straight(500), arc(98, 90)], /radius of 98 mm/],
    [[arc(500, 90), straight(100), arc(500, 90)], /^$/],
    [[arc(500, 90), straight(98), arc(500, 90)], /after 98 mm/],
    [[straight(500), { cornerDeg: -40 }, straight(500)], /a 40° corner/],
    [[straight(500), { cornerDeg: 10 }, straight(500)], /^$/],
    [crossing(85, 100), /^$/],
    [crossing(96, 100), /^Lines cross at 84°[^.]*\.$/],
    [crossing(90, 97), /^A crossing has 97 mm/],
  ])('line %#', (segments, breach) => expect(broken(segments)).toMatch(breach));

  test('the goal is 1 m before the start, and both have straight on each side', () => {
    const long = [straight(100), arc(200, 180), straight(1200), arc(200, 180), straight(1100)];
    const lengthMm = 2400 + 400 * Math.PI;
    expect([1000, 1008, 980].map((beforeMm) => broken(long, { open: false, goalMarkMm: lengthMm - beforeMm }))).toEqual(
      [
        '',
        expect.stringMatching(/^The goal has 92 mm of straight/),
        expect.stringMatching(/^The goal is 980 mm before/),
      ],
    );
  });

  test('a bend through the start is one stretch, unless it changes there', () => {
    const lengthsOf = (segments) =>
      curvatureStretches(laidOut(segments)).map(({ length }) => Math.round(1000 * length));
    expect(lengthsOf([arc(200, 90), straight(500), arc(200, 180), straight(500), arc(200, 90)])).toEqual([
      500, 628, 500, 628,
    ]);
    expect(lengthsOf([arc(200, 90), straight(500), arc(150, 180), straight(600), arc(100, 90)])).toEqual([
      314, 500, 471, 600, 157,
    ]);
  });
});

test.each([
  [[straight(500), arc(30, 180)], { lineWidthMm: 47 }, /^$/],
  [[arc(190, 270)], {}, /380 mm across, and the robot 130 mm/],
  [[straight(41_000)], {}, /41 m across/],
  [[arc(100, 180), straight(41_000)], {}, /41 m across/],
  [[arc(100, -90), straight(41_000)], {}, /41 m across/],
  [[straight(500)], { lineWidthMm: 49 }, /49 mm wide, and the robot's sensors span 48 mm/],
  [[straight(500)], { lineWidthMm: 4 }, /4 mm wide/],
])('size %# is doubted only if it does not suit the robot', (segments, more, warning) => {
  expect(sizeWarnings(laidOut(segments, { open: true, ...more }), partsOf().robot).join()).toMatch(warning);
});

test('sheets are named as cells are, lie edge to edge, and have a limit', () => {
  expect([0, 25, 26, 52].map((column) => sheetName({ column, row: 1 }))).toEqual(['A2', 'Z2', 'AA2', 'BA2']);
  const { sheets, width, height } = cutIntoSheets(laidOut(OVAL), 'A3');
  const [first] = sheets;
  expect([width, height]).toEqual([269, 378]);
  expect(sheets).toEqual(
    sheets.map(({ column, row }) => ({
      column,
      row,
      x: first.x + (column - first.column) * width,
      y: first.y + (row - first.row) * height,
    })),
  );
  expect(() => cutIntoSheets(laidOut([straight(100_000)], { open: true }), 'A4')).toThrow(/55\d sheets/);
});

describe('marks and gaps on a picture', () => {
  const MM_PER_PIXEL = 4;
  /** The track painted, and then traced from a point 300 mm on. */
  function traced(more, finishSide = 'right') {
    const track = new Track(
      trackOf({ segments: [straight(150), arc(200, 180), straight(1350), arc(200, 180), straight(1200)], ...more }),
      finishSide,
    );
    const surface = new Surface(track);
    const [width, height] = [540, 170];
    const pixels = Uint8Array.from(
      range(width * height),
      (at) =>
        255 *
        coversAt(
          surface,
          { x: ((at % width) + 0.5) * 0.004 - 1.6, y: 0.54 - (Math.floor(at / width) + 0.5) * 0.004 },
          { spotMm: MM_PER_PIXEL },
        )[0],
    );
    const points = range(801)
      .map((step) => track.poseAt(0.3 + (step * track.length) / 800))
      .map(({ x, y }) => ({ x: (x + 1.6) / 0.004, y: (0.54 - y) / 0.004 }));
    const floor = {
      covers: { width, height, pixels },
      metresPerPixel: 0.004,
      placeOf: ({ x, y }) => `${Math.round(x)},${Math.round(y)}`,
      isTraced: true,
    };
    const notes = [];
    const spec = trackOnFloor(
      floor,
      { points, isClosed: true },
      { name: 'p', lineWidthMm: 19, lineColor: 'white' },
      notes,
    );
    return { ...spec, notes: notes.join(' '), surface: new Surface(new Track({ ...spec, modeMarksMm: [] })) };
  }
  const LENGTH_MM = 2700 + 400 * Math.PI;

  test('they are found where they were painted, and the marks are lifted off', () => {
    const { surface, ...found } = traced({
      goalMarkMm: LENGTH_MM - 1000,
      modeMarksMm: [900, 1500],
      gaps: [{ atMm: 1200, lengthMm: 60 }],
    });
    expect(found).toMatchObject({
      goalMarkMm: near(LENGTH_MM - 1000, 3),
      modeMarksMm: [near(900, 3), near(1500, 3)],
      gaps: [{ atMm: near(1200, 3), lengthMm: near(60, 3) }],
    });
    expect(found.notes).toMatch(/2 finish marks and 2 mode marks.* is at 400,135, heading right.* 1 gap/);
    expect([0, 0.07].flatMap((left) => coversAt(surface, offsetPoint(surface.track.poseAt(0.9), 0, left)))).toEqual([
      1, 0,
    ]);
  });

  test('a finish mark is lifted off too, on either side', () => {
    for (const side of ['left', 'right']) {
      const { surface } = traced({ modeMarksMm: [900, 1500] }, side);
      const row = Object.assign(new SpotRow(5, 250), { x: 0, y: -0.07, stepX: 0, stepY: 0.008 });
      surface.floor.measure(row);
      expect([...row.covers]).toEqual([0, 0, 0, 0, 0]);
    }
  });

  test('a finish mark on the left turns the route round', () => {
    expect(traced({ modeMarksMm: [900, 1500] }, 'left')).toMatchObject({
      modeMarksMm: [near(LENGTH_MM - 1500, 3), near(LENGTH_MM - 900, 3)],
      notes: expect.stringMatching(/400,135, heading left/),
    });
  });
});

test.each([
  ['"a, b",0,0\n"c",5,0\n"d",5,5', 'label,x,y\n', '0,0 5,0 5,5'],
  ['Course 7 plan\n0 0\n5 0\n5 5\nsaved at 12', '', '0,0 5,0 5,5'],
  ['7,0,0\n8,5,0\n9,5,5', 'n,x,height\n', '0,0 5,0 5,5'],
  ['# 1;2;3\n# 4;5;6\n# 7;8;9\n# 1;2;3\n0,0\n5,0\n5,5', '', '0,0 5,0 5,5'],
  ['0,0\n5,0\n5,5', 'x_mm,y\n', '0,0 5,0 5,5'],
  ['0,0\n5,0\n5,5', 'x,y_mm\n', '0,0 5,0 5,5'],
  ['# 2 m\n0 mm,0\n5 mm,0\n5 m,5', '', /line 4 has a length in m/],
  ['Lap 3\n0 0\n5 0\n5 5', '', '0,0 5,0 5,5'],
  ['1;0;0;9\n2;5;2;9\n3;1;1;9', '', '0,0 5,2 1,1'],
  ['0,0\n5,0\nx,y\n5,5', 'x,y\n', '0,0 5,0 5,5'],
  ['0,0\n5,0\n5,oops', '', /line 3: "oops" in column 2/],
  ['oops,0\n5,0\n5,5\n0,5', '', /line 1: "oops" in column 1/],
  ['0 0\n5 0\n5 5\n7', '', /line 4: "" in column 2/],
  ['0 0\n5 0\nthen a long bend\n5 5', '', /line 3: "then a long bend" is not a row/],
  ['0 0\n5 0\n5 5 5\n0 5', '', /line 3 has 3 values/],
])('the list %j', (rows, header, result) => {
  const read = () =>
    readTrackTable(header + rows)
      .points.map(({ x, y }) => `${x},${y}`)
      .join(' ');
  if (typeof result === 'string') expect(read()).toBe(result);
  else expect(read).toThrow(result);
});

test.each([
  ['2700.0 mm,', ['Took line 1, "2700.0,", for a title and not for a point.']],
  ['My track\n3', ['Took line 2, "3", for a title and not for a point.']],
  ['My track', []],
  ['# 3', []],
])('%j above a list is left out, and is named if it may have been a point', (top, notes) => {
  expect(readTrackTable(`${top}\n0,0\n5,0\n5,5`).notes).toEqual([expect.stringMatching(/^Read 3 points/), ...notes]);
});

describe('the start and the direction on a picture with no finish mark', () => {
  /** The route is traced as its corners are listed, in pixels of 5 mm. Marks are 70 mm from the line. */
  function found(corners, { waypoints = undefined, marks = [] } = {}) {
    const route = evenly(points(corners), 1);
    const covers = { width: 260, height: 200, pixels: new Uint8Array(260 * 200) };
    for (const point of route) fillDisc(covers, point, 2, 255);
    for (const { x, y } of marks)
      for (const row of range(8)) covers.pixels.fill(255, (y - 4 + row) * 260 + x - 2, (y - 4 + row) * 260 + x + 2);
    const floor = {
      covers,
      metresPerPixel: 0.005,
      placeOf: ({ x, y }) => `${Math.round(x / 10)}0,${Math.round(y / 10)}0`,
      waypoints,
      isTraced: true,
    };
    const [notes, isClosed] = [[], distanceBetween(route[0], route.at(-1)) === 0];
    const spec = trackOnFloor(
      floor,
      { points: route, isClosed },
      { name: 'p', lineWidthMm: 20, lineColor: 'white' },
      notes,
    );
    return `${spec.modeMarksMm.length} marks. ${notes.join(' ')}`;
  }
  /** Its longest straight is the bottom one. */
  const CLOCKWISE = '80,30 180,30 230,170 30,170 80,30';
  const ANTICLOCKWISE = CLOCKWISE.split(' ').toReversed().join(' ');

  test.each([
    [CLOCKWISE, {}, /^0 marks. There is no finish mark, so one was added at 130,170, heading right/],
    [ANTICLOCKWISE, {}, /added at 130,170, heading right/],
    [CLOCKWISE, { waypoints: points('100,30') }, /added at 100,30, heading left/],
    [CLOCKWISE, { waypoints: points('100,30 160,30') }, /added at 100,30, heading right/],
    // Marks that are all on one side are mode marks, which belong on the left.
    [ANTICLOCKWISE, { marks: points('90,184 130,184 170,184') }, /^3 marks.*at 130,170, heading left/],
    [ANTICLOCKWISE, { marks: points('90,156 130,156 170,156') }, /^3 marks.*at 130,170, heading right/],
    // Side by side, four make a bar that is too long for a mark.
    [ANTICLOCKWISE, { marks: points('124,184 128,184 132,184 136,184') }, /^0 marks. There is no finish mark/],
    ['100,20 100,180', {}, /The line is open. The run starts at 100,20, heading down/],
    ['100,180 100,20', {}, /starts at 100,20, heading down/],
    ['100,180 100,20', { waypoints: points('100,170') }, /starts at 100,180, heading up/],
  ])('%s with %j', (corners, given, notes) => expect(found(corners, given)).toMatch(notes));
});

describe('an open line of 600 mm that was drawn, at 2 mm to the pixel', () => {
  /** `coverAt` takes millimetres along the line and beside it. */
  const found = (coverAt) =>
    trackOnFloor(
      {
        covers: drawn(340, 100, (x, y) => 255 * coverAt(2 * x - 40, 2 * y - 100)),
        metresPerPixel: 0.002,
        placeOf: () => '',
        isTraced: false,
      },
      { points: points('20,50 320,50'), isClosed: false },
      { name: 'p', lineWidthMm: 20, lineColor: 'white' },
      [],
    );
  const line = (along, aside) => band(aside / 2, 10) * (along > 0 && along < 600);
  const isWithin = (along, from, to) => along > from && along < to;

  test('stores half a coat of paint as half, and a faint stain as none', () => {
    const { floor } = found((along, aside) => line(along, aside) + (aside > 40 ? (along < 300 ? 0.5 : 0.05) : 0));
    expect([50, 250].map((x) => at(unpackPicture(floor.png), x, 90))).toEqual([near(128, 4), 0]);
  });

  test('keeps its picture only if that holds more than the line', () => {
    const withSpeck = (cover, asideMm) => (along, aside) =>
      line(along, aside) + cover * (Math.hypot(along - 300, aside - asideMm) < 1.5);
    expect(
      [line, withSpeck(0.2, 40), withSpeck(1, 14), withSpeck(0.4, 40), withSpeck(1, 22)].map(
        (coverAt) => 'floor' in found(coverAt),
      ),
    ).toEqual([false, false, false, true, true]);
  });

  test.each([
    [
      'a break is a gap',
      (along, aside) => line(along, aside) * !isWithin(along, 200, 240),
      [{ atMm: 200, lengthMm: 40 }],
    ],
    ['a crack of 2 mm is none', (along, aside) => line(along, aside) * !isWithin(along, 200, 202), []],
    ['nor is a short end', (along, aside) => line(along, aside) * isWithin(along, 10, 590), []],
    [
      'nor an inverted patch',
      (along, aside) => (isWithin(along, 200, 240) ? (Math.abs(aside) < 30) - line(along, aside) : line(along, aside)),
      [],
    ],
    [
      'but paint on one side leaves it one',
      (along, aside) => (isWithin(along, 200, 240) ? Number(aside > 14) : line(along, aside)),
      [{ atMm: 200, lengthMm: 40 }],
    ],
  ])('%s', (_, coverAt, gaps) => expect(found(coverAt).gaps).toEqual(gaps));
});

test('a point that cuts a corner or a hairpin is placed on the piece that it is nearest', () => {
  for (const turn of [{ cornerDeg: 90 }, arc(5, 90)]) {
    const track = laidOut([arc(900, 60), straight(700), turn, straight(2000)], { open: true });
    const follower = new Follower(track, track.length - 2.1);
    follower.follow(offsetPoint(track.poseAt(track.length - 1.9), 0, 0.03));
    expect([follower.progress, follower.offset]).toEqual([near(track.length - 1.9, 1e-6), near(0.03, 1e-6)]);
    expect(track.pieces.map(({ isNearCorner }) => isNearCorner).slice(0, 2)).toEqual([false, true]);
  }
});
