/** A picture as shares of paint. The line is 10 pixels wide, 60 from one side, and the answers are drawn in. */
import { describe, expect, test } from 'vitest';
import { range } from '../../../sim/numbers.js';
import { paintAlong } from '../../../sim/track/import/picture/paint.js';
import { Ridges } from '../../../sim/track/import/picture/ridges.js';
import { at, band, drawn } from '../../support/drawn.js';
import { near } from '../../support/near.js';

const [BARE, HALF, PAINT] = [0, 128, 255].map((cover) => near(cover, 8));
const LINE = [BARE, BARE, PAINT];

describe.each(['across', 'down'])('with the line running %s', (way) => {
  const turned = (x, y) => (way === 'down' ? [y, x] : [x, y]);
  /** `greyAt` takes the distance along, the line's cover, and the distance from the side. It may give three colours. */
  function painted(greyAt, isPhotograph = true) {
    const planes = range([greyAt(0, 0, 0)].flat().length).map((plane) =>
      drawn(...turned(400, 120), (...pixel) => {
        const [x, y] = turned(...pixel);
        const grey = greyAt(x, band(y - 60, 10), y);
        return grey[plane] ?? grey;
      }),
    );
    const route = range(140)
      .map((step) => turned(25 + 2.5 * step, 60))
      .map(([x, y]) => ({ x, y }));
    const found = paintAlong(new Ridges(planes, 10), route, isPhotograph);
    const coverAt = (x, y) => at(found.covers, ...turned(x, y));
    return { ...found, coverAt, across: (x) => [30, 50, 60].map((y) => coverAt(x, y)) };
  }
  const isPatch = (x) => Math.abs(x - 200) < 40;

  test('a shadow is taken out', () => {
    const { across, lineColor, isColoured, glare } = painted((x, cover) => (x > 200 ? 0.5 : 1) * (200 - 160 * cover));
    expect([across(100), across(190), across(210), across(300), lineColor, isColoured, glare]).toEqual([
      LINE,
      LINE,
      LINE,
      LINE,
      'black',
      false,
      [],
    ]);
  });

  test('a shadow beside the line leaves no edge, and half a coat of paint in it is still half', () => {
    const { coverAt } = painted((x, cover, y) => {
      const floor = Math.abs(y - 60) > 22 ? 120 : 200;
      return floor - (floor - 40) * Math.max(cover, 0.5 * band(x - 200, 10) * band(y - 15, 10));
    });
    expect([
      Math.max(...range(120).flatMap((y) => (Math.abs(y - 60) > 6 ? coverAt(100, y) : []))),
      coverAt(200, 15),
    ]).toEqual([BARE, HALF]);
  });

  test('where the ink fades, marks on both sides are measured against the line beside them', () => {
    const marks = (x, y) => band((x % 200) - 100, 10) * band(Math.abs(y - 60) - 45, 10);
    const { coverAt } = painted((x, cover, y) => 200 - (x < 200 ? 160 : 50) * Math.max(cover, 0.5 * marks(x, y)));
    expect([100, 300].flatMap((x) => [15, 60, 105].map((y) => coverAt(x, y)))).toEqual([
      HALF,
      PAINT,
      HALF,
      HALF,
      PAINT,
      HALF,
    ]);
  });

  test('the soft ends of a gap are not made bold, nor is the ghost of a line in it', () => {
    const coat = (x) => Math.max(0.05, Math.min(1, (Math.abs(x - 200.5) - 36) / 8));
    const { coverAt } = painted((x, cover) => 200 - 160 * cover * coat(x), false);
    expect([160, 200, 240].map((x) => coverAt(x, 60))).toEqual([HALF, near(13, 2), HALF]);
  });

  test('a gap stays a gap, but a line that glare hides is painted in', () => {
    const gap = painted((x, cover) => 240 - 200 * cover * !isPatch(x));
    const glare = painted((x, cover) => (isPatch(x) ? 255 - 20 * cover : 200 - 160 * cover));
    expect([gap.across(200), gap.glare, glare.across(200)]).toEqual([[0, 0, 0], [], LINE]);
    expect([glare.glare[0], glare.glare.at(-1)].map(({ x, y }) => x + y - 60)).toEqual([near(165, 8), near(235, 8)]);
  });

  test.each([
    ['washes the line out is not trusted', 170, BARE],
    ['keeps its contrast is', 40, PAINT],
  ])('a bright patch that %s', (_, ink, streak) => {
    const { across, glare } = painted((x, cover, y) =>
      isPatch(x) ? 230 - (230 - ink) * Math.max(cover, band(x - 200, 10) * band(y - 30, 10)) : 200 - 160 * cover,
    );
    expect([across(200), glare]).toEqual([[streak, BARE, PAINT], []]);
  });

  test('a nick is mended only as far as paint follows it, so a gap in a photograph keeps its length', () => {
    const { coverAt } = painted((x, cover) => 200 - 160 * cover * !isPatch(x));
    expect([157, 163, 237, 243].map((x) => coverAt(x, 60))).toEqual([PAINT, BARE, BARE, PAINT]);
  });

  test('beyond the ends of the route, and of a shadow across the line, the floor is judged as it is nearby', () => {
    const { coverAt } = painted((x, cover, y) => {
      const floor = Math.abs(x - 200) < 72 && y < 45 ? 120 : 200;
      return floor - (floor - 40) * Math.max(cover, band(Math.abs(x - 200) - 192, 8) * band(y - 100, 8));
    });
    expect([coverAt(8, 100), coverAt(392, 100), Math.max(...range(380).map((x) => coverAt(10 + x, 10)))]).toEqual([
      PAINT,
      PAINT,
      BARE,
    ]);
  });

  test('a nick is mended in a photograph, and kept in a drawing', () => {
    const nicked = (x, cover) => 200 - 160 * cover * (Math.abs(x - 200) > 3);
    expect([true, false].map((isPhotograph) => painted(nicked, isPhotograph).across(200)[2])).toEqual([255, BARE]);
  });

  test.each([
    [40, false, PAINT],
    [40, true, BARE],
    [120, false, BARE],
  ])(
    'a panel of %i beside a line of 40 is paint only if it is as dark, and drawn (photograph: %s)',
    (grey, isPhotograph, cover) => {
      const panelled = (x, line, y) => (y < 40 && Math.abs(x - 200) < 80 ? grey : 200 - 160 * line);
      expect(painted(panelled, isPhotograph).coverAt(200, 15)).toEqual(cover);
    },
  );

  test.each([false, true])('an inverted stretch stays inverted (photograph: %s)', (isPhotograph) => {
    const { across } = painted((x, cover) => 200 - 160 * (Math.abs(x - 200) < 60 ? 1 - cover : cover), isPhotograph);
    expect([across(60), across(200)]).toEqual([LINE, [PAINT, PAINT, BARE]]);
  });

  test.each([
    [[230, 230, 230], [200, 20, 20], 'black', true],
    [[180, 120, 60], [50, 45, 40], 'black', false],
    [[200, 30, 30], [180, 180, 180], 'white', false],
    [[40], [40], 'white', false],
    [[200], [200], 'black', false],
  ])('on a floor of %j, paint of %j is a %s line', (floor, ink, lineColor, isColoured) => {
    expect(painted((_, cover) => (cover > 0.5 ? ink : floor))).toMatchObject({ lineColor, isColoured });
  });
});
