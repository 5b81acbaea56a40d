import { describe, expect, test } from 'vitest';
import { ROBOTS } from '../../../sim/catalog.js';
import { logExhibit, lapExhibit, traceExhibit } from '../../../sim/jobs/evidence.js';
import { fit } from '../../../sim/jobs/fit.js';
import { decodeLog } from '../../../sim/log/decode.js';
import { mean } from '../../../sim/numbers.js';
import { describeFit, figureRows, recordingRows } from '../../../sim/fit/result.js';
import { watchSightings } from '../../../sim/fit/sightings.js';
import { recordTrace } from '../../../sim/replay/trace-writer.js';
import { Trace } from '../../../sim/replay/trace.js';
import { Simulation } from '../../../sim/run/simulation.js';
import {
  inPlace,
  partsOf,
  scenarioOf,
  simulate,
  SMALL_TRACK as track,
  arc,
  straight,
} from '../../support/scenarios.js';

const CALM = { set: { K_DERIVATIVE_DEFAULT: 80 } };
const venueOf = (options = {}) => ({ ...partsOf({ track, ...CALM, ...options }), hasConfig: false });
const lapOf = (robot, options = {}) => simulate({ track, robot, ...CALM, ...options }).laps[0].seconds;
const fitted = (exhibits, more = {}) =>
  fit({ exhibits, json: {}, isShipped: true, seed: 1, ...more }, inPlace, () => {});
const knowingAllBut = (...figures) => ({
  isShipped: false,
  json: Object.fromEntries(Object.entries(ROBOTS.get('default')).filter(([figure]) => !figures.includes(figure))),
});

function recorded(options = {}) {
  const simulation = new Simulation(scenarioOf({ track, ...CALM, ...options }));
  let text = '';
  recordTrace(simulation, (more) => (text += more));
  simulation.run();
  return text.trim().split('\n');
}
const exhibitOf = (lines, options = {}) =>
  traceExhibit('t.csv', new Trace(() => [Buffer.from(`${lines.join('\n')}\n`)], {}), venueOf(options));
const isRow = (line) => /^\d/.test(line);
const retimed = (lines, timeOf) => lines.map((line, index) => line.replace(/^\d+/, (ms) => timeOf(Number(ms), index)));

describe('times', () => {
  test('two laps give one speed with a range around it, and the faster is kept as timed', async () => {
    const hidden = { motorFreeSpeedRpm: 850 };
    const slow = { set: { ...CALM.set, BASE_FAST: 120 } };
    const exhibits = [
      lapExhibit('slow', lapOf(hidden, slow), venueOf(slow)),
      lapExhibit('fast', lapOf(hidden), venueOf()),
    ];
    const { result, robot } = await fitted(exhibits, {
      json: { motorFreeSpeedRpm: 1000 },
      isShipped: false,
      known: { tyreGrip: 1 },
    });
    const { value, low, high } = result.figures.motorFreeSpeedRpm;
    expect(value / 850).toBeCloseTo(1, 1.7);
    // A stopwatch is good to 0.15 s of the longer lap's 2.9, and torque and inertia can hide 4% more.
    expect([high / value, value / low]).toEqual([expect.closeTo(1.1, 1.3), expect.closeTo(1.1, 1.3)]);
    expect(result.misfit).toBeLessThan(0.1);
    expect(describeFit(result)).toMatch(
      /^Learned the motors' speed: 8[45]\d rpm, 1[45](\.\d)?% slower than the 1000 assumed/,
    );
    expect(result.warnings).toEqual([
      expect.stringMatching(/replaces the motorFreeSpeedRpm of 1000/),
      expect.stringMatching(/^Assumed massKg 0.2/),
    ]);
    expect(JSON.parse(robot)).toMatchObject({
      tyreGrip: 1,
      timed: { track: 'small', seconds: expect.closeTo(lapOf(hidden)) },
    });
  });

  test.each([
    [[0.3], /far from the 1000 assumed|no one speed/],
    [[1.8, 4], /no one speed of the motors meets all of these times/],
  ])('laps of %j s are no robot', async (laps, reason) => {
    const { result, robot } = await fitted(
      laps.map((seconds) => lapExhibit('a', seconds, venueOf())),
      { known: { tyreGrip: 1 } },
    );
    expect([result.explained, robot, describeFit(result)]).toEqual([false, null, expect.stringMatching(reason)]);
  });

  test('settings that never get round explain no time', async () => {
    const { result } = await fitted([
      lapExhibit('a', 3, venueOf({ set: { K_PROPORTIONAL_DEFAULT: -5, K_DERIVATIVE_DEFAULT: -80 } })),
    ]);
    expect(result.reason).toMatch(/hardly any robot that could have made a gets round small/);
  });
});

describe('traces', () => {
  const lines = recorded({ robot: { motorFreeSpeedRpm: 880 } });
  const rows = lines.filter(isRow);

  test('one gives the speed, and the fitted robot steers as it was recorded', async () => {
    const { result, overlays } = await fitted(
      [exhibitOf(lines)],
      knowingAllBut('motorFreeSpeedRpm', 'rotorInertiaKgM2'),
    );
    expect(result.figures.motorFreeSpeedRpm.value / 880).toBeCloseTo(1, 1.5);
    expect([describeFit(result), figureRows(result)[0][1]]).toEqual([
      expect.stringMatching(/determines [12] of 2 figures/),
      '1000',
    ]);
    const [[, , lengthM, ...seconds]] = recordingRows(result);
    const [recordedSeconds, before, after] = seconds.map(Number);
    expect([Number(lengthM), after / recordedSeconds, before < 0.93 * recordedSeconds]).toEqual([
      expect.closeTo(2.46, 1),
      expect.closeTo(1, 1.5),
      true,
    ]);
    const [{ recorded: seen, ...simulated }] = overlays;
    const missOf = (curve) => seen.reduce((total, value, step) => total + Math.abs(value - (curve[step] ?? 0)), 0);
    expect([seen.length * 0.02, missOf(simulated.after) < missOf(simulated.before) / 2]).toEqual([
      expect.closeTo(recordedSeconds, 1),
      true,
    ]);
  });

  test('one of another track is refused', async () => {
    const other = {
      segments: [
        straight(300),
        arc(150, -90),
        arc(150, 90),
        arc(150, -180),
        straight(900),
        arc(300, -180),
        straight(300),
      ],
    };
    const { result } = await fitted([exhibitOf(recorded({ track: other }))], knowingAllBut('motorFreeSpeedRpm'));
    expect(result).toMatchObject({ explained: false, reason: expect.stringMatching(/^(?!.*swerve).*t.csv/) });
  });

  test('one that swerves is left out if there is another, and otherwise is blamed before the track', async () => {
    const swerving = recorded({ set: { K_DERIVATIVE_DEFAULT: 20 }, mustStop: false });
    const lap = lapExhibit('a', lapOf({ motorFreeSpeedRpm: 880 }), venueOf());
    const resultOf = async (...others) =>
      (await fitted([exhibitOf(swerving), ...others], knowingAllBut('motorFreeSpeedRpm'))).result;
    expect((await resultOf()).reason).toMatch(/^the robot swerves for much of t.csv.*Record a slower lap/);
    const { figures, recordings, warnings } = await resultOf(lap);
    expect([figures.motorFreeSpeedRpm.value / 880, recordings.length, warnings[0]]).toEqual([
      expect.closeTo(1, 1.7),
      1,
      expect.stringMatching(/^Used only the other recordings/),
    ]);
  });

  test('a robot with every figure measured leaves nothing to fit', async () => {
    await expect(fitted([exhibitOf(lines)], knowingAllBut())).rejects.toThrow('nothing to fit');
  });

  test('one that is too short to hold a landmark at each end is refused', async () => {
    const { result } = await fitted(
      [exhibitOf(lines.slice(0, lines.indexOf(rows[560])))],
      knowingAllBut('motorFreeSpeedRpm'),
    );
    expect(result.reason).toContain('too few rows or bends');
  });

  test('one without time, or of a few rows, is refused', () => {
    expect(() => exhibitOf(lines.map((line) => line.replace(/^\w+,/, '')))).toThrow('no time column');
    expect(() => exhibitOf(lines.slice(0, lines.indexOf(rows[299])))).toThrow('299 rows of driving');
  });

  test('rows 3 ms apart are a loop that printing slowed, and what is assumed is said', () => {
    const bare = lines.filter((line) => !line.startsWith('#')).toSpliced(50, 0, 'noise');
    const { evidence, warnings } = exhibitOf(retimed(bare, (_, index) => 3 * index));
    expect(evidence.scenario.extraLoopMicros).toBe(3000 - 1350);
    expect(warnings.join(' ')).toMatch(/a row every 3 ms.*does not note its settings.*skipped 1 line/);
    const { loopMicros } = new Simulation(evidence.scenario).run();
    expect(loopMicros.mean).toBeGreaterThan(3000);
    expect(loopMicros.mean).toBeLessThan(3200);
  });

  test.each(['white', 'black'])('a trace of a %s line is seen as its run was, up to the stop', (lineColor) => {
    const options = { trackOptions: { lineColor } };
    const simulation = new Simulation(scenarioOf({ track, ...CALM, ...options }));
    const seen = watchSightings(simulation);
    simulation.run();
    const { evidence, warnings } = exhibitOf(recorded(options), options);
    expect([evidence.sightings.readings.join(), evidence.sightings.steerings.join(), warnings]).toEqual([
      seen.readings.join(),
      seen.steerings.join(),
      [],
    ]);
  });

  test('of a recording with a long gap, the longer piece is used', () => {
    const cut = lines.indexOf(rows[400]);
    const { timesMs } = exhibitOf(retimed(lines, (ms, index) => (index < cut ? ms : ms + 5000))).evidence.sightings;
    expect(timesMs[0]).toBe(parseInt(rows[400]) + 5000);
  });
});

test("a log's steering is drawn over its first lap, beside that of the fitted robot", async () => {
  const simulation = new Simulation(
    scenarioOf({ track, ...CALM, debug: 1, laps: 1, robot: { motorFreeSpeedRpm: 800 } }),
  );
  const [{ seconds }] = simulation.run().laps;
  const {
    overlays: [{ recorded: seen, before, after }],
  } = await fitted([logExhibit('log', decodeLog(simulation.flash.bytes), venueOf())], { known: { tyreGrip: 1 } });
  expect([seen, after, before].map(({ length }) => (0.02 * length) / seconds)).toEqual(
    [1, 1, 0.8].map((share) => expect.closeTo(share, 1)),
  );
  // Round a 200 mm bend to the left, the wheels 130 mm apart differ by about 0.65 of their mean duty, which is near 120.
  expect(mean(seen.slice(seen.length * 0.2, seen.length * 0.3))).toEqual(expect.closeTo(-78, -1.7));
});

test('progress only rises, and stays under the whole', async () => {
  const shares = [];
  const robot = { tyreGrip: 0.6, ranges: { tyreGrip: [0.1, 1] } };
  await fit(
    { exhibits: [lapExhibit('a', lapOf({}), venueOf({ robot }))], json: {}, isShipped: true, seed: 1 },
    inPlace,
    (share) => shares.push(share),
  );
  expect([shares.length > 2, shares]).toEqual([true, shares.toSorted().filter((share) => share > 0 && share < 1)]);
});
