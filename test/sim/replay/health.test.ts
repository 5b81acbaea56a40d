/** What is said of a recording's sensors and clock, on made-up rows. */
import { expect, test } from 'vitest';
import { range } from '../../../sim/numbers.js';
import { Random } from '../../../sim/random.js';
import { near } from '../../support/near.js';
import { replayOf } from '../../support/traces.js';

const CALIBRATION = '# calibration_min=60 60 60 60 60 850\n# calibration_max=900 900 900 900 900 900\n';
const traceOf = (rowAt, head = '') =>
  replayOf(
    `${head}time_ms,s1,s2,s3,s4,s5,s6\n${range(900)
      .map((row) => rowAt(row).join())
      .join('\n')}\n`,
  );
const swept = (row) => range(6).map((sensor) => (Math.abs(sensor - ((row / 100) % 6)) < 1 ? 60 : 900));
const random = new Random(1);
const noisy = (level, size) => Math.max(0, Math.min(1023, Math.round(level + size * random.normal())));

test("a sensor's noise is measured, whatever the line does", () => {
  const { sensors, warnings } = traceOf((row) => [
    1.35 * row,
    ...swept(row).map((level, sensor) =>
      noisy(level - 250 * (level > 500) + 200 * (level < 500), sensor === 1 ? 60 : 10),
    ),
  ]);
  expect([sensors[0].noise, sensors[1].noise, warnings.filter((text) => /^s\d/.test(text))]).toEqual([
    near(10, 1.5),
    near(60, 8),
    [expect.stringMatching(/^s2 is noisy/)],
  ]);
});

test.each([
  [() => 900, /s6 looks dead: it always reads 900/],
  [(row) => 20 + (row % 2), /s6 looks dead: it reads only 20 to 21/],
  [(row) => 890 + (row % 2), /s6 reads only 890 to 891: it is dead, or it never met the line/],
])('a sensor that never saw the line: %#', (readingAt, warning) => {
  expect(traceOf((row) => [row, ...swept(row).with(5, readingAt(row))], CALIBRATION).warnings.join()).toMatch(warning);
});

test('readings that are mostly low look inverted', () => {
  expect(
    [0, 1023].map((mirror) =>
      /polarity/.test(traceOf((row) => [row, ...swept(row).map((level) => level ^ mirror)]).warnings),
    ),
  ).toEqual([false, true]);
});

test('a stall is no gap, and gaps and resets are placed and left out of the period', () => {
  const timeAt = (row) =>
    1000 + 2 * row + 8 * (row >= 100) + 40 * (row >= 200) + 300 * (row >= 300) - 900 * (row >= 400);
  const { timing, warnings } = traceOf((row) => [timeAt(row), ...swept(row)]);
  expect(timing).toEqual({
    seconds: 2.144,
    periodMs: 2.01,
    gaps: 2,
    longestGapMs: 302,
    longestGapLine: 302,
    backwards: 1,
    firstBackwardsLine: 402,
  });
  expect(warnings.join()).not.toContain('sample period');
});

test.each([
  [2.7, 1200],
  [0.5, 222],
])('rows %f ms apart make Kd 600 act as %i', (periodMs, kd) => {
  expect(traceOf((row) => [(periodMs * row).toFixed(1), ...swept(row)]).warnings.join()).toContain(
    `acts here as ${kd} would`,
  );
});

test('beside a black line, an outer sensor that reads only the floor reads low', () => {
  const warningOf = (level) =>
    traceOf(
      (row) => [
        row,
        ...swept(row)
          .map((reading) => 1023 - reading)
          .with(5, level + (row % 2)),
      ],
      `# LINE_IS_BLACK=1\n${CALIBRATION}`,
    ).warnings.join();
  expect([120, 890].map(warningOf)).toEqual([
    expect.stringContaining('never met the line'),
    expect.stringContaining('looks dead'),
  ]);
});

test('polarity is doubted only where most rows show a contrast, whatever the marker sensors read', () => {
  const isDoubted = (levelsAt, markers = [900, 900]) =>
    /polarity/.test(
      replayOf(
        `s1,s2,s3,s4,s5,s6,marker_left,marker_right\n${range(100)
          .map((row) => `${[...levelsAt(row), ...markers]}\n`)
          .join('')}`,
      ).warnings,
    );
  const [INVERTED, USUAL] = [
    [300, 300, 300, 300, 600, 600],
    [900, 900, 900, 900, 600, 600],
  ];
  expect([
    isDoubted(() => INVERTED),
    isDoubted((row) => (row < 60 ? INVERTED : USUAL)),
    isDoubted(() => [300, 300, 300, 300, 380, 380]),
    isDoubted(() => USUAL, [0, 0]),
  ]).toEqual([true, false, false, false]);
});

test('in a slow trace a gap is five of its periods', () => {
  const { timing } = traceOf((row) => [
    20 * row + 70 * (row >= 100) + 90 * (row >= 200) + 9000 * (row >= 300),
    ...swept(row),
  ]);
  expect([timing.gaps, timing.longestGapMs]).toEqual([2, 9020]);
});
