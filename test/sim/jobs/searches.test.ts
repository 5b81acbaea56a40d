import { expect, test } from 'vitest';
import { lapExhibit, logExhibit } from '../../../sim/jobs/evidence.js';
import { defaultBudget, tuningLayers } from '../../../sim/jobs/tune.js';
import { buildScenario } from '../../../sim/run/scenario.js';
import { readConfigJson } from '../../../sim/settings/config-json.js';
import { refuseDeadParameters } from '../../../sim/tune/dead-parameters.js';
import { defaultParameters, parseParameter } from '../../../sim/tune/parameters.js';
import { describeTrade } from '../../../sim/tune/result.js';
import {
  CALM_LEARNING,
  fit,
  flagLayer,
  inPlace,
  partsOf,
  scenarioOf,
  serpentine,
  simulate,
  straight,
  tuneFirmware,
} from '../../support/scenarios.js';

async function tuned({ learns = false, config = {}, runs = 90, withMap = false, ...options }) {
  const layers = tuningLayers([readConfigJson(config, 'config')], learns);
  const scenarios = [buildScenario({ ...partsOf(options), layers })];
  const parameters = defaultParameters(scenarios).map(parseParameter);
  return tuneFirmware({ scenarios, layers, parameters, effort: { runs }, withMap }, inPlace, { onProgress() {} });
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

test('learning is suggested only where the lap is far from the limit', async () => {
  const [fast, usual] = [
    await tuned({ robot: '10to1', track: 'contest', config: { BASE_FAST: 80, TURN_SPEED: 60 }, runs: 30 }),
    await tuned({ runs: 150 }),
  ];
  expect([fast, usual].map(({ result }) => describeTrade(result).some((line) => line.includes('--learn')))).toEqual([
    true,
    false,
  ]);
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

test('a time that no motor could give explains nothing, and saves no robot', async () => {
  const exhibits = [lapExhibit('lap', 0.9, { ...partsOf(), hasConfig: true })];
  expect(await fit({ exhibits, json: {}, isShipped: true, seed: 1 }, inPlace, () => undefined)).toMatchObject({
    result: { explained: false },
    robot: null,
  });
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
