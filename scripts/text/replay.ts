import { plural } from '../../sim/numbers.js';
import type { Mismatch } from '../../sim/replay/comparison.js';
import {
  behaviourRows,
  describeComparison,
  describeMismatch,
  OPEN_LOOP_NOTE,
  type ReplayResult,
} from '../../sim/replay/result.js';
import type { Settings } from '../../sim/settings/resolve.js';
import { describeFirmware, describeGains } from './run.js';
import { field, table, type Style } from './style.js';

export function replaySummary(style: Style, settings: Settings, result: ReplayResult): string[] {
  const { rows, skippedLines, timing, whatIf, firstMismatch } = result;
  const colour = result.compared === 0 ? style.yellow : firstMismatch ? style.red : style.green;
  const changes = Object.entries(whatIf?.changed ?? {}).map(([name, { from, to }]) => `${name} ${from} -> ${to}`);
  const sensorRows = result.sensors.map(({ name, min, max, contrast, noise }) => [
    name,
    min,
    max,
    contrast,
    noise.toFixed(1),
  ]);
  return [
    field(
      style,
      'Trace',
      `${plural(rows, 'row')}${timing ? ` over ${timing.seconds} s, one every ${timing.periodMs} ms` : ''}; ${plural(skippedLines, 'line')} skipped`,
    ),
    field(style, 'Firmware', describeFirmware(settings)),
    field(style, 'Gains', describeGains(settings)),
    '',
    style.bold(colour(describeComparison(result))),
    ...(firstMismatch ? mismatchLines(style, firstMismatch) : []),
    '',
    ...(whatIf ? [field(style, 'Changed', changes.join(', '))] : []),
    ...table(style, whatIf ? ['', 'Before', 'After'] : ['', 'Replayed'], behaviourRows(result), 'l'),
    OPEN_LOOP_NOTE,
    '',
    ...table(style, ['Sensor', 'Min', 'Max', 'Contrast', 'Noise'], sensorRows, 'l'),
  ];
}

function mismatchLines(style: Style, mismatch: Mismatch): string[] {
  const names = [...new Set(mismatch.context.flatMap(({ recorded }) => Object.keys(recorded)))];
  const rows = mismatch.context.map(({ row, timeMs, recorded, replayed }) => [
    row === mismatch.row ? `> ${row}` : row,
    timeMs,
    ...names.map((name) =>
      recorded[name] === replayed[name] ? (recorded[name] ?? '') : style.red(`${recorded[name]} -> ${replayed[name]}`),
    ),
  ]);
  return [
    `First divergence at row ${mismatch.row} (line ${mismatch.line}): ${describeMismatch(mismatch)}`,
    ...table(style, ['Row', 'time_ms', ...names], rows),
  ];
}
