import { printable } from '../../sim/input-error.js';
import { percent, plural } from '../../sim/numbers.js';
import {
  comparedSettings,
  describeFinished,
  describeTrade,
  describeTuning,
  fastestCell,
  valueRows,
  type Sweep,
  type SweepCell,
  type TuneResult,
} from '../../sim/tune/result.js';
import type { ChangedLine } from '../../sim/tune/sketch-values.js';
import { BATTERY_FACTORS, GRIP_SPREAD } from '../../sim/tune/trials.js';
import { table, type Style } from './style.js';

const CONDITIONS =
  `new seeds, battery from ${percent(Math.min(...BATTERY_FACTORS))} to ${percent(Math.max(...BATTERY_FACTORS))} ` +
  `of its voltage, grip ±${percent(GRIP_SPREAD)}`;

export function tuneSummary(style: Style, result: TuneResult): string[] {
  const compared = comparedSettings(result);
  const settings = Object.values(compared);
  const rows = [
    ['Mean lap (s)', ...settings.map(({ lapSeconds }) => lapSeconds?.toFixed(3) ?? 'none')],
    ['Finished', ...settings.map(({ finished }) => describeFinished(finished))],
    ...valueRows(result),
  ];
  const failures = Object.entries(result.failures).map(([cause, count]) => `${cause} ${count}`);
  return [
    style.bold((result.improved ? style.green : style.yellow)(describeTuning(result))),
    '',
    ...table(style, ['', ...Object.keys(compared)], rows, 'l'),
    '',
    ...describeTrade(result),
    `Each is scored on ${plural(result.heldOutRuns, 'run')} that the search never saw: ${CONDITIONS}.`,
    ...(failures.length > 0 ? [`Failures: ${failures.join(', ')}.`] : []),
    `${plural(result.runs, 'run')} in all, of --budget ${result.budget}.`,
  ];
}

export function changeSummary(style: Style, changes: ChangedLine[]): string[] {
  return changes.flatMap(({ file, line, before, after }) => [
    style.dim(`${printable(file)}:${line}`),
    style.red(`- ${before}`),
    style.green(`+ ${after}`),
  ]);
}

export function sweepSummary(style: Style, sweep: Sweep): string[] {
  const { x, y, cells } = sweep;
  const fastest = fastestCell(sweep);
  const cellText = (cell: SweepCell) => {
    if (cell.lapSeconds === null) return style.dim('x ');
    const text = cell.lapSeconds.toFixed(2);
    if (cell.finishRate < 1) return style.yellow(`${text}?`);
    if (cell === fastest) return style.inverse(`${text}*`);
    return cell.lapSeconds < (fastest?.lapSeconds ?? 0) * 1.03 ? style.cyan(`${text} `) : `${text} `;
  };
  const rows = y.values.map((value) => [value, ...cells.filter((cell) => cell.y === value).map(cellText)]).reverse();
  const causes = [...new Set(cells.flatMap((cell) => cell.failure ?? []))];
  return [
    `Mean lap (s): ${y.name} down, ${x.name} across`,
    '',
    ...table(style, ['', ...x.values.map((value) => `${value} `)], rows),
    '',
    `* fastest that always finished   ? sometimes failed   x never finished${causes.length > 0 ? ` (${causes.join(', ')})` : ''}`,
    `${plural(sweep.runs / cells.length, 'run')} a cell: ${CONDITIONS}.`,
    fastest ? `Fastest: ${x.name} ${fastest.x}, ${y.name} ${fastest.y}.` : 'No cell finished every run.',
  ];
}
