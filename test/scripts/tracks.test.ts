import fs from 'node:fs';
import zlib from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { fixture, workspace } from '../support/cli.js';
import { arc, straight } from '../support/scenarios.js';

const OVAL_M = 2 + 0.6 * Math.PI;
const near = (value, within) => expect.toSatisfy((given) => Math.abs(given - value) <= within);

describe('files that are easy to misread', () => {
  const check = (name, ...flags) =>
    workspace().run(['track', 'check', fixture(`cases/tracks/${name}`), '--json', ...flags]);
  const warns = (text) => ({ warnings: expect.arrayContaining([expect.stringContaining(text)]) });
  test.each([
    ['opening.txt', { lengthM: near(5.88, 0.02), minRadiusMm: near(300, 15) }],
    ['overrun.txt', { lengthM: near(5.88, 0.02) }],
    ['waypoints.txt', { lengthM: near(15.2, 0.2) }],
    ['rectangle.svg', { lengthM: near(5.6, 0.01), minRadiusMm: 0 }],
    ['black-line.svg', { lineColor: 'black' }],
    ['width-by-class.svg', { lineWidthMm: 10 }],
    ['dashes.svg', { gaps: expect.toSatisfy((gaps) => gaps > 1) }],
    ['scaled-to-a4.svg', warns('scale')],
    ['circle-in-mm.svg', { minRadiusMm: near(1000, 5) }],
    ['hidden-layer.svg', { lengthM: near(4.28, 0.01) }],
    ['nested.svg', { lengthM: near(2.14, 0.01) }],
    ['use.svg', { lengthM: near(4.28, 0.01) }],
    ['start-in-bend.json', { violations: Array(2).fill(expect.objectContaining({ rule: 'start-straight' })) }],
  ])('%s', (name, expected) => {
    expect(check(name).json()).toMatchObject(expected);
  });

  test('a colour that depends on the theme is read as on paper', () => {
    expect(check('../pictures/drawio.svg').json()).toMatchObject({ lineColor: 'black', lineWidthMm: 30 });
  });

  test('import speaks of the rules only if asked', () => {
    const printed = (...flags) =>
      workspace().run(['track', 'import', fixture('cases/tracks/rectangle.svg'), '--out', 't.json', ...flags]).stdout;
    expect([printed(), printed('--rules')].map((text) => text.includes('Robotrace'))).toEqual([false, true]);
  });

  test('a length scales a drawing and its line', () => {
    expect(check('scaled-to-a4.svg', '--length-m', '11.03').json()).toMatchObject({
      lengthM: near(11.03, 0.01),
      lineWidthMm: near(19, 0.2),
    });
  });

  test.each([
    ['circle.dxf', fs.readFileSync(fixture('cases/tracks/circle.dxf')), /DXF.*SVG/],
    ['track.pdf', '%PDF-1.4\n', /PDF.*(SVG|PNG)/],
    ['other.json', '{"tiles": []}', /another program/],
    ['long.json', JSON.stringify({ segments: Array(5001).fill(straight(1)) }), /limit is 5000 segments/],
  ])('%s is named for what it is', (name, content, message) => {
    expect(workspace({ [name]: content }).run(['track', 'check', name])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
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
  const inFolder = async (body, floor) => workspace({ 'p.png': await drawn(body, floor).png().toBuffer() });
  const SCALE = '--picture-width-mm 2000 --json';

  test.each([
    ['black', '#000', '#fff'],
    ['white', '#eee', '#222'],
  ])('a %s line is measured, saved, and lapped either way as its segments are', async (lineColor, paint, floor) => {
    const { run, read } = workspace({
      'p.jpg': await drawn(stroke(OVAL, paint), floor).jpeg().toBuffer(),
      'oval.json': JSON.stringify({
        lineColor,
        lineWidthMm: 20,
        segments: [straight(500), arc(300, 180), straight(1000), arc(300, 180), straight(500)],
      }),
    });
    expect(run('track import p.jpg --dpi 12.7 --out t.json').status).toBe(0);
    expect(JSON.parse(read('t.json')).formatVersion).toBe(2);
    expect(run('track check t.json --json').json()).toMatchObject({
      lengthM: near(OVAL_M, 0.01),
      lineWidthMm: near(20, 0.5),
      lineColor,
      gaps: 0,
      closed: true,
    });
    const lapOn = (track) => run(`sim --track ${track} --debug 1 --kd 80 --laps 1 --json`).json().laps[0].seconds;
    const expected = lapOn('oval.json');
    expect([lapOn('t.json'), lapOn('t.json --reverse')]).toEqual([near(expected, 0.03), near(expected, 0.03)]);
  });

  test('the route goes past a grid, a logo and a stain, and over a gap, which the robot meets', async () => {
    const clutter =
      '<path d="M0 500H2000M700 0V1000" stroke="#888" stroke-width="3"/><circle cx="1000" cy="500" r="120"/><circle cx="500" cy="640" r="15"/>';
    const { run } = await inFolder(
      `${stroke(OVAL)}${clutter}<rect x="850" y="170" width="300" height="60" fill="#fff"/>`,
    );
    expect(run(`track check p.png ${SCALE}`).json()).toMatchObject({ lengthM: near(OVAL_M, 0.02), gaps: 1 });
    expect(run(`sim --track p.png ${SCALE}`).json().outcome).not.toBe('finished');
  });

  test('the route runs through an inverted patch', async () => {
    const { run } = await inFolder(
      `${stroke(OVAL)}<rect x="850" y="50" width="300" height="300"/>${stroke('M850 200h300', '#fff')}`,
    );
    expect(run(`track check p.png ${SCALE}`).json()).toMatchObject({ lengthM: near(OVAL_M, 0.03), closed: true });
  });

  test('a fork is reported, and waypoints choose', async () => {
    const { run } = await inFolder(stroke(OVAL) + stroke('M900 800a300 300 0 0 0 0-600'));
    const checked = (route) => run(['track', 'check', 'p.png', ...SCALE.split(' '), ...route]).json();
    expect(checked([]).warnings.join()).toMatch(/ambiguous: at \d+,\d+/);
    expect(checked(['--route', '350,400 900,250 350,100']).lengthM).toEqual(near(OVAL_M, 0.03));
    expect(checked(['--route', '350,400 600,250 350,100']).lengthM).toEqual(near(OVAL_M - 1.2, 0.03));
  });

  test('an open line is driven to its far end', async () => {
    const { run } = await inFolder(stroke('M200 800h1200a300 300 0 0 0 0-600h-1000'));
    expect(run(`track check p.png ${SCALE}`).json()).toMatchObject({
      lengthM: near(2.2 + 0.3 * Math.PI, 0.03),
      closed: false,
    });
    expect(run(`sim --track p.png --debug 1 ${SCALE}`).json()).toMatchObject({ outcome: 'finished', lapsPlanned: 1 });
  });

  test('a line drawn in an SVG as a filled outline is read as a picture is', () => {
    const ring = (radius) =>
      `M${500 - radius} 500a${radius} ${radius} 0 0 0 ${2 * radius} 0a${radius} ${radius} 0 0 0 ${-2 * radius} 0z`;
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="1000mm" height="1000mm" viewBox="0 0 1000 1000"><path fill-rule="evenodd" d="${ring(410)}${ring(390)}"/></svg>`;
    expect(workspace({ 'r.svg': svg }).run('track check r.svg --json').json()).toMatchObject({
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
    const { run } = workspace({
      'good.png': good,
      'blob.png': await drawn('<circle cx="500" cy="500" r="300"/>').png().toBuffer(),
      'blank.png': await drawn('').png().toBuffer(),
      'cut.png': good.subarray(0, good.length / 2),
      'huge.png': huge,
    });
    const errors = ['good.png', 'blob.png --dpi 20', 'blank.png --dpi 20', 'cut.png --dpi 20', 'huge.png --dpi 20'].map(
      (words) => run(`track check ${words}`).stderr,
    );
    expect(errors).toEqual(
      ['needs its scale', 'no line', 'blank', 'cut short', 'limit is 64'].map((text) => expect.stringContaining(text)),
    );
  });
});
