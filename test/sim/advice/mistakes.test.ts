/** A compiled program on a robot that is described wrongly. */
import { describe, expect, test } from 'vitest';
import { likelyMistakes } from '../../../sim/advice/mistakes.js';
import { remedyLines } from '../../../sim/run/result.js';
import { Track } from '../../../sim/track/track.js';
import { ROBOTS } from '../../../sim/catalog.js';
import { buildCompiledScenario } from '../../../sim/run/scenario.js';
import { programOf } from '../../support/compiled.js';
import { arc, drive, partsOf, straight } from '../../support/scenarios.js';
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
    const findings = kinds.map((kind) => ({ kind, text: 'Seen.' }));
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
