import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Replay } from '../../../sim/replay/replay.js';
import { Column } from '../../../sim/replay/row.js';
import { Trace } from '../../../sim/replay/trace.js';
import { recordReplay } from '../../../sim/report/replay-recorder.js';
import { Simulation } from '../../../sim/run/simulation.js';
import { near } from '../../support/near.js';
import { recordTrace } from '../../../sim/replay/trace-writer.js';
import { fixture } from '../../support/cli.js';
import { flagLayer, scenarioOf } from '../../support/scenarios.js';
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
  expect(Object.keys(firstMismatch.context[0].recorded).slice(0, 2)).toEqual(['position', 'speed']);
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

describe('on made-up rows', () => {
  const CALIBRATION = '# calibration_min=60 60 60 60 60 60\n# calibration_max=900 900 900 900 900 900\n';
  const [ON, LOST, ASIDE] = ['900,900,60,60,900,900', '900,900,900,900,900,900', '900,900,900,900,60,60'];
  const [NONE, LEFT, RIGHT, BOTH] = ['900,900', '60,900', '900,60', '60,60'];
  /** Each stretch is its line readings, its marker readings and its rows. */
  const traceOf = (notes, ...stretches) =>
    `${notes}${CALIBRATION}time_ms,s1,s2,s3,s4,s5,s6,marker_left,marker_right\n${stretches
      .flatMap(([line, markers, count]) => Array(count).fill(`${line},${markers}`))
      .map((row, index) => `${Math.round(1000 + 1.35 * index)},${row}\n`)
      .join('')}`;
  const passing = (...marks) =>
    marks.flatMap((markers) => [
      [ON, NONE, 400],
      [ON, markers, 10],
    ]);
  const flag = (set, more = {}) => ({ layers: [flagLayer({ set, ...more })] });

  test('each kind of event is counted', () => {
    const trace = traceOf(
      '',
      ...passing(RIGHT, LEFT, BOTH, LEFT, BOTH, BOTH),
      [ON, NONE, 400],
      [LOST, NONE, 5],
      [ON, NONE, 9],
      [LOST, NONE, 5],
    );
    expect(replayOf(trace).behaviour).toMatchObject({
      finishMarks: 1,
      modeMarks: 2,
      crossings: 3,
      laps: 0,
      lineLosses: 2,
      stoppedAtRow: null,
    });
    const steady = flag({ K_DERIVATIVE_DEFAULT: 0 });
    expect(replayOf(traceOf('', [ON, NONE, 9], [ASIDE, NONE, 7]), steady).behaviour.saturatedRows).toBe(7);
    expect(
      replayOf(traceOf('', [ON, NONE, 400], ['60,60,60,60,60,60', NONE, 10], [ON, RIGHT, 10], [ON, NONE, 9])).behaviour,
    ).toMatchObject({ marksRejected: 1, finishMarks: 0 });
  });

  test('two marks a lap make half as many laps, and the stop comes 300 ms after the last', () => {
    const trace = traceOf('', ...passing(RIGHT, RIGHT, RIGHT, RIGHT), [ON, NONE, 400]);
    const { laps, stoppedAtRow } = replayOf(trace, flag({ FINISH_MARKS_PER_LAP: 2 }, { laps: 2 })).behaviour;
    expect([laps, stoppedAtRow]).toEqual([2, near(4 * 410 + 300 / 1.35, 5)]);
  });

  test('settings that match a trace without notes are its own, and any others are a what-if', () => {
    const given = flag({ K_DERIVATIVE_DEFAULT: 10 });
    const rowsWith = (position) => traceOf('', [ON, `${NONE},${position}`, 9]).replace('marker_right', '$&,position');
    const told = (trace) => {
      const { whatIf, warnings } = replayOf(trace, given);
      return [whatIf !== null, warnings.filter((warning) => /calibration lines|its settings/.test(warning)).length];
    };
    expect(
      [
        rowsWith(0),
        rowsWith(5),
        traceOf('', [ON, NONE, 9]),
        `# firmware=fixed\n${rowsWith(0)}`,
        `# firmware=fixed\n${rowsWith(5)}`,
      ].map(told),
    ).toEqual([
      [false, 0],
      [true, 1],
      [true, 0],
      [true, 0],
      [true, 0],
    ]);
    expect(
      replayOf(traceOf('', ...passing(RIGHT, RIGHT, RIGHT), [ON, NONE, 9]), flag({}, { laps: 5 })).behaviour.laps,
    ).toBe(2);
  });

  test('a missing marker sees bare floor, whichever colour that is', () => {
    const bare = (set) => replayOf('900,900,60,60,900,900\n'.repeat(9), flag(set)).replayed[0].slice(7, 9);
    expect([bare({}), bare({ LINE_IS_BLACK: 1 })]).toEqual([
      [1023, 1023],
      [0, 0],
    ]);
  });

  test.each([
    [flag({}), 4],
    [flag({ DEBUG_LEVEL: 1 }, { variant: 'fixed' }), 4],
    [flag({ DEBUG_LEVEL: 2 }), 3],
    [flag({}, { variant: 'original' }), 1],
  ])('the noted laps hold only for the noted firmware and level: %#', (options, laps) => {
    const trace = traceOf('# firmware=fixed\n# DEBUG_LEVEL=1\n# laps=4\n', [ON, NONE, 9]);
    expect(replayOf(trace, options).settings.config.plannedLaps).toBe(laps);
  });

  test("a page's series has each channel, in a time that only runs forward", () => {
    const rows = [1000, 1002, 500, 503].map((timeMs) => `${timeMs},${ASIDE},9,8,7\n`).join('');
    const text = `${CALIBRATION}time_ms,s1,s2,s3,s4,s5,s6,marker_left,marker_right,position\n${rows}`;
    const replay = new Replay(new Trace(() => [Buffer.from(text)], {}), []);
    const recording = recordReplay(replay);
    const { firstMismatch } = replay.run();
    const series = recording();
    expect(series.left_pwm[0]).toBe(replayOf(text).replayed[0][Column.LeftPwm]);
    expect([...series.seconds]).toEqual([0, 0.002, 0.002, 0.005].map((seconds) => expect.closeTo(seconds, 5)));
    expect(['s5', 'marker_right', 'recorded_position', 'position', 'differs'].map((name) => series[name][0])).toEqual([
      60,
      8,
      7,
      firstMismatch.replayed,
      1,
    ]);
  });
});
