import fs from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { RowTemplate } from '../../../sim/replay/row-template.js';
import { fixture } from '../../support/cli.js';
import { replayOf } from '../../support/traces.js';

const form = (name) => fs.readFileSync(fixture(`serial-forms/${name}`));
const text = form('clean.csv').toString();
const clean = replayOf(text);
const [header, ...rows] = text
  .trim()
  .split('\n')
  .map((line) => line.split(','));
const table = (names, convert, separator = ',') =>
  [...(names ? [names] : []), ...rows.map(convert)].map((cells) => `${cells.join(separator)}\n`).join('');
const timed = (name, convert, separator) =>
  table(header.with(0, name), (row) => row.with(0, convert(Number(row[0]))), separator);
const positions = ({ replayed }) => replayed.map((row) => row[9]);
const withoutTime = ({ replayed }) => replayed.map((row) => row.slice(1));

test.each([
  ['arduino-ide.txt', 2],
  ['platformio.log', 1],
  ['putty.log', 2],
  ['plotter-labels.txt', 0],
  ['excel-semicolons.csv', 1],
  ['powershell-utf16.txt', 0],
])('%s gives the clean result, however it is cut into chunks', (name, skippedLines) => {
  for (const chunkBytes of [65536, 101]) {
    expect(replayOf(form(name), { chunkBytes })).toMatchObject({ rows: 240, skippedLines, replayed: clean.replayed });
  }
});

test('six bare readings get an assumed period, and the user is told', () => {
  const result = replayOf(form('tuples.txt'));
  expect(positions(result)).toEqual(positions(clean));
  expect(result.warnings.join()).toContain('No time column');
});

test('unnamed columns are refused until flags settle them', () => {
  expect(() => replayOf(form('matlab-inverted.txt'))).toThrow(/--columns.*--time-column.*--invert.*--full-scale/);
  const options = { columns: ['4', '5', '6', '7', '8', '9'], timeColumn: '1' };
  expect(() => replayOf(form('matlab-inverted.txt'), options)).toThrow('--full-scale');
  expect(replayOf(form('matlab-inverted.txt'), { ...options, fullScale: 4095 }).warnings.join()).toContain('inverted');
  expect(positions(replayOf(form('matlab-inverted.txt'), { ...options, fullScale: 4095, invert: true }))).toEqual(
    positions(clean),
  );
});

test.each([
  ['reversed columns', table(header.toReversed(), (row) => row.toReversed())],
  [
    'quoted cells',
    table(
      header.map((name) => `"${name}"`),
      (row) => row.map((cell) => `"${cell}"`),
    ),
  ],
  ['aligned columns', table(header, (row) => row.map((cell) => cell.padStart(6)), ' ')],
  ['a text column', table([...header, 'note'], (row) => [...row, 'ok go'])],
  ['a header in a comment', `# ${text}`],
  ['CR line ends', text.replaceAll('\n', '\r')],
  ['doubled CRs', text.replaceAll('\n', '\r\r\n')],
  ['big-endian UTF-16 without a mark', Buffer.from(text, 'utf16le').swap16()],
  ['bracketed clocks', text.replace(/^(?=.)/gm, '[2025-03-01 14:07:29.123] ')],
  ['name=value pairs', table(null, (row) => row.map((cell, column) => `${header[column]}=${cell}`), ', ')],
  [
    'microseconds in Latin-1',
    Buffer.from(
      timed('Time [µs]', (ms) => ms * 1000 + 999),
      'latin1',
    ),
  ],
  ['seconds without a unit', timed('t', (ms) => ms / 1000)],
  ['commas in the thousands', timed('time_ms', (ms) => `"${ms.toLocaleString('en')}"`)],
  ['seconds with decimal commas', timed('Time (s)', (ms) => String(ms / 1000).replace('.', ','), ';')],
  ['more comments with numbers than rows', `${'# 1;2;3;4;5;6;7;8\n'.repeat(1100)}${text}`],
  ['microseconds with fractions', timed('time_us', (ms) => `${ms * 1000}.125`)],
  ['comments that hold numbers', `# 1,2,3,4,5,6,7,8\n${text}`],
  ['a last column that is named and empty', table([...header, 'position'], (row) => row)],
  ['grouped thousands', timed('time_ms', (ms) => ms.toLocaleString('de'), ';')],
])('%s read as the clean file does', (_, content) => {
  expect(replayOf(content)).toMatchObject({ skippedLines: 0, replayed: clean.replayed });
});

test.each([
  ['millis()', timed('millis', (ms) => (ms - 1100) >>> 0)],
  ['seconds from millis()', timed('time_s', (ms) => ((ms - 1100) >>> 0) / 1000)],
  ['micros()', timed('micros', (ms) => (ms * 1000 - 1_100_000) >>> 0)],
])('%s may wrap', (_, content) => {
  const result = replayOf(content);
  expect(withoutTime(result)).toEqual(withoutTime(clean));
  expect(result.timing).toEqual(clean.timing);
});

test('garbled lines are skipped, counted and shown', () => {
  const lines = text.split('\n');
  const garbled = lines.toSpliced(
    50,
    0,
    '1066,80',
    `${lines[3]}${lines[4]}`,
    lines[5].replace(',801,', ',80100,').replace(',794,', ',79400,'),
    header.join(),
  );
  const result = replayOf(garbled.join('\n'));
  expect(result).toMatchObject({ skippedLines: 4, replayed: clean.replayed });
  expect(result.warnings.join()).toContain('line 51 "1066,80"');
});

describe('refuses', () => {
  const sensors = ['s1', 's2', 's3', 's4', 's5', 's6', 's7', 's8'];
  test.each([
    ['eight named sensors', table(['time_ms', ...sensors], (row) => row), '--columns'],
    ['nine unnamed columns', table(null, (row) => row), '--marker-columns'],
    ['two time columns', table([...header, 'micros'], (row) => [...row, 0]), /columns 1 and 10 .*--time-column/],
    ['a time of unknown unit', timed('time', (ms) => ms * 1e6), '--time-unit'],
    ['a first column that is no clock', table(null, (row) => row.slice(1, 8)), 'ambiguous'],
    ['a clock that is not the first column', table(null, (row) => [...row.slice(1, 7), row[0]]), 'ambiguous'],
    [
      'an uneven clock as a sensor',
      table(null, (row, index) => [...row.slice(1, 6), 3 * index + 2 * (index % 2)]),
      'column 6 only rises',
    ],
    ['volts', table(header, (row) => row.map((cell, column) => (column ? cell / 204.6 : cell))), '--full-scale'],
    ['a second, different header', `${text}${header.toReversed().join()}\n`, 'line 242'],
    ['negatives in brackets', table([...header, 'position'], (row) => [...row, '(5)']), 'most rows cannot be read'],
    ['half a calibration', `# calibration_min=1 2 3 4 5 6\n${text}`, 'go together'],
    ['a short calibration', `# calibration_min=1 2 3\n${text}`, 'line 1: calibration_min needs six'],
    ['a newer format', `# trace_version=3\n${text}`, 'newer'],
    ['an absurd line', `${text}${'1,'.repeat(50_000)}`, 'line 242 is over'],
    ['a binary file', Uint8Array.from({ length: 5000 }, (_, index) => (index * 37) % 256), 'binary'],
    ['an empty file', '', 'empty'],
    ['a header alone', header.join(), 'no rows'],
    [
      'six rows in 240 off the scale',
      table(header, (row, index) => (index % 40 === 9 ? row.with(2, 2000) : row)),
      'line 11 and 5 more',
    ],
  ])('%s', (_, content, message) => {
    expect(() => replayOf(content)).toThrow(message);
  });
});

describe('tells the user about the recording', () => {
  test.each([
    ['s3 looks dead', table(header, (row) => row.with(3, 1023))],
    ['1 gap in time; the longest is 502 ms', timed('time_ms', (ms) => (ms > 1100 ? ms + 500 : ms))],
    ['Time runs backwards', timed('time_ms', (ms) => (ms > 1100 ? ms - 500 : ms))],
    ['Kd 600 acts here as 4444', table(header, (row, index) => row.with(0, index * 10))],
    ['Ignored columns: "note".', table([...header, 'note'], (row) => [...row, 5])],
    ['A marker column is missing', table(header, (row) => row.with(7, ''))],
    ['A marker column is missing', table(header, (row) => row.with(8, '').concat(1)).replace('\n', ',note\n')],
    ['A marker column is missing', table(header.slice(0, 8), (row) => row.slice(0, 8))],
    ['a row every 1.35 ms', table(header.slice(1), (row) => row.slice(1))],
    ['does not note its settings', table([...header, 'position'], (row) => [...row, 77])],
    ['last number may be cut', text.slice(0, -2)],
  ])('%s', (warning, content) => {
    expect(replayOf(content).warnings.join()).toContain(warning);
  });

  test('nothing of a clean one but its calibration', () => {
    expect(clean.warnings).toEqual([expect.stringContaining('No calibration lines')]);
  });

  test('range, contrast and noise', () => {
    const readings = rows.map((row) => Number(row[1]));
    const [min, max] = [Math.min(...readings), Math.max(...readings)];
    expect(clean.sensors[0]).toEqual({ name: 's1', min, max, contrast: max - min, noise: expect.closeTo(2.5, -0.5) });
  });
});

test('a column that only rises is never a sensor, named or not', () => {
  const five = fs.readFileSync(fixture('cases/traces/five-sensors-and-time.csv'), 'utf8');
  for (const trace of [five, `s1,s2,s3,s4,s5,s6\n${five}`, five.replace(/^(\d+),(.*)$/gm, '$2,$1')])
    expect(() => replayOf(trace)).toThrow(/column [16] only rises/);
});

test('labels with spaces are read, and so is an arrow after the clock', () => {
  const spaced = fs.readFileSync(fixture('cases/traces/spaced-labels.txt'), 'utf8');
  const { rows: count, replayed } = replayOf(spaced);
  expect([count, replayed[0].slice(1, 7)]).toEqual([20, [900, 847, 284, 286, 849, 901]]);
  expect(replayOf(spaced.replace(/^(?=S)/gm, '12:00:01.250 → ')).replayed).toEqual(replayed);
  expect(replayOf(text.replace(/^(?=.)/gm, '12:00:01.250 → ')).replayed).toEqual(clean.replayed);
});

describe('columns that the user chooses', () => {
  const names = ['when', 'f', 'e', 'd', 'c', 'b', 'a'];
  const backwards = table(names, ([time, ...readings]) => [time, ...readings.slice(0, 6).reverse()]);

  test('names choose them, in any order', () => {
    const options = { columns: ['a', 'b', 'c', 'd', 'e', 'F'], timeColumn: 'when', timeUnit: 'ms' };
    expect(positions(replayOf(backwards, options))).toEqual(positions(clean));
  });

  test('with no header, a first column that rises is the time', () => {
    const found = replayOf(table(null, (row) => row.slice(0, 7)));
    expect([found.timing, found.warnings]).toEqual([
      clean.timing,
      expect.arrayContaining([expect.stringContaining('took column 1 as the time')]),
    ]);
  });

  test.each([
    [backwards, { columns: ['a', 'b', 'c', 'd', 'e', 'g'] }, 'no column "g"'],
    [backwards, { columns: ['2', '3', '4', '5', '6', '8'] }, 'no column "8"'],
    [backwards, { columns: ['2', '3', '4', '5', '6', 'b'] }, 'column 6 is chosen twice'],
    [timed('time_ms', () => 'noon'), {}, 'the time "noon" is not a number'],
    [
      `# calibration_min=1 1 1 1 1 1\n# calibration_min=2 1 1 1 1 1\n${backwards}`,
      { columns: names.slice(1) },
      'two runs',
    ],
    [
      `# calibration_min=1 1 1 1 1 1\n# calibration_max=9 9 9 9 9 2000\n${backwards}`,
      { columns: names.slice(1) },
      'outside 0 to 1023',
    ],
  ])('bad choice %# is refused', (content, options, cause) => expect(() => replayOf(content, options)).toThrow(cause));
});

test("a trace's form is judged from its first thousand rows", () => {
  const many = (count, cells) => `${cells}\n`.repeat(count);
  const content = many(1001, '900,900,60,60,900,900') + many(1002, '900,900,60,60,900,900,900');
  expect(() => replayOf(content)).toThrow('most rows cannot be read, such as line 1002');
});

test('a clock may restart once, but a sensor that seldom falls is still a sensor', () => {
  const restarting = table(null, (row, index) => [index % 200, ...row.slice(1, 7)]);
  expect(replayOf(restarting).warnings.join()).toContain('took column 1 as the time');
  const stepping = table(null, (row, index) => [100 + 100 * (Math.floor(index / 50) % 3), ...row.slice(2, 7)]);
  expect(replayOf(stepping).replayed.map((row) => row[1])).toContain(300);
});

test('rows with no time are a loop apart, and a row with an empty time or reading is skipped', () => {
  expect(replayOf(table(header.slice(1), (row) => row.slice(1))).replayed[100][0]).toBe(135);
  const holed = table(header, (row, index) => (index === 50 ? row.with(0, '') : index === 60 ? row.with(3, '') : row));
  expect(replayOf(holed)).toMatchObject({ rows: 238, skippedLines: 2 });
});

test('flags may be words, and readings of 12 bits may be grouped', () => {
  const worded = (word) => replayOf(table([...header, 'stopped'], (row) => [...row, word])).mismatches;
  expect(['False', 'TRUE'].map(worded)).toEqual([0, 240]);
  const grouped = table(
    header,
    (row) => row.map((cell, column) => (column ? (4 * cell).toLocaleString('en') : cell)),
    '\t',
  );
  expect(replayOf(grouped, { fullScale: 4092 }).replayed).toEqual(clean.replayed);
});

test('an inverted trace has its calibration turned round too', () => {
  const calibrated = `# calibration_min=23 23 23 23 23 23\n# calibration_max=923 923 923 923 923 923\n${text}`;
  const { minimum, maximum } = replayOf(calibrated, { invert: true }).calibration;
  expect([minimum[0], maximum[0]]).toEqual([100, 1000]);
});

test('a few rows off the scale are only skipped, and a cut number is told only at the very end', () => {
  expect(replayOf(table(header, (row, index) => (index % 60 === 9 ? row.with(2, 2000) : row))).skippedLines).toBe(4);
  expect(
    [`${text.slice(0, -2)}\nbye`, text.trim()].map((content) =>
      replayOf(content).warnings.join().includes('may be cut'),
    ),
  ).toEqual([false, false]);
});

test('a row with a cell too many or too few is skipped, whatever the cells hold', () => {
  const worded = table([...header, 'note'], (row, index) =>
    index === 5 ? row : index === 6 ? [...row, 'a', 'b'] : [...row, `n${index}x`],
  );
  expect(replayOf(worded)).toMatchObject({ rows: 238, skippedLines: 2 });
});

test('labels may change their order from row to row', () => {
  const labelled = table(
    null,
    (row, index) => row.map((cell, column) => `${header[column]}:${cell}`)[index % 3 === 0 ? 'toReversed' : 'slice'](),
    ' ',
  );
  expect(replayOf(labelled).replayed).toEqual(clean.replayed);
});

test("a header of the user's own words may stand above blank lines and comments", () => {
  const content = table(['when', ...'abcdef'], (row) => row.slice(0, 7)).replace('\n', '\n\n# go\n');
  expect(replayOf(content, { columns: [...'abcdef'], timeColumn: 'when' })).toMatchObject({
    rows: 240,
    skippedLines: 0,
  });
});

test.each([
  ['named, in even steps', 's1,s2,s3,s4,s5,s6\n', 8, (row) => 100 + 50 * row + 2 * (row % 2), true],
  ['named, unevenly', 's1,s2,s3,s4,s5,s6\n', 30, (row) => 100 + 20 * row + 3 * (row % 2), false],
  ['unnamed, unevenly, in a few rows', '', 8, (row) => 100 + row * row, false],
  ['unnamed, in under half of its rows', '', 40, (row) => 100 + Math.floor(row / 3), false],
  ['unnamed, in sixty of many rows', '', 240, (row) => 100 + Math.floor(row / 4), true],
])('a column that rises (%s) is no sensor: %#', (_, head, count, valueAt, isRefused) => {
  const read = () =>
    replayOf(
      head +
        rows
          .slice(0, count)
          .map((row, index) => `${row.slice(1, 6)},${valueAt(index)}\n`)
          .join(''),
    ).rows;
  if (isRefused) expect(read).toThrow('column 6 only rises');
  else expect(read()).toBe(count);
});

test.each([
  ['plain rows', text],
  ['labels', form('plotter-labels.txt')],
  ['a column that is not used', table([...header, 'volts'], (row, index) => [...row, `7.${index}`])],
  ['decimal points', timed('time_s', (ms) => (ms / 1000).toFixed(3))],
  ['decimal commas', timed('time_s', (ms) => (ms / 1000).toFixed(3).replace('.', ','), ';')],
])('nearly all %s are taken by the quick reader', (_, content) => {
  const scan = vi.spyOn(RowTemplate.prototype, 'scan');
  onTestFinished(() => scan.mockRestore());
  replayOf(content);
  // The file is read twice.
  expect(scan.mock.results.filter(({ value }) => value).length).toBeGreaterThan(2 * 235);
});

test('a note that only looks like one is passed over', () => {
  const { settings } = replayOf(
    `# kind=original\n# firmware=mine\n# speed.other=x\n# my.K_DERIVATIVE_DEFAULT=x\n${text}`,
  );
  expect(settings.variant).toBe('fixed');
});

test('an absurd line is placed, in whichever chunk it comes', () => {
  expect(() => replayOf(`${text}${'1,'.repeat(50_000)}\n${text}`, { chunkBytes: 150_000 })).toThrow('line 242 is over');
});
