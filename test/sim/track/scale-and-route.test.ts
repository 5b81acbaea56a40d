/** What the user says of a file: its scale and its route. And each limit of the importers. */
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { DECODERS } from '../../../scripts/io/decoders.js';
import { range } from '../../../sim/numbers.js';
import { unpackPicture } from '../../../sim/track/floor.js';
import { importSvg } from '../../../sim/track/import/svg-reader.js';
import { applyTrackOptions } from '../../../sim/track/options.js';
import { writeTrackSvg } from '../../../sim/track/svg-writer.js';
import { Track } from '../../../sim/track/track.js';
import { imported } from '../../support/pictures.js';
import { arc, straight, trackOf } from '../../support/scenarios.js';
import { near, points } from '../../support/near.js';

await DECODERS.loadResvg();

const svg = (body, size = 'width="2000mm" height="1200mm"') =>
  Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 2000 1200">${body}</svg>`);
const stroke = (d, width = 19, colour = '#000') =>
  `<path d="${d}" fill="none" stroke="${colour}" stroke-width="${width}"/>`;
/** Two straights of 800 and two half circles of 400, clockwise on the page. */
const LOOP = 'M1000 200H1400A400 400 0 0 1 1400 1000H600A400 400 0 0 1 600 200Z';
const LOOP_M = 1.6 + 0.8 * Math.PI;
/** It crosses itself once, in the middle. */
const EIGHT = 'M1000 600L1283 317A400 400 0 1 1 1283 883L717 317A400 400 0 1 0 717 883Z';
const png = (body) =>
  sharp(svg(`<rect width="2000" height="1200" fill="#fff"/>${body}`, 'width="800" height="480"'))
    .png()
    .toBuffer();
const circle = (count, radius = 500, jitter = () => 0) =>
  range(count).map((step) =>
    [Math.cos, Math.sin].map((part) => (radius * part((2 * Math.PI * step) / count) + jitter()).toFixed(3)).join(' '),
  );
const table = (rows, head = 'x_mm y_mm') => Buffer.from([head, ...rows].join('\n'));
const totalTurnDeg = ({ track }) =>
  Math.round((track.poseAt(track.length - 1e-6).heading * 180) / Math.PI / 10) * 10 + 0;

describe('an SVG', () => {
  test.each([
    [{}, 1],
    [{ pictureWidthMm: 3000 }, 1.5],
    [{ dpi: 12.7 }, 2],
    [{ unit: 'mm' }, 1],
    [{ lengthM: 1.25 * LOOP_M }, 1.25],
  ])('with %j is %d times its printed size', async (options, factor) => {
    expect(await imported(svg(stroke(LOOP)), options)).toMatchObject({
      lengthM: near(factor * LOOP_M, 0.003),
      lineWidthMm: near(factor * 19, 0.1),
      warning: '',
    });
  });

  test('in pixels it is taken at 96 to the inch, and with no size it is refused', async () => {
    expect(await imported(svg(stroke(LOOP, 30), 'width="4000" height="2400"'))).toMatchObject({
      lengthM: near((2 * LOOP_M * 25.4) / 96, 0.003),
      warning: expect.stringContaining('96 to the inch'),
    });
    await expect(imported(svg(stroke(LOOP), ''))).rejects.toThrow('does not give its size');
  });

  test('the stroke that covers most is the line, and text is said to be left out', async () => {
    const found = await imported(
      svg(`${stroke('M20 20H1980V1180H20Z', 2)}${stroke(LOOP)}<text x="900" y="600">Club</text>`),
    );
    expect(found).toMatchObject({
      lengthM: near(LOOP_M, 0.003),
      notes: expect.arrayContaining([expect.stringContaining('text is not painted')]),
    });
  });

  test('it is driven as it was drawn, unless waypoints say otherwise', async () => {
    const turnOf = async (options) => totalTurnDeg(await imported(svg(stroke(LOOP)), options));
    expect([await turnOf({}), await turnOf({ route: points('1000,200 200,600 1000,1000') })]).toEqual([-360, 360]);
  });

  test('it starts where it was drawn from, and each piece may be drawn either way', async () => {
    const { spec } = await imported(svg(stroke('M1100 200H600A400 400 0 0 0 600 1000H1400A400 400 0 0 0 1400 200Z')));
    expect(spec.segments.slice(0, 2)).toEqual([straight(near(500, 6)), arc(near(400, 2), near(180, 1))]);
  });

  test.each([
    ['1000 200', [400, 180]],
    ['1200 200', [200, 180]],
  ])('a hairline in two pieces starts at %s, where the first does', (from, [straightMm, turnDeg]) => {
    const body =
      stroke(`M${from}H1400A400 400 0 0 1 1400 1000`, 1) + stroke(`M${from}H600A400 400 0 0 0 600 1000H1400`, 1);
    expect(importSvg(String(svg(body)), 'p', {}).spec.segments.slice(0, 2)).toEqual([
      straight(near(straightMm, 2)),
      arc(near(400, 1), near(-turnDeg, 1)),
    ]);
  });

  test('hairlines of nearly one width are one line, which outweighs a longer and thinner one', () => {
    const halves =
      stroke('M1000 200H1400A400 400 0 0 1 1400 1000H1000', 2.7) +
      stroke('M1000 1000H600A400 400 0 0 1 600 200H1000', 2.8);
    const { spec } = importSvg(String(svg(stroke('M20 20H1980V1180H20Z', 1) + halves)), 'p', {});
    expect(new Track(spec).length).toEqual(near(LOOP_M, 0.003));
  });

  test('a break in a hairline is bridged as one in a line of 4 mm would be, at any scale', () => {
    const { spec, notes } = importSvg(
      String(svg(stroke('M1000 200H1400A400 400 0 0 1 1400 1000H600A400 400 0 0 1 600 200H980', 0.1))),
      'p',
      { lengthM: 2 * LOOP_M },
    );
    expect([new Track(spec).length, spec.open, notes.join()]).toEqual([
      near(2 * LOOP_M, 0.003),
      false,
      expect.stringMatching(/^Read an SVG path at 2 mm to the unit(?!.*opening)/),
    ]);
  });

  test('a hairline starts where it was drawn from, though a piece that is no part of it comes first', () => {
    const body =
      stroke('M900 600H920', 1) +
      stroke('M1400 1000H600A400 400 0 0 1 600 200H1100', 1) +
      stroke('M1100 200H1400A400 400 0 0 1 1400 1000', 1);
    const { spec, notes } = importSvg(String(svg(body)), 'p', {});
    expect([new Track(spec).length, notes.join()]).toEqual([
      near(LOOP_M, 0.003),
      expect.stringMatching(/Moved the start 0.4\d m on/),
    ]);
  });

  test('a stroke half as wide is another line, and pixels are doubted only if no scale is given', () => {
    const body = stroke('M100 100H1900', 3) + stroke('M1900 100V1100', 1.5);
    const { spec, warnings } = importSvg(String(svg(body, 'width="800" height="480"')), 'p', { unit: 'mm' });
    expect([new Track(spec).length, warnings]).toEqual([near(1.8, 0.001), []]);
  });

  test('a solid shape is taken by its edge, wherever it is on the page', () => {
    const { spec, notes } = importSvg(String(svg('<ellipse cx="1200" cy="900" rx="700" ry="60"/>')), 'p', {});
    expect([spec.floor, notes.join()]).toEqual([undefined, expect.stringContaining('It has no stroke')]);
  });

  test('a hairline is the middle of a usual line, and a unit scales a page that has a size', async () => {
    expect(
      await imported(svg(stroke(LOOP, 0.1), 'width="20mm" height="12mm"'), { unit: 'mm', usualColor: 'black' }),
    ).toMatchObject({
      lengthM: near(LOOP_M, 0.003),
      lineWidthMm: 19,
      lineColor: 'black',
      notes: expect.arrayContaining([
        'Read an SVG path at 1 mm to the unit.',
        expect.stringContaining('Its stroke is 0.1 mm wide'),
      ]),
    });
  });

  test('the floor reaches a quarter of a metre beyond the line', async () => {
    const { spec, closed, notes } = await imported(
      svg(`${stroke('M500 600H1500', 20)}<circle cx="900" cy="650" r="25"/>`),
      {
        open: true,
      },
    );
    const { width, height } = unpackPicture(spec.floor.png);
    expect(notes.join()).toContain('starts at 500,600, heading right');
    expect([
      closed,
      ...[width, height, spec.floor.startXPx, spec.floor.startYPx].map((pixels) => pixels * spec.floor.mmPerPixel),
    ]).toEqual([false, ...[1500, 500, 250, 250].map((mm) => near(mm, 5))]);
  });

  test('a dark line that stops short of its start keeps its colour and its width', async () => {
    const opening = svg(stroke('M1300 200H1400A400 400 0 0 1 1400 1000H600A400 400 0 0 1 600 200H700', 25));
    expect(await imported(opening)).toMatchObject({ closed: true, lineColor: 'black', lineWidthMm: 25 });
    expect(await imported(opening, { open: true })).toMatchObject({ closed: false, lengthM: near(LOOP_M - 0.6, 0.01) });
  });

  test('a light line that stops short of its start gets the straight between', async () => {
    const found = await imported(
      svg(stroke('M1300 200H1400A400 400 0 0 1 1400 1000H600A400 400 0 0 1 600 200H700', 19, '#fff')),
    );
    expect(found).toMatchObject({ closed: true, lineColor: 'white', lengthM: near(LOOP_M, 0.005) });
  });

  test.each([
    ['<path d="M0 0L"/>', 'malformed'],
    ['<image href="data:image/svg+xml,%1f%8b"/>', 'compressed'],
    ['', 'no visible path'],
  ])('%s is refused', (body, cause) => expect(imported(svg(body))).rejects.toThrow(cause));
});

describe('a picture', () => {
  test('waypoints lead straight over a crossing, and the start keeps clear of it', async () => {
    const { track, ...found } = await imported(await png(stroke(EIGHT)), {
      pictureWidthMm: 2000,
      route: points('450,190 780,240 450,290 20,240'),
    });
    expect(found).toMatchObject({ crossings: 1, lengthM: near(1.6 + 1.2 * Math.PI, 0.03), warning: '' });
    expect(totalTurnDeg({ track })).toBe(0);
  });

  test("a file's own dpi is only mentioned", async () => {
    const file = await sharp(await png(stroke(LOOP)))
      .withDensity(300)
      .png()
      .toBuffer();
    await expect(imported(file)).rejects.toThrow(/needs its scale.*The file says 300 dpi/);
  });

  test('a waypoint on a line that nothing leads to is warned of', async () => {
    const file = await png(stroke('M100 100H1900') + stroke('M100 1100H1900'));
    const { warning } = await imported(file, {
      pictureWidthMm: 2000,
      route: points('60,40 740,40 740,440 60,440'),
      open: true,
    });
    expect(warning).toMatch(/at 7\d\d,4\d\d no line leads to the waypoint/);
  });

  test("a photograph's waypoints are in its own pixels", async () => {
    const plan = { corners: points('40,24 760,24 760,456 40,456'), sizeMm: { x: 1800, y: 1080 } };
    const { routeInPicture, ...found } = await imported(await png(stroke(LOOP)), {
      ...plan,
      route: points('400,400 720,240 400,80'),
    });
    expect([found.lengthM, totalTurnDeg(found), routeInPicture[0]]).toEqual([
      near(LOOP_M, 0.02),
      360,
      { x: near(400, 3), y: near(400, 3) },
    ]);
  });

  test('its drawing shows the floor in its own colours, under a route that starts on the line', async () => {
    const { track, spec } = await imported(await png(stroke(LOOP)), { pictureWidthMm: 2000 });
    const drawing = writeTrackSvg(track);
    const { width, pixels } = unpackPicture(/base64,([^"]+)/.exec(drawing)[1]);
    const [x, y] = /translate\((\S+) (\S+)\)/.exec(drawing).slice(1).map(Number);
    const greyAt = (across, down) =>
      pixels[Math.round(down / spec.floor.mmPerPixel) * width + Math.round(across / spec.floor.mmPerPixel)];
    expect([drawing, greyAt(x, y), greyAt(1000, 600), Math.abs(y - 600)]).toEqual([
      expect.stringMatching(/width="(2000|199\d)[.\d]*mm"/),
      0,
      255,
      near(400, 3),
    ]);
    expect(() => applyTrackOptions(spec, { lineWidthMm: 30 })).toThrow('cannot repaint a picture');
  });

  test.each([
    [{ corners: points('1,1 9,1 9,9 1,9') }, 'go together'],
    [{ corners: points('1,1 9,1 9,9 1,9'), sizeMm: { x: 99, y: 99 }, dpi: 9 }, 'leave out any other'],
    [{ dpi: 9, route: points('5,5 5,481') }, 'waypoint 2 is outside the picture, which is 800 by 480'],
    [{ dpi: 9, route: points('-1,5 5,5') }, 'waypoint 1 is outside'],
    [{ corners: points('1,1 1,400 700,400 700,1'), sizeMm: { x: 99, y: 99 } }, 'clockwise'],
    [{ pictureWidthMm: 20_000 }, /the line is 1[89]\d mm wide/],
  ])('%j is refused', async (options, cause) =>
    expect(imported(await png(stroke(LOOP)), options)).rejects.toThrow(cause),
  );
});

describe('a list', () => {
  test('a length scales points of no unit', async () => {
    expect(await imported(table(circle(300, 7), 'x y'), { lengthM: 4 })).toMatchObject({
      lengthM: near(4, 0.001),
      minRadiusMm: near(2000 / Math.PI, 3),
    });
  });

  test('a header gives the width of the line, and the unit is named', async () => {
    expect(await imported(table(circle(300), '# line_width_mm: 25\nx_mm y_mm'))).toMatchObject({
      lineWidthMm: 25,
      notes: expect.arrayContaining(['Read 300 points in mm.']),
    });
  });

  test('flags that do nothing to it are named, and a track with no colour takes the usual one', async () => {
    expect(await imported(table(circle(300)), { dpi: 9, usualColor: 'black' })).toMatchObject({
      lineColor: 'black',
      warning: '--dpi has no effect on p.',
    });
    const stated = Buffer.from(JSON.stringify({ lineColor: 'white', segments: [arc(300, 360)] }));
    expect(await imported(stated, { lengthM: 9, usualColor: 'black' })).toMatchObject({
      lineColor: 'white',
      warning: '--length-m has no effect on p.',
    });
  });

  test('a stray point is left out, and named', async () => {
    expect(await imported(table(circle(300).with(150, '900 0')))).toMatchObject({
      lengthM: near(Math.PI, 0.002),
      warning: expect.stringContaining('number 151.'),
    });
  });

  test.each([600, 12_000])('%i noisy points that start in a bend keep their radius', async (count) => {
    let seed = 1;
    const jitter = () => (seed = (seed * 16807) % 2147483647) / 2147483647 - 0.5;
    expect(await imported(table(circle(count, 500, jitter)))).toMatchObject({
      lengthM: near(Math.PI, 0.005),
      minRadiusMm: near(500, 25),
    });
  });

  test('curvature may be in degrees, against a running distance', async () => {
    const rows = range(20).map((step) => `${100 * (step + 1)} 0.18`);
    expect(await imported(table(rows, 'distance_mm curvature_deg'))).toMatchObject({
      lengthM: near(2, 0.002),
      minRadiusMm: near(1000 / Math.PI, 1),
    });
  });

  test.each([
    [table(circle(300).toSorted()), /order|zigzag/],
    [table(['1 2', '3 4'], 'step curvature'), 'no length column'],
    [table(['1 2', '3 4'], 'length curvature'), 'unit of length'],
    [table(circle(9), 'x_mm y_cm'), 'different units'],
    [Buffer.from('1 2\n'.repeat(500_001)), 'limit is 500000 lines'],
  ])('bad list %# is refused', (file, cause) => expect(imported(file)).rejects.toThrow(cause));
});

test.each([
  [{ open: true, goalMarkMm: 500, segments: [straight(900)] }, {}, 'no goal mark'],
  [{ segments: [arc(1, 360 * 2001)] }, {}, 'full turns'],
  [{ segments: [arc(300, 360)] }, { goalMark: true }, 'too short for a goal'],
  [
    {
      open: true,
      segments: [straight(900)],
      floor: { mmPerPixel: 1, startXPx: 0, startYPx: 0, startHeadingDeg: 0, png: 'AAAA' },
    },
    {},
    'floor.png',
  ],
])('bad track %# is refused', (track, options, cause) =>
  expect(imported(Buffer.from(JSON.stringify(track)), options)).rejects.toThrow(cause),
);

test('gaps in any order are left unpainted, and an open line is mirrored with them', () => {
  const gaps = [
    { atMm: 700, lengthMm: 100 },
    { atMm: 100, lengthMm: 50 },
  ];
  const paintedMm = (options) =>
    new Track(trackOf({ open: true, segments: [straight(1000)], gaps }, options))
      .paintedPieces()
      .map(({ from, length }) => [from, from + length].map((at) => Math.round(1000 * at)));
  expect(paintedMm({})).toEqual([
    [0, 100],
    [150, 700],
    [800, 1000],
  ]);
  expect(paintedMm({ reverse: true })).toEqual([
    [0, 200],
    [300, 850],
    [900, 1000],
  ]);
});
