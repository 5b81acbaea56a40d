/** A compiled program on a robot that is described wrongly. */
import { describe, expect, test } from 'vitest';
import { likelyMistakes } from '../../../sim/advice/mistakes.js';
import { drive } from '../../../sim/jobs/drive.js';
import { remedyLines } from '../../../sim/run/result.js';
import { Track } from '../../../sim/track/track.js';
import { ROBOTS } from '../../../sim/catalog.js';
import { buildCompiledScenario } from '../../../sim/run/scenario.js';
import { programOf } from '../../support/compiled.js';
import { arc, partsOf, straight } from '../../support/scenarios.js';
import { hexOf } from '../../support/sketches.js';

const KIT = ROBOTS.get('l298n-kit');
const { left, right } = KIT.motors;
const bendAfter = (straightMm) => ({
  open: true,
  lineColor: KIT.lineColor,
  segments: [straight(straightMm), arc(250, 120), straight(200)],
});

async function failureOf(robotJson, track = bendAfter(200)) {
  const parts = partsOf({ robot: robotJson, track });
  const program = { memories: { program: programOf(hexOf('l298n-kit')) }, robotJson, hasOwnRoutine: false };
  return (await drive({ scenario: buildCompiledScenario(parts), parts, program }, { onProgress() {} })).result.failure;
}

test('swapped motors are found, even after a long straight that needed no steering', async () => {
  const failure = await failureOf({ ...KIT, motors: { left: right, right: left } }, bendAfter(1700));
  expect(failure).toMatchObject({
    cause: 'wiring',
    reason: expect.stringContaining('left and right swapped'),
    remedy: { robot: { motors: KIT.motors } },
  });
});

test('a reversed motor is turned round', async () => {
  const failure = await failureOf({
    ...KIT,
    motors: { left, right: { ...right, forward: right.reverse, reverse: right.forward } },
  });
  expect(failure).toMatchObject({ cause: 'wiring', remedy: { robot: { motors: KIT.motors } } });
});

test('the other line colour is found', async () => {
  const failure = await failureOf(KIT, { ...bendAfter(200), lineColor: 'white' });
  expect(failure).toMatchObject({ cause: 'low-contrast', remedy: { flags: ['--line-color', 'black'] } });
});

test("the sensors' polarity is corrected", async () => {
  const highOn = KIT.lineSensors.highOn === 'white' ? 'black' : 'white';
  const failure = await failureOf({ ...KIT, lineSensors: { ...KIT.lineSensors, highOn } });
  expect(failure.reason).toContain('polarity is the opposite');
});

test('motors that are too fast for the program are slowed', async () => {
  const failure = await failureOf(
    { ...KIT, motorFreeSpeedRpm: 4 * KIT.motorFreeSpeedRpm, tyreGrip: 0.3 },
    bendAfter(900),
  );
  expect(failure.remedy.robot.motorFreeSpeedRpm).toBeLessThan(3 * KIT.motorFreeSpeedRpm);
});

describe('what is tried, and in which order', () => {
  const routine = [{ do: 'press', seconds: 0.25 }, { do: 'sweep', seconds: 2, untilLedOff: false }, { do: 'place' }];
  const robotJson = { ...KIT, buttons: [{ pin: 'D2', pressed: 'low' }], routine };
  const scenario = buildCompiledScenario(partsOf({ robot: robotJson, track: bendAfter(2000) }));
  const tried = (cause, failedAtM, kinds = [], json = robotJson) => {
    const findings = kinds.map((kind) => ({ kind, text: `Seen ${kind}.` }));
    const run = {
      scenario,
      robotJson: json,
      findings,
      memories: { eeprom: Uint8Array.of(7, 255) },
      hasOwnRoutine: true,
    };
    return likelyMistakes(run, { cause }, new Track(scenario.track), failedAtM);
  };
  const causes = (...given) => [...new Set(tried(...given).map(({ diagnosis }) => diagnosis.cause))];

  test.each([
    ['nothing, once the pins show a fault', ['unknown', 0.2, ['fault']], []],
    ['nothing on inverted paint', ['inversion', 0.8], []],
    ['the routine, for a program that waits', ['stalled', 0.03, ['waiting']], ['setting']],
    ['then the colours, for one that never drove', ['never-drove', 0.03], ['setting', 'wiring', 'low-contrast']],
    ['only the speed, after a bend was followed', ['skid', 2.4], ['too-fast']],
    ['only the speed, at a distant obstacle', ['gap', 1.8], ['too-fast']],
    ['the speed first, after a long straight', ['skid', 2.05], ['too-fast', 'wiring', 'low-contrast', 'setting']],
    ['the wiring first, near the start', ['skid', 0.5], ['wiring', 'low-contrast', 'setting', 'too-fast']],
    ['no other routine, at a near obstacle', ['corner', 0.5], ['wiring', 'low-contrast', 'too-fast']],
  ])('%s', (_, given, expected) => expect(causes(...given)).toEqual(expected));

  test('what was seen of the EEPROM is quoted, and the way is counted from where the robot stood', () => {
    expect(tried('stalled', 0.03, ['waiting', 'blank-eeprom'])[0].diagnosis.reason).toContain('blank-eeprom');
    expect([1.52, 1.54].map((failedAtM) => causes('gap', failedAtM).length)).toEqual([3, 1]);
  });

  test('a routine waits before it all, at each step, and at its end only if the robot stayed put', () => {
    const wait = { do: 'wait', seconds: 3 };
    const routines = (failedAtM) => tried('stalled', failedAtM, ['waiting']).map(({ remedy }) => remedy.robot.routine);
    expect(routines(0.03).slice(0, 3)).toEqual([
      [wait, ...routine],
      [wait, ...routine.with(1, { ...routine[1], seconds: 5 })],
      [...routine, wait],
    ]);
    expect([routines(0.03).length, routines(0.5).length]).toEqual([6, 4]);
    expect(tried('stalled', 0.03, ['waiting'])[0].remedy.summary).toBe('Wait longer, and leave out --routine.');
  });

  const wiringOf = (json) => {
    const own = buildCompiledScenario(partsOf({ robot: json, track: bendAfter(2000) }));
    const run = {
      scenario: { ...own, robot: { ...own.robot, batteryVolts: 9 } },
      robotJson: json,
      findings: [],
      memories: {},
    };
    return likelyMistakes(run, { cause: 'unknown' }, new Track(own.track), 0.5).filter(
      ({ diagnosis }) => diagnosis.cause === 'wiring',
    );
  };

  test('each of the seven other ways to wire the motors is tried once, on the battery that a flag gave', () => {
    const encoders = { countsPerMotorTurn: 12, left: { a: 'D2', b: 'D3' }, right: { a: 'D11', b: 'D12' } };
    const motors = wiringOf({ ...KIT, encoders }).filter(({ remedy }) => remedy.robot.motors);
    expect(motors.map(({ diagnosis }) => /laps with (.*?)\./.exec(diagnosis.reason)[1])).toEqual([
      'left and right swapped',
      'the left motor reversed',
      'left and right swapped, and the one given as the left motor reversed',
      'the right motor reversed',
      'left and right swapped, and the one given as the right motor reversed',
      'both motors reversed',
      'left and right swapped, and both motors reversed',
    ]);
    const turned = { ...left, forward: left.reverse, reverse: left.forward };
    expect(motors.slice(0, 3).map(({ remedy }) => remedy.robot)).toEqual([
      { motors: { left: right, right: left }, encoders: { ...encoders, left: encoders.right, right: encoders.left } },
      { motors: { left: turned, right } },
      expect.objectContaining({ motors: { left: right, right: turned } }),
    ]);
    expect([motors[0].scenario.robot.batteryVolts, motors[0].rival.diagnosis.reason, motors[1].rival]).toEqual([
      9,
      expect.stringContaining('polarity'),
      undefined,
    ]);
  });

  test("sensors keep their places when their pins are reversed, and a file's readings follow their polarity", () => {
    const pins = [
      { pin: 'A0', leftMm: 9, highOn: 'white' },
      { pin: 'A1', leftMm: -5 },
    ];
    const remedies = wiringOf({
      ...KIT,
      lineSensors: { highOn: 'white', pins },
      whiteReading: 900,
      blackReading: 100,
    }).map(({ remedy }) => remedy.robot);
    expect(remedies.filter(({ lineSensors }) => lineSensors)).toEqual([
      {
        lineSensors: { highOn: 'black', pins: pins.with(0, { ...pins[0], highOn: 'black' }) },
        whiteReading: 123,
        blackReading: 923,
      },
      {
        lineSensors: {
          highOn: 'white',
          pins: [
            { ...pins[0], pin: 'A1' },
            { ...pins[1], pin: 'A0' },
          ],
        },
      },
    ]);
  });

  test('a longer routine is the one that is run, and slower motors lose their fitted range alone', () => {
    const [{ scenario: waiting, remedy }] = tried('stalled', 0.03, ['waiting']);
    expect(waiting.routine.steps).toMatchObject(remedy.robot.routine);
    const json = {
      ...robotJson,
      ranges: { motorFreeSpeedRpm: [1, 2].map((times) => times * KIT.motorFreeSpeedRpm), massKg: [0.01, 9] },
    };
    const run = {
      scenario: buildCompiledScenario(partsOf({ robot: json, track: bendAfter(2000) })),
      robotJson: json,
      findings: [],
    };
    expect(likelyMistakes(run, { cause: 'skid' }, new Track(scenario.track), 2.4)[0].remedy.robot.ranges).toEqual({
      massKg: [0.01, 9],
    });
  });

  test('blank EEPROM is filled, and what was written is kept', () => {
    expect(tried('inversion', 1, ['blank-eeprom']).map(({ memories }) => [...memories.eeprom])).toEqual([
      [7, 100],
      [7, 0],
    ]);
  });

  test('slower motors are given as lines for the file', () => {
    const [{ remedy }] = tried('skid', 2.4);
    expect(remedyLines({ ...remedy, flags: ['--kp', '2'] })).toEqual([
      '--kp 2',
      `"motorFreeSpeedRpm": ${Math.round(0.7 * KIT.motorFreeSpeedRpm)},`,
    ]);
    expect(remedyLines({ flags: [], robot: { a: { pins: [1, 2] } } })).toEqual(['"a": { "pins": [1, 2] },']);
  });
});
