/** The odometer, the planner and the locator by themselves, against their formulas. */
import { describe, expect, test, vi } from 'vitest';
import { range } from '../../sim/numbers.js';
import { CourseMap } from '../../src/learning/course-map.js';
import { Learner } from '../../src/learning/learner.js';
import { Locator } from '../../src/learning/locator.js';
import { Odometer } from '../../src/learning/odometer.js';
import { Planner } from '../../src/learning/planner.js';
import { benchRig } from '../support/bench-rig.js';
import { near } from '../support/near.js';
import { settingsOf } from '../support/scenarios.js';

const constantsOf = (set) => settingsOf({ set }).effective;
function mapOf(turns, marks = []) {
  const bytes = new Uint8Array(1024);
  const map = new CourseMap({ eepromRead: (at) => bytes[at], eepromWrite: (at, byte) => (bytes[at] = byte) });
  turns.forEach((turn, cell) => map.append(turn, marks.includes(cell)));
  return map;
}

describe('the odometer', () => {
  // Each count of duty above 15 is worth 10 mm/s.
  const robot = constantsOf({
    ROBOT_TOP_SPEED_MM_S: 2400,
    ROBOT_FRICTION_DUTY: 15,
    ROBOT_LAG_MS: 125,
    ROBOT_TURN_LAG_MS: 50,
    ROBOT_TRACK_WIDTH_MM: 100,
    ROBOT_ARRAY_AHEAD_MM: 100,
  });
  const after = (ms, left, right) => {
    const odometer = new Odometer(robot);
    range(ms).forEach(() => odometer.update(left, right, 16));
    return odometer;
  };

  test('settles on the speeds of its duties, each with its own lag', () => {
    expect(after(2000, 155, 75)).toMatchObject({
      forwardSpeed: near(1000, 3),
      spinSpeed: near(400, 3),
      arraySpeed: near(Math.hypot(1000, 800), 38),
    });
    expect([after(125, 115, 115).forwardSpeed, after(50, 115, -115).spinSpeed]).toEqual([near(632, 8), near(632, 10)]);
    expect(after(1000, 115, -115).arraySpeed).toEqual(near(2000, 6));
  });

  test('asks for the duty of the speed that it would have a lag later', () => {
    expect([0, 4000, -12_000, 20_000].map((acceleration) => after(2000, 115, 115).dutyFor(acceleration))).toEqual([
      near(115, 1),
      near(165, 1),
      near(-35, 1),
      255,
    ]);
  });
});

describe('the plan', () => {
  const set = {
    RACE_SPEED_MM_S: 4000,
    RACE_BEND_MM_S2: 5000,
    RACE_BRAKING_MM_S2: 2000,
    RACE_CUT_MM: 40,
    RACE_LEAD_MM: 100,
    RACE_TRAIL_MM: 80,
    SAFE_SPEED_MM_S: 800,
  };
  // Half a radian in a cell is a radius of 160 mm. The bend is from 800 to 880 mm, and the lap is 4 m.
  const planner = new Planner(mapOf(range(50).map((cell) => (cell === 10 ? -32 : cell % 3))), constantsOf(set));
  const IN_BEND = 5000 * (160 + 40);

  test.each([
    ['brakes to be slow 100 mm early', [0, 0, true], IN_BEND + 4000 * 700],
    ['counts half cells', [5, 0, true], IN_BEND + 4000 * 500],
    ['brakes sooner by its doubt', [0, 300, true], IN_BEND + 4000 * 400],
    ['stays slow for 80 mm after the bend', [23, 0, true], IN_BEND],
    ['is then free', [24, 0, true], 4000 ** 2],
    ['sees the next lap', [90, 0, true], IN_BEND + 4000 * 1100],
    ['or else the stop, 320 mm past the finish', [90, 0, false], 800 ** 2 + 4000 * 620],
  ])('%s', (_, place, squaredSpeed) => expect(planner.limitAt(...place)).toBe(squaredSpeed));
});

describe('the locator', () => {
  const turnAt = (mm) => [0, 0, 24, 0, -40, 12, 0, 0, 32, -16][Math.floor(mm / 320) % 10] ?? 0;
  const map = mapOf(range(200).map((cell) => turnAt(80 * cell)));
  /** The robot truly goes this far for each of its own 40 mm, once its scale is allowed for. */
  function driven(steps, { stepMm = 40, fromMm = 0, turn = turnAt, isStored = false } = {}) {
    const locator = new Locator(map);
    if (isStored) locator.distrust();
    locator.restart();
    let atMm = fromMm;
    range(steps).forEach(() => {
      const strideMm = (stepMm * 1024) / locator.scale;
      atMm += strideMm;
      locator.step((turn(atMm - 0.5 * strideMm) + turn(atMm - 1.5 * strideMm)) / 2, false);
    });
    return Object.assign(locator, { errorMm: 40 * locator.steps - atMm });
  }

  test('on the right map it never slips, and its doubt grows 2 mm a step until a bend halves it', () => {
    expect(driven(300)).toMatchObject({ errorMm: 0, scale: 1024, proofNeeded: 0 });
    expect([16, 17, 18].map((steps) => driven(steps).doubtMm)).toEqual([32, 16, 8]);
  });

  test.each([-200, 200])('it finds a place that is %i mm off', (fromMm) => {
    expect(driven(100, { fromMm })).toMatchObject({ errorMm: near(0, 40), proofNeeded: 0 });
  });

  test.each([36, 44])(
    'with steps of %i mm it keeps its place, and learns the scale, sooner on a stored map',
    (stepMm) => {
      const learned = (isStored) => (driven(120, { stepMm, isStored }).scale - 1024) / ((1024 * stepMm) / 40 - 1024);
      expect([driven(300, { stepMm }).errorMm, learned(false), learned(true)]).toEqual([
        near(0, 60),
        near(0.5, 0.15),
        near(1.1, 0.25),
      ]);
    },
  );

  test('a stored map is proved by 110° of bends that come as it says, and given up at one that does not', () => {
    expect([24, 36].map((steps) => driven(steps, { isStored: true }))).toMatchObject([
      { isOnTrial: true, proofNeeded: 240 - 7.5 * 24 },
      { isOnTrial: false, proofNeeded: 0 },
    ]);
    expect([false, true].map((isStored) => driven(10, { turn: () => 60, isStored }))).toMatchObject([
      { proofNeeded: 120 },
      { proofNeeded: 1200, isOnTrial: false },
    ]);
  });
});

describe('the locator, step by step', () => {
  function stepped(turns, steps, { marks = [], isStored = false } = {}) {
    const locator = new Locator(mapOf(turns, marks));
    if (isStored) locator.distrust();
    locator.restart();
    for (const step of steps) locator.step(...[step, false].flat());
    return locator;
  }
  const flat = (count, turn = 0) => Array(count).fill(turn);

  test('on a straight, a mark moves it to the cell that has one', () => {
    const stepsAfter = (cell) => stepped(flat(40), [...flat(19), [0, true]], { marks: [cell] }).steps;
    // The twentieth step is in cell 9. A slip of one step is worth it, and one of three is not.
    expect([9, 10, 11].map(stepsAfter)).toEqual([20, 21, 20]);
  });

  test('a robot may swing twice as far as its map says, but not the other way, nor where the map is straight', () => {
    const isTrusted = (mapTurn, turn) => stepped(flat(60, mapTurn), flat(30, turn)).proofNeeded === 0;
    expect([isTrusted(10, 20), isTrusted(10, -4), isTrusted(1, 14)]).toEqual([true, false, false]);
  });

  test('a slip changes the scale by its size, on a stored map by more the sooner it comes; but not while in doubt', () => {
    const early = (isStored, before = []) =>
      stepped([...flat(10), ...flat(30, 20)], [...before, ...flat(18 - before.length), 10, 20, 20, 20], { isStored });
    // The bend comes two steps before the map has it, and the robot gains them at about its twenty-first.
    expect([early(false), early(true), early(false, flat(17, -9))]).toMatchObject([
      { steps: 24, scale: 1024 + 2 * 6 },
      { scale: near(1024 + (2 * 2048) / 71, 3) },
      { scale: 1024 },
    ]);
  });

  test('a steady bend says nothing of the place, so the doubt grows in it', () => {
    expect(stepped(flat(60, 10), [5, ...flat(20, 10)]).doubtMm).toBe(2 * 21);
  });

  test('a stored map that has long been right needs no more proof after a loss than its own', () => {
    const proofAfter = (rightSteps) =>
      stepped(flat(60, 20), [10, ...flat(rightSteps, 20), ...flat(4, -20)], { isStored: true }).proofNeeded;
    expect([2, 40].map(proofAfter)).toEqual([1200, 120]);
  });
});

test.each([
  [
    1,
    2,
    [
      [true, true],
      [true, false],
      [false, false],
    ],
  ],
  [
    2,
    2,
    [
      [true, false],
      [false, false],
      [true, false],
      [false, false],
    ],
  ],
])(
  'with %i marks a lap and %i laps, the learner is told at each whether a lap begins, and whether another follows that at once',
  (FINISH_MARKS_PER_LAP, laps, told) => {
    const rig = benchRig({ laps, set: { LEARNS_COURSE: 1, FINISH_MARKS_PER_LAP } });
    const [calls, landmarks] = ['noteFinishMark', 'noteLandmark'].map(
      (method) => vi.spyOn(rig.firmware.learner, method).mock.calls,
    );
    for (const side of ['left', ...told.map(() => 'right')]) {
      rig.loop(200);
      rig.mark(side);
    }
    expect([calls, landmarks.length]).toEqual([told, 1]);
  },
);

test('a racing robot that runs wide drops to the safe pace, and only a new map is stored', () => {
  const bytes = new Uint8Array(1024).fill(0xff);
  const hal = { eepromRead: (at) => bytes[at], eepromWrite: vi.fn((at, byte) => (bytes[at] = byte)), spend() {} };
  const learner = new Learner(hal, constantsOf({ LEARNS_COURSE: 1 }));
  const drive = (loops, isRunningWide) =>
    range(loops)
      .map(() => learner.update(200, 200, 2, isRunningWide))
      .at(-1);
  learner.noteFinishMark(true, true);
  drive(1000, false);
  learner.noteFinishMark(true, true);
  // At a duty of 200 it is between the two paces.
  expect([drive(100, false) > 200, drive(1, true) < 200]).toEqual([true, true]);
  const writes = [0, 1].map(
    () => (hal.eepromWrite.mockClear(), learner.storeMap(), hal.eepromWrite.mock.calls.length > 0),
  );
  expect(writes).toEqual([true, false]);
});
