import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { DECODERS } from '../../../scripts/io/decoders.js';
import { fixture } from '../../support/cli.js';
import { coversBeside, imported } from '../../support/pictures.js';
import { simulate } from '../../support/scenarios.js';
import { near, points } from '../../support/near.js';

const open = (name, options = { pictureWidthMm: 2400 }) => imported(fixture(`cases/pictures/${name}`), options);
/** Two straights of 1 m, and two half circles of 450 mm. */
const LOOP_M = 2 + 0.9 * Math.PI;
const PLAN = { corners: points('260,150 950,130 1140,690 70,720'), sizeMm: { x: 2400, y: 1600 } };

test.each([
  ['shadow.jpg', /^$/],
  ['glare.jpg', /^Glare hides the line/],
  ['faint-line.jpg', /^The line is coloured/],
  ['blue-on-wood.png', /infrared sensors may not see a coloured line/],
  ['photo.jpg', /^$/, PLAN],
])('%s gives the route, and the sensors see its line and none of its lighting', async (name, warning, options) => {
  const { track, spec, ...found } = await open(name, options);
  expect(found).toMatchObject({ lengthM: near(LOOP_M, 0.02), closed: true, warning: expect.stringMatching(warning) });
  expect([spec.lineWidthMm, 1 / Math.max(...track.pieces.map(({ curvature }) => Math.abs(curvature)))]).toEqual([
    near(19, 1.5),
    near(0.45, 0.02),
  ]);
  expect(Math.min(...coversBeside(track, 0))).toBeGreaterThan(0.7);
  expect(Math.max(...[0.025, -0.025, 0.07].flatMap((aside) => coversBeside(track, aside)))).toBeLessThan(0.15);
  expect(simulate({ track: spec, debug: 1, laps: 1 }).outcome).toBe('finished');
});

test.each([
  ['panels.png', LOOP_M, 2400],
  ['frame.png', 4.65, 2400],
  // Straights of 2.8 m in all, and six quarter circles of 200 mm.
  ['phone-header.jpg', 2.8 + 0.6 * Math.PI, 2000],
])('%s gives its line of %d m', async (name, lengthM, pictureWidthMm) => {
  expect(await open(name, { pictureWidthMm })).toMatchObject({
    lengthM: near(lengthM, 0.03),
    closed: true,
    spec: { lineWidthMm: near(19, 1) },
  });
});

test('an inverted panel is paint, and is named as the cause', async () => {
  const { spec } = await open('inverted.png');
  expect(simulate({ track: spec }).failure.cause).toBe('inversion');
});

test('without its corners, a photograph at a slant is told to give them', async () => {
  expect((await open('photo.jpg')).warning).toMatch(/width changes by \d+%.*--corners/);
});

test('the size of a rectangle given the wrong way round is doubted', async () => {
  expect((await open('photo.jpg', { ...PLAN, sizeMm: { x: 1600, y: 2400 } })).warning).toContain(
    'gives the top side first',
  );
});

describe('on a floor of 2 m by 1 m', () => {
  const OVAL = 'M1000 800h500a300 300 0 0 0 0-600h-1000a300 300 0 0 0 0 600z';
  const OVAL_M = 2 + 0.6 * Math.PI;
  const stroke = (path, color = '#111', width = 20) =>
    `<path d="${path}" fill="none" stroke="${color}" stroke-width="${width}"/>`;
  const read = async (body, options = {}, decoders = DECODERS) => {
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="1000" height="500" viewBox="0 0 2000 1000"><rect width="2000" height="1000" fill="#ddd"/>${body}</svg>`;
    return imported(
      await sharp(Buffer.from(svg)).removeAlpha().jpeg().toBuffer(),
      {
        pictureWidthMm: 2000,
        ...options,
      },
      decoders,
    );
  };
  const joints = (step, color, width) =>
    stroke(
      Array.from({ length: 9 }, (_, line) => `M${90 + step * line} 0V1000M0 ${70 + step * line}H2000`).join(''),
      color,
      width,
    );
  const WOOD =
    '<filter id="w"><feTurbulence baseFrequency="0.002 0.05" numOctaves="3"/><feColorMatrix values="0.5 0 0 0 0.3  0.4 0 0 0 0.15  0.2 0 0 0 0.05  0 0 0 0 1"/></filter><rect width="2000" height="1000" filter="url(#w)"/>';

  test.each([
    ['tiles with dark joints', joints(330, '#666', 6) + stroke(OVAL)],
    ['tiles with joints half as wide as the line', joints(330, '#999', 10) + stroke(OVAL)],
    ['grained wood with planks', WOOD + joints(290, '#321', 3) + stroke(OVAL)],
    ['white tape on wood', WOOD + stroke(OVAL, '#eee')],
    [
      'a robot on the line, and a cable',
      `${stroke(OVAL)}<rect x="900" y="140" width="150" height="120" fill="#245"/><rect x="930" y="170" width="60" height="30" fill="#ccc"/>${stroke('M0 950Q600 1000 1100 880', '#000', 8)}`,
    ],
  ])('the line is found among %s', async (_, body) => {
    expect(await read(body)).toMatchObject({
      lengthM: near(OVAL_M, 0.02 * OVAL_M),
      closed: true,
      spec: { lineWidthMm: near(20, 2) },
    });
  });

  test.each([
    ['open', stroke('M200 800h1200a300 300 0 0 0 0-600h-1000'), /does not close/],
    [
      'short beside the picture',
      '<circle cx="400" cy="500" r="170" fill="none" stroke="#000" stroke-width="20"/>',
      /short beside the picture/,
    ],
    ['one of several', stroke(OVAL) + stroke('M100 930h1800'), /another long line/],
  ])('a route that is %s is a warning', async (_, body, warning) => {
    expect((await read(body)).warning).toMatch(warning);
  });

  test("waypoints are in the file's pixels, however the picture was shrunk", async () => {
    const fork = stroke(OVAL) + stroke('M900 800a300 300 0 0 0 0-600');
    const decodePicture = async (bytes) => ({ ...(await DECODERS.decodePicture(bytes)), fileWidth: 6000 });
    const { lengthM, warning, routeInPicture } = await read(
      fork,
      { route: points('2100,2400 3600,1500 2100,600') },
      { ...DECODERS, decodePicture },
    );
    expect([lengthM, warning, Math.max(...routeInPicture.map(({ x }) => x))]).toEqual([
      near(OVAL_M - 1.2, 0.03),
      '',
      near(3600, 20),
    ]);
  });
});
