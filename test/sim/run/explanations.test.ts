/** What a run says of its marks, its battery and its map, each made to happen in one known way. */
import { describe, expect, test } from 'vitest';
import { ROBOTS } from '../../../sim/catalog.js';
import { MarkAudit } from '../../../sim/run/mark-audit.js';
import { describeLearning, describeRemedy, markFaultLines } from '../../../sim/run/result.js';
import { buildCompiledScenario } from '../../../sim/run/scenario.js';
import { Simulation } from '../../../sim/run/simulation.js';
import { MarkerEvent } from '../../../src/control/markers.js';
import { boardOf } from '../../support/compiled.js';
import { arc, partsOf, scenarioOf, simulate, straight } from '../../support/scenarios.js';
import { hexOf } from '../../support/sketches.js';

const CALM = { K_DERIVATIVE_DEFAULT: 80 };
const OVAL = { segments: [straight(600), arc(300, 180), straight(1200), arc(300, 180), straight(600)] };

test.each([
  [
    'a mode mark opposite it',
    { track: { ...OVAL, modeMarksMm: [0] } },
    'missed',
    /both marker sensors saw paint at once/,
  ],
  ['slow marker reads', { set: { MARKER_READ_INTERVAL: 700 } }, 'missed', /between two marker reads/],
  ['a sensor too far out', { robot: { markerSideMm: 100 } }, 'missed', /passed (2[89]|3[0-2]) mm from its centre/],
  [
    'a spot that only grazes it',
    { robot: { markerSideMm: 87, sensorSpotMm: 14 } },
    'missed',
    /passed 1[5-9] mm from its centre/,
  ],
  ['a dead sensor', { faults: { deadSensors: ['marker_right'] } }, 'missed', /marker sensor is dead/],
  [
    'a threshold in the noise',
    { robot: { noiseCounts: 60, sensorSpread: 0 }, set: { MARKER_DETECTION_THRESHOLD: 850 } },
    'false',
    /bare floor reads 900 ± 60/,
  ],
])('the finish mark, with %s', (_, { set, ...options }, fault, reason) => {
  const { markFaults } = simulate({ track: OVAL, set: { ...CALM, ...set }, ...options });
  expect(markFaults.find(({ mark }) => mark === 'finish')).toMatchObject({
    fault,
    reason: expect.stringMatching(reason),
  });
});

test('a mark that goes by in a long loop says how long', () => {
  const scenario = {
    ...scenarioOf({ set: { K_PROPORTIONAL_DEFAULT: 0.1, K_DERIVATIVE_DEFAULT: 0 } }),
    extraLoopMicros: 60_000,
  };
  expect(new Simulation(scenario).run().markFaults[0].reason).toBe('it went by during a loop of 61 ms');
});

test('only a finish mark that puts a right count wrong begins a miscount', () => {
  const { truth, scenario, board } = new Simulation(scenarioOf());
  const miscounts = [];
  const audit = new MarkAudit(truth, scenario, board.firmware, ({ mark }) => miscounts.push(mark));
  for (const markerEvent of [MarkerEvent.ModeToggle, MarkerEvent.Finish, MarkerEvent.Finish]) {
    board.firmware.markerEvent = markerEvent;
    audit.judge();
  }
  expect([miscounts, audit.finishSurplus]).toEqual([['finish'], 2]);
});

test('on an open line each mark is looked for once', () => {
  const track = { open: true, segments: [straight(1000)], modeMarksMm: [50, 600] };
  const { markFaults } = simulate({ track, set: CALM, faults: { deadSensors: ['marker_left'] } });
  expect(markFaults.map(({ distanceM }) => distanceM)).toEqual([0.05, 0.6]);
});

test('only the first few faults are listed', () => {
  const fault = { fault: 'false', mark: 'mode', lap: 0, seconds: 0.1, reason: 'noise' };
  expect(markFaultLines({ markFaults: [fault, fault, fault] }, 1, 'elsewhere')).toEqual([
    'before the start mark, at 0.10 s. False mode mark: noise.',
    '2 more are elsewhere.',
  ]);
});

test('a slow loop is put down to printing only in the original, at a debug level', () => {
  const isBlamed = (options, extraLoopMicros) => {
    const track = { open: true, segments: [straight(500)] };
    const { warnings, failure, loopMicros } = new Simulation({
      ...scenarioOf({ track, ...options }),
      extraLoopMicros,
    }).run();
    expect(loopMicros.mean).toBeGreaterThan(1000 + extraLoopMicros);
    return `${warnings} ${failure?.reason}`.includes('Printing stretches');
  };
  expect([
    isBlamed({ variant: 'original', debug: 1 }, 0),
    isBlamed({ variant: 'original' }, 3000),
    isBlamed({ debug: 1 }, 3000),
  ]).toEqual([true, false, false]);
});

test('a battery that sags below the logic is warned of', () => {
  // Stalled, the two motors are 2.1 ohms together, so at full power they leave 7.4 V × 2.1 ÷ 7.1, and less when one reverses.
  const { warnings } = simulate({ robot: { batteryOhms: 5 }, set: { ...CALM, BASE_FAST: 255 } });
  expect(warnings.join(' ')).toMatch(/sagged to (1\.\d|2\.[0-2]) V/);
});

test('a motor on a pin with no PWM is off below half duty, and full on above', () => {
  const dutyAt = (speed) => {
    const set = {
      PIN_MOTOR_LEFT_PWM: 2,
      BASE_FAST: speed,
      TURN_SPEED: speed,
      K_PROPORTIONAL_DEFAULT: 0,
      K_DERIVATIVE_DEFAULT: 0,
    };
    const simulation = new Simulation(scenarioOf({ set }));
    while (!simulation.isDriving) simulation.advance(60);
    simulation.advance(0.02);
    return [simulation.world.leftMotor.duty, simulation.world.rightMotor.duty * 255];
  };
  expect([dutyAt(127), dutyAt(128)]).toEqual([
    [0, expect.closeTo(127)],
    [1, expect.closeTo(128)],
  ]);
});

test("a compiled program's frames give back the duty that it wrote", () => {
  const track = { open: true, lineColor: ROBOTS.get('l298n-kit').lineColor, segments: [straight(500)] };
  const simulation = new Simulation(buildCompiledScenario(partsOf({ robot: 'l298n-kit', track })), {
    createBoard: boardOf(hexOf('l298n-kit')),
  });
  const frames = [];
  simulation.frames$.subscribe((frame) => frames.push(frame));
  simulation.run();
  expect(frames[200]).toMatchObject({
    leftPwm: expect.closeTo(130, -0.5),
    rightPwm: expect.closeTo(130, -0.5),
    position: NaN,
  });
});

test('a dead sensor that the robot lacks is refused', () => {
  expect(() => scenarioOf({ faults: { deadSensors: ['s7'] } })).toThrow('has no "s7"');
});

test.each([
  [{ mapM: null }, 'no map was made'],
  [{ firstLap: 'raced', mapM: 6, unsureM: 0 }, 'raced on a stored map of 6 m'],
  [{ firstLap: 'learned', mapM: 6, stored: true, unsureM: 0 }, 'mapped 6 m on lap 1, and stored it'],
  [
    { firstLap: 'learned', mapM: 6, unsureM: 2 },
    'mapped 6 m on lap 1, but stored nothing; unsure of its place for 2 m',
  ],
])('learning %j is put in words', (summary, words) => expect(describeLearning(summary)).toBe(words));

test('a remedy says how many seeds bore it out, if any did', () => {
  expect([10, 0].map((runs) => describeRemedy({ summary: 'Slow.', finishRate: 0.9, runs }))).toEqual([
    'Slow. With that, 9 of 10 seeds finished.',
    'Slow.',
  ]);
});

test('a robot that stands still at a gap is told of the gap, unless it never got going', () => {
  const stalledAt = (atMm) => {
    const simulation = new Simulation(
      scenarioOf({ track: { open: true, segments: [straight(900)], gaps: [{ atMm, lengthMm: 50 }] }, set: CALM }),
    );
    while (simulation.truth.follower.progress < atMm / 1000 - 0.02) simulation.advance(0.005);
    simulation.world.isHeld = true;
    return simulation.run().failure.cause;
  };
  expect([200, 500].map(stalledAt)).toEqual(['stalled', 'gap']);
});

test('on a start that lies askew, the sweep is square to the line, and the robot is held until it ends', () => {
  const simulation = new Simulation(scenarioOf({ track: { segments: [arc(300, 360)] } }));
  const { chassis } = simulation.world;
  const [{ x, y, cos, sin }, moves] = [{ ...chassis }, []];
  while (!simulation.isDriving) {
    simulation.advance(0.02);
    moves.push({ along: (chassis.x - x) * cos + (chassis.y - y) * sin, isHeld: simulation.world.isHeld });
  }
  expect([Math.max(...moves.map(({ along }) => Math.abs(along))), moves[0].isHeld, moves.at(-5).isHeld]).toEqual([
    expect.closeTo(0, 4),
    true,
    false,
  ]);
});

test('the operator sweeps the whole array over the line, and puts the robot back', () => {
  const simulation = new Simulation(scenarioOf());
  const sideways = [];
  while (!simulation.isDriving) sideways.push((simulation.advance(0.02), simulation.world.chassis.y));
  // The outermost sensor is 23.8 mm out, and the line is 19 mm wide.
  expect([Math.min(...sideways), Math.max(...sideways), sideways.at(-1), simulation.world.chassis.x]).toEqual(
    [-0.0428, 0.0428, 0, -0.34].map((metres) => expect.closeTo(metres, 2.7)),
  );
});

describe('a mark that the firmware saw', () => {
  /** The robot stands with its right marker sensor at this place, along the oval's first straight or off it. */
  function audited(x, y, { isMarkRejected = false, track = OVAL } = {}) {
    const { world, truth, referee, board } = new Simulation(scenarioOf({ track }));
    world.chassis.place(x - 0.04, y + 0.07, 1, 0);
    truth.update();
    referee.audit.observe(0);
    Object.assign(board.firmware, { markerEvent: MarkerEvent.Finish, isMarkRejected });
    referee.audit.judge();
    return {
      audit: referee.audit,
      passOn: () => (world.chassis.place(x + 0.3, 0, 1, 0), truth.update(), referee.audit.observe(0)),
    };
  }

  test.each([
    [-0.25, -0.09, /^noise, with only floor under the right marker sensor/],
    [-0.25, -0.01, /^the robot's own line swung under the right/],
    [0.06, -0.005, /^the robot's own line swung/],
  ])('at %d, %d is false', (x, y, reason) => {
    expect(audited(x, y).audit).toMatchObject({
      finishSurplus: 1,
      faults: [{ fault: 'false', mark: 'finish', reason: expect.stringMatching(reason) }],
    });
  });

  test('over a line that crosses its own, says how askew the robot is', () => {
    const track = { open: true, segments: [straight(800), arc(200, 300), straight(600)] };
    const { world, truth, referee, board } = new Simulation(scenarioOf({ track }));
    // The line comes back 30° from square, and is 70 mm to the right at x = 800 − 200 × tan 30° + 70 × tan 30°.
    world.chassis.place(0.725 - 0.04, 0, 1, 0);
    truth.update();
    board.firmware.markerEvent = MarkerEvent.Finish;
    referee.audit.judge();
    expect(referee.audit.faults[0].reason).toMatch(/^a crossing entered 30° askew/);
  });

  test('counts once, and is out of turn the second time', () => {
    const { audit } = audited(0, -0.07);
    expect(audit.faults).toEqual([]);
    audit.judge();
    expect(audit.faults).toMatchObject([{ reason: expect.stringMatching(/^the start mark at 0.00 m .* out of turn/) }]);
  });

  test('and threw out is missed, which a mode mark is without harm to the count', () => {
    const { audit, passOn } = audited(0, -0.07, { isMarkRejected: true, track: { ...OVAL, modeMarksMm: [50] } });
    passOn();
    expect(audit).toMatchObject({
      finishSurplus: -1,
      faults: [{ mark: 'finish', reason: expect.stringContaining('mark filter threw it out') }, { mark: 'mode' }],
    });
  });
});

test('a marker sensor that always sees paint is blamed for the marks on the other side', () => {
  const simulation = new Simulation(scenarioOf({ set: CALM }));
  simulation.world.optics.sensors[6].floorReading = 100;
  expect(simulation.run().markFaults.find(({ mark }) => mark === 'finish').reason).toMatch(
    /^the bare floor reads 100 .* MARKER_DETECTION_THRESHOLD/,
  );
});
