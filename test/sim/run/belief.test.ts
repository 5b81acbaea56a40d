/** What is said of a learning robot's map, with a robot and a map that are made up. */
import { expect, test } from 'vitest';
import { range } from '../../../sim/numbers.js';
import { BeliefWatch } from '../../../sim/run/belief.js';
import { Track } from '../../../sim/track/track.js';
import { MapAddress } from '../../../src/learning/course-map.js';
import { Lap } from '../../../src/learning/learner.js';
import { near } from '../../support/near.js';
import { arc, straight, trackOf } from '../../support/scenarios.js';

const HAIRPIN = { open: true, segments: [straight(1000), arc(100, 180), straight(1000)] };

/** Every cell of the map turns left by this many 64ths of a radian. The robot drives 1.2 m, sure of its place from `sureFromM`. */
function watched({ turn, cells = 30, lap = Lap.Racing, sureFromM = 0, track = HAIRPIN }) {
  const eeprom = new Uint8Array(1024).fill(-2 * turn, MapAddress.FirstCell);
  const truth = { track: new Track(trackOf(track)), follower: {}, progressAt: ({ distanceM }) => distanceM };
  const learner = { lap, hasMap: true, isMapStored: false, limit: 4e6, map: { cells }, locator: {} };
  const watch = new BeliefWatch(truth, learner, eeprom);
  for (const step of range(31)) {
    [truth.follower.progress, learner.locator.steps, learner.isSure] = [
      0.04 * step + 1e-6,
      step,
      0.04 * step >= sureFromM,
    ];
    watch.observe();
  }
  return watch;
}

test.each([
  [
    { turn: 0 },
    1.1,
    /^Wrong belief: by its map the robot was 1.00 m into the lap, on a straight, and it raced into a 100 mm bend. Skid.$/,
  ],
  [{ turn: 16 }, 1.1, /on a 320 mm bend, and/],
  [{ turn: 32 }, 1.1, /^Skid.$/],
  [{ turn: 32, cells: 9 }, 1.1, /on a straight/],
  [{ turn: 0 }, 0.9, /^Skid.$/],
  [{ turn: 0, sureFromM: 1.02 }, 1.1, /^Skid.$/],
])('with %j, a skid at %d m', (map, distanceM, reason) => {
  expect(watched(map).explained({ distanceM, reason: 'Skid.' }).reason).toMatch(reason);
});

test('a robot that was unsure for most of its race is told how to forget its map', () => {
  const circle = { segments: [arc(400, 360)] };
  expect([0.5, 0.7].map((sureFromM) => watched({ turn: 0, sureFromM, track: circle }).warnings())).toEqual([
    [],
    [expect.stringContaining('safe pace for 0.68 m')],
  ]);
  const row = new Float64Array(4);
  watched({ turn: 16, sureFromM: 9 }).describeNow(row, 1);
  expect([...row]).toEqual([0, 2, 3.125, 1]);
});

test("this run's map is closed to lie over its track, and a stored one is drawn as it is", () => {
  // The circle takes 31.4 cells that turn by 12.8.
  const mapOf = (lap) => watched({ turn: 11, cells: 33, lap, track: { segments: [arc(400, 360)] } }).mapOnFloor();
  const [own, stored] = [Lap.Learning, Lap.Racing].map(mapOf);
  expect(own.map(({ x, y }) => Math.hypot(x, y - 0.42))).toEqual(Array(34).fill(near(0.42, 0.001)));
  expect(Math.hypot(stored.at(-1).x, stored.at(-1).y - (0.08 * 64) / 11)).toBeCloseTo((0.08 * 64) / 11, 6);
});

test('a map that is too short is stretched to end at the goal, and is not called stored until it is', () => {
  const track = { open: true, segments: [straight(1000), arc(400, 90)] };
  const watch = watched({ turn: 4, cells: 15, lap: Lap.Learning, track });
  expect([watch.mapOnFloor().at(-1), watch.summary().stored]).toEqual([
    { x: near(1.4, 0.05), y: near(0.37, 0.03) },
    false,
  ]);
});
