/** A compiled program on a robot that is described wrongly. */
import { expect, test } from 'vitest';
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
