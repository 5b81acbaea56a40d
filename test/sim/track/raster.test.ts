/** Each step from pixels to a line, against the plain way of working it out, or on a picture whose answer is drawn in. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { mean, median, range } from '../../../sim/numbers.js';
import { describeDoubts } from '../../../sim/track/import/route.js';
import { routeWarnings, slantWarnings } from '../../../sim/track/import/picture/doubts.js';

import { checkCorners, planView } from '../../../sim/track/import/picture/perspective.js';
import * as raster from '../../../sim/track/import/picture/raster.js';
import { Ridges } from '../../../sim/track/import/picture/ridges.js';
import { skeletonOf } from '../../../sim/track/import/picture/skeleton.js';
import { coversAlong, surveyLine } from '../../../sim/track/import/picture/survey.js';

import { candidateWidths } from '../../../sim/track/import/picture/widths.js';
import { polylineLength } from '../../../sim/track/import/polyline.js';
import { at, band, drawn } from '../../support/drawn.js';
import { near, points } from '../../support/near.js';

const around = (picture, x, y, reach) =>
  [...picture.pixels].filter(
    (_, index) =>
      Math.abs((index % picture.width) + 0.5 - x) <= reach &&
      Math.abs(Math.floor(index / picture.width) + 0.5 - y) <= reach,
  );
const anyPicture = (max = 255) =>
  fc.uint8Array({ minLength: 63, maxLength: 63, max }).map((pixels) => ({ width: 9, height: 7, pixels }));
const agrees = (arbitrary, fast, plain) =>
  fc.assert(
    fc.property(
      arbitrary,
      (picture) => void expect(fast(picture)).toEqual(drawn(9, 7, (x, y) => plain(picture, x, y))),
    ),
    { numRuns: 15 },
  );

describe('filters', () => {
  test('the median', () =>
    agrees(
      anyPicture(),
      (picture) => raster.medianFiltered(picture, 2),
      (picture, x, y) => median(around(picture, x, y, 2)),
    ));
  test('the maximum', () =>
    agrees(anyPicture(), raster.maximumFiltered, (picture, x, y) => Math.max(...around(picture, x, y, 1))));

  test.each([1, 2.4, -1, -1.4])('growing by %f takes in what is that near', (radius) => {
    const [own, other] = radius > 0 ? [1, 0] : [0, 1];
    const sparse = anyPicture(12).map((picture) => ({
      ...picture,
      pixels: picture.pixels.map((value) => (value === 5 ? own : other)),
    }));
    const isNear = ({ pixels }, x, y) =>
      pixels.some(
        (value, index) =>
          value === own &&
          Math.hypot((index % 9) + 0.5 - x, Math.floor(index / 9) + 0.5 - y) <= Math.abs(radius) + 0.02,
      );
    agrees(
      sparse,
      (picture) => raster.grown(picture, radius),
      (picture, x, y) => (isNear(picture, x, y) ? own : other),
    );
  });

  const ramp = drawn(40, 30, (x, y) => 2 * x + 4 * y);

  test('a ramp is sampled exactly, and holds its last value beyond the edge', () => {
    expect(
      [
        [7.25, 11.75],
        [-5, -5],
        [99, 99],
      ].map(([x, y]) => raster.sampleAt(ramp, x, y)),
    ).toEqual([61.5, 3, near(197, 0.01)]);
  });

  test.each([2, 0.8, 0.5, 0.3])('a ramp resized by %f is the same ramp', (factor) => {
    const picture = raster.resized(ramp, factor);
    expect([picture.width, picture.height, at(picture, 5, 4)]).toEqual([
      Math.floor(40 * factor),
      Math.floor(30 * factor),
      near((2 * 5.5 + 4 * 4.5) / factor, 0.6),
    ]);
  });

  test('a square that hangs over the edge repeats the last pixels', () => {
    expect([
      ...raster.shrunk(
        drawn(3, 3, (x, y) => 10 * Math.floor(x) + 100 * Math.floor(y)),
        2,
      ).pixels,
    ]).toEqual([55, 70, 205, 220]);
  });

  test('a disc has its area, and is cut at the edges', () => {
    const areaOf = (centre) => {
      const picture = drawn(60, 50, () => 0);
      raster.fillDisc(picture, centre, 12, 1);
      return mean([...picture.pixels]) * 3000;
    };
    expect(points('30,20 0,20 60,50').map(areaOf)).toEqual(
      [1, 0.5, 0.25].map((share) => near(share * Math.PI * 144, 5)),
    );
  });

  test('a step in brightness is about the same in a shadow as out of it', () => {
    expect([0, 32, 96, 224].map((grey) => raster.BRIGHTNESS[grey])).toEqual([0, 80, 160, 240]);
  });

  test('fine stripes shrink to their mean', () => {
    expect(
      new Set(
        raster.resized(
          drawn(30, 30, (x) => (x % 3 < 1 ? 90 : 0)),
          1 / 3,
        ).pixels,
      ),
    ).toEqual(new Set([30]));
  });

  test('quantiles', () => expect(raster.greyQuantiles(drawn(100, 1, Math.floor), [0.1, 0.5])).toEqual([10, 50]));

  test.each([
    ['dark ink on clear is laid on white', [0, 0, 0, 255], [0, 0, 0, 0], [[0, 255, 255, 255]]],
    ['light ink on clear is laid on black', [200, 200, 200, 255], [0, 0, 0, 0], [[200, 0, 0, 0]]],
    ['grey ink on clear is laid on white', [100, 100, 100, 255], [0, 0, 0, 0], [[100, 255, 255, 255]]],
    [
      'see-through colour is mixed with the floor',
      [0, 50, 100, 51],
      [9, 9, 9, 255],
      [204, 214, 224].map((mixed) => [mixed, 9, 9, 9]),
    ],
    ['a light picture with a hole is laid on white', [0, 0, 0, 51], [200, 200, 200, 255], [[204, 200, 200, 200]]],
    [
      'colour keeps three planes',
      [9, 9, 7],
      [1, 1, 1],
      [
        [9, 1, 1, 1],
        [9, 1, 1, 1],
        [7, 1, 1, 1],
      ],
    ],
  ])('%s', (_, first, rest, planes) => {
    expect(
      raster.planesOf(Uint8Array.from([first, rest, rest, rest].flat()), 2, 2).map(({ pixels }) => [...pixels]),
    ).toEqual(planes);
  });
});

describe('the line', () => {
  test.each([4, 9, 20])('a stripe of %i pixels is measured, whichever way it runs', (width) => {
    const widths = [(x) => x - 150, (_, y) => y - 100].map(
      (offset) => candidateWidths([drawn(300, 200, (x, y) => 200 - 150 * band(offset(x, y), width))])[0],
    );
    expect(widths).toEqual([near(width, 0.2 * width), near(width, 0.2 * width)]);
  });

  test('of two stripes the wider is likelier, and the other comes next', () => {
    const picture = drawn(300, 60, (x) => 200 - 150 * Math.max(band(x - 60, 4), band(x - 200, 16)));
    expect(candidateWidths([picture]).slice(0, 2)).toEqual([near(16, 2), 4]);
  });

  test('a step is no stripe, and nothing wider than a twelfth of the picture is tried', () => {
    const widths = candidateWidths([
      drawn(300, 60, (x) => (x < 90 ? 250 : x < 110 ? 100 : 20) + 15 * band(x - 200, 6)),
    ]);
    expect([widths[0], Math.max(...widths)]).toEqual([6, near(23, 2)]);
  });

  test.each(
    [0, 45, 90, 135].flatMap((deg) => [
      [deg, 1],
      [deg, 3],
    ]),
  )('at %i°, in %i planes, its strength is its contrast', (deg, planes) => {
    const [cos, sin] = [Math.cos, Math.sin].map((part) => part((deg * Math.PI) / 180));
    const picture = drawn(160, 120, (x, y) => 224 - 192 * band((y - 60) * cos - (x - 80) * sin, 14));
    const ridges = new Ridges(Array(planes).fill(picture), 10);
    const mask = ridges.maskAt(0.35);
    expect([
      ridges.strengthAlong([-40, -20, 20, 40].map((along) => ({ x: 80 + along * cos, y: 60 + along * sin }))),
      ridges.strengthAlong([{ x: 80 - 45 * sin, y: 60 + 45 * cos }]),
      ridges.usualStrength,
      [0, 4, 11].map((aside) => at(mask, 80 + 30 * cos - aside * sin, 60 + 30 * sin + aside * cos)),
    ]).toEqual([160, 0, 160, [1, 1, 0]]);
  });

  test('a faint smear beside the line, of under half its strength, does not widen it', () => {
    const rowsWith = (smear) => {
      const picture = drawn(120, 120, (x, y) => 224 - Math.max(192 * band(y - 60, 10), smear * band(y - 60, 18)));
      const mask = new Ridges([picture], 10).maskAt(0.35);
      return range(120).filter((y) => at(mask, 60, y));
    };
    expect(rowsWith(0)).toContain(60);
    expect(rowsWith(25)).toEqual(rowsWith(0));
  });

  test('the usual strength is that of the boldest long line, and a share of it takes in fainter ones', () => {
    const picture = drawn(
      200,
      200,
      (x, y) => 224 - 128 * band(y - 40, 10) - 37 * band(y - 100, 10) - 224 * band(y - 160, 10) * band(x - 100, 10),
    );
    const ridges = new Ridges([picture], 10);
    // The faint line has 18 steps of brightness. Each line fills two rows of 40 cells, and counts in the rows beside them.
    expect([ridges.usualStrength, ridges.countAt(0.1) - ridges.countAt(0.35)]).toEqual([80, 4 * 40]);
    expect([0.35, 0.1].map((share) => at(ridges.maskAt(share), 50, 100))).toEqual([0, 1]);
  });

  test('a stripe of under half the width is dropped, though it stands out', () => {
    const ridges = new Ridges([drawn(120, 120, (x, y) => 224 - 192 * Math.max(band(y - 30, 4), band(y - 90, 8)))], 10);
    expect([30, 90].map((y) => at(ridges.maskAt(0.1), 60, y))).toEqual([0, 1]);
  });

  test('a line that runs off the picture is thinned within it, along the middles of its pixels', () => {
    const [line, ...others] = skeletonOf(drawn(30, 11, (x, y) => Number(Math.abs(y - 5.5) < 2)));
    expect([others, line[0], line.at(-1)]).toEqual([[], { x: near(2, 0.5), y: 5.5 }, { x: near(28, 0.5), y: 5.5 }]);
    expect(skeletonOf(drawn(9, 9, (x, y) => Number(y === 4.5 && Math.abs(x - 4) < 1)))).toEqual([
      points('3.5,4.5 4.5,4.5'),
    ]);
  });

  test.each([-1, 1])('a survey is not pulled aside by a mark that touches its section on side %i', (side) => {
    const covers = drawn(
      100,
      60,
      (x, y) => 255 * Math.max(band(y - 30, 10), band(x - 50, 20) * band(y - 30 - 13 * side, 8)),
    );
    const { route } = surveyLine(covers, { points: points('10,30 90,30'), isClosed: false }, 10);
    expect(route.points.filter(({ y }) => Math.abs(y - 30) > 0.2)).toEqual([]);
  });

  test("it stands out from the floor, where a shadow's edge and a hairline do not", () => {
    const picture = drawn(
      300,
      200,
      (x, y) => (x > 150 ? 110 : 220) * (1 - 0.8 * band(y - 100, 10)) * (1 - 0.8 * band(y - 30, 1)),
    );
    const ridges = new Ridges([picture], 10);
    const mask = ridges.maskAt(0.35);
    const widthAt = (x) => range(200).filter((y) => at(mask, x, y)).length;
    expect([60, 240].map(widthAt)).toEqual([near(11, 1), near(11, 1)]);
    expect([at(mask, 150, 160), ridges.isBlank, new Ridges([drawn(90, 90, (x) => 100 + x)], 10).isBlank]).toEqual([
      0,
      false,
      true,
    ]);
    expect(['20,100 130,100', '150,120 150,190'].map((line) => ridges.twoSidedShare(points(line)))).toEqual([1, 0]);
  });

  test('a cross thins to four arms from its middle, a ring to one loop, and a speck to a stub', () => {
    const lengthsOf = (isPaint) =>
      skeletonOf(drawn(61, 61, (x, y) => Number(isPaint(x - 30.5, y - 30.5)))).map(polylineLength);
    expect(lengthsOf((x, y) => Math.min(Math.abs(x), Math.abs(y)) < 3 && Math.hypot(x, y) < 25)).toEqual(
      Array(4).fill(near(22, 1.5)),
    );
    expect(lengthsOf((x, y) => Math.abs(Math.hypot(x, y) - 20) < 3)).toEqual([near(1.05 * 40 * Math.PI, 4)]);
    expect(lengthsOf((x, y) => Math.hypot(x, y) < 1)).toEqual([1]);
  });

  test('a survey moves a rough route to the middle of the paint, and out to its ends', () => {
    const covers = drawn(200, 60, (x, y) => 255 * band(y - 30.3, 9) * band(x - 100, 160));
    const { route, sections } = surveyLine(covers, { points: points('25,29 175,29'), isClosed: false }, 10);
    expect([route.points[0], route.points[30], route.points.at(-1)]).toMatchObject([
      { x: near(20, 0.1), y: near(30.3, 0.1) },
      { y: near(30.3, 0.05) },
      { x: near(180, 0.1) },
    ]);
    expect(sections[30]).toMatchObject({ width: near(9, 0.1), heading: 0 });
  });

  test.each([40, 250])('a dashed line of %i is paint, though most of its route is floor', (paint) => {
    const picture = drawn(100, 40, (x, y) => 150 + (paint - 150) * band(y - 20, 10) * (x % 25 < 10));
    expect(
      at(
        coversAlong(
          picture,
          range(100).map((x) => ({ x, y: 20 })),
          10,
        ).covers,
        5,
        20,
      ),
    ).toBe(255);
  });

  test.each([
    [200, 40, 'black'],
    [60, 160, 'white'],
  ])('on a floor of %i, paint of %i is a %s line', (floor, paint, colour) => {
    const picture = drawn(100, 60, (x, y) => floor + (paint - floor) * (y < 4 ? 0.5 : band(y - 30, 10)));
    const { covers, lineColor } = coversAlong(
      picture,
      range(40).map((step) => ({ x: 10 + 2 * step, y: 30 })),
      10,
    );
    expect([lineColor, [1, 15, 30].map((y) => at(covers, 50, y))]).toEqual([colour, [128, 0, 255]]);
  });
});

describe('a photograph', () => {
  const corners = points('40,20 160,30 180,110 10,100');

  test.each([false, true])(
    "a plan's corners are the photograph's, and it has the photograph's greys (wide: %s)",
    (isWide) => {
      const photo = drawn(100, 60, (x, y) => x + 2 * y - 0.5);
      const { planes, toUsers, fromUsers, metresPerPixel } = planView(
        [photo],
        0.5,
        corners,
        { x: 400, y: 200 },
        isWide,
      );
      const [first, second, third] = corners.map(fromUsers);
      expect(
        [second.x - first.x, second.y - first.y, third.y - second.y].map((pixels) => pixels * metresPerPixel),
      ).toEqual([0.4, 0, 0.2].map((metres) => near(metres, 1e-9)));
      // The left side, of 200 mm, has the most pixels for its length: 15 across and 40 down.
      expect([0.4 / metresPerPixel, first.x > 1, planes[0].width > 90]).toEqual([
        near(Math.hypot(15, 40) * 2, 1e-6),
        isWide,
        isWide,
      ]);
      const inside = { x: Math.floor(first.x + 30) + 0.5, y: Math.floor(first.y + 20) + 0.5 };
      const seen = toUsers(inside);
      expect(at(planes[0], inside.x, inside.y)).toEqual(near(seen.x / 2 + seen.y - 0.5, 0.5));
    },
  );

  test('a wide plan reaches each edge of the photograph, and has the usual grey where that shows nothing', () => {
    const photo = drawn(100, 60, (x, y) => (Math.abs(x - 50) > 45 || Math.abs(y - 30) > 25 ? 20 : 200));
    const {
      planes: [plan],
      fromUsers,
    } = planView([photo], 0.5, points('60,20 140,40 130,80 50,60'), { x: 400, y: 200 }, true);
    const [left, top, right, bottom] = points('0,0 200,0 200,120 0,120').map(fromUsers);
    expect([left.x, top.y, right.x, bottom.y]).toEqual([0, 0, plan.width, plan.height].map((edge) => near(edge, 0.6)));
    const greysAt = (places) =>
      points(places)
        .map(fromUsers)
        .map(({ x, y }) => at(plan, x, y));
    expect([greysAt('-8,60 208,60 100,-8 100,128'), greysAt('4,60 196,60 100,4 100,116')]).toEqual([
      Array(4).fill(200),
      Array(4).fill(20),
    ]);
  });

  test('five doubts are placed, and the rest are counted', () => {
    const described = (count) =>
      describeDoubts({ doubts: range(count).map((at) => ({ at, what: 'it forks' })) }, String)[0];
    expect([5, 7].map(described)).toEqual([
      expect.stringContaining('at 4 it forks. '),
      expect.stringContaining('at 4 it forks; and in 2 more'),
    ]);
  });

  test.each([
    ['40,20 10,100 180,110 160,30', 'anticlockwise'],
    ['40,20 160,30 10,100 180,110', 'they cross'],
    ['160,30 180,110 10,100 40,20', 'do not begin at the top left'],
    ['40,20 160,30 202,110 10,100', '202,110 is outside'],
    ['40,-2 160,30 180,110 10,100', '40,-2 is outside'],
    ['40,20 160,30 180,122 10,100', '180,122 is outside'],
    ['40,20 160,30 180,110', 'four points'],
  ])('the corners %s are refused', (given, cause) =>
    expect(() => checkCorners(points(given), 200, 120)).toThrow(cause),
  );

  test('a corner may be clicked just off the edge', () => {
    expect(checkCorners(points('-0.9,-0.9 200.9,0 200,120.9 0,120'), 200, 120)).toBeUndefined();
  });

  test.each([
    ['narrows by 30% to one side', (x) => 10 * 1.3 ** (x / 200), false, /changes by 30% .* at a slant/],
    ['narrows by 6%', (x) => 10 * 1.06 ** (x / 200), false, /^$/],
    ['is thicker one way in a drawing', (_, heading) => 10 * 1.3 ** (Math.cos(2 * heading) / 2), false, /^$/],
    [
      'is thicker one way in a plan',
      (_, heading) => 10 * 1.3 ** (Math.cos(2 * heading) / 2),
      true,
      /changes by 30% .* even with/,
    ],
    ['narrows by 15% in a plan', (x) => 10 * 1.15 ** (x / 200), true, /^$/],
  ])('a line that %s', (_, widthAt, isCorrected, warning) => {
    const sections = range(80).map((step) => {
      const heading = (Math.PI * step) / 40;
      const [x, y] = [500 + 100 * Math.sin(heading), 300 - 100 * Math.cos(heading)];
      return { x, y, heading, width: widthAt(x, heading) };
    });
    expect(slantWarnings(sections, isCorrected).join()).toMatch(warning);
  });

  test('a route is doubted for each thing that the user has not vouched for', () => {
    const tracing = { route: { isClosed: false }, spanShare: 0.2, paintedShare: 0.6 };
    expect([{}, { hasWaypoints: true, open: true }].map((given) => routeWarnings(tracing, given)[0])).toEqual([
      expect.stringMatching(/does not close.*spans 20%.*only 60%/),
      expect.stringMatching(/wrong: only 60% of it is on a line\. /),
    ]);
  });
});
