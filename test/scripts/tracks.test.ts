import fs from 'node:fs';
import zlib from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { fixture, workspace } from '../support/cli.js';
import { near } from '../support/near.js';
import { imported } from '../support/pictures.js';
import { arc, simulate, straight } from '../support/scenarios.js';

const OVAL_M = 2 + 0.6 * Math.PI;

describe('files that are easy to misread', () => {
  const warns = (text) => ({ warnings: expect.arrayContaining([expect.stringContaining(text)]) });
  test.each([
    ['opening.txt', { lengthM: near(5.88, 0.02), minRadiusMm: near(300, 15) }],
    ['overrun.txt', { lengthM: near(5.88, 0.02) }],
    ['waypoints.txt', { lengthM: near(15.2, 0.2) }],
    ['rectangle.svg', { lengthM: near(5.6, 0.01), minRadiusMm: 0 }],
    ['black-line.svg', { lineColor: 'black' }],
    ['width-by-class.svg', { lineWidthMm: 10 }],
    ['dashes.svg', { gaps: expect.toSatisfy((gaps) => gaps > 1) }],
    ['circle-in-mm.svg', { minRadiusMm: near(1000, 5) }],
    ['hidden-layer.svg', { lengthM: near(4.28, 0.01) }],
    ['nested.svg', { lengthM: near(2.14, 0.01) }],
    ['use.svg', { lengthM: near(4.28, 0.01) }],
    ['start-in-bend.json', { violations: Array(2).fill(expect.objectContaining({ rule: 'start-straight' })) }],
  ])('%s', async (name, expected) => {
    expect(await imported(fixture(`cases/tracks/${name}`))).toMatchObject(expected);
  });

  test('a colour that depends on the theme is read as on paper', async () => {
    expect(await imported(fixture('cases/pictures/drawio.svg'))).toMatchObject({ lineColor: 'black', lineWidthMm: 30 });
  });

  test.each([
    ['import corner.json', /^\{\n.*"cornerDeg": 90.*\}\n$/s],
    [
      'import corner.json --svg t.svg',
      /^Track +corner: 2.00 m, .*0 crossings\nLine +white, 19 mm wide, open, with 0 gaps\n$/,
    ],
    ['import corner.json --out t.json --rules', /breaks the Robotrace rules in \d+ places?:\n.*\n +1.00 +1.00 +0.00/s],
    ['check straight.json', /no bend/],
    ['check oval', /minimum radius 300 mm.*closed.*It keeps the Robotrace rules.\n$/s],
    ['check zigzag.json', /in (\d+) places:(\n.*){21}\n +\(\d+ more are in --json\)\n$/],
  ])('track %s', async (words, text) => {
    const open = (...segments) => JSON.stringify({ open: true, segments });
    const zigzag = [1, -1].flatMap((side) => [straight(300), { cornerDeg: 60 * side }]);
    const { call } = workspace({
      'corner.json': open(straight(1000), { cornerDeg: 90 }, straight(1000)),
      'straight.json': open(straight(1000)),
      'zigzag.json': open(...Array(12).fill(zigzag).flat(), straight(300)),
    });
    expect((await call(`track ${words}`)).stdout).toMatch(text);
  });

  test('a drawing that was shrunk to a page is warned of, and a length scales it and its line', async () => {
    const name = fixture('cases/tracks/scaled-to-a4.svg');
    // The renderer can be started only once in a process, and these tests have their own copy of what starts it.
    expect(workspace().run(['track', 'check', name, '--json']).json()).toMatchObject(warns('scale'));
    expect(await imported(name, { lengthM: 11.03 })).toMatchObject({
      lengthM: near(11.03, 0.01),
      lineWidthMm: near(19, 0.2),
    });
  });

  test.each([
    ['circle.dxf', fs.readFileSync(fixture('cases/tracks/circle.dxf')), /DXF.*SVG/],
    ['track.pdf', '%PDF-1.4\n', /PDF.*(SVG|PNG)/],
    ['other.json', '{"tiles": []}', /another program/],
    ['long.json', JSON.stringify({ segments: Array(5001).fill(straight(1)) }), /limit is 5000 segments/],
  ])('%s is named for what it is', async (name, content, message) => {
    await expect(imported(workspace({ [name]: content }).at(name))).rejects.toThrow(message);
  });
});

describe('pictures', () => {
  const OVAL = 'M1000 800h500a300 300 0 0 0 0-600h-1000a300 300 0 0 0 0 600z';
  const stroke = (path, color = '#000', more = '') =>
    `<path d="${path}" fill="none" stroke="${color}" stroke-width="20" ${more}/>`;
  /** 2 m by 1 m, at 2 mm to the pixel. */
  const drawn = (body, floor = '#fff') =>
    sharp(
      Buffer.from(
        `<svg xmlns="http://www.w3.org/2000/svg" width="1000" height="500" viewBox="0 0 2000 1000"><rect width="2000" height="1000" fill="${floor}"/>${body}</svg>`,
      ),
    );
  const traced = async (body, options = {}) =>
    imported(await drawn(body).png().toBuffer(), { pictureWidthMm: 2000, ...options });

  test.each([
    ['black', '#000', '#fff'],
    ['white', '#eee', '#222'],
  ])('a %s line is measured, saved, and lapped either way as its segments are', async (lineColor, paint, floor) => {
    const { call, read, at } = workspace({ 'p.jpg': await drawn(stroke(OVAL, paint), floor).jpeg().toBuffer() });
    expect((await call('track import p.jpg --dpi 12.7 --out t.json --json')).json()).toMatchObject({
      lengthM: near(OVAL_M, 0.01),
      lineWidthMm: near(20, 0.5),
      lineColor,
      gaps: 0,
      closed: true,
    });
    expect(JSON.parse(read('t.json')).formatVersion).toBe(2);
    const lapOn = (track) => simulate({ track, debug: 1, laps: 1, set: { K_DERIVATIVE_DEFAULT: 80 } }).laps[0].seconds;
    const expected = lapOn({
      lineColor,
      lineWidthMm: 20,
      segments: [straight(500), arc(300, 180), straight(1000), arc(300, 180), straight(500)],
    });
    for (const reverse of [false, true])
      expect(lapOn((await imported(at('t.json'), { reverse })).spec)).toEqual(near(expected, 0.03));
  });

  test('the route goes past a grid, a logo and a stain, and over a gap, which the robot meets', async () => {
    const clutter =
      '<path d="M0 500H2000M700 0V1000" stroke="#888" stroke-width="3"/><circle cx="1000" cy="500" r="120"/><circle cx="500" cy="640" r="15"/>';
    const found = await traced(`${stroke(OVAL)}${clutter}<rect x="850" y="170" width="300" height="60" fill="#fff"/>`);
    expect(found).toMatchObject({ lengthM: near(OVAL_M, 0.02), gaps: 1 });
    expect(simulate({ track: found.spec }).outcome).not.toBe('finished');
  });

  test('the route runs through an inverted patch', async () => {
    const found = await traced(
      `${stroke(OVAL)}<rect x="850" y="50" width="300" height="300"/>${stroke('M850 200h300', '#fff')}`,
    );
    expect(found).toMatchObject({ lengthM: near(OVAL_M, 0.03), closed: true });
  });

  test('a fork is reported, and waypoints choose', async () => {
    const forked = stroke(OVAL) + stroke('M900 800a300 300 0 0 0 0-600');
    expect((await traced(forked)).warning).toMatch(/ambiguous: at \d+,\d+/);
    const route = [
      { x: 350, y: 400 },
      { x: 900, y: 250 },
      { x: 350, y: 100 },
    ];
    expect((await traced(forked, { route })).lengthM).toEqual(near(OVAL_M, 0.03));
    const { call } = workspace({ 'p.png': await drawn(forked).png().toBuffer() });
    const inner = await call([
      'track',
      'check',
      'p.png',
      '--picture-width-mm',
      '2000',
      '--json',
      '--route',
      '350,400 600,250 350,100',
    ]);
    expect(inner.json().lengthM).toEqual(near(OVAL_M - 1.2, 0.03));
  });

  test('an open line is driven to its far end', async () => {
    const found = await traced(stroke('M200 800h1200a300 300 0 0 0 0-600h-1000'));
    expect(found).toMatchObject({ lengthM: near(2.2 + 0.3 * Math.PI, 0.03), closed: false });
    expect(simulate({ track: found.spec, debug: 1 })).toMatchObject({ outcome: 'finished', lapsPlanned: 1 });
  });

  test('a line drawn in an SVG as a filled outline is read as a picture is', async () => {
    const ring = (radius) =>
      `M${500 - radius} 500a${radius} ${radius} 0 0 0 ${2 * radius} 0a${radius} ${radius} 0 0 0 ${-2 * radius} 0z`;
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="1000mm" height="1000mm" viewBox="0 0 1000 1000"><path fill-rule="evenodd" d="${ring(410)}${ring(390)}"/></svg>`;
    expect(await imported(Buffer.from(svg))).toMatchObject({
      lengthM: near(0.8 * Math.PI, 0.01),
      lineWidthMm: near(20, 0.5),
      lineColor: 'black',
    });
  });

  test('no scale, no line, no contrast, a cut file and a huge one are each refused', async () => {
    const good = await drawn(stroke(OVAL)).png().toBuffer();
    // Its header claims 72 megapixels, which is all that may be read.
    const huge = Buffer.from(good);
    [9000, 8000].forEach((side, index) => huge.writeUInt32BE(side, 16 + 4 * index));
    huge.writeUInt32BE(zlib.crc32(huge.subarray(12, 29)), 29);
    await expect(imported(good)).rejects.toThrow('needs its scale');
    for (const [file, message] of [
      [await drawn('<circle cx="500" cy="500" r="300"/>').png().toBuffer(), 'no line'],
      [await drawn('').png().toBuffer(), 'blank'],
      [good.subarray(0, good.length / 2), 'cut short'],
      [huge, 'limit is 64'],
    ])
      await expect(imported(file, { dpi: 20 })).rejects.toThrow(message);
  });
});
