/** What each command prints, of results that are made up so that every figure in them is known. */
import picocolors from 'picocolors';
import { describe, expect, test } from 'vitest';
import { logSummary } from '../../scripts/text/log.js';
import { replaySummary } from '../../scripts/text/replay.js';
import { runSummary } from '../../scripts/text/run.js';
import { stabilitySummary } from '../../scripts/text/stability.js';
import { styleFor, table } from '../../scripts/text/style.js';
import { sweepSummary, tuneSummary } from '../../scripts/text/tune.js';
import { writeLogCsv } from '../../sim/log/csv.js';
import { emptyLog } from '../../sim/log/log.js';
import { range } from '../../sim/numbers.js';
import { scenarioOf } from '../support/scenarios.js';

const PLAIN = picocolors.createColors(false);
const scenario = scenarioOf();
/** One space between cells, and a bar between lines. */
const flat = (lines) => lines.map((line) => line.trim().replace(/ +/g, ' ')).join('|');

test('columns line up, whatever colours they hold, and a pipe gets none', () => {
  const red = picocolors.createColors(true).red('x');
  expect(table(PLAIN, ['Name', 'N'], [[red, 100]], 'l')).toEqual(['  Name    N', `  ${red}     100`]);
  expect(styleFor({ isTTY: false }).isColorSupported).toBe(false);
});

describe('a run', () => {
  const lap = (seconds) => ({ seconds, maxErrorMm: 2, rmsErrorMm: 1 });
  const FINISHED = {
    outcome: 'finished',
    failure: null,
    lapsPlanned: 2,
    laps: [lap(5), lap(4)],
    simulatedSeconds: 9.5,
    loopMicros: { mean: 1400, max: 9000 },
    motorRmsAmps: { left: 0.1, right: 0.2 },
    stopDistanceMm: 120,
    errorProfileMm: [null],
    markFaults: [],
    marksRejected: 0,
  };
  const linesOf = (result, program) => runSummary(PLAIN, scenario, { ...FINISHED, ...result }, [], program);
  const remedy = { summary: 'Slow down.', flags: ['--kp', '2'], runs: 0 };
  const failure = { lap: 1, seconds: 2, distanceM: 3, xM: 1, yM: -1, reason: 'Skid.' };

  test.each([
    [{}, /speeds: cruise 180, turn 120\|\|finished: 2 laps in 9.50 s, stopped 120 mm past the finish\|\|Lap /],
    [
      {},
      /\|1 5.000 2.0 1.0\|2 4.000 2.0 1.0 best\|\|Loop mean 1.40 ms, longest 9.00 ms\|Current left 0.10 A, right 0.20 A RMS$/,
    ],
    [{ laps: [lap(5)], stopDistanceMm: null, loopMicros: { max: 0 } }, /9.50 s\|\|.*\|1 5.000 2.0 1.0\|\|Current/],
    [
      { laps: range(30).map((index) => lap(index === 24 ? 4 : 5)) },
      /\|20 5.000 2.0 1.0\|25 4.000 2.0 1.0 best\|30 5.000 2.0 1.0\|\(8 more laps are in --json\)/,
    ],
    [
      { outcome: 'lost-line', laps: [], failure: { ...failure, remedy } },
      /lost-line: 3.00 m into lap 1, at 2.00 s \(x 1.00 m, y -1.00 m\); 0 of 2 laps done\|Skid.\|Remedy Slow down.\|--kp 2\|\|Loop/,
    ],
    [{ learning: { mapM: null } }, /Learning no map was made$/],
    [
      { markFaults: [{ ...failure, fault: 'missed', mark: 'mode', reason: 'dim' }], marksRejected: 2 },
      /\|Marks 3.00 m .* Missed mode mark: dim.\|The mark filter threw out 2 false marks.$/,
    ],
  ])('summary %#', (result, text) => expect(flat(linesOf(result))).toMatch(text));

  test('of a compiled program shows the chip, and no gains', () => {
    const text = flat(linesOf({ chip: { flashBytes: 9, ramBytes: 8, stackBytes: 7 } }, 'a.hex'));
    expect(text).toMatch(
      /Firmware a.hex\|\|finished.*Chip flash 9 of 32768 bytes; variables 8 and deepest stack 7 of 2048/,
    );
  });

  test('each row of the error plot is a fifth of the largest error', () => {
    const lines = linesOf({ errorProfileMm: [2, null, 5, 9.9] });
    const top = lines.indexOf('Largest error (mm) over the lap') + 1;
    expect(lines.slice(top, top + 7)).toEqual([
      '   10 |   #',
      '      |   #',
      '      |  :#',
      '      |  ##',
      '      |# ##',
      '    0 +----',
      '       06.88 m',
    ]);
  });
});

describe('a log', () => {
  const header = {
    startTimeMs: 1000,
    mode: 1,
    plannedLaps: 2,
    speed: 140,
    kp: 4,
    kd: 500,
    alpha: 0.5,
    calibration: [7],
  };
  const lap = { startMs: 1500, durationMs: 6250, curves: 2, maxDeviation: 30, meanDeviation: 4, maxSpeed: 150 };
  const event = (index) => ({ timeMs: 1000 + index, type: 7, name: 'speed change', data: index });
  const textOf = (log) => flat(logSummary(PLAIN, { ...emptyLog('image'), ...log }));

  test.each([
    [{}, /^Log flash image, unfinished\|Records 0 samples, 0 events, 0 laps\|Header lost$/],
    [{ source: 'transfer', finished: true }, /^Log serial transfer, finished\|/],
    [
      { finished: true, ready: true, header },
      /finished, ready.*debug 1, 2 laps planned, speed 140.*Kp 4 Kd 500 alpha 0.5/,
    ],
    [
      { header, laps: [lap], events: [event(5)] },
      /\|1 0.500 6.250 2 30 4.0 150\|\|Time \(s\) Event\|0.005 speed change speed 5$/,
    ],
    [{ header, events: range(75).map(event) }, /speed 49\|\.\.\. 15 more [^|]*\|0.065 speed change speed 65\|/],
    [{ damage: [{ offset: 4096, message: 'Torn.' }] }, /lost\|\|Damage at offset 4096 \(0x1000\): Torn.$/],
  ])('summary %#', (log, text) => expect(textOf(log)).toMatch(text));

  test('each column of its CSV holds what it names', () => {
    const sample = {
      timeMs: 1,
      position: 2,
      error: 3,
      correction: 4,
      left: 5,
      right: 6,
      precision: true,
      turning: false,
    };
    const log = { samples: [sample], events: [event(5)], laps: [lap] };
    expect(['samples', 'events', 'laps'].map((name) => writeLogCsv(log, name))).toEqual([
      'time_ms,position,error,correction,left_pwm,right_pwm,precision,turning\n1,2,3,4,5,6,1,0\n',
      'time_ms,type,name,data\n1005,7,speed change,5\n',
      'start_ms,duration_ms,curves,max_deviation,mean_deviation,max_speed\n1500,6250,2,30,4,150\n',
    ]);
  });
});

test('a replay marks the row and the value that diverged, and sets a change beside the recording', () => {
  const row = (number, replayed) => ({ row: number, timeMs: 9, recorded: { pwm: 1 }, replayed: { pwm: replayed } });
  const plain = { rows: 2, skippedLines: 0, compared: 2, mismatches: 0, behaviour: { laps: 1 }, sensors: [] };
  const changed = {
    ...plain,
    mismatches: 1,
    timing: { seconds: 3, periodMs: 1.5 },
    whatIf: { changed: { KP: { from: 1, to: 2 } }, before: { laps: 4 } },
    firstMismatch: { row: 2, line: 5, column: 'pwm', recorded: 1, replayed: 7, context: [row(1, 1), row(2, 7)] },
  };
  expect([plain, changed].map((result) => flat(replaySummary(PLAIN, scenario.settings, result)))).toEqual([
    expect.stringMatching(/^Trace 2 rows; 0 lines skipped.*match.\|\|Replayed\|.*Laps 1\|/),
    expect.stringMatching(
      /over 3 s, one every 1.5 ms.*\|1 9 1\|> 2 9 1 -> 7\|\|Changed KP 1 -> 2\|Before After\|.*Laps 4 1\|/,
    ),
  ]);
});

describe('stability', () => {
  const ranges = { kp: [0, 300], ki: null, kd: [20, 200], alpha: [0.1, 1] };
  const NONE = { kp: null, ki: null, kd: null, alpha: null };
  const poles = [
    { re: 0.9, im: 0.1, radius: 0.9, hertz: 12, damping: 0.5 },
    { re: 0.5, im: 0, radius: 0.5, hertz: 3, damping: 0.1 },
    { re: 0, im: 0, radius: 0, hertz: 0, damping: 1 },
  ];
  const linear = { stable: true, spectralRadius: 0.9, damping: 0.5, poles, ranges };
  const usual = {
    ...linear,
    verdict: 'settles',
    gains: { kp: 1, ki: 0, kd: 60, alpha: 0.5 },
    model: { keepsFraction: false },
    onChip: { ...linear, stable: false, ranges: { ...NONE, ki: [0, 0.1], kd: [10, 900] } },
    simulated: { settled: true, residualMm: 2, saturatedShare: 0.1 },
  };

  test.each([
    [{}, /drops its fraction\|\|Stable: a knock off the line dies away.\|\|/],
    [{}, /\|Kp 1 0 and up none\|Ki 0 none 0 to 0.1\|Kd 60 20 to 200 10 to 900\|alpha 0.5 0.1 to 1 none\|/],
    [
      {},
      /\|0.900 ± 0.100i 0.900 12 0.50\|0.500 0.500 3 0.10\|\|Linear stable.*On chip unstable.*settled within 2 mm.* 10% of/,
    ],
    [{ damping: 0.1, simulated: { lostLine: true } }, /wobbles at 3 Hz.*lost the line$/],
    [{ verdict: 'chatters' }, /chatters.*at 12 Hz. The chip's integer derivative.*try Kd from 20 to 200/],
    [
      { verdict: 'chatters', ranges: NONE, model: { keepsFraction: true } },
      /keeps its.*chip's motor\|.*speed and grip.\|/,
    ],
    [{ verdict: 'unstable' }, /weaves at 12 Hz.*cure it: Ki from 0 to 0.1; Kd from 20 to 200.\|/],
    [
      { verdict: 'unstable', onChip: { ...linear, poles: [poles[2]], ranges: NONE }, simulated: { saturatedShare: 1 } },
      /nothing brings the robot back.*No one gain cures it.*kept swinging/,
    ],
  ])('summary %#', (change, text) =>
    expect(flat(stabilitySummary(PLAIN, scenario.settings, { ...usual, ...change }))).toMatch(text),
  );
});

describe('a search', () => {
  const setting = (lapSeconds, runs) => ({ lapSeconds, finished: { runs, of: 20 }, values: { KP: lapSeconds } });
  const usual = {
    baseline: setting(8, 17),
    best: setting(6, 20),
    fastest: setting(6, 20),
    improved: true,
    limitSeconds: 5,
    heldBackBy: { rangeEnds: [] },
    remedies: [],
    failures: {},
    heldOutRuns: 20,
  };

  test.each([
    [
      {},
      /Before After\|Mean lap \(s\) 8.000 6.000\|Finished 17 of 20 20 of 20\|KP 8 6\|\|Nothing faster[^|]*\|Grip[^|]*\|Each[^|]*\|[^|]*$/,
    ],
    [{ fastest: setting(5.5, 18) }, /Before After Bold\|Mean lap \(s\) 8.000 6.000 5.500\|.*\|Bold is the fastest/],
    [{ fastest: null, failures: { skid: 2 } }, /KP 8 6\|\|Grip.*\|Failures: skid 2.\|/],
    [
      { heldBackBy: { failure: 'skid', rangeEnds: ['KP'] } },
      /settings the tyres let go in a bend.\|At an end of .*: KP.\|/,
    ],
    [{ heldBackBy: { failure: 'gap', rangeEnds: [] }, suggestsLearning: true }, /most often as gap.\|.*--learn/],
    [{ withoutLearning: setting(7, 19) }, /Without learning, those settings lap in 7.000 s, and finish 19 of 20/],
    [{ withoutLearning: setting(null, 0) }, /those settings do not get round/],
  ])('summary %#', (change, text) => expect(flat(tuneSummary(PLAIN, { ...usual, ...change }))).toMatch(text));

  test('a map stars the fastest cell that always finished, with the highest y on top', () => {
    const cell = (x, y, lapSeconds, finishRate, failure = null) => ({ x, y, lapSeconds, finishRate, failure });
    const textOf = (...cells) =>
      flat(
        sweepSummary(PLAIN, {
          x: { name: 'KP', values: [1, 2] },
          y: { name: 'KD', values: [10, 20] },
          cells,
          runs: 12,
        }),
      );
    expect(
      textOf(cell(1, 10, 7, 1), cell(2, 10, 6, 1), cell(1, 20, 5, 0.5, 'skid'), cell(2, 20, null, 0, 'gap')),
    ).toMatch(
      /KD down, KP across\|\|1 2\|20 5.00\? x\|10 7.00 6.00\*\|.*finished \(skid, gap\)\|3 runs a cell.*Fastest: KP 2, KD 10.$/,
    );
    expect(textOf(cell(1, 10, 7, 0.5))).toMatch(/never finished\|.*No cell finished every run.$/);
  });
});
