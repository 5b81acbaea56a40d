import { describe, expect, test } from 'vitest';
import { DECODERS } from '../../../scripts/io/decoders.js';
import { range } from '../../../sim/numbers.js';
import { Random } from '../../../sim/random.js';
import { importDrawing } from '../../../sim/track/import/import.js';
import { fillLongChords } from '../../../sim/track/import/polyline.js';
import { importSvg } from '../../../sim/track/import/svg-reader.js';
import { readTrackTable } from '../../../sim/track/import/table-reader.js';
import { inferUnit } from '../../../sim/track/import/units.js';
import { checkTrack } from '../../../sim/track/rules.js';
import { writeTrackSvg } from '../../../sim/track/svg-writer.js';
import { Track } from '../../../sim/track/track.js';
import { arc, simulate, straight, trackOf } from '../../support/scenarios.js';

await DECODERS.loadResvg();

const contest = new Track(trackOf('contest'));
const SAME = {
  lengthM: expect.closeTo(contest.length, 2),
  minRadiusMm: expect.closeTo(100, 0),
  crossings: 2,
  violations: [],
};

/** The contest track as points every 10 mm, in metres. */
const pointsTo = (length) => range(Math.floor(length * 100) + 1).map((step) => contest.poseAt(step / 100));
const listOf = (scale, separator, length = contest.length) =>
  pointsTo(length)
    .map(({ x, y }) => `${x * scale}${separator}${y * scale}\n`)
    .join('');

function imported(text, unit) {
  const { spec, notes, warnings } = text.startsWith('<')
    ? importSvg(text, 'test', { unit })
    : importDrawing(readTrackTable(text, unit), 'test', { unit });
  return { spec, warnings, notes: notes.join(' '), check: checkTrack(new Track(spec)) };
}

describe('point lists', () => {
  test.each([
    ['mm, commas', listOf(1000, ',')],
    ['a unit in one cell of each row', listOf(1000, ' mm,')],
    ['a unit in every cell', `Course, 15 m\n${listOf(100, ';').replace(/(?=;|$)/gm, 'cm')}`],
    ['units, a title and a column of notes', `15 m course\nx,y,note\n${listOf(1000, ' mm,').replace(/$/gm, ',ok')}`],
    ['cm, tabs', listOf(100, '\t')],
    ['m, spaces', listOf(1, ' ')],
    ['semicolons and decimal commas', `My track\nX (cm);Y (cm)\n${listOf(100, ';').replaceAll('.', ',')}`],
    [
      'an index column',
      pointsTo(contest.length)
        .map(({ x, y }, index) => `${index} ${x} ${y}`)
        .join('\n'),
    ],
    [
      'y before x',
      `y_m,x_m\n${pointsTo(contest.length)
        .map(({ x, y }) => `${y},${x}`)
        .join('\n')}`,
    ],
  ])('%s', (_, text) => {
    const { check, spec } = imported(text);
    expect(check).toMatchObject(SAME);
    expect(spec.segments[1]).toEqual({ radiusMm: expect.closeTo(300, 0), turnDeg: expect.closeTo(90, 1) });
  });

  test.each(['0 mm,0\n1 m,0\n1000,1000', 'x_m,y_m\n0,0\n1000 mm,0\n1,1'])(
    'units that disagree are refused: %j',
    (text) => {
      expect(() => imported(text)).toThrow(/in m, after one in mm|header says m, and a cell says mm/);
    },
  );

  test.each([
    ['x_mm,y_cm\n0,0\n1,1\n2,0', 'different units'],
    ['0 0\n9 9\nstray words\n5 0', 'line 3: "stray words" is not a row'],
    ['0,0\n1,1\n2,0,7\n3,3', 'line 3 has 3 values'],
    ['0 0 5\n3 4 1\n1 2 3\n2 1 0', '3 unnamed columns'],
    ['length,curvature\n1,0\n1,3', 'does not give the unit'],
    ['length_m,curvature\n1,0\n-1,3', 'line 3: a length cannot be negative'],
    ['x,y\n600 mm,NaN\n0 mm,600\n-600 mm,0\n0 mm,-600', 'line 2: "NaN" in column 2'],
    ['just words', 'no track found'],
  ])('%j is refused', (text, message) => {
    expect(() => imported(text)).toThrow(message);
  });

  test('a course open between goal and start is closed, and says so', () => {
    const { check, notes } = imported(listOf(1000, '\t', contest.length - 1));
    expect(check).toMatchObject(SAME);
    expect(notes).toMatch(/Took the unit to be mm.*Closed the opening between goal and start with a 100\d mm straight/);
  });

  test.each([1, 2, 3])('a noisy, drifting recording is smoothed and closed, and can be driven (seed %i)', (seed) => {
    const random = new Random(seed);
    const points = pointsTo(contest.length);
    const recorded = points.map(({ x, y }, index) => [
      x + (0.4 * index) / points.length,
      y - (0.35 * index) / points.length,
    ]);
    const { spec, check, notes } = imported(
      recorded
        .map((point) => point.map((value) => (value + 0.001 * random.normal()).toExponential(2)).join(' '))
        .join('\n'),
    );
    expect(notes).toMatch(/Smoothed.*Spread 5\d\d mm/);
    expect(check).toMatchObject({ lengthM: expect.closeTo(contest.length, 1), crossings: 2 });
    expect(check.minRadiusMm).toBeGreaterThan(70);
    expect(simulate({ track: spec, debug: 1, laps: 1 }).outcome).toBe('finished');
  });

  test.each([
    [2.4, true],
    [2.6, false],
  ])('an opening of %d m is closed: %s', (openingM, closed) => {
    const course = new Track(
      trackOf({ segments: [straight(200), arc(300, 180), straight(3000), arc(300, 180), straight(2800)] }),
    );
    const points = range(Math.round((course.length - openingM) * 100)).map((step) => course.poseAt(step / 100));
    expect(imported(points.map(({ x, y }) => `${x} ${y}`).join('\n'), 'm').check.closed).toBe(closed);
  });

  test('the notes say how noisy the points were, and how far the fit is from them; and a loop may be left open', () => {
    const random = new Random(1);
    const noisy = pointsTo(contest.length)
      .map(({ x, y }) => `${x + 0.002 * random.normal()} ${y + 0.002 * random.normal()}`)
      .join('\n');
    const [noiseMm, fitMm] = /about ([\d.]+) mm of noise.*within ([\d.]+) mm/
      .exec(imported(noisy).notes)
      .slice(1)
      .map(Number);
    expect([noiseMm, fitMm > 1 && fitMm < 15]).toEqual([expect.closeTo(2, 0.4), true]);
    expect(importDrawing(readTrackTable(listOf(1, ' ')), 'test', { open: true })).toMatchObject({
      spec: { open: true },
      warnings: [],
    });
  });

  test('a polygon keeps its corners, and starts on a straight', () => {
    const { check, spec } = imported('x_mm,y_mm\n0,0\n1000,0\n1000,1000\n0,1000');
    expect(check.lengthM).toBeCloseTo(4, 1);
    expect(check.violations.filter(({ rule }) => rule === 'radius')).toHaveLength(4);
    expect(spec.segments[0].straightMm).toBeCloseTo(500, -2);
  });

  const circle = (radius) =>
    range(629)
      .map((step) => `${radius * Math.cos(step / 100)} ${radius * Math.sin(step / 100)}`)
      .join('\n');

  test('a line that stops far from its start is an open course, and the user is told', () => {
    const { check, warnings } = imported(listOf(1, ' ', 7));
    expect([check.closed, check.lengthM, warnings]).toEqual([
      false,
      expect.closeTo(7, 1),
      [expect.stringContaining('not a circuit')],
    ]);
  });

  test('of two units that give a plausible length, one that gives bends of 15 mm is ruled out', () => {
    const wavy = new Track(trackOf({ open: true, segments: range(30).flatMap(() => [arc(150, 150), arc(150, -150)]) }));
    const points = range(2300).map((step) => wavy.poseAt(step / 100));
    expect(inferUnit(points.map(({ x, y }) => ({ x: 100 * x, y: 100 * y })))).toBe('cm');
  });

  test('an uncertain unit is refused until it is given', () => {
    expect(() => imported(circle(500))).toThrow(/3.14 m long in mm, 31.4 m long in cm.*--unit/);
    expect(imported(circle(500), 'cm').check.minRadiusMm).toBeCloseTo(5000, -1);
  });

  test.each([
    ['', 'no track found'],
    ['0 0\n1 1', 'at least 3 points'],
    ['1 1\n1 1\n1 1', 'same place'],
    ['0 0\n1 0\nNaN 1\n0 1', 'line 3: "NaN"'],
    ['0,0\n1,0\n1e999,1\n0,1', 'line 3: "1e999"'],
    ['x,y\n#DIV/0!,0\n1,0\n1,1\n0,1', 'line 2: "#DIV/0!"'],
    ['x,y\n0,0\n1,0\n1,1\nn/a,1', 'line 5: "n/a"'],
    [`x_m y_m\n${circle(1000)}`, 'm long; it must be from'],
    ['x_m y_m\n0 0\n1e300 0\n0 1e300', 'm long; it must be from'],
    ['#length[m], curvature[rad/m]\n5000, 0', 'm long; it must be from'],
  ])('refuses bad list %#', (text, message) => {
    expect(() => imported(text)).toThrow(message);
  });
});

test('a length–curvature list gives back its segments', () => {
  const pairs = contest.segments.map(({ length, curvature }) => `${length}, ${curvature}`);
  const { check, spec } = imported(['#length[m], curvature[rad/m]', ...pairs].join('\n'));
  expect(check).toMatchObject(SAME);
  expect(spec.segments).toHaveLength(contest.segments.length);
});

describe('SVG', () => {
  const svg = (size, body) => `<svg xmlns="http://www.w3.org/2000/svg" ${size}>${body}</svg>`;
  const MM = 'width="200cm" height="1000mm" viewBox="0 0 2000 1000"';
  const OVAL = 'M500 600h500a300 300 0 0 0 0-600h-1000a300 300 0 0 0 0 600z';

  test('our own drawing reads back as the same track', () => {
    const { check, spec } = imported(writeTrackSvg(contest));
    expect(check).toMatchObject(SAME);
    expect(spec.segments[1].turnDeg).toBeCloseTo(90, 0);
  });

  test('its marks come back as marks', () => {
    const drawn = trackOf('oval', { goalMark: true, curvatureMarks: true });
    const { goalMarkMm, modeMarksMm } = imported(writeTrackSvg(new Track(drawn))).spec;
    expect([goalMarkMm, ...modeMarksMm]).toEqual(
      [drawn.goalMarkMm, ...drawn.modeMarksMm].map((atMm) => expect.closeTo(atMm, -1)),
    );
  });

  test.each([
    [
      'nested transforms',
      svg(
        MM,
        `<g transform="translate(5,5) scale(2)"><g transform="rotate(30)"><path transform="matrix(.5 0 0 .5 9 9)" d="${OVAL}"/></g></g>`,
      ),
    ],
    ['pixels at 96 to the inch', svg('', `<path transform="scale(${96 / 25.4})" d="${OVAL}"/>`)],
    [
      'points at 72 to the inch',
      svg(
        `width="${(2000 * 72) / 25.4}pt" height="${(1000 * 72) / 25.4}pt" viewBox="0 0 2000 1000"`,
        `<path d="${OVAL}"/>`,
      ),
    ],
    ['a rounded rectangle', svg(MM, '<rect width="1600" height="600" rx="300"/>')],
    [
      'pieces laid end to end',
      svg(
        MM,
        '<g fill="none"><path d="M500 600h500a300 300 0 0 0 0-600"/><path d="M500 600h-500a300 300 0 0 1 0-600h1000"/></g>',
      ),
    ],
    [
      'a background and a hidden layer',
      svg(
        MM,
        `<rect width="2000" height="1000"/><g style="display:none"><circle r="900" stroke="red"/></g><path d="${OVAL}" style="fill:none;stroke:#fff"/>`,
      ),
    ],
  ])('%s', (_, text) => {
    expect(imported(text).check).toMatchObject({
      lengthM: expect.closeTo(2 + 0.6 * Math.PI, 2),
      minRadiusMm: expect.closeTo(300, -1),
      crossings: 0,
    });
  });

  test("the stroke gives the line's width", () => {
    expect(
      imported(svg(MM, `<path transform="scale(2)" fill="none" stroke="#000" stroke-width="5" d="${OVAL}"/>`)).spec
        .lineWidthMm,
    ).toBe(10);
  });

  test.each([
    [svg(MM, ''), 'no visible path'],
    [svg('viewBox="0 0 9 9"', `<path d="${OVAL}"/>`), '--unit'],
    [svg(MM, '<path id="p" d="M0 0 L"/>'), 'path "p" is malformed'],
    [svg(MM, '<path d="M0 0H9e9V9e9z"/>'), 'limit of 500000 points'],
    ['<svg><g></svg>', 'not well-formed'],
    ['<html/>', 'not an SVG'],
  ])('refuses bad drawing %#', (text, message) => {
    expect(() => imported(text)).toThrow(message);
  });
});

test('long chords are filled in along the curve, and short ones are left', () => {
  const circle = (count) =>
    range(count + 1).map((step) => ({
      x: Math.cos((step * 2 * Math.PI) / count),
      y: Math.sin((step * 2 * Math.PI) / count),
    }));
  const filled = fillLongChords(circle(40), true);
  expect([filled.length > 200, Math.max(...filled.map(({ x, y }) => Math.abs(Math.hypot(x, y) - 1))) < 1e-4]).toEqual([
    true,
    true,
  ]);
  expect(fillLongChords(circle(600), true)).toHaveLength(601);
});

test('a drawing of too many shapes is told the limit', () => {
  const shapes = '<path d="M0 0L9 9" stroke="#000"/>'.repeat(20_001);
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="2000mm" height="1000mm">${shapes}</svg>`;
  expect(() => imported(svg)).toThrow(/the limit is 20000 shapes/);
});
