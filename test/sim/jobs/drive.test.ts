import { expect, test } from 'vitest';
import { ROBOTS } from '../../../sim/catalog.js';
import { drive } from '../../../sim/jobs/drive.js';
import { buildCompiledScenario } from '../../../sim/run/scenario.js';
import { programOf } from '../../support/compiled.js';
import { near } from '../../support/near.js';
import { arc, partsOf, scenarioOf, straight } from '../../support/scenarios.js';
import { hexOf } from '../../support/sketches.js';

test("a compiled run's progress counts its routine, and then the way that is left at the robot's own speed", async () => {
  const robotJson = { ...ROBOTS.get('l298n-kit'), routine: [{ do: 'wait', seconds: 0.5 }] };
  const parts = partsOf({
    robot: robotJson,
    track: { open: true, lineColor: robotJson.lineColor, segments: [straight(1000)] },
  });
  const program = { memories: { program: programOf(hexOf('l298n-kit')) }, robotJson, hasOwnRoutine: false };
  const seen = [];
  await drive(
    { scenario: buildCompiledScenario(parts), parts, program },
    { onProgress: (progress) => seen.push(progress) },
  );
  // Until it has gone far, it is taken to make 1 m/s over the 0.94 m.
  expect([seen[0], seen.at(-4).share, seen.at(-1)]).toEqual([
    { share: near(0.1 / 1.44, 0.001), label: 'setting up, 0.1 s simulated' },
    near(1 - 2.5 / seen.length, 0.6 / seen.length),
    { share: 1, label: expect.stringMatching(/^driving/) },
  ]);
});

test('an interruption ends the search for a cause, and leaves what was seen', async () => {
  const options = {
    track: { open: true, segments: [straight(300), arc(200, 180)] },
    set: { K_PROPORTIONAL_DEFAULT: 0, K_DERIVATIVE_DEFAULT: 0 },
  };
  const remedyWith = async (signal) =>
    (await drive({ scenario: scenarioOf(options), parts: partsOf(options) }, { onProgress() {}, signal })).result
      .failure.remedy?.summary;
  expect([await remedyWith(undefined), await remedyWith(AbortSignal.abort())]).toEqual([
    expect.stringContaining('stock'),
    undefined,
  ]);
});
