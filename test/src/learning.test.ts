import { describe, expect, test } from 'vitest';
import { Simulation } from '../../sim/run/simulation.js';
import { MapAddress } from '../../src/learning/course-map.js';
import { mean } from '../../sim/numbers.js';
import { Track } from '../../sim/track/track.js';
import { limitSeconds } from '../../sim/tune/limit.js';
import { arc, CALM_LEARNING, scenarioOf, serpentine, straight } from '../support/scenarios.js';

const SAFE_M_PER_S = 0.85;

function run({ set = {}, eeprom = undefined, change = (scenario) => scenario, ...options } = {}) {
  const scenario = change(scenarioOf({ track: 'contest', set: { ...CALM_LEARNING, ...set }, ...options }));
  const simulation = new Simulation(scenario, { eepromImage: eeprom });
  const frames = [];
  simulation.frames$.subscribe((frame) => frames.push(frame));
  const result = simulation.run();
  return {
    ...result,
    frames,
    scenario,
    eeprom: simulation.board.memories.eeprom,
    lengthM: simulation.truth.track.length,
  };
}

const learned = run();

// These are the best that the two robots can do without learning.
test.each([
  ['default', 1.16],
  ['10to1', 1.4],
])('the %s robot learns at the safe pace, then laps within %f of the limit', (robot, most) => {
  const { outcome, laps, learning, lengthM, scenario } = run({
    robot,
    laps: 2,
    set: { RACE_BEND_MM_S2: 6000, RACE_BRAKING_MM_S2: 6500, RACE_ACCELERATION_MM_S2: 7000, RACE_LEAD_MM: 100 },
  });
  expect(outcome).toBe('finished');
  expect(lengthM / laps[0].seconds).toBeCloseTo(SAFE_M_PER_S, 1.3);
  expect(laps[1].seconds / limitSeconds(new Track(scenario.track), scenario.robot)).toBeLessThan(most);
  expect(learning).toEqual({
    firstLap: 'learned',
    mapM: expect.closeTo(lengthM, 0),
    stored: true,
    tooLong: false,
    unsureM: 0,
  });
});

test('the map of a loop turns through one circle, and has its bends where the track does', () => {
  const { eeprom, learning } = run({
    track: { segments: [straight(1000), arc(400, 180), straight(2000), arc(400, 180), straight(1000)] },
  });
  const turns = [...new Int8Array(eeprom.buffer, MapAddress.FirstCell, Math.round(learning.mapM / 0.08))].map(
    (cell) => cell >> 1,
  );
  // In 64ths of a radian, positive to the right. A cell of 80 mm on a radius of 400 mm turns by 12.8.
  expect(turns.reduce((all, turn) => all + turn) / 64 / (-2 * Math.PI)).toBeCloseTo(1, 1);
  expect([turns[6], mean(turns.slice(17, 27)) / -12.8, turns[40]]).toEqual([
    expect.closeTo(0, -0.5),
    expect.closeTo(1, 0.6),
    expect.closeTo(0, -0.5),
  ]);
});

test('it has slowed for a hairpin before it gets there', () => {
  const { frames, lengthM } = run({ track: serpentine(30), robot: '10to1', laps: 2 });
  const speedAt = (metres) => frames.find(({ distanceM }) => distanceM >= lengthM + metres).speedMPerS;
  // The second hairpin, of 200 mm, begins after one and a half rows of 3.838 m, and the first hairpin.
  const hairpinM = 1.5 * 3.838 + 0.2 * Math.PI;
  expect(speedAt(hairpinM - 1.5)).toBeGreaterThan(2.7);
  expect(speedAt(hairpinM)).toBeLessThan(Math.sqrt(9.81 * 0.2));
});

describe('a stored map', () => {
  test.each([6.8, 7.4, 8.3])('is raced by the next run, on %f V', (batteryVolts) => {
    const change = (scenario) => ({ ...scenario, robot: { ...scenario.robot, batteryVolts } });
    const { outcome, laps, learning } = run({ eeprom: learned.eeprom, change });
    expect([outcome, learning.firstLap, laps[0].seconds < 0.72 * learned.laps[0].seconds]).toEqual([
      'finished',
      'raced',
      true,
    ]);
  });

  test('works with a separate goal mark', () => {
    const trackOptions = { goalMark: true };
    const first = run({ trackOptions });
    const second = run({ trackOptions, eeprom: first.eeprom });
    expect([second.outcome, second.laps[0].seconds < 0.7 * first.laps[0].seconds]).toEqual(['finished', true]);
  });

  test.each(['precision', 'figure-eight', serpentine(30)])('of another course is given up: %#', (track) => {
    const { outcome, learning, lengthM, warnings, frames } = run({ track, eeprom: learned.eeprom, robot: '10to1' });
    expect([outcome, learning.unsureM > 0.9 * lengthM]).toEqual(['finished', true]);
    expect(frames.find(({ distanceM }) => distanceM > 0.9 * lengthM).speedMPerS).toBeLessThan(1.1 * SAFE_M_PER_S);
    expect(warnings).toContainEqual(expect.stringContaining('hold the button at power-on'));
  });

  test.each([MapAddress.Version, MapAddress.Cells, MapAddress.Checksum + 1, MapAddress.FirstCell + 90])(
    'with byte %i damaged is learned again',
    (address) => {
      const eeprom = learned.eeprom.with(address, learned.eeprom[address] ^ 4);
      expect(run({ eeprom })).toMatchObject({
        learning: { firstLap: 'learned', stored: true },
        eeprom: learned.eeprom,
      });
    },
  );

  test('is forgotten if the button is held at power-on', () => {
    const change = (scenario) => ({
      ...scenario,
      routine: {
        ...scenario.routine,
        steps: [scenario.routine.steps.find((step) => step.do === 'press'), ...scenario.routine.steps],
      },
    });
    expect(run({ eeprom: learned.eeprom, change })).toMatchObject({
      outcome: 'finished',
      learning: { firstLap: 'learned' },
    });
  });

  test.each([
    [undefined, 0],
    [learned.eeprom, 2],
  ])('blinks the LED before the start, and its absence does not: %#', (eepromImage, leastChanges) => {
    const scenario = scenarioOf({ set: CALM_LEARNING });
    const steps = scenario.routine.steps.toSpliced(-1, 0, { do: 'wait', seconds: 1 });
    const simulation = new Simulation({ ...scenario, routine: { ...scenario.routine, steps } }, { eepromImage });
    const levels = [];
    const { board } = simulation;
    const write = board.digitalWrite.bind(board);
    board.digitalWrite = (pin, high) => (pin === 13 && levels.push(high), write(pin, high));
    simulation.advance(60);
    // On and off for the calibration, and again for the start.
    expect(Math.min(2, levels.length - 4)).toBe(leastChanges);
  });
});

test('a run that is cut short stores nothing, even after a whole first lap', () => {
  const cut = run({ laps: 2, set: { RACE_BEND_MM_S2: 30000, RACE_CUT_MM: 500, LOST_LINE_STOP_MS: 500 } });
  expect([cut.laps.length, cut.outcome, cut.learning.stored]).toEqual([1, 'lost-line', false]);
  expect(run({ eeprom: cut.eeprom }).learning.firstLap).toBe('learned');
});

test('a course too long for the map is driven at the safe pace, and it says so', () => {
  const { outcome, laps, learning, warnings, lengthM } = run({ track: serpentine(70), laps: 2 });
  expect([outcome, learning.tooLong, learning.stored]).toEqual(['finished', true, false]);
  expect(lengthM / laps[1].seconds).toBeCloseTo(SAFE_M_PER_S, 1.3);
  expect(warnings).toContainEqual(expect.stringContaining('too long for the map, which holds 65 m'));
});

test('a robot that races into a bend that is not on its map says that its belief was wrong', () => {
  const loop = (backMm) => ({
    segments: [straight(500), arc(150, 180), straight(backMm), arc(150, 180), straight(backMm - 500)],
  });
  const options = { robot: '10to1', set: { RACE_SPEED_MM_S: 4000 } };
  const { failure } = run({ ...options, track: loop(2500), eeprom: run({ ...options, track: loop(6000) }).eeprom });
  expect(failure.reason).toMatch(/^Wrong belief: .* on a straight, and it raced into a 150 mm bend/);
});

test.each([1, 2, 3])(
  'one that is too fast for a bend that is on its map is not said to be mistaken, seed %d',
  (seed) => {
    const { laps, failure } = run({ laps: 2, seed, set: { RACE_BEND_MM_S2: 30000, RACE_CUT_MM: 500 } });
    expect([laps.length, failure.reason]).toEqual([1, expect.not.stringContaining('belief')]);
  },
);

test('an open line has no mark to learn from, and the run says so', () => {
  expect(run({ track: { open: true, segments: [straight(2000)] } }).warnings).toContainEqual(
    expect.stringContaining('no finish mark'),
  );
});
