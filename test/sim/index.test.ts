import { expect, test } from 'vitest';
import * as library from '../../sim/index.js';
import { simulate } from '../support/scenarios.js';

test('the public API is these three names', () => {
  expect(Object.keys(library).sort()).toEqual(['InputError', 'createRun', 'loadProgram']);
});

test('it runs a scenario and streams a frame for each loop', () => {
  const run = library.createRun({ track: 'oval', debug: 1, laps: 1, set: { K_DERIVATIVE_DEFAULT: 90 } });
  const frames = [];
  let isComplete = false;
  run.telemetry$.subscribe({ next: (frame) => frames.push(frame), complete: () => (isComplete = true) });
  const result = run.run();
  expect(result).toEqual(simulate({ debug: 1, laps: 1, set: { K_DERIVATIVE_DEFAULT: 90 } }));
  expect([isComplete, run.run()]).toEqual([true, result]);
  expect(frames.length / (result.simulatedSeconds / 0.00145)).toBeCloseTo(1, 1);
  expect(frames[2000].speedMPerS).toBeCloseTo(1.08, 1);
});

test("a config's debug level holds unless the option is given", () => {
  expect(library.createRun({ config: { DEBUG_LEVEL: 2 } }).run().lapsPlanned).toBe(3);
});

test.each([[{ track: 'ovl' }], [{ debug: 3 }], [{ lap: 1 }], [{ set: { BASE_FAST: 999 } }]])(
  '%j is an InputError',
  (options) => {
    expect(() => library.createRun(options)).toThrow(library.InputError);
  },
);

test('only a loaded program is taken', async () => {
  expect(() => library.createRun({ program: ':00000001FF' })).toThrow('loadProgram');
  await expect(library.loadProgram('not hex')).rejects.toThrow(library.InputError);
});

test('a program may be text or bytes, and nothing else', async () => {
  const hex = ':02000000FFCF30\n:00000001FF\n';
  for (const given of [hex, Buffer.from(hex)]) await expect(library.loadProgram(given)).resolves.toBeTypeOf('object');
  await expect(library.loadProgram(7)).rejects.toThrow('text or bytes');
});
