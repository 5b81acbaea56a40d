/** Which line of a picture is taken, and at what size. */
import { describe, expect, test } from 'vitest';
import { importPicture } from '../../../sim/track/import/picture/picture.js';
import { traceLine } from '../../../sim/track/import/picture/tracing.js';
import { polylineLength } from '../../../sim/track/import/polyline.js';
import { Track } from '../../../sim/track/track.js';
import { band, drawn } from '../../support/drawn.js';
import { near, points } from '../../support/near.js';

/** Each shape gives its cover of a pixel, from the middle of the picture. */
const pictureOf = (size, ...shapes) =>
  drawn(
    size,
    size,
    (x, y) => 230 - 200 * shapes.reduce((most, shape) => Math.max(most, shape(x - size / 2, y - size / 2)), 0),
  );
const ring =
  (radius, width, coatAt = () => 1) =>
  (x, y) =>
    band(Math.sqrt(x * x + y * y) - radius, width) * coatAt(x, y);
const bar = (down, width, length) => (x, y) => band(y - down, width) * band(x, length);
/** A traced route steps from pixel to pixel, which adds a twentieth to a circle. */
const radiusOf = ({ route, factor }) => polylineLength(route.points) / factor / (1.05 * 2 * Math.PI);

test.each([
  [16, 10 / 16],
  [12, 1],
  [3, 2],
])('a ring %i pixels wide is traced at %f of its size, and is preferred to a longer open line', (width, factor) => {
  const size = 24 * width;
  const { best } = traceLine([pictureOf(size, ring(8 * width, width), bar(10.5 * width, width, size))], [width], {});
  expect({ ...best, radius: radiusOf(best) }).toMatchObject({
    factor,
    route: { isClosed: true },
    radius: near(8 * width, width / 6),
    paintedShare: 1,
    spanShare: near(2 / 3, 0.02),
  });
});

describe('of a thin line that was guessed first and a thick ring around it', () => {
  const THICK = ring(290, 22);
  const opened = (x, y) => Number(y < 0 || Math.abs(x) > 70);

  test.each([
    ['a long loop is enough', [ring(150, 6)], 150],
    ['an open line is not', [ring(150, 6, opened)], 290],
    ['nor is a loop that is small in the picture', [ring(90, 6)], 290],
    ['nor one with a branch', [ring(150, 6), (x, y) => bar(0, 6, 60)(x - 120, y)], 290],
  ])('%s', (_, thin, radius) => {
    expect(radiusOf(traceLine([pictureOf(620, THICK, ...thin)], [6, 22], {}).best)).toEqual(near(radius, 3));
  });
});

test('a score grows with length, boldness and closing, and falls with doubts, gaps and stubbiness', () => {
  const scoreOf = (width, shapes, given = {}) => traceLine([pictureOf(240, ...shapes)], [width], given).best.score;
  const usual = scoreOf(6, [ring(80, 6)]);
  expect(
    [
      scoreOf(6, [ring(100, 6)]),
      // Grey 130 is 53 steps of brightness from the floor, and grey 30 is 166.
      scoreOf(6, [ring(80, 6, () => 0.5)]),
      scoreOf(6, [ring(80, 6), (x, y) => bar(0, 6, 60)(x - 50, y)]),
      scoreOf(6, [ring(80, 6, (x, y) => Number(y < 0 || Math.abs(x) > 25))]),
      scoreOf(6, [ring(80, 6)], { route: points('120,40 200,120 120,200 40,120'), open: true }),
      scoreOf(6, [ring(36, 6)]),
      scoreOf(4, [ring(80, 4)]),
    ].map((score) => score / usual),
  ).toEqual(
    [1.25, 53 / 166, 1 / 1.25, 0.9 ** 2, (0.75 / 3) * 0.82 ** 2, 0.45 / 4, 1].map((ratio) => near(ratio, 0.12 * ratio)),
  );
});

test('a stretch that is too faint at first is followed at the second try', () => {
  const { best } = traceLine(
    [
      pictureOf(
        240,
        ring(100, 6, (x, y) => (y < 30 ? 1 : 0.3)),
      ),
    ],
    [6],
    {},
  );
  expect([best.route.isClosed, best.paintedShare]).toEqual([true, near(1, 0.01)]);
});

test('the rim of a blob is no line, and a blank picture is said to be blank', () => {
  const importOf =
    (...shapes) =>
    () =>
      importPicture({ planes: [pictureOf(160, ...shapes)], fileWidth: 160 }, 'p', { dpi: 9 });
  expect(importOf((x, y) => Number(Math.hypot(x, y) < 60))).toThrow('no line was found');
  expect(importOf()).toThrow('is blank');
});

describe('a picture that was decoded at half its size, and traced at another', () => {
  // The file is 400 pixels each way, with a ring 300 across and 8 wide. At 1 m that is 20 mm.
  const opened = (options, shapes = [ring(75, 4)], more = {}) =>
    importPicture({ planes: [pictureOf(200, ...shapes)], fileWidth: 400, ...more }, 'p', options);

  test.each([
    { pictureWidthMm: 1000 },
    { dpi: 10.16 },
    { lengthM: 0.75 * Math.PI },
    { corners: points('0,0 400,0 400,400 0,400'), sizeMm: { x: 1000, y: 1000 } },
  ])('%j gives its true size', (options) => {
    const { spec, notes, warnings, routeInPicture } = opened(options);
    expect([
      new Track(spec).length,
      spec.lineWidthMm,
      Math.max(...routeInPicture.map(({ x }) => x)),
      Math.max(...routeInPicture.map(({ y }) => y)),
      warnings,
      notes[0],
    ]).toEqual([
      near(0.75 * Math.PI, 0.01),
      near(20, 2),
      near(350, 1),
      near(350, 1),
      [],
      expect.stringMatching(options.corners ? /perspective/ : /picture (99\d|100\d) mm wide/),
    ]);
  });

  test('without a scale it says what would make its line 19 mm, and passes over a dpi that programs write by habit', () => {
    expect(() => opened({}, undefined, { fileDpi: 300 })).toThrow(
      /is [78]\.\d pixels wide.* --dpi 1[01]\.?\d?\. The file says 300/,
    );
    expect(() => opened({}, undefined, { fileDpi: 72 })).toThrow(/--dpi [\d.]+$/);
  });

  test('one waypoint is the start, and a small loop that waypoints chose is not doubted', () => {
    expect(opened({ dpi: 10.16, route: points('306,94') }).notes.join()).toMatch(/added at 30\d,9\d/);
    const doubtsOf = (route) => opened({ dpi: 5, route }, [ring(30, 4)]).warnings.join();
    expect([doubtsOf(undefined), doubtsOf(points('200,140 260,200 200,260'))]).toEqual([
      expect.stringContaining('short beside'),
      '',
    ]);
    expect(() => opened({ dpi: 9, route: points('5,401') })).toThrow('which is 400 by 400');
  });

  test.each([{ pictureWidthMm: 1000 }, { dpi: 10.16 }])(
    'with %j, waypoints over bare floor paint a usual line',
    (scale) => {
      const { spec, warnings } = opened({ ...scale, route: points('50,50 350,50 350,350 50,350') }, []);
      expect([new Track(spec).length, spec.lineWidthMm, warnings.at(-1)]).toEqual([
        near(3, 0.04),
        near(19, 2),
        expect.stringMatching(/^No line was found near 350,50/),
      ]);
    },
  );

  test('a gap is doubted in a photograph, and believed in a drawing', () => {
    const broken = [ring(75, 4, (x, y) => Number(y < 0 || Math.abs(x) > 12))];
    const photograph = { corners: points('0,0 400,0 400,400 0,400'), sizeMm: { x: 1000, y: 1000 } };
    expect([photograph, { dpi: 10.16 }].map((options) => opened(options, broken).warnings)).toEqual([
      [expect.stringMatching(/^The line has 1 gap/)],
      [],
    ]);
  });

  test("places are given from a drawing's own origin, as its waypoints are", () => {
    const { notes, routeInPicture } = opened({ dpi: 10.16, route: points('1306,594') }, undefined, {
      origin: { x: 1000, y: 500 },
    });
    expect([notes.join(), Math.min(...routeInPicture.map(({ x }) => x))]).toEqual([
      expect.stringMatching(/added at 130\d,59\d/),
      near(1050, 1),
    ]);
  });
});

test('a stubby ring counts for less by the square of its length, and its score does not depend on the size that it is traced at', () => {
  const scoreOf = (size, radius, width) => traceLine([pictureOf(size, ring(radius, width))], [width], {}).best.score;
  // It is 79 widths long where the other is 40.
  expect([scoreOf(200, 72, 6) / scoreOf(200, 36, 6), scoreOf(440, 192, 16) / scoreOf(200, 72, 6)]).toEqual([
    near(8, 0.8),
    near(16 / 6, 0.2),
  ]);
});

test("if the line does not close within a photograph's rectangle, all of the photograph is searched", () => {
  const photograph = { corners: points('40,40 300,40 300,300 40,300'), sizeMm: { x: 650, y: 650 } };
  const { spec } = importPicture({ planes: [pictureOf(200, ring(75, 4))], fileWidth: 400 }, 'p', photograph);
  expect([spec.open, new Track(spec).length]).toEqual([false, near(0.75 * Math.PI, 0.01)]);
});
