import { describe, expect, test } from 'vitest';
import { lapExhibit, logExhibit } from '../../../sim/jobs/evidence.js';
import { fit } from '../../../sim/jobs/fit.js';
import { defaultBudget, describeProgress, tuneFirmware, tuningLayers } from '../../../sim/jobs/tune.js';
import { buildScenario } from '../../../sim/run/scenario.js';
import { readConfigJson } from '../../../sim/settings/config-json.js';
import { refuseDeadParameters } from '../../../sim/tune/dead-parameters.js';
import { defaultParameters, parseParameter } from '../../../sim/tune/parameters.js';
import { describeTrade } from '../../../sim/tune/result.js';
import {
  CALM_LEARNING,
  flagLayer,
  inPlace,
  partsOf,
  scenarioOf,
  serpentine,
  simulate,
  straight,
} from '../../support/scenarios.js';
import { answering, lapOrCrash } from '../../support/trials.js';

async function tuned({
  learns = false,
  config = {},
  runs = 90,
  withMap = false,
  pool = inPlace,
  texts = undefined,
  ...options
}) {
  const layers = tuningLayers([readConfigJson(config, 'config')], learns);
  const scenarios = [buildScenario({ ...partsOf(options), layers })];
  const parameters = (texts ?? defaultParameters(scenarios)).map(parseParameter);
  return tuneFirmware({ scenarios, layers, parameters, effort: { runs }, withMap }, pool, { onProgress() {} });
}

test('a search with learning tunes the racing lap, and saves what the robot is to believe of itself', async () => {
  const { result, config } = await tuned({
    learns: true,
    robot: '10to1',
    config: { ROBOT_LAG_MS: 999, K_DERIVATIVE_DEFAULT: 80 },
  });
  // The lap that learns takes 6.88 m at 0.85 m/s. This robot's speed is 3,100 rpm at 6 V, on 22 mm wheels, at 7.4 V.
  expect(result.best.lapSeconds).toBeLessThan(0.6 * 8.1);
  expect(JSON.parse(config)).toMatchObject({
    LEARNS_COURSE: 1,
    ROBOT_TRACK_WIDTH_MM: 130,
    ROBOT_TOP_SPEED_MM_S: expect.closeTo(4404, -2),
    ROBOT_LAG_MS: expect.closeTo(243, -2),
  });
  expect(describeTrade(result)[0]).toMatch(/^Before learns too. Without learning/);
});

test('learning is refused where it cannot work, and its budget shrinks on long courses', async () => {
  expect(() => tuningLayers([flagLayer({ variant: 'original' })], true)).toThrow('cannot learn');
  await expect(tuned({ learns: true, track: { open: true, segments: [straight(2000)] } })).rejects.toThrow(
    'needs a finish mark',
  );
  const budgetOf = (set) => defaultBudget(Array(3).fill(scenarioOf({ track: serpentine(55), set })));
  // 220 km of laps.
  expect([budgetOf({}), budgetOf(CALM_LEARNING)]).toEqual([9000, expect.closeTo(220_000 / 55, -2.5)]);
});

test("a learning robot's first lap gives its motors' speed", async () => {
  const set = { ...CALM_LEARNING, ROBOT_TOP_SPEED_MM_S: 2060, ROBOT_LAG_MS: 80, ROBOT_TURN_LAG_MS: 52 };
  const [{ seconds }] = simulate({ set, robot: { motorFreeSpeedRpm: 880 } }).laps;
  const exhibits = [lapExhibit('lap', seconds, { ...partsOf({ set }), hasConfig: true })];
  const { result, robot } = await fit({ exhibits, json: {}, isShipped: true, seed: 1 }, inPlace, () => undefined);
  expect(JSON.parse(robot)).toMatchObject({
    motorFreeSpeedRpm: expect.closeTo(880, -1.3),
    timed: { track: 'oval', seconds: expect.closeTo(seconds, 2) },
  });
  expect(result.warnings).toContainEqual(expect.stringContaining('Assumed that this was a first run'));
});

test('what a flag says of a learning robot stays, where what a config says is worked out afresh', () => {
  const set = { ROBOT_LAG_MS: 99, BASE_FAST: 99 };
  const [, config, flag] = tuningLayers([readConfigJson(set, 'config'), flagLayer({ set })], true);
  expect([config.constants, flag.constants]).toEqual([{ BASE_FAST: 99 }, set]);
  expect([null, 4.5].map((lapSeconds) => describeProgress({ stage: 'searching', runs: 9, lapSeconds }))).toEqual([
    'searching, 9 runs',
    'searching, 9 runs, leader 4.50 s',
  ]);
});

test('a log with no lap is no evidence', () => {
  expect(() => logExhibit('log', { header: {}, laps: [] }, partsOf())).toThrow('at least one whole lap');
});

test('a parameter that changes no run is refused, and one that does is not', async () => {
  const evaluate = async (jobs) =>
    jobs.map(({ values }) => [{ outcome: 'finished', lapSeconds: 9 - Math.min(values.speed, 3) }]);
  const check = (name) =>
    refuseDeadParameters(
      { parameters: [{ name, low: 1, high: 9, isWhole: true }], baseline: { speed: 5, unused: 5 }, trackCount: 1 },
      evaluate,
    );
  await expect(check('speed')).resolves.toBeUndefined();
  await expect(check('unused')).rejects.toThrow('unused changes no run: from 1 to 9');
});

test('the map of two parameters is made only if it is asked for', async () => {
  const track = { open: true, segments: [straight(500)] };
  const [plain, mapped] = [await tuned({ track, runs: 30 }), await tuned({ track, runs: 30, withMap: true })];
  expect([plain.map, mapped.map.cells.length]).toEqual([null, 81]);
});

describe('what a search saves and says, with made-up laps', () => {
  /** `lapOf` takes a candidate's values and its day, and gives null for a crash. */
  async function tunedBy(lapOf, options = {}) {
    const pool = (_, job) => job(answering((values, day) => lapOrCrash(lapOf(values, day))));
    const { result, config: text } = await tuned({ ...options, pool, texts: ['BASE_FAST=100:200'], runs: 900 });
    return { ...result, saved: JSON.parse(text), warning: result.warnings.join(' ') };
  }
  const byFaster = ({ BASE_FAST = 180 }) => 1000 / BASE_FAST;

  test('the best values are saved with the track that they suit, and nothing if nothing finishes', async () => {
    const { saved } = await tunedBy(byFaster, { trackOptions: { lineColor: 'black' } });
    expect(saved).toMatchObject({ BASE_FAST: 200, tunedOn: { LINE_IS_BLACK: 1 } });
    expect([saved.finished, saved.ROBOT_LAG_MS, (await tunedBy(() => null)).saved]).toEqual([
      undefined,
      undefined,
      null,
    ]);
  });

  test('a config that often fails carries that count', async () => {
    const { saved, heldOutRuns } = await tunedBy((_, { battery }) => (battery < 1 ? null : 5));
    expect(saved.finished).toEqual({ runs: (2 * heldOutRuns) / 3, of: heldOutRuns });
  });

  test.each([
    [4, true],
    [6, false],
    [null, false],
  ])(
    'where a lap takes 5 s with learning and %j without, learning is advised against: %s',
    async (plain, isAdvised) => {
      const { warning, withoutLearning } = await tunedBy(({ LEARNS_COURSE }) => (LEARNS_COURSE === 0 ? plain : 5), {
        learns: true,
      });
      expect([withoutLearning.lapSeconds, warning.includes('Tune without it')]).toEqual([plain, isAdvised]);
    },
  );

  test.each([
    // Grip and motors allow the oval in about 3.7 s.
    [{}, 4.4, false],
    [{}, 5, true],
    [{ robot: { ranges: { tyreGrip: [0.15, 1] } } }, 5, false],
    [{ learns: true }, 9, false],
    [{ config: { firmware: 'original' } }, 9, false],
    [{ track: { open: true, segments: [straight(500)] } }, 9, false],
  ])('with %j and a lap of %d s, learning is suggested: %s', async (options, seconds, isSuggested) => {
    expect((await tunedBy(() => seconds, options)).suggestsLearning).toBe(isSuggested);
  });

  test.each([
    ['oval', {}, false],
    ['contest', {}, true],
    ['oval', { BASE_FAST: 179 }, true],
  ])('a lap timed on %s with %j is given up for a slower one: %s', async (track, config, isGivenUp) => {
    const lapOf = (values, { battery }) => (values.BASE_FAST > 150 && battery > 1 ? null : byFaster(values));
    expect((await tunedBy(lapOf, { robot: { timed: { track, seconds: 5, config } } })).improved).toBe(isGivenUp);
  });

  test('a start that fails is tried with the stock values, but never with another firmware', async () => {
    const lapOf = ({ BRAKE_STEP = 1 }) => (BRAKE_STEP === 1 ? null : 5);
    const { saved, remedies } = await tunedBy(lapOf, {
      config: { firmware: 'original', DEBUG_LEVEL: 1, BRAKE_STEP: 1 },
    });
    expect([saved.firmware, remedies]).toEqual(['original', ['Go back to the stock value.']]);
  });

  test('the original is told how its laps are counted', async () => {
    const warnings = [await tunedBy(byFaster, { config: { firmware: 'original' } }), await tunedBy(byFaster)];
    expect(warnings.map(({ warning }) => warning.includes('overran counts as finished'))).toEqual([true, false]);
  });
});

test("a log gives its gains, its speed and its mean lap, or a learning robot's first", () => {
  const header = { mode: 1, kp: 2, kd: 70, alpha: 0.5, speed: 99 };
  const log = { header, laps: [{ durationMs: 8000 }, { durationMs: 5000 }] };
  const exhibitOf = (options, hasConfig) => logExhibit('log', log, { ...partsOf(options), hasConfig });
  const effective = {
    K_PROPORTIONAL_DEFAULT: 2,
    K_DERIVATIVE_DEFAULT: 70,
    FILTER_COEFFICIENT_DEFAULT: 0.5,
    BASE_FAST: 99,
  };
  expect([
    exhibitOf({}, false),
    exhibitOf({ set: CALM_LEARNING }, true),
    exhibitOf({ variant: 'original' }, true),
  ]).toMatchObject([
    {
      evidence: { seconds: 6.5, scenario: { settings: { effective } } },
      warnings: [expect.stringContaining('Assumed')],
    },
    { evidence: { seconds: 8 }, warnings: [] },
    { evidence: { scenario: { settings: { effective: { BASE_FAST: 115 } } } } },
  ]);
});
