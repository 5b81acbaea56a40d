/** The figures of a result, each from motion or readings that are made up. */
import { expect, test } from 'vitest';
import { range } from '../../../sim/numbers.js';
import { gripAcceleration, withFigures } from '../../../sim/robot/robot.js';
import { portRoutine } from '../../../sim/robot/routine.js';
import { flashWarnings } from '../../../sim/run/flash-summary.js';
import { History } from '../../../sim/run/history.js';
import { LapTimer } from '../../../sim/run/lap-timer.js';
import { currentWarnings, rmsAmps, sagWarnings } from '../../../sim/run/motor-current.js';
import { buildCompiledScenario, withRacingLap } from '../../../sim/run/scenario.js';
import { dimmestSum, hasReversedSteering, idealLevels, sightWarnings } from '../../../sim/run/sight.js';
import { flagLayer, partsOf, scenarioOf, settingsOf, straight } from '../../support/scenarios.js';

/** At 2 m/s, seen every 70 mm, with an error of 3 mm that is -4 mm from 2 m to 4 m. */
function timed(track, laps) {
  const timer = new LapTimer(track, laps);
  for (const step of range(300)) {
    const progress = track.standAt + 0.07 * step;
    const offset = progress < 0 ? 0.05 : progress > 2 && progress < 4 ? -0.004 : 0.003;
    timer.observe({ seconds: 0.035 * step, follower: { progress, offset } });
  }
  return timer;
}

test('a lap runs from the start to the goal, timed between looks, with only its own errors', () => {
  const timer = timed({ length: 8, lapEnd: 7, standAt: -0.25 }, 2);
  expect([timer.finish, timer.laps]).toEqual([
    15,
    [
      { seconds: 3.5, maxErrorMm: 4, rmsErrorMm: expect.closeTo(Math.sqrt((5 * 9 + 2 * 16) / 7), 1) },
      { seconds: 3.5, maxErrorMm: 3, rmsErrorMm: 3 },
    ],
  ]);
  // A bin is an eighth of a metre.
  expect([8, 24, 40, 60].map((bin) => timer.errorProfileMm()[bin])).toEqual([3, 4, 3, null]);
});

test('a line is crossed at its own moment, between two looks of any length', () => {
  const timer = new LapTimer({ length: 8, lapEnd: 8, standAt: -0.25 }, 1);
  for (const [seconds, progress] of [
    [1, -0.1],
    [1.4, 0.3],
    [5, 7.8],
    [5.1, 8.2],
  ])
    timer.observe({ seconds, follower: { progress, offset: 0 } });
  expect(timer.laps[0].seconds).toBe(3.95);
});

test("the port's operator waits out its delays", () => {
  const { steps } = portRoutine({
    SETUP_DELAY: 600,
    DEBOUNCE_DELAY: 50,
    CALIBRATION_SAMPLES: 400,
    CALIBRATION_DELAY: 30,
  });
  expect(steps.slice(0, 3).map(({ seconds }) => seconds)).toEqual(
    [1.4, 0.15, 13.95].map((seconds) => expect.closeTo(seconds)),
  );
});

test('a fan adds to the grip, and a figure that is given loses its range', () => {
  const { robot } = partsOf({
    robot: { tyreGrip: 0.5, downforceNewtons: 1, ranges: { tyreGrip: [0.4, 0.6], massKg: [0.1, 0.3] } },
  });
  expect([gripAcceleration(robot), withFigures(robot, { tyreGrip: 1, massKg: undefined }).ranges]).toEqual([
    expect.closeTo(0.5 * (9.81 + 5)),
    { massKg: [0.1, 0.3] },
  ]);
});

test('current is the root of its mean square, and either motor above a quarter of stall is warned of', () => {
  const world = { leftMotor: { squaredAmpsSum: 180 }, rightMotor: { squaredAmpsSum: 500 }, tickMicros: 1000 };
  expect(rmsAmps(world, 2)).toEqual({ left: 0.3, right: 0.5 });
  expect(
    [1.6, 2].map((motorStallCurrentAmps) => currentWarnings(rmsAmps(world, 2), { motorStallCurrentAmps })),
  ).toEqual([[expect.stringMatching(/draws 0.50 A.*\(0.40 A\)/)], []]);
});

test.each([
  [3.6, 7.4, 1],
  [3.8, 7.4, 0],
  [4.9, 12, 1],
  [5.1, 12, 0],
])('a sag to %d V of %d is under both the logic and half the battery: %i', (lowestVolts, batteryVolts, count) => {
  expect(sagWarnings({ lowestVolts }, { logicVolts: 5, batteryVolts })).toHaveLength(count);
});

test.each([
  [{}, 'fixed', []],
  [{ full: true, dropped: 2 }, 'fixed', [/Flash is full.* 50 samples, with 2 records dropped/]],
  [{ dropped: 1 }, 'fixed', [/buffers filled.*1 record dropped/]],
  // From 13,250 bytes of program and two spare pages up to the bootloader at 32,256.
  [{ pages: 74 }, 'fixed', [/only about 73 of these 74 pages/]],
  [{ pages: 74 }, 'original', []],
])('a log of %j on the %s firmware', (summary, variant, warnings) => {
  expect(flashWarnings({ samples: 50, dropped: 0, pages: 73, ...summary }, settingsOf({ debug: 1, variant }))).toEqual(
    warnings.map((warning) => expect.stringMatching(warning)),
  );
});

test('a line to the right lights the right-hand sensors, and a narrow one is dimmest between two', () => {
  const narrow = scenarioOf({ robot: { sensorPitchMm: 20, sensorSpotMm: 2 }, trackOptions: { lineWidthMm: 10 } });
  expect([idealLevels(narrow, 30), dimmestSum(narrow)]).toEqual([[0, 0, 0, 0, 100, 0], 0]);
  // However little of its spot the line fills, calibration makes that 100.
  expect(
    idealLevels(
      scenarioOf({ robot: { sensorPitchMm: 20, sensorSpotMm: 20 }, trackOptions: { lineWidthMm: 10 } }),
      30,
    )[4],
  ).toBeCloseTo(100);
});

test.each([
  [{}, false],
  [{ K_INTEGRAL_DEFAULT: -0.1 }, true],
  [{ SENSOR_WEIGHT_S1: 1 }, true],
  [{ SENSOR_WEIGHT_S6: -1 }, true],
])('%j steers away from the line: %s', (set, isReversed) =>
  expect(hasReversedSteering(scenarioOf({ set }))).toBe(isReversed),
);

test.each([
  [{}, []],
  [{ set: { FINISH_MARKS_PER_LAP: 2 } }, [/is 2, but this track has 1/]],
  [{ variant: 'original', trackOptions: { goalMark: true } }, []],
  [{ finishSide: 'left' }, [/on the left, where the fixed firmware does not look/]],
  [{ set: { LINE_IS_BLACK: 1 } }, [/Check LINE_IS_BLACK/]],
  [{ variant: 'original', trackOptions: { lineColor: 'black' } }, [/Only the fixed variant/]],
])('before a run with %j', (options, warnings) => {
  expect(sightWarnings(scenarioOf(options))).toEqual(warnings.map((warning) => expect.stringMatching(warning)));
});

test('an open line is driven once and needs no stop, and learning takes two laps unless given more', () => {
  const track = { open: true, segments: [straight(900)] };
  expect([scenarioOf({ track, laps: 3 }), scenarioOf({ track, debug: 1 })]).toMatchObject([
    { lapsPlanned: 1, mustStop: false, settings: { warnings: [expect.stringContaining('driven once')] } },
    { lapsPlanned: 1, settings: { warnings: [] } },
  ]);
  expect([undefined, 1, 3].map((laps) => withRacingLap([flagLayer({ laps })]).at(-1).laps)).toEqual([2, 2, 3]);
});

test.each([
  ['default', { PIN_STATUS_LED: 12 }, []],
  ['default', { BASE_FAST: 100 }, [/Setting BASE_FAST has no effect/]],
  ['default', { PIN_LINE_LEFT_EDGE: 6 }, [/PIN_LINE_LEFT_EDGE is 6, which analogRead takes as A6/]],
  [
    'zumo',
    { PIN_LINE_LEFT_EDGE: 6, PIN_START_BUTTON: 2, PIN_MOTOR_LEFT_PWM: 3 },
    [/EDGE, PIN_START_BUTTON, PIN_MOTOR_LEFT_PWM has no/],
  ],
])('a compiled program on %s takes only the pins that its file leaves out: %j', (robot, set, warnings) => {
  expect(buildCompiledScenario(partsOf({ robot, set })).settings.warnings).toEqual(
    warnings.map((warning) => expect.stringMatching(warning)),
  );
});

test('the history keeps the last 1,024 looks, oldest first, and either motor at full power is saturation', () => {
  const history = new History();
  const look = (seconds, left, right) =>
    history.add({
      seconds,
      follower: {},
      world: { chassis: {}, leftMotor: { duty: left }, rightMotor: { duty: right } },
    });
  [
    [1, 0],
    [0.5, -1],
    [0.5, 0.9],
  ].forEach((duties, seconds) => look(seconds, ...duties));
  expect(history.moments().map(({ saturated }) => saturated)).toEqual([true, true, false]);
  range(1024).forEach((step) => look(3 + step, 0, 0));
  expect([history.moments().length, history.moments()[0].seconds]).toEqual([1024, 3]);
});

test('a robot is told its own figures only if it learns, and a routine may press only a button that it has', () => {
  const lagOf = (set) => scenarioOf({ set, robot: '10to1' }).settings.effective.ROBOT_LAG_MS;
  expect([lagOf({}) === settingsOf().effective.ROBOT_LAG_MS, lagOf({ LEARNS_COURSE: 1 }) > 200]).toEqual([true, true]);
  expect(() => buildCompiledScenario(partsOf(), { steps: [{ do: 'press', seconds: 1, button: 'go' }] })).toThrow(
    'presses "go"',
  );
});
