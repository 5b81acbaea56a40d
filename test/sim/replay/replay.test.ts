import fs from 'node:fs';
import { expect, test } from 'vitest';
import { recordTrace } from '../../../sim/replay/trace-writer.js';
import { Simulation } from '../../../sim/run/simulation.js';
import { fixture } from '../../support/cli.js';
import { scenarioOf } from '../../support/scenarios.js';
import { replayOf } from '../../support/traces.js';

function recorded(options) {
  const simulation = new Simulation(scenarioOf({ track: 'precision', ...options }));
  let trace = '';
  recordTrace(simulation, (text) => (trace += text));
  simulation.run();
  return trace;
}

test.each([
  ...[0, 1, 2].flatMap((debug) => ['fixed', 'original'].map((variant) => ({ debug, variant }))),
  { debug: 1, laps: 2, set: { K_INTEGRAL_DEFAULT: 0.01, BASE_FAST: 170, MARKER_READ_INTERVAL: 5 } },
  { track: 'contest', trackOptions: { lineColor: 'black', goalMark: true } },
  { faults: { deadSensors: ['s1'] } },
])('a bare replay reproduces a recorded run: %j', (options) => {
  const { rows, compared, mismatches, skippedLines, whatIf } = replayOf(recorded(options));
  expect(rows).toBeGreaterThan(50);
  expect([compared, mismatches, skippedLines, whatIf]).toEqual([rows, 0, 0, null]);
});

test('a recording saved again by a spreadsheet still matches', () => {
  const saved = recorded({ set: { K_PROPORTIONAL_DEFAULT: 4.5 } })
    .replaceAll(',', ';')
    .replace(/^#.*/gm, '"$&";;;;;;;;;;;;;;;');
  expect(replayOf(saved)).toMatchObject({
    mismatches: 0,
    skippedLines: 0,
    settings: { effective: { K_PROPORTIONAL_DEFAULT: 4.5 } },
  });
});

test('the first divergence comes with the rows around it', () => {
  const lines = recorded({}).split('\n');
  const line = lines.findIndex((text) => text.startsWith('time_ms')) + 100;
  const cells = lines[line].split(',');
  const { mismatches, firstMismatch } = replayOf(lines.with(line, cells.with(11, '7').join()).join('\n'));
  expect(mismatches).toBe(1);
  expect(firstMismatch).toMatchObject({
    row: 100,
    line: line + 1,
    column: 'left_pwm',
    recorded: 7,
    replayed: Number(cells[11]),
  });
  expect(firstMismatch.context.map(({ row }) => row)).toEqual([97, 98, 99, 100, 101, 102, 103]);
});

test('other gains show what would have changed', () => {
  const layers = [{ source: 'flag', constants: { K_DERIVATIVE_DEFAULT: 10 }, overridesProfile: true }];
  const { whatIf, behaviour } = replayOf(recorded({}), { layers });
  expect(whatIf.changed).toEqual({ K_DERIVATIVE_DEFAULT: { from: 600, to: 10 } });
  expect(behaviour.saturatedRows).toBeLessThan(whatIf.before.saturatedRows / 2);
  expect(behaviour).toMatchObject({ finishMarks: 2, modeMarks: 2, laps: 1 });
});

test('a stored version 1 trace still matches', () => {
  expect(replayOf(fs.readFileSync(fixture('formats-v1/trace.csv')))).toMatchObject({ compared: 400, mismatches: 0 });
});
