/** Which changes are offered, in which order and in what doses; and how one is tested. */
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { setUpCures } from '../../../sim/advice/cures.js';
import { investigate } from '../../../sim/advice/investigation.js';
import { settingsChanges } from '../../../sim/advice/settings-changes.js';
import { dimmestSum, idealLevels, lineSightProblems } from '../../../sim/run/sight.js';
import { Simulation } from '../../../sim/run/simulation.js';
import { near } from '../../support/near.js';
import { partsOf, scenarioOf, straight } from '../../support/scenarios.js';

const GAPPED = { open: true, segments: [straight(900)], gaps: [{ atMm: 400, lengthMm: 104 }] };
const offered = (cause, options = {}) => [...settingsChanges(partsOf(options), cause)].map(({ remedy }) => remedy);
const ideas = (...given) => [...new Set(offered(...given).map(({ summary }) => summary))];

test.each([
  [{}, null, []],
  [{ set: { FINISH_MARKS_PER_LAP: 2 } }, null, [{ FINISH_MARKS_PER_LAP: 1 }]],
  [{ track: GAPPED }, 'gap', [{ GAP_HOLD_MM: 180 }, { GAP_HOLD_MM: 340 }]],
  [{ track: GAPPED }, 'skid', []],
  [{ track: GAPPED, set: { GAP_HOLD_MM: 104 } }, 'gap', []],
  [
    { faults: { deadSensors: ['s1', 's6'] } },
    null,
    [{ SENSOR_WEIGHT_S1: 0, SENSOR_WEIGHT_S6: 0, SENSOR_THRESHOLD: 220 }],
  ],
  [{ set: { SENSOR_THRESHOLD: 195 } }, null, [{ SENSOR_THRESHOLD: near(158, 2) }, { SENSOR_THRESHOLD: near(99, 1) }]],
  // The middle of 60 and 900 is 480, and 0.42 of the contrast is 353.
  [{ set: { MARKER_DETECTION_THRESHOLD: 128 } }, null, []],
  [{ set: { MARKER_DETECTION_THRESHOLD: 126 } }, 'missed-mark', [{ AUTO_MARKER_THRESHOLD: 1 }]],
  [{ set: { MARKER_DETECTION_THRESHOLD: 126 } }, 'skid', []],
  [{ robot: { ranges: { whiteReading: [20, 130] } } }, null, [{ AUTO_MARKER_THRESHOLD: 1 }]],
  [
    { variant: 'original', faults: { ambientLight: 0.5 }, set: { MARKER_DETECTION_THRESHOLD: 450 } },
    null,
    [{ MARKER_DETECTION_THRESHOLD: 270 }],
  ],
])('faults in the settings: %#', (options, cause, values) => {
  expect(setUpCures(scenarioOf(options), cause).flatMap(({ doses }) => doses.map((dose) => dose.values))).toEqual(
    values,
  );
});

test('what answers the cause comes first, after the stock value; and nothing else is tried for a late stop', () => {
  expect(ideas('weak-steering', { set: { BRAKE_STEP: 1 } }).slice(0, 3)).toEqual([
    'Go back to the stock value.',
    'Steer harder.',
    'Slow down.',
  ]);
  expect(offered('late-stop').map(({ flags }) => flags.join(' '))).toEqual([
    '--set STOP_DELAY=150',
    '--set STOP_DELAY=30',
  ]);
  expect(ideas('skid', { set: { LINE_IS_BLACK: 1 } }).slice(0, 2)).toEqual([
    'Look for a white line.',
    'Look for a white line. Go back to the stock value. Slow down.',
  ]);
});

test('slowing down scales the speeds that this run uses', () => {
  const first = (options) =>
    offered('skid', options)
      .find(({ summary }) => summary === 'Slow down.')
      .flags.filter((word) => word !== '--set');
  expect([first({}), first({ track: 'precision' }).length, first({ set: { LEARNS_COURSE: 1 } })[0]]).toEqual([
    ['BASE_FAST=162', 'TURN_SPEED=108'],
    3,
    'SAFE_SPEED_MM_S=765',
  ]);
});

test('what the sensors can see follows from where the line is', () => {
  // One pitch to the right, the line is under the fourth and the fifth.
  expect(idealLevels(scenarioOf(), 9.525)).toEqual([0, 0, 0, 100, 100, 0].map((level) => near(level, 0.01)));
  expect(dimmestSum(scenarioOf({ trackOptions: { lineWidthMm: 9.525 } }))).toEqual(near(100, 0.01));
  const isLow = (robot, ambientLight) =>
    /Contrast is low/.test(lineSightProblems(scenarioOf({ robot, faults: { ambientLight } })));
  expect([isLow({ noiseCounts: 20 }, 0.5), isLow({ noiseCounts: 22 }, 0.5), isLow({ noiseCounts: 0 }, 0.97)]).toEqual([
    false,
    true,
    true,
  ]);
});

describe('an experiment', () => {
  const runOf = (options) => scenarioOf({ track: { open: true, segments: [straight(600)] }, ...options });
  const [sound, unsound] = [
    runOf({ set: { K_DERIVATIVE_DEFAULT: 80 } }),
    runOf({ set: { BASE_FAST: 0, TURN_SPEED: 0 } }),
  ];
  const trial = (scenario, summary, more = {}) => ({
    scenario,
    remedy: { summary, flags: [] },
    answers: [],
    diagnosis: { cause: 'setting', reason: `${summary}.` },
    ...more,
  });
  /** Runs a search to its end. `stopAt` gets each share of the budget, and may tell it to stop. */
  function failureFrom(search, stopAt = () => undefined) {
    for (let step = search.next(); ; step = search.next(stopAt(step.value))) if (step.done) return step.value.failure;
  }
  function concluded(experiments, { cause = 'stalled', stopsAt = Infinity, ...rigour } = {}) {
    const simulation = new Simulation(unsound);
    const search = investigate({ cause, reason: 'Seen.', lap: 1, distanceM: 0.1 }, experiments, {
      rigour: { budgetSeconds: 100, hardLaps: 1, seeds: 3, ...rigour },
      simulation,
    });
    const shares = [];
    return { ...failureFrom(search, (share) => (shares.push(share) >= stopsAt ? 'now' : undefined)), shares };
  }

  test('the first that laps is the remedy, and its cause replaces one that it does not answer', () => {
    const found = concluded([trial(unsound, 'A'), trial(sound, 'B'), trial(sound, 'C')]);
    expect(found).toMatchObject({ cause: 'setting', reason: 'B.', remedy: { summary: 'B', runs: 3, finishRate: 1 } });
    expect(found.shares).toEqual(found.shares.toSorted().filter((share) => share > 0 && share < 0.3));
    expect(concluded([trial(sound, 'B', { answers: ['stalled'] })])).toMatchObject({
      cause: 'stalled',
      reason: 'Seen.',
    });
  });

  test('it has as many seeds as the budget allows, at 2 s and half a second of driving each', () => {
    expect(concluded([trial(sound, 'B')], { budgetSeconds: 9, seeds: 10 }).remedy.runs).toBe(2);
  });

  test('a cure at the very edge is none, since it must also lap with a little more battery and less grip', () => {
    const [own, seen] = [runOf({ robot: { batteryVolts: 8, tyreGrip: 0.5 }, seed: 5 }), []];
    const boardOf =
      () =>
      (_, __, { robot, seed }) =>
        void seen.push([robot.batteryVolts, robot.tyreGrip, seed]);
    const rigour = { budgetSeconds: 100, hardLaps: 1, seeds: 2 };
    Array.from(
      investigate({ cause: 'skid' }, [trial(own, 'A')], { rigour, simulation: new Simulation(unsound), boardOf }),
    );
    expect(seen).toEqual([
      [8.24, 0.47, 7],
      [8, 0.5, 5],
      [8, 0.5, 6],
    ]);
  });

  test('a run that the budget cuts short counts only if it got 3 m past the failure, and says so', () => {
    const long = runOf({ track: { open: true, segments: [straight(20_000)] } });
    const simulation = new Simulation(long);
    while (!simulation.isDriving) simulation.advance(60);
    const failureAfter = (seconds) => {
      const rigour = { budgetSeconds: simulation.world.nowMicros / 1e6 + seconds, hardLaps: 0, seeds: 1 };
      const search = investigate({ cause: 'skid', reason: 'Seen.', lap: 1, distanceM: 1 }, [trial(long, 'A')], {
        rigour,
        simulation,
        boardOf: () => undefined,
      });
      return failureFrom(search);
    };
    // It drives at about 1.4 m/s.
    expect([2.2, 3.5].map(failureAfter)).toMatchObject([
      { remedy: null },
      { reason: 'A. There was time to try only a part of that lap.', remedy: { runs: 0 } },
    ]);
  });

  test('when time runs out, only a change that has passed the failure goes on, and only for 3 m', () => {
    const long = runOf({ track: { open: true, segments: [straight(20_000)] } });
    const advance = vi.spyOn(Simulation.prototype, 'advance');
    onTestFinished(() => advance.mockRestore());
    const drivenM = () => advance.mock.contexts.at(-1).truth.follower.progress;
    const stoppedBeyond = (stopAtM, stop) => {
      const simulation = new Simulation(long);
      const search = investigate({ cause: 'skid', reason: 'Seen.', lap: 1, distanceM: 2 }, [trial(long, 'A')], {
        rigour: { budgetSeconds: 100, hardLaps: 0, seeds: 1 },
        simulation,
        boardOf: () => undefined,
      });
      const { remedy } = failureFrom(search, () => (drivenM() > stopAtM ? stop : undefined));
      return [remedy?.summary, Math.floor(drivenM())];
    };
    expect([stoppedBeyond(1, 'soon'), stoppedBeyond(3, 'soon'), stoppedBeyond(7, 'soon')]).toEqual([
      [undefined, 1],
      ['A', 5],
      ['A', 7],
    ]);
    expect([stoppedBeyond(3, 'now'), stoppedBeyond(7, 'now')]).toEqual([
      [undefined, 3],
      ['A', 7],
    ]);
  });

  test('a rival wins by following the line more closely, and is named if it does as well', () => {
    const swaying = runOf({ set: { K_DERIVATIVE_DEFAULT: 80, POSICION_IDEAL_DEFAULT: 40 } });
    const between = (first, second) => concluded([trial(first, 'A', { rival: trial(second, 'B') })]).reason;
    expect([between(swaying, sound), between(sound, swaying), between(sound, sound)]).toEqual([
      'B.',
      'A.',
      'A. Or, just as likely: B.',
    ]);
  });

  test('a rival that there was no time for is named as that, and one that failed is not named', () => {
    const against = (rival, budgetSeconds) =>
      concluded([trial(sound, 'A', { rival: trial(rival, 'B') })], { budgetSeconds, hardLaps: 0, seeds: 1 }).reason;
    expect([against(sound, 1), against(unsound, 100)]).toEqual([
      'A. There was no time to try a change that may do as well: B',
      'A.',
    ]);
  });

  test('with no cure, only a cause that was shown stands, and what was not tried is said', () => {
    expect([
      concluded([trial(unsound, 'A')]),
      concluded([trial(sound, 'A')], { cause: 'skid', stopsAt: 1 }),
    ]).toMatchObject([
      { cause: 'unknown', reason: 'Seen. The cause is not known.', remedy: null },
      { cause: 'skid', reason: 'Seen. Not every likely change was tried.', remedy: null },
    ]);
  });
});

test.each([
  [{}, null, false],
  [{}, 'late-stop', true],
  [{ debug: 1 }, null, true],
  [{ trackOptions: { lineColor: 'black' } }, null, true],
  [{ trackOptions: { goalMark: true } }, null, true],
])('the original with %j and the cause %s needs the fixed firmware: %s', (options, cause, isNeeded) => {
  expect(
    setUpCures(scenarioOf({ variant: 'original', ...options }), cause).some(
      ({ doses }) => doses[0].variant === 'fixed',
    ),
  ).toBe(isNeeded);
});

test('on a black line the threshold is judged by the mirrored readings, and gentler steering slows only if it says so', () => {
  // They are 123 and 963, so the marginal thresholds begin at 543 + 353.
  const black = (MARKER_DETECTION_THRESHOLD) =>
    scenarioOf({ trackOptions: { lineColor: 'black' }, set: { MARKER_DETECTION_THRESHOLD } });
  expect([890, 900].map((threshold) => setUpCures(black(threshold), null).length)).toEqual([0, 1]);
  const slows = (summary) =>
    offered('skid')
      .findLast((remedy) => remedy.summary === summary)
      .flags.join()
      .includes('BASE_FAST');
  expect(['Steer more gently.', 'Steer more gently, and slow down.'].map(slows)).toEqual([false, true]);
});
