/** The parts of a search, on made-up trials. */
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { mean, range, sum } from '../../../sim/numbers.js';
import { Random } from '../../../sim/random.js';
import { Track } from '../../../sim/track/track.js';
import { Allowance } from '../../../sim/tune/allowance.js';
import { offspringOf, scattered } from '../../../sim/tune/breeding.js';
import { isBetter } from '../../../sim/tune/comparison.js';
import { limitSeconds } from '../../../sim/tune/limit.js';
import { measurePacing } from '../../../sim/tune/pacing.js';
import { refuseDeadParameters } from '../../../sim/tune/dead-parameters.js';
import { fastestCell } from '../../../sim/tune/result.js';
import { sweep } from '../../../sim/tune/sweep.js';
import { defaultParameters, isAtEnd, sharesOf, valuesAt, withSmoothSteering } from '../../../sim/tune/parameters.js';
import { race, ranked, wellTried } from '../../../sim/tune/race.js';
import { helpfulRemedies } from '../../../sim/tune/remedies.js';
import { ConditionDealer, TrialRunner } from '../../../sim/tune/trials.js';
import { Tuner } from '../../../sim/tune/tuner.js';
import { near } from '../../support/near.js';
import {
  arc,
  CALM_LEARNING,
  partsOf,
  scenarioOf,
  simulate,
  SMALL_TRACK,
  straight,
  trackOf,
} from '../../support/scenarios.js';
import { answering, crash, lap } from '../../support/trials.js';

test('against a deadline, the runs that are left follow the latest pace', async () => {
  let nowMs = 1000;
  const allowance = new Allowance({ startMs: 1000, endMs: 11_000 }, () => nowMs);
  expect([allowance.budget, allowance.timeAtMs(0.7)]).toEqual([0, 8000]);
  await allowance.spend(10, async () => (nowMs += 1000));
  expect([allowance.spent, allowance.runsUntil(0.5), allowance.budget]).toEqual([0.1, 40, 100]);
  await allowance.spend(27, async () => (nowMs += 1000));
  // The first batch now counts for 0.7, which makes 34 runs in 1.7 s.
  expect(allowance.runsUntil(1)).toBe(160);
  expect(new Allowance({ runs: 200 }).runsUntil(0.7)).toBe(140);
});

test('offspring move toward the leaders, and scatter is as wide as asked', () => {
  const random = new Random(1);
  const children = range(4000).map(() => offspringOf([[0.4], [0.5], [0.5], [0.6]], random)[0]);
  // Nine in ten move, by 0.65 of the way from 0.5 to 0.4 on average.
  expect(mean(children)).toEqual(near(0.5 - 0.9 * 0.65 * 0.1, 0.006));
  const alone = range(4000).map(() => offspringOf([[0.5]], random)[0] - 0.5);
  expect([0.01, 0.05].map((reach) => mean(alone.map((step) => Number(Math.abs(step) > reach))))).toEqual([
    near(0.34, 0.03),
    near(0.034, 0.012),
  ]);
  expect(Math.sqrt(mean(range(2000).map(() => (scattered([0.5], 0.1, random)[0] - 0.5) ** 2)))).toEqual(
    near(0.1, 0.005),
  );
});

test.each([
  // By chance five days to none come once in 32 times, and four once in 16; seven to one come 3.5% of the time, and six 6.3%; nine to two 3.3%, and eight 5.5%.
  [5, 0, true],
  [4, 0, false],
  [7, 1, true],
  [9, 2, true],
  [8, 2, false],
  [6, 1, false],
])('a slower lap that wins %i days and loses %i is better: %s', (wins, losses, isWinner) => {
  const slower = range(20).map((day) => (day < losses ? crash() : lap(9)));
  const faster = range(20).map((day) => (day >= 20 - wins ? crash() : lap(8)));
  expect([isBetter(slower, faster, 0.95), isBetter(faster, slower, 0.95)]).toEqual([isWinner, !isWinner]);
});

describe('a race', () => {
  const candidate = (name, ...trials) => ({ values: { name }, days: trials.map((trial) => [trial]) });
  const namesOf = (candidates) => candidates.map(({ values }) => values.name).join(' ');

  test('a slow day counts against nobody, and a late failure less than an early one', () => {
    const field = [
      candidate('early', crash()),
      candidate('new', lap(1.02)),
      candidate('late', lap(0.9), crash()),
      candidate('tried', lap(1), lap(1.5), lap(1.2)),
    ];
    expect([namesOf(ranked(field)), namesOf(wellTried(field))]).toEqual(['tried new late early', 'tried']);
  });

  test('only the leaders go on, and the next takes the place of one that fails', async () => {
    const field = [1, 2, 3].map((cost) => ({ values: { cost }, days: [] }));
    const days = range(8).map((day) => [day]);
    await race(
      field,
      days,
      1,
      answering(({ cost }, day) => (cost === 1 && day === 3 ? crash() : lap(cost))),
      () => true,
    );
    expect(field.map((one) => one.days.length)).toEqual([4, 8, 1]);
  });
});

test('pacing scales what sets the speed, each the way that slows the robot', async () => {
  const parameters = ['speed', 'delay', 'gain'].map((name) => ({ name, low: 50, high: 200, isWhole: true }));
  const trialOf = ({ speed, delay, gain }) => lap(delay / speed + gain / 1000);
  const values = { speed: 100, delay: 100, gain: 100 };
  const paced = await measurePacing(parameters, { values, days: [[trialOf(values)]] }, [0], answering(trialOf));
  expect(paced(values, 0.8)).toEqual({ speed: 80, delay: 125, gain: 100 });
});

test('a certain remedy is kept unless it harms, and a likely one only if it cures most failures', async () => {
  const remedy = (summary, values) => ({ summary, values });
  const trialOf = ({ failing }, day) => (day < failing ? crash() : lap(1));
  const conditions = range(10);
  const remedies = {
    certain: [remedy('harmless', { other: 1 }), remedy('harmful', { failing: 9 })],
    forCause: () => [
      remedy('useless', { failing: 7 }),
      remedy('cure', { failing: 0 }),
      remedy('spare', { failing: 0 }),
    ],
  };
  const keptFrom = async (failing, canAfford = () => true) => {
    const start = { values: { failing }, conditions, trials: conditions.map((day) => trialOf({ failing }, day)) };
    return (await helpfulRemedies(remedies, start, answering(trialOf), canAfford)).map(({ summary }) => summary);
  };
  expect([await keptFrom(8), await keptFrom(5), await keptFrom(8, (runs) => runs < 11)]).toEqual([
    ['harmless', 'cure'],
    ['harmless'],
    ['harmless'],
  ]);
});

test('a gain is searched by ratio, and a threshold stays below the next', () => {
  const parameters = [
    { name: 'gain', low: 1, high: 100, isWhole: false },
    { name: 'STRAIGHT_THRESHOLD', low: 10, high: 90, isWhole: true },
    { name: 'TURN_THRESHOLD', low: 21, high: 81, isWhole: true },
  ];
  const values = { gain: 10, STRAIGHT_THRESHOLD: 40, TURN_THRESHOLD: 51 };
  expect([valuesAt(parameters, [0.5, 0.75, 0.5]), sharesOf(parameters, values)]).toEqual([values, [0.5, 0.75, 0.5]]);
  expect([
    isAtEnd(parameters[0], 1),
    isAtEnd(parameters[0], 99),
    isAtEnd({ low: 0, high: 1, isWhole: true }, 1),
  ]).toEqual([true, false, false]);
  expect(withSmoothSteering({ BASE_FAST: 200 }).TURN_SPEED).toBe(100);
});

test('ordinary days cover every battery and all the grip, and hard ones are mostly full and slippery', () => {
  const dealer = new ConditionDealer(1, 1);
  const [days, hard] = [dealer.deal(12), dealer.dealHardDays(13).flat()];
  expect(days.map(({ grip }) => Math.floor((grip - 0.9) / 0.05))).toEqual([0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3]);
  expect(hard.map(({ battery }) => Math.round(100 * battery))).toEqual([
    100, 112, 92, 112, 112, 112, 112, 92, 112, 112, 114, 114, 94,
  ]);
  expect(hard.map(({ grip }) => grip)).toEqual(Array(13).fill(near(0.92, 0.02)));
  expect(new Set([...days, ...hard].map(({ seed }) => seed)).size).toBe(25);
});

test('a run is cut short once it is too slow, and a failure costs less the further it got', () => {
  const trialOf = (options, job = {}) =>
    new TrialRunner([scenarioOf(options)]).run({
      values: {},
      conditions: [{ track: 0, seed: 1, battery: 1, grip: 1 }],
      ...job,
    })[0];
  const { cost, lapSeconds } = trialOf({ laps: 2 });
  expect(cost).toBeCloseTo(lapSeconds / 6.885, 3);
  // It is given 3 s besides its 13.8 m.
  expect([0.25, 0.12].map((less) => trialOf({ laps: 2 }, { giveUpCost: cost - less }).outcome)).toEqual([
    'too-slow',
    'finished',
  ]);
  const track = { open: true, segments: [straight(1500), { cornerDeg: 170 }, straight(1500)] };
  expect(trialOf({ track }).cost).toEqual(near(150, 2));
  // A gap ends the first of four laps half way round.
  const gapped = { segments: [arc(500, 360)], gaps: [{ atMm: 1500, lengthMm: 900 }] };
  expect(trialOf({ track: gapped, laps: 4 }).cost).toEqual(near(200 - 50 / 4, 1));
});

test('a search ends just short of a cliff, spends its budget by stages, and says what lies beyond', async () => {
  const parameters = ['speed', 'gain'].map((name) => ({ name, low: 0, high: 255, isWhole: true }));
  // The best gain is 60, and the robot slides once speed × battery ÷ grip passes 250. At worst that is a speed of 197.
  const trialOf = ({ speed, gain }, { battery, grip }) =>
    (speed * battery) / grip > 250 ? crash() : lap((1000 / (speed * battery + 1)) * (1 + ((gain - 60) / 200) ** 2));
  const request = {
    scenarios: [scenarioOf()],
    parameters,
    baseline: { speed: 100, gain: 200 },
    effort: { runs: 2000 },
  };
  const tuner = new Tuner(request, answering(trialOf));
  const stages = {};
  tuner.progress$.subscribe(({ stage, share }) => (stages[stage] = share));
  const { best, fastest, heldBackBy, runs, heldOutRuns, generations, warnings } = await tuner.run();
  expect([best.values, best.finishRate, heldBackBy.failure, warnings]).toEqual([
    { speed: near(196, 3), gain: near(60, 8) },
    1,
    'skid',
    [],
  ]);
  expect([fastest.values.speed, fastest.finishRate >= 0.9]).toEqual([near(203, 8), true]);
  expect([stages.searching, stages.choosing < 0.9, runs <= 2000, heldOutRuns]).toEqual([
    near(0.69, 0.012),
    true,
    true,
    66,
  ]);
  // The first generation is four broods of 12 and the two starts, after the start's 12 days, and then the leaders' further days.
  expect(generations[0].runs).toEqual(near(62 + 16 * 2, 15));
});

describe('the limit', () => {
  const limitOf = (robot, segments) =>
    limitSeconds(new Track(trackOf({ open: true, segments })), partsOf({ robot }).robot);
  const IDEAL = {
    motorFreeCurrentAmps: 0,
    batteryOhms: 0,
    driverOhms: 0,
    motorRatedVolts: 6,
    batteryVolts: 8,
    driverDropVolts: 2,
  };
  /** 1,000 rpm on wheels of 32 mm. */
  const TOP = (1000 / 60) * Math.PI * 0.032;

  test('with grip to spare, the robot falls behind its top speed by its time constant', () => {
    const robot = { ...IDEAL, tyreGrip: 5, batteryOhms: 0.625 };
    // The stall force is 0.0559 Nm ÷ 16 mm a wheel, at 3.75 of the 5 ohms, and the rotors and wheels add 74 g.
    const lagSeconds = ((0.2 + 0.0742) * TOP) / ((2 * 0.0559 * 0.75) / 0.016);
    expect(limitOf(robot, [straight(3060)])).toEqual(near(3 / TOP + lagSeconds, 0.012));
  });

  test('a slippery robot brakes for a bend, and takes it at the speed that its tyres hold', () => {
    const [grip, robot] = [0.05 * 9.80665, { ...IDEAL, tyreGrip: 0.05 }];
    const bendSpeed = Math.sqrt(grip * 0.5);
    const peak = Math.sqrt(grip * 2 + bendSpeed ** 2 / 2);
    const seconds = (2 * peak - bendSpeed) / grip + (Math.PI / 2 - 0.03) / bendSpeed;
    expect(limitOf(robot, [straight(2030), arc(500, 180)])).toEqual(near(seconds, 0.07));
  });
});

test('the usual parameters follow the firmware, the marks and learning', () => {
  const extrasOf = (options) => defaultParameters([scenarioOf(options)]).slice(7);
  expect([{}, { variant: 'original', track: 'precision' }].map(extrasOf)).toEqual([
    ['DERIVATIVE_KEEPS_FRACTION'],
    ['SPEED_SLOW'],
  ]);
  expect(defaultParameters([scenarioOf({ set: CALM_LEARNING })])).toEqual(
    expect.arrayContaining(['kd', 'RACE_BEND_MM_S2']),
  );
  expect(withSmoothSteering({ RACE_BEND_MM_S2: 1 })).toMatchObject({ K_DERIVATIVE_DEFAULT: 40 });
});

test.each([
  [{ low: 2, high: 200, isWhole: false }, 20],
  [{ low: 2, high: 8, isWhole: false }, 5],
  [{ low: 2, high: 200, isWhole: true }, 101],
  [{ low: 20, high: 2000, isWhole: true }, 200],
])('the middle of %j is %d', (limits, middle) => {
  const parameters = [{ name: 'x', ...limits }];
  expect([valuesAt(parameters, [0.5]), sharesOf(parameters, { x: middle })]).toEqual([
    { x: middle },
    [expect.closeTo(0.5)],
  ]);
});

test('a whole value stays whole, a formula starts from the middle, and a wide whole range has ends', () => {
  const parameter = { name: 'x', low: 1, high: 4, isWhole: true };
  expect([valuesAt([parameter], [0.4]), sharesOf([parameter], { x: NaN }), isAtEnd(parameter, 4)]).toEqual([
    { x: 2 },
    [0.5],
    true,
  ]);
});

test('whatever finishes is better than what does not', () => {
  expect([
    isBetter([lap(9)], [crash()], 0.95),
    isBetter([crash()], [lap(9)], 0.95),
    isBetter([crash()], [crash()], 0.95),
  ]).toEqual([true, false, false]);
});

test('a sweep counts its runs and its progress, and blames only what failed', async () => {
  const [x, y] = ['x', 'y'].map((name) => ({ name, low: 0, high: 1, isWhole: true }));
  const shares = [];
  const trialOf = (values, { battery }) => (values.x === 1 && battery > 1 ? crash() : lap(2 - values.x - values.y / 2));
  const map = await sweep({ x, y, steps: 5, runsPerCell: 3, trackCount: 1, seed: 1 }, answering(trialOf), (share) =>
    shares.push(share),
  );
  expect([map.runs, shares, map.cells.map(({ failure }) => failure), fastestCell(map)]).toMatchObject([
    12,
    [0.5, 1],
    [null, 'skid', null, 'skid'],
    { x: 0, y: 1 },
  ]);
});

test('a dead switch is tried off and on, and one that always fails says that first', async () => {
  const seen = new Set();
  const refusal = (trial, high) =>
    refuseDeadParameters(
      { parameters: [{ name: 'x', low: 0, high, isWhole: true }], baseline: {}, trackCount: 1 },
      answering(({ x }) => (seen.add(`${x} of ${high}`), trial)),
    );
  await expect(refusal(crash(), 1)).rejects.toThrow('mend that first: Skid.');
  await expect(refusal(lap(1), 10)).rejects.toThrow('does not use it here');
  expect([...seen]).toEqual(['1 of 1', '0 of 1', '5 of 10', '6 of 10', '10 of 10']);
});

test('a learning robot is scored on its racing lap, whether that is its second or follows a run that learns', () => {
  const set = { ...CALM_LEARNING, SAFE_SPEED_MM_S: 500 };
  const [learning, racing] = simulate({ set, laps: 2 }).laps.map(({ seconds }) => seconds);
  const day = { track: 0, seed: 1, battery: 1, grip: 1 };
  const lapOf = (laps, giveUpCost) =>
    new TrialRunner([scenarioOf({ set, laps })]).run({ values: {}, conditions: [day], giveUpCost })[0].lapSeconds;
  expect(learning).toBeGreaterThan(2 * racing);
  // The slow lap does not count against the time that it is allowed.
  expect(lapOf(2, -2)).toBeNull();
  expect([lapOf(2, racing / 6.88), lapOf(1)]).toEqual([racing, expect.toSatisfy((seconds) => seconds < learning / 2)]);
});

test("a learning robot's hard days have less grip, and every other one races on a stored map", () => {
  const set = { ...CALM_LEARNING, SAFE_SPEED_MM_S: 800 };
  const runner = new TrialRunner([scenarioOf({ set, laps: 2, track: SMALL_TRACK })]);
  const lapOn = (seed, grip, robot) =>
    runner.run({ values: {}, conditions: [{ track: 0, seed, battery: 1, grip, robot }] })[0].lapSeconds;
  expect([2, 3].map((seed) => lapOn(seed, 0.8, 'doubtful') === lapOn(seed, 0.8 * 0.95, undefined))).toEqual([
    true,
    false,
  ]);
});

describe('the result of a search', () => {
  const searched = (trialOf, more = {}) => {
    const request = {
      scenarios: [scenarioOf()],
      parameters: [{ name: 'x', low: 0, high: 1 }],
      baseline: { x: 0.2 },
      effort: { runs: 900 },
      ...more,
    };
    return new Tuner(request, answering(trialOf)).run();
  };

  test('names the remedy that it rests on, and holds that in its values', async () => {
    const remedies = { certain: [{ summary: 'Mend.', values: { mended: 1 } }], forCause: () => [] };
    expect(await searched(({ x, mended }) => (mended ? lap(2 - x) : crash()), { remedies })).toMatchObject({
      remedies: ['Mend.'],
      best: { values: { x: 1, mended: 1 } },
      fastest: { lapSeconds: 1 },
      heldBackBy: { rangeEnds: ['x'] },
      budget: 900,
    });
    expect(await searched(() => lap(1), { remedies })).toMatchObject({ improved: false, remedies: [] });
  });

  test('counts the failures of the best, and offers nothing as bold that often fails', async () => {
    const result = await searched(({ x }, { battery }) =>
      battery < 1 ? { ...crash(), cause: 'missed-mark' } : lap(2 - x),
    );
    expect(result).toMatchObject({
      fastest: null,
      failures: { 'missed-mark': result.heldOutRuns / 3 },
      warnings: [expect.stringMatching(/finish only .*check the marker sensors/)],
    });
  });

  test('meets the likeliest robot on its first day alone', () => {
    expect(new ConditionDealer(1, 1).dealHardDays(3).map(([{ robot }]) => robot)).toEqual([
      'likeliest',
      'doubtful',
      'doubtful',
    ]);
  });
});

test('on three tracks, three times the budget is spent by the same stages', async () => {
  const stagesOn = async (tracks) => {
    const request = {
      scenarios: range(tracks).map(() => scenarioOf()),
      parameters: [
        { name: 'x', low: 0, high: 1 },
        { name: 'y', low: 0, high: 1 },
      ],
      baseline: { x: 0, y: 0 },
      effort: { runs: 1500 * tracks },
    };
    const tuner = new Tuner(
      request,
      answering(({ x, y }, { track }) => ({ ...lap(2 + (x - 0.4) ** 2 + (y - 0.7) ** 2), track })),
    );
    const stages = {};
    tuner.progress$.subscribe(({ stage, runs }) => (stages[stage] = runs / tracks));
    await tuner.run();
    return stages;
  };
  expect(await stagesOn(3)).toEqual(await stagesOn(1));
});

test('once the start has finished, runs are given up at three times its cost, and then at 1.3 times the best; but never in the check', async () => {
  const limits = [];
  const evaluate = (jobs) => (limits.push(jobs[0].giveUpCost), answering(({ x }) => lap(x > 0.5 ? 2 : 5))(jobs));
  const request = {
    scenarios: [scenarioOf()],
    parameters: [{ name: 'x', low: 0, high: 1 }],
    baseline: { x: 0.4 },
    effort: { runs: 600 },
  };
  await new Tuner(request, evaluate).run();
  expect(limits.filter((limit, index) => limit !== limits[index - 1])).toEqual([Infinity, 15, 2.6, Infinity]);
});

test('round a circle with grip to spare, the outer wheel sets the limit', () => {
  const { robot } = partsOf({ robot: { tyreGrip: 5 } });
  const secondsOf = (...segments) => limitSeconds(new Track(trackOf({ open: true, segments })), robot);
  expect(secondsOf(arc(200, 7200)) / secondsOf(straight(8000 * Math.PI))).toBeCloseTo(1 + 65 / 200, 1.7);
});

describe('on two tracks, with a lap that is a formula', () => {
  const parameters = ['speed', 'gain'].map((name) => ({ name, low: 0, high: 255, isWhole: true }));
  /** Each batch of runs, with the stage that it was in. `stopAt` is the run at which the user presses Ctrl-C. */
  async function batchesOf(effort, stopAt = Infinity) {
    const [batches, interruption] = [[], new AbortController()];
    const trialOf = ({ speed, gain }, { track, battery }) => ({
      ...(speed * battery > 230 ? crash() : lap((1 + track) * (1000 / (speed + 1) + Math.abs(gain - 60) / 99))),
      track,
    });
    const evaluate = (jobs) => (
      batches.push({ jobs, runs: jobs.flatMap(({ conditions }) => conditions).length }),
      answering(trialOf)(jobs)
    );
    const request = {
      scenarios: [scenarioOf(), scenarioOf()],
      parameters,
      baseline: { speed: 100, gain: 200 },
      effort,
    };
    const tuner = new Tuner(request, evaluate, interruption.signal);
    tuner.progress$.subscribe(
      ({ stage, runs }) => ((batches.at(-1).stage = stage), runs >= stopAt && interruption.abort()),
    );
    const result = await tuner.run();
    const during = (wanted) => batches.filter(({ stage }) => stage === wanted);
    return { result, during, runsIn: (stage) => sum(during(stage).map(({ runs }) => runs)) };
  }

  test('each needs 30 runs', () => expect(batchesOf({ runs: 59 })).rejects.toThrow('at least 30 runs for each track'));

  test('after Ctrl-C, choosing and checking each take at most a tenth of the runs so far, or 60 a track', async () => {
    for (const [stopAt, allowed] of [
      [600, 60],
      [3000, 120],
    ]) {
      const { runsIn, result } = await batchesOf({ runs: 20_000 }, stopAt);
      expect([runsIn('choosing'), runsIn('checking'), result.interrupted]).toEqual([
        near(0.6 * allowed, 0.5 * allowed),
        near(0.92 * allowed, 0.12 * allowed),
        true,
      ]);
    }
  });

  test('the finalists are also tried slower, and Ctrl-C while choosing ends that at once', async () => {
    const { during, runsIn } = await batchesOf({ runs: 2000 });

    const speeds = during('choosing')[1].jobs.map(({ values }) => values.speed);
    // Three finalists at five paces each, of which the slowest is four fifths.
    expect([speeds.length, Math.min(...speeds) / Math.max(...speeds)]).toEqual([15, near(0.8 / 0.98, 0.02)]);
    const stopped = await batchesOf({ runs: 2000 }, runsIn('trying remedies') + runsIn('searching') + 20);
    expect(stopped.runsIn('choosing')).toBeLessThan(runsIn('choosing') / 3);
  });

  test('leaders meet more days as the search goes on, and runs are given up by the slower track', async () => {
    const { result, during } = await batchesOf({ runs: 4000 });
    const days = result.generations.map(({ finished }) => finished.of / 2);
    expect([days[0], days.at(-1), days]).toEqual([3, 7, days.toSorted()]);
    expect([during('searching')[0].jobs[0].giveUpCost, during('searching').at(-1).jobs[0].giveUpCost]).toEqual([
      near(3 * 2 * (9.9 + 1.41), 0.1),
      near(1.3 * 2 * 4.86, 0.1),
    ]);
    expect((await batchesOf({ runs: 1000 })).result.generations[0].finished.of).toBe(2 * 2);
  });

  test('against a deadline only the search is cut short, at nine tenths, and the check has a limit', async () => {
    let nowMs = 0;
    const clock = vi.spyOn(Date, 'now').mockImplementation(() => (nowMs += 20));
    onTestFinished(() => clock.mockRestore());
    const { during, result } = await batchesOf({ startMs: 0, endMs: 20_000 });
    expect(
      ['trying remedies', 'searching', 'choosing', 'checking'].map((stage) => during(stage)[0].jobs[0].giveUpAtMs),
    ).toEqual([Infinity, 18_000, Infinity, Infinity]);
    expect([result.budget, result.heldOutRuns / 2]).toEqual([
      result.runs,
      expect.toSatisfy((days) => days >= 750 && days < 2250),
    ]);
  });
});

test('each battery counts equally in a race, and the worst track decides how bad a failure was', () => {
  const candidate = (name, ...days) => ({ values: { name }, days });
  const namesOf = (...field) => ranked(field).map(({ values }) => values.name);
  // The third day alone has a flat battery, and the second, fourth and fifth a full one.
  const [flat, full] = [
    [1, 1, 1.2, 1, 1],
    [1, 1.15, 1, 1.15, 1.15],
  ].map((costs) => costs.map((cost) => [lap(cost)]));
  expect(namesOf(candidate('slow when flat', ...flat), candidate('slow when full', ...full))[0]).toBe('slow when full');
  expect(namesOf(candidate('early', [lap(1), crash(190)]), candidate('late', [lap(2), crash(110)]))[0]).toBe('late');
});
