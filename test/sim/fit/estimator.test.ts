/** The parts of a fit, on signals and planes that are made up, so that each answer has a closed form. */
import { describe, expect, test } from 'vitest';
import { align, bestStretch, binned, templateOf } from '../../../sim/fit/alignment.js';
import { beliefFrom, constraintFrom, draw, likeliestWith, misfitOf } from '../../../sim/fit/belief.js';
import { timeFeatures, traceFeatures } from '../../../sim/fit/features.js';
import { signalsOf, swervingShare } from '../../../sim/fit/sightings.js';
import { mean, range } from '../../../sim/numbers.js';
import { Random } from '../../../sim/random.js';
import { Track } from '../../../sim/track/track.js';
import { near } from '../../support/near.js';
import { arc, straight, trackOf } from '../../support/scenarios.js';

describe('a belief', () => {
  const random = new Random(1);
  const unknowns = range(2000).map(() => [random.normal(), random.normal()]);
  // The one feature is 1 + the sum of the unknowns, with noise of 0.3 and a tolerance of 0.4, which together make 0.5.
  const features = unknowns.map(([first, second]) => [1 + first + second + 0.3 * random.normal()]);
  const constraint = constraintFrom(unknowns, features, [{ value: 5.5, tolerance: 0.4 }]);
  const belief = beliefFrom([constraint], 2, 1);

  test('follows the formula for two unknowns that are seen only as a sum', () => {
    const own = 1 - 1 / 2.25;
    expect([belief.mean, belief.covariance.to1DArray()]).toEqual([
      [near(2, 0.03), near(2, 0.03)],
      [own, own - 1, own - 1, own].map((value) => near(value, 0.01)),
    ]);
    expect(beliefFrom([constraint], 2, 0.25).mean[0]).toEqual(near(4.5 / 3, 0.03));
    expect(misfitOf([constraint], belief.mean)).toEqual(near(4.5 ** 2 / 2.25, 0.2));
    expect(likeliestWith(belief, [1])).toEqual([near(4.5 / 1.25, 0.05), 0]);
  });

  test('few runs do not make the noise seem less than it is', () => {
    const precisions = range(400).map(() => {
      const few = range(10).map(() => [random.normal(), random.normal()]);
      return constraintFrom(
        few,
        few.map(() => [random.normal()]),
        [{ value: 0, tolerance: 0 }],
      ).precision.get(0, 0);
    });
    expect(mean(precisions)).toEqual(near(1, 0.1));
  });

  test('is drawn from with its own mean and covariance', () => {
    const drawn = draw(belief, 2000, random);
    expect([
      mean(drawn.map(([first]) => first)),
      mean(drawn.map(([first, second]) => (first - 2) * (second - 2))),
    ]).toEqual([near(2, 0.06), near(-1 / 2.25, 0.05)]);
  });
});

const track = new Track(
  trackOf({
    segments: [
      straight(500),
      arc(150, 180),
      straight(350),
      arc(500, -30),
      arc(500, 60),
      arc(500, -30),
      straight(350),
      arc(150, 180),
      straight(1200),
    ],
  }),
);

/** A row a millisecond. The line is two sensors wide, and reads 100 on a floor of 900. */
function sightingsOf({ count, distanceAt, offsetAt = () => 0, flicker = 0, markAt = 0 }) {
  const distancesM = range(count).map(distanceAt);
  const readings = range(count).flatMap((ms) => {
    const covers = range(6).map((sensor) =>
      Math.max(0, Math.min(1, 1.5 - Math.abs(sensor - 2.5 - offsetAt(ms, distancesM[ms])))),
    );
    const isMark = Math.abs(track.withinLap(distancesM[ms] - markAt + 0.01) - 0.01) < 0.01;
    return [
      ...covers.map((cover, sensor) =>
        cover === 0 ? 900 + (sensor === 0 ? flicker * (ms % 2) : 0) : cover === 1 ? 100 : 820 - 640 * cover,
      ),
      900,
      isMark ? 100 : 900,
    ];
  });
  return {
    timesMs: range(count).map((ms) => 7000 + ms),
    distancesM,
    readings,
    steerings: distancesM.map((at) => 12 * track.curvatureAt(at)),
  };
}

const rowsOf = (sightings, isKept) =>
  Object.fromEntries(
    Object.entries(sightings).map(([name, values]) => [
      name,
      values.filter((_, at) => isKept(name === 'readings' ? at >> 3 : at)),
    ]),
  );

describe('features', () => {
  const SWING = 0.2;
  const PERIOD_MS = 200;
  const offsetAt = (ms, at) =>
    SWING * Math.sin((2 * Math.PI * ms) / PERIOD_MS) * (track.curvatureAt(at) === 0) + 0.03 * track.curvatureAt(at);
  const sightings = sightingsOf({ count: 5000, distanceAt: (ms) => ms / 1000 - 0.1, offsetAt, flicker: 4 });

  test("the signals are the readings' own levels, and where the line was put", () => {
    const { floorReading, paintReading, offsets } = signalsOf(sightings);
    expect([floorReading, paintReading, offsets[50], offsets[150], offsets[900]]).toEqual([
      900,
      100,
      ...[SWING, -SWING, 0.2].map((offset) => near(offset, 0.002)),
    ]);
    const lost = { ...sightings, readings: sightings.readings.fill(900, 8 * 4951, 8 * 4952).slice() };
    expect(signalsOf(lost).offsets[4951]).toBe(-3);
  });

  test('each is what was drawn in', () => {
    const features = traceFeatures(sightings, track, [0, track.lapEnd]);
    const [seconds, onStraights, gentle, gentleLean, tight, tightLean, ...rest] = features.map(({ value }, index) =>
      [3, 5].includes(index) ? value : Math.exp(value),
    );
    expect([seconds, onStraights, gentle, gentleLean, tight, tightLean]).toEqual(
      [track.length, SWING / Math.SQRT2, 0.061, 0.06, 0.2, 0.2].map((value) => near(value, 0.003)),
    );
    // A sine's change over a lag has an RMS of √2 sin(π lag ÷ period) times its size.
    expect(rest.slice(0, 5)).toEqual(
      [6, 12, 24, 48, 96].map((lagMs) => near(Math.SQRT2 * SWING * Math.sin((Math.PI * lagMs) / PERIOD_MS), 0.015)),
    );
    expect(rest.slice(-5)).toEqual([
      near(910, 0.1),
      near(110, 0.1),
      near(4.1, 0.01),
      near(0.215, 0.02),
      near(2.01, 0.003),
    ]);
    expect(features[0].tolerance).toEqual(near(0.002 + 0.01 / track.length, 1e-5));
    expect(traceFeatures(sightings, track, [0, 2])[0].tolerance).toEqual(near(0.022, 1e-4));
    expect(traceFeatures(sightings, track, [0.5, 2.5])[0]).toEqual({
      value: near(Math.log(2), 0.001),
      tolerance: near(0.022, 1e-4),
    });
  });

  test('rows 4 ms apart give the same, and lost rows are left out', () => {
    const shakingOf = (isKept) =>
      traceFeatures(rowsOf(sightings, isKept), track, [0, 4])
        .slice(1, 11)
        .map(({ value }) => value);
    const usual = shakingOf(() => true).map((value) => near(value, 0.04));
    expect([shakingOf((row) => row % 4 === 0), shakingOf((row) => row < 3000 || row > 3400)]).toEqual([usual, usual]);
  });

  test('noise is measured only while the outer two sensors see floor', () => {
    const wide = sightingsOf({
      count: 3000,
      distanceAt: (ms) => ms / 1000 - 0.1,
      offsetAt: (ms) => (ms % 40 < 30 ? 0 : ms % 80 < 40 ? -1.8 : -3),
      flicker: 4,
    });
    expect(Math.exp(traceFeatures(wide, track, [0, 2]).at(-3).value)).toEqual(near(4.1, 0.01));
  });

  test('a lean to the inside counts the same in bends either way, and a robot that never strays has the least figures', () => {
    const values = (offsetAt) =>
      traceFeatures(sightingsOf({ count: 3000, distanceAt: (ms) => ms / 1000 - 0.1, offsetAt }), track, [0, 2.8]).map(
        ({ value }) => value,
      );
    const still = values(() => 0);
    expect([
      values((_, at) => -0.1 * track.curvatureAt(at))[3],
      Math.exp(still[1]),
      Math.exp(2 * still[6]),
      Math.exp(still.at(-2)),
    ]).toEqual([near(-0.2, 0.003), near(0.01, 1e-9), near(1e-5, 1e-9), near(0.01, 1e-9)]);
  });

  test('each sensor has its own cover, and a swerve is beyond the second from the middle', () => {
    const swerving = sightingsOf({
      count: 800,
      distanceAt: (ms) => ms / 1000,
      offsetAt: (ms) => (ms < 100 ? 2 : ms < 200 ? 1 : 0),
    });
    expect([[...signalsOf(swerving).covers.subarray(6, 12)], swervingShare(swerving)]).toEqual([
      [0, 0, 0, 0, 1, 1],
      1 / 8,
    ]);
  });

  test('a stopwatch is trusted to 0.15 s, and a log to 0.02', () => {
    expect([true, false].map((isByStopwatch) => timeFeatures(10, isByStopwatch)[0].tolerance)).toEqual([0.015, 0.002]);
  });
});

describe('alignment', () => {
  const template = templateOf([sightingsOf({ count: 4700, distanceAt: (ms) => ms / 1000 - 0.1 })], track);

  test('a template has the speed and the steering of its runs', () => {
    const cellAt = (at) => Math.floor(at / template.cellM);
    expect([
      template.speedsMPerS[cellAt(1)],
      template.channels[0][cellAt(0.75)],
      template.channels[2][0],
      template.channels[2][cellAt(1)],
    ]).toEqual([near(1, 1e-3), near(80 / 255, 1e-3), near(2, 0.5), 0]);
    expect([...binned([1, 3, 8], [0, 0, 2], 5, 1)]).toEqual([2, 4, 8, 8, NaN]);
  });

  test.each([
    ['faster, from the middle of the lap', (ms) => 1.2 + 0.00125 * ms],
    ['slower, and unevenly', (ms) => -0.2 + 0.0007 * ms + 0.05 * Math.sin(ms / 700)],
  ])('a recording that is %s is placed at each bend', (_, distanceAt) => {
    const recording = sightingsOf({ count: 5000, distanceAt });
    const { distancesM, mismatch } = align(recording, template, [0.7, 1, 1.25]);
    const misses = range(4900).flatMap((row) =>
      recording.steerings[row + 50] === recording.steerings[row + 51]
        ? []
        : Math.abs(track.withinLap(distancesM[row + 50] - recording.distancesM[row + 50] + 1) - 1),
    );
    expect([misses.length > 5, Math.max(...misses), mismatch]).toEqual([true, near(0, 0.06), near(0, 0.02)]);
  });

  test('a recording at the pace of its template is placed to a cell throughout, with a gap in it or not', () => {
    const whole = sightingsOf({ count: 4800, distanceAt: (ms) => ms / 1000 + 0.3 });
    for (const recording of [whole, rowsOf(whole, (row) => row < 2000 || row > 2300)]) {
      const { distancesM } = align(recording, template, [1]);
      const misses = distancesM
        .map((at, row) => track.withinLap(at - recording.distancesM[row] + 1) - 1)
        .slice(30, -30);
      expect([Math.min(...misses), Math.max(...misses), Math.abs(mean(misses)) < 0.004]).toEqual([
        near(0, 0.01),
        near(0, 0.01),
        true,
      ]);
    }
  });

  test('on a straight only the mark can place a recording, and one pace keeps its speed', () => {
    const { distancesM } = align(sightingsOf({ count: 500, distanceAt: (ms) => ms / 500 - 0.7 }), template, [2]);
    expect([50, 350, 450].map((row) => track.withinLap(distancesM[row] + 1) - 1)).toEqual(
      [-0.6, 0, 0.2].map((at) => near(at, 0.02)),
    );
  });

  test('a mark where the track has none does not match, though the bends do; unless the robot was swerving', () => {
    const mismatchOf = (offsetAt) =>
      align(sightingsOf({ count: 4000, distanceAt: (ms) => ms / 1000 + 0.2, markAt: 1.6, offsetAt }), template, [1])
        .mismatch;
    expect([mismatchOf(undefined), mismatchOf((_, at) => (at > 1.45 && at < 1.5 ? 2 : 0))]).toEqual([1, near(0, 0.02)]);
  });

  test('steering that is half explained is a mismatch of a half, at any size', () => {
    const recording = sightingsOf({ count: 4400, distanceAt: (ms) => ms / 1000 });
    // A steady pull as large as the bends' RMS, of which their own mean explains some.
    const [bends, rms] = [mean(recording.steerings), Math.sqrt(mean(recording.steerings.map((value) => value ** 2)))];
    const pulled = { ...recording, steerings: recording.steerings.map((value) => 0.9 * (value + rms)) };
    expect(align(pulled, template, [1]).mismatch).toEqual(near((1 - bends / rms) / 2, 0.06));
  });

  test('of two paces that both fit, the one whose steps are nearer its own is kept', () => {
    // After the last bend there is only a straight, so the way that it goes there rests on the pace.
    const bent = sightingsOf({ count: 3000, distanceAt: (ms) => ms / 2000 + 2.3 });
    const { distancesM } = align(bent, template, [1, 0.5, 2]);
    expect(distancesM[2900] - distancesM[1500]).toEqual(near(0.7, 0.03));
  });

  test('a template smooths its steering over 25 mm, and has the usual speed where no run went', () => {
    const { channels, speedsMPerS, cellM } = templateOf(
      [sightingsOf({ count: 1000, distanceAt: (ms) => ms / 500 })],
      track,
    );
    expect([0.46, 0.485, 0.54].map((at) => (255 * channels[0][Math.floor(at / cellM)]) / 80)).toEqual([
      0,
      near(0.2, 0.1),
      near(1, 1e-6),
    ]);
    expect([cellM, speedsMPerS[0], speedsMPerS[400]]).toEqual([near(0.008, 2e-5), near(2, 1e-6), near(2, 1e-6)]);
  });

  test('a template is faster where its runs were', () => {
    const distanceAt = (ms) => (ms < 3000 ? ms / 1000 : 3 + (ms - 3000) / 500);
    const { speedsMPerS, cellM } = templateOf([sightingsOf({ count: 3600, distanceAt })], track);
    expect([1, 3.5].map((at) => speedsMPerS[Math.floor(at / cellM)])).toEqual([near(1, 1e-3), near(2, 1e-3)]);
  });

  test('a recording that steers the other way does not match', () => {
    const recording = sightingsOf({ count: 4500, distanceAt: (ms) => ms / 1000 });
    expect(
      align({ ...recording, steerings: recording.steerings.map((steering) => -steering) }, template, [1]).mismatch,
    ).toBeGreaterThan(0.4);
  });

  test('the stretch runs between landmarks of the lap that was seen most', () => {
    const seen = (from, to) => range(Math.round(100 * (to - from))).map((step) => from + step / 100);
    expect(bestStretch(seen(-0.2, track.length + 0.2), track)).toEqual({ lapStartM: 0, stretch: [0, track.length] });
    expect(bestStretch(seen(track.length - 0.3, track.length + 1.1), track)).toEqual({
      lapStartM: track.length,
      stretch: [0, near(0.5 + 0.15 * Math.PI, 1e-3)],
    });
    expect(bestStretch(seen(track.length - 1.3, track.length + 2), track).lapStartM).toBe(track.length);
    expect(bestStretch(seen(0.47, 1.34), track).stretch).toEqual([near(0.971, 1e-3), near(0.971, 1e-3)]);
  });
});
