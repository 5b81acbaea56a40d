import type { ComponentChildren } from 'preact';
import { useMemo } from 'preact/hooks';
import { plural } from '../../numbers.js';
import type { TunePage } from '../../report/html.js';
import {
  comparedSettings,
  describeFinished,
  describeTrade,
  describeTuning,
  fastestCell,
  valueRows,
  type Generation,
  type Sweep,
  type SweepCell,
  type TuneResult,
} from '../../tune/result.js';
import type { Score } from '../../tune/trials.js';
import type { PlotData } from '../charts/chart.js';
import { Plots } from '../charts/plots.js';
import { Card, Columns, Hint, inSeconds, Notice, Table, Tile, Warnings } from '../parts.js';
import { Ramp, rampColour } from '../theme.js';

/** Laps this much slower than the fastest all get the last colour, which leaves the scale to those that matter. */
const SLOWEST_SHOWN = 1.25;
/** Above this share of the colour scale, black text reads better than white. */
const LIGHT_SHARE = 0.3;

const lapOf = ({ lapSeconds }: Score) => (lapSeconds === null ? 'no lap' : inSeconds(lapSeconds));
const wrappable = (name: string) => name.split(/(?<=_)/).flatMap((word) => [word, <wbr />]);

export function TuneReport({
  result,
  sweep,
  tools,
  children,
}: Pick<TunePage, 'result' | 'sweep'> & { tools?: ComponentChildren; children?: ComponentChildren }) {
  const data = useMemo(() => result && progressPlots(result), [result]);
  const map = sweep && <SweepMap sweep={sweep} />;
  if (!result || !data) return map;
  const compared = comparedSettings(result);
  const rows = valueRows(result).map(([name, ...values]) => [
    <small>{wrappable(name.replace('_DEFAULT', ''))}</small>,
    ...values,
  ]);
  const tone = result.improved ? 'good' : 'caution';
  const scores = { 'Without learning': result.withoutLearning, ...compared };
  return (
    <>
      <div class="tiles">
        {Object.entries(scores).map(
          ([label, score]) =>
            score && (
              <Tile label={label} value={lapOf(score)} tone={label === 'After' ? tone : undefined}>
                {describeFinished(score.finished)} runs finish
              </Tile>
            ),
        )}
        <Tile label="Limit" value={`${result.limitSeconds.toFixed(2)} s`}>
          of grip and motors
        </Tile>
        <Tile label="Runs" value={result.runs}>
          scored on {result.heldOutRuns} new ones
        </Tile>
      </div>
      <Notice tone={tone}>
        <b>{describeTuning(result)}</b> {describeTrade(result).join(' ')}
      </Notice>
      <Warnings of={result.warnings} />
      <Columns
        side={
          <Card title="Values" tools={tools}>
            <Table heading={['Constant', ...Object.keys(compared)]} rows={rows} />
          </Card>
        }
      >
        {children}
        <Plots title="The search's progress" data={data} height={110} />
        {map}
      </Columns>
    </>
  );
}

function progressPlots({ generations, baseline }: TuneResult): PlotData {
  const line = (label: string, colour: string, valueOf: (generation: Generation) => number | null) => ({
    label,
    colour,
    width: 2,
    values: generations.map((generation) => valueOf(generation) ?? NaN),
  });
  const laps = [
    line('before', 'ghost', () => baseline.lapSeconds),
    line("generation's best", 'blue', ({ lapSeconds }) => lapSeconds),
  ];
  const finished = line('all candidates', 'green', ({ populationFinishRate }) => 100 * populationFinishRate);
  return {
    x: generations.map(({ runs }) => runs),
    xLabel: 'Simulated runs',
    events: [],
    plots: [
      { title: 'Lap time', unit: 's', decimals: 3, lines: laps },
      { title: 'Runs that finish', unit: '%', decimals: 0, lines: [finished] },
    ],
  };
}

function SweepMap({ sweep }: { sweep: Sweep }) {
  const { x, y, cells } = sweep;
  const laps = cells.flatMap(({ lapSeconds }) => lapSeconds ?? []);
  const low = Math.min(...laps);
  const high = Math.min(Math.max(...laps), low * SLOWEST_SHOWN);
  const fastest = fastestCell(sweep);
  const cellOf = (cell: SweepCell) => {
    const title = `${describeFinished(cell.finished)} runs finish${cell.failure ? `; ${cell.failure}` : ''}`;
    if (cell.lapSeconds === null)
      return (
        <td class="failed" title={title}>
          ✕
        </td>
      );
    const share = 1 - (cell.lapSeconds - low) / (high - low || 1);
    return (
      <td
        class={cell.finishRate < 1 ? 'unreliable' : ''}
        title={title}
        style={{ backgroundColor: rampColour(share), color: share > LIGHT_SHARE ? '#000' : '#fff' }}
      >
        {cell.lapSeconds.toFixed(2)}
        {cell === fastest ? ' ★' : cell.finishRate < 1 ? ' ?' : ''}
      </td>
    );
  };
  return (
    <Card
      title="Mean lap (s) over two parameters"
      tools={laps.length > 0 && <Ramp from={`${high.toFixed(2)} s`} to={`${low.toFixed(2)} s`} />}
    >
      <Hint>↑ {y.name}</Hint>
      <div class="map" tabIndex={0}>
        <table>
          <tbody>
            {y.values.toReversed().map((value) => (
              <tr>
                <th scope="row">{value}</th>
                {cells.filter((cell) => cell.y === value).map(cellOf)}
              </tr>
            ))}
            <tr>
              <td />
              {x.values.map((value) => (
                <th scope="col">{value}</th>
              ))}
            </tr>
          </tbody>
        </table>
      </div>
      <p class="hint across">{x.name} →</p>
      <Hint>
        ★ fastest that always finished · ? sometimes failed · ✕ never finished ·{' '}
        {plural(sweep.runs / cells.length, 'run')} a cell
      </Hint>
    </Card>
  );
}
