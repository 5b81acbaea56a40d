import fs from 'node:fs';
import { expect, test } from 'vitest';
import { Random } from '../../../sim/random.js';
import { Column } from '../../../sim/replay/row.js';
import { recordTrace } from '../../../sim/replay/trace-writer.js';
import { Simulation } from '../../../sim/run/simulation.js';
import { fixture } from '../../support/cli.js';
import { scenarioOf } from '../../support/scenarios.js';
import { replayOf } from '../../support/traces.js';

function recorded(options) {
  const simulation = new Simulation(scenarioOf(options));
  const bytes = [];
  let text = '';
  simulation.serial$.subscribe((byte) => bytes.push(byte));
  recordTrace(simulation, (more) => (text += more));
  simulation.run();
  return { bytes: Uint8Array.from(bytes), rows: replayOf(text).replayed.filter((row) => row[Column.Stopped] === 0) };
}

const { bytes, rows } = recorded({
  debug: 2,
  laps: 1,
  track: 'figure-eight',
  trackOptions: { lineColor: 'black' },
  set: { TRACE_OUTPUT: 1, K_DERIVATIVE_DEFAULT: 90 },
});
const onTheChipsClock = (row) => row.with(0, row[0] & 0xffff);

test('it replays to the very outputs of the run, with the settings that it notes, in any size of chunk', () => {
  for (const chunkBytes of [65536, 1999]) {
    const replay = replayOf(bytes, { chunkBytes });
    expect([replay.skippedLines, replay.mismatches, replay.compared]).toEqual([0, 0, rows.length]);
    expect(replay.replayed.map(onTheChipsClock)).toEqual(rows);
  }
});

test('lost and changed bytes cost their own frames, and never give a false row', () => {
  const random = new Random(1);
  const damaged = bytes
    .map((byte, at) => (at > 2000 && random.signed() > 0.998 ? byte ^ 0x10 : byte))
    .filter((_, at) => at < 2000 || random.signed() < 0.998);
  const replay = replayOf(damaged);
  const inputsOf = (row) => onTheChipsClock(row).slice(0, Column.Position).join();
  const truth = new Set(rows.map(inputsOf));
  expect(replay.replayed.filter((row) => !truth.has(inputsOf(row)))).toEqual([]);
  expect([replay.rows > 0.95 * rows.length, replay.skippedLines > 50]).toEqual([true, true]);
});

test('a capture that begins in mid-run is read, and says that it lacks its calibration', () => {
  const replay = replayOf(bytes.subarray(30_001));
  expect(replay.rows).toBeGreaterThan(rows.length - 2000);
  expect(replay.warnings).toContainEqual(expect.stringContaining('No calibration lines'));
});

test('the stored version 2 trace still replays', () => {
  expect(replayOf(fs.readFileSync(fixture('formats-v2/trace.bin')))).toMatchObject({
    rows: 300,
    compared: 300,
    mismatches: 0,
  });
});
