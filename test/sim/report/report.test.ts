import { expect, test } from 'vitest';
import { range } from '../../../sim/numbers.js';
import { renderPage } from '../../../sim/report/html.js';
import { commandLine, knobsFor } from '../../../sim/report/knobs.js';
import { packSeries, SeriesRecorder, unpackSeries } from '../../../sim/report/series.js';
import { scenarioOf } from '../../support/scenarios.js';

test('a long series is thinned evenly, keeps its spikes, and survives packing', () => {
  const recorder = new SeriesRecorder(['time', 'spike'], 8, ['spike']);
  range(30).forEach((time) => recorder.add([time, Number(time === 3 || time === 29)]));
  const series = recorder.series();
  expect([[...series.time], [...series.spike]]).toEqual([range(8).map((row) => 4 * row), [1, 0, 0, 0, 0, 0, 0, 1]]);
  expect(unpackSeries(packSeries(series))).toEqual(series);
});

test('the copied command replaces changed flags, and quotes for the shell', () => {
  const page = {
    command: 'sim',
    flags: [['--track', "it's $(mine).svg"], ['--kp', '1'], ['--set', 'BASE_FAST=1'], ['--reverse']],
  };
  expect(commandLine(page, { K_PROPORTIONAL_DEFAULT: 2.5, BASE_FAST: 200, grip: 0.8, battery: undefined })).toBe(
    "sim --track 'it'\\''s $(mine).svg' --reverse --kp 2.5 --set BASE_FAST=200 --grip 0.8",
  );
});

test('a name cannot break out of the title or the data', () => {
  const title = '</title></script><!--';
  const html = renderPage(title, { page: { title } }, { script: '', style: '' });
  expect([/<\/title>/g, /<\/script>/g, /<!--/g].map((tag) => html.match(tag)?.length ?? 0)).toEqual([1, 2, 0]);
});

test('a slider reaches a value that is beyond its usual ends', () => {
  const knobs = knobsFor(scenarioOf({ set: { K_PROPORTIONAL_DEFAULT: -1.5, K_DERIVATIVE_DEFAULT: 2000 } }));
  expect([knobs[0], knobs[2]]).toMatchObject([
    { low: -2, high: 20 },
    { low: 0, high: 2000 },
  ]);
});
