import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { fixture, ROOT, workspace } from '../support/cli.js';
import { EXAMPLE, exampleRun, probeRun, rewiredRun } from '../support/compiled.js';

test.each([
  ['follower', EXAMPLE, exampleRun],
  ['probe', fixture('sketches/probe'), probeRun],
  ['rewired', fixture('sketches/rewired'), rewiredRun],
])('%s, built afresh, behaves as its committed hex does', (_, sketch, run) => {
  const rebuilt = workspace().at('sketch.hex');
  execFileSync('bash', [path.join(ROOT, 'scripts/build/sketch.sh'), `${sketch}.ino`, rebuilt]);
  // Another compiler version may lay the code out differently, which moves the timing a little.
  const behaviourOf = (hex) => {
    const { result, serial } = run(fs.readFileSync(hex));
    return { outcome: result.outcome, serial, laps: result.laps.map((lap) => lap.seconds) };
  };
  const committed = behaviourOf(`${sketch}.hex`);
  expect(behaviourOf(rebuilt)).toEqual({
    ...committed,
    laps: committed.laps.map((seconds) => expect.closeTo(seconds, 1)),
  });
});
