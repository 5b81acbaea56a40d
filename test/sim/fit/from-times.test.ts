/** The solve for the motors' speed, on a robot whose lap is a formula. */
import { expect, test } from 'vitest';
import { fitRobot } from '../../../sim/fit/fitter.js';
import { describeFit, figureRows, writeFittedRobot } from '../../../sim/fit/result.js';
import { near } from '../../support/near.js';
import { scenarioOf, SMALL_TRACK } from '../../support/scenarios.js';

const scenario = scenarioOf({ track: SMALL_TRACK });
/** Ten seconds at the assumed 1,000 rpm. */
const byPower = (power) => (rpm) => 10 * (1000 / rpm) ** power;

/** `lapOf` takes the speed and the grip, and gives null for a robot that does not get round. */
async function solved(times, lapOf, isCompiled = false) {
  const evidence = times.map((seconds) => ({ kind: 'lap', name: 'a', seconds, scenario }));
  const experimenter = async (experiments) =>
    experiments.map(({ figures: { motorFreeSpeedRpm = 1000, tyreGrip = 1 } }) => {
      const seconds = lapOf(motorFreeSpeedRpm, tyreGrip);
      return seconds && [Math.log(seconds)];
    });
  const { result } = await fitRobot(
    { evidence, measured: ['massKg', 'wheelDiameterMm', 'batteryVolts'], seed: 1, isCompiled },
    experimenter,
    () => {},
  );
  return { ...result, speed: result.figures.motorFreeSpeedRpm, grip: result.figures.tyreGrip };
}

test.each([
  [1, 700],
  [0.6, 1500],
  [1.4, 600],
])(
  'where the time falls as the speed to the power %d, it finds %i rpm, as closely as a stopwatch allows',
  async (power, rpm) => {
    const seconds = byPower(power)(rpm);
    const { speed, warnings, misfit } = await solved([seconds], byPower(power));
    const doubt = Math.exp((0.04 + 0.15 / seconds) / Math.min(1, power));
    expect([speed.low, speed.value, speed.high, misfit, warnings]).toEqual([
      ...[rpm / doubt, rpm, rpm * doubt].map((value) => near(value, 0.004 * rpm)),
      near(0, 0.05),
      [],
    ]);
  },
);

test('a time says nothing of grip, which is taken to be within about 30%', async () => {
  expect((await solved([12], byPower(1))).grip).toMatchObject({ value: 1, low: near(0.7, 0.01), determined: false });
});

test('a robot that gets round only when slow is found from a slower start', async () => {
  const { speed, recordings } = await solved([20], (rpm) => (rpm < 600 ? byPower(1)(rpm) : null));
  expect([speed.value, recordings]).toMatchObject([
    near(500, 2),
    [{ recordedSeconds: 20, beforeSeconds: null, afterSeconds: near(20, 0.05) }],
  ]);
});

test('a step that overshoots into failure is halved, and a solve that is stuck starts again', async () => {
  const steep = (rpm) => (rpm < 1300 ? byPower(2)(rpm) : null);
  const weaving = (rpm) => (rpm > 800 ? 9 : byPower(1)(rpm));
  expect([(await solved([steep(1250)], steep)).speed.value, (await solved([15], weaving)).speed.value]).toEqual([
    near(1250, 8),
    near(667, 3),
  ]);
});

test('a solve that meets its time takes few tries, and of three that are stuck the best is kept', async () => {
  const tried = new Set();
  await solved([byPower(0.5)(1400)], (rpm) => (tried.add(rpm), byPower(0.5)(rpm)));
  // The start, a step at the usual slope, one at the true slope, and the rounded answer with one a tenth faster.
  expect(tried.size).toBeLessThanOrEqual(5);
  const terraced = (rpm) => (rpm > 950 ? 9 : rpm > 700 ? 10.5 : rpm > 450 ? 11.5 : 10);
  expect((await solved([10], terraced)).recordings[0].afterSeconds).toBe(10.5);
});

test('the worse of two misses is told, and each counts by its own stopwatch', async () => {
  const { warnings, misfit } = await solved([9.5, 9.5, 11], byPower(1));
  const miss = Math.log(11 / 9.5) / 3;
  expect([warnings, misfit]).toEqual([
    [expect.stringMatching(/misses a time by (9.8|10)%/)],
    near((2 * (9.5 * miss) ** 2 + (22 * miss) ** 2) / 3 / 0.15 ** 2, 0.5),
  ]);
});

test('the least grip is that at which the lap could be driven, and the value keeps a tenth above it', async () => {
  const { grip } = await solved([10], (rpm, tyreGrip) => (tyreGrip > 1.1 ? byPower(1)(rpm) : null));
  expect([grip.low, grip.value / grip.low]).toEqual([near(1.125, 0.025), near(1.1, 0.001)]);
});

test.each([
  [[9.3, 10.7], byPower(1), false, /misses a time by 7(\.\d)?%/],
  [[9.5], byPower(0.2), false, /hardly shorten this lap/],
  [[30], byPower(1), true, /come out far from the 1000 rpm/],
])('times of %j are explained, with a warning', async (times, lapOf, isCompiled, warning) => {
  expect(await solved(times, lapOf, isCompiled)).toMatchObject({
    explained: true,
    warnings: [expect.stringMatching(warning)],
  });
});

test.each([
  [[30], byPower(1), false, /would have to be far/],
  [[5], () => 10, false, /meets this time/],
  [[5], () => null, true, /the program does not get round small at any speed/],
])('times of %j are not explained', async (times, lapOf, isCompiled, reason) => {
  expect(await solved(times, lapOf, isCompiled)).toMatchObject({
    explained: false,
    reason: expect.stringMatching(reason),
  });
});

test('the words say which way the speed moved, and what is still assumed', async () => {
  const [faster, same] = [await solved([8], byPower(1)), await solved([10], byPower(1))];
  expect([describeFit(faster), describeFit(same)]).toEqual([
    expect.stringContaining('25% faster'),
    expect.stringContaining('as assumed'),
  ]);
  expect(
    figureRows(same)
      .slice(0, 2)
      .map((row) => row[4]),
  ).toEqual(['', expect.stringMatching(/^not determined: record/)]);
  expect(JSON.parse(writeFittedRobot({}, same)).description).toMatch(
    /^Fitted. Still assumed: motorStallTorqueNm, tyreGrip/,
  );
});
