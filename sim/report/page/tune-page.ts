import { plural } from '../../numbers.js';
import {
  boldOf,
  describeFinished,
  describeTrade,
  describeTuning,
  describeValue,
  fastestCell,
  type Score,
  type Sweep,
  type SweepCell,
  type TuneResult,
} from '../../tune/result.js';
import type { TunePage } from '../html.js';
import { card, columns, element, notice, table, tile, tiles, warningNotices, type Child } from './dom.js';
import { PlotStack } from './plots.js';
import { RAMP_GRADIENT, rampColour } from './theme.js';

/** Laps this much slower than the fastest all get the last colour, which leaves the scale to those that matter. */
const SLOWEST_SHOWN = 1.25;

const lapOf = ({ lapSeconds }: Score) => (lapSeconds === null ? 'no lap' : `${lapSeconds.toFixed(3)} s`);

export function tunePage({ result, sweep }: TunePage): Child[] {
  const map = sweep && sweepCard(sweep);
  if (!result) return [map];
  const { best, baseline } = result;
  const bold = boldOf(result);
  const settings = [baseline, best, ...(bold ? [bold] : [])];
  const valueRows = Object.keys(best.values).map((name) => [
    name.replace('_DEFAULT', ''),
    ...settings.map(({ values }) => describeValue(values[name])),
  ]);
  return [
    tiles(
      tile(
        'After',
        lapOf(best),
        `${describeFinished(best.finished)} runs finish`,
        result.improved ? 'good' : 'caution',
      ),
      tile('Before', lapOf(baseline), `${describeFinished(baseline.finished)} runs finish`),
      bold && tile('Bold', lapOf(bold), `${describeFinished(bold.finished)} runs finish`),
      tile('Limit', `${result.limitSeconds.toFixed(2)} s`, 'of grip and motors'),
      tile('Runs', result.runs, `scored on ${result.heldOutRuns} that the search never saw`),
    ),
    notice(result.improved ? 'good' : 'caution', [describeTuning(result), ...describeTrade(result)].join(' ')),
    ...warningNotices(result.warnings),
    columns(
      [progressCard(result), map],
      [card('Values', [], table(['Constant', 'Before', 'After', ...(bold ? ['Bold'] : [])], valueRows))],
    ),
  ];
}

function progressCard({ generations, baseline }: TuneResult): HTMLElement {
  const plots = new PlotStack(110);
  const leader = {
    label: "generation's best",
    colour: 'blue',
    width: 2,
    values: generations.map(({ lapSeconds }) => lapSeconds ?? NaN),
  };
  const before = {
    label: 'before',
    colour: 'ghost',
    width: 2,
    values: generations.map(() => baseline.lapSeconds ?? NaN),
  };
  const finished = {
    label: 'all candidates',
    colour: 'green',
    width: 2,
    values: generations.map((generation) => 100 * generation.populationFinishRate),
  };
  plots.show({
    x: generations.map(({ runs }) => runs),
    xLabel: 'Simulated runs',
    events: [],
    plots: [
      { title: 'Lap time', unit: 's', decimals: 3, lines: [before, leader] },
      { title: 'Runs that finish', unit: '%', decimals: 0, lines: [finished] },
    ],
  });
  return card("The search's progress", plots.tools, plots.root);
}

function sweepCard(sweep: Sweep): HTMLElement {
  const { x, y, cells } = sweep;
  const laps = cells.flatMap(({ lapSeconds }) => lapSeconds ?? []);
  const low = Math.min(...laps);
  const high = Math.min(Math.max(...laps), low * SLOWEST_SHOWN);
  const fastest = fastestCell(sweep);
  const cellOf = (cell: SweepCell) => {
    const title = `${describeFinished(cell.finished)} runs finish${cell.failure ? `; ${cell.failure}` : ''}`;
    if (cell.lapSeconds === null) return element('td', { class: 'failed', title }, '✕');
    const share = 1 - (cell.lapSeconds - low) / (high - low || 1);
    const style = `background-color: ${rampColour(share)}; color: ${share > 0.42 ? '#000' : '#fff'}`;
    const mark = cell === fastest ? ' ★' : cell.finishRate < 1 ? ' ?' : '';
    return element(
      'td',
      { class: cell.finishRate < 1 ? 'unreliable' : '', title, style },
      cell.lapSeconds.toFixed(2) + mark,
    );
  };
  const rows = y.values.map((value) =>
    element('tr', {}, element('th', { scope: 'row' }, value), ...cells.filter((cell) => cell.y === value).map(cellOf)),
  );
  const foot = element('tr', {}, element('td'), ...x.values.map((value) => element('th', { scope: 'col' }, value)));
  const ramp = element(
    'div',
    { class: 'ramp' },
    `${high.toFixed(2)} s`,
    element('i', { style: `background: ${RAMP_GRADIENT}` }),
    `${low.toFixed(2)} s`,
  );
  return card(
    'Mean lap (s) over two parameters',
    [laps.length > 0 && ramp],
    element('p', { class: 'hint' }, `↑ ${y.name}`),
    element('div', { class: 'map', tabindex: 0 }, element('table', {}, element('tbody', {}, ...rows.reverse(), foot))),
    element('p', { class: 'hint across' }, `${x.name} →`),
    element(
      'p',
      { class: 'hint' },
      `★ fastest that always finished · ? sometimes failed · ✕ never finished · ${plural(sweep.runs / cells.length, 'run')} a cell`,
    ),
  );
}
