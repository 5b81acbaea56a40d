import { useMemo } from 'preact/hooks';
import type uPlot from 'uplot';
import { ADC_MAX } from '../../../src/constants.js';
import { indexAt, plural, range } from '../../numbers.js';
import { behaviourRows, describeComparison, describeMismatch, OPEN_LOOP_NOTE } from '../../replay/result.js';
import type { ReplayPage } from '../../report/html.js';
import type { ReplayChannel } from '../../report/replay-recorder.js';
import { unpackSeries, type Series } from '../../report/series.js';
import type { Plot, PlotData } from '../charts/chart.js';
import { Plots } from '../charts/plots.js';
import { Card, Columns, Hint, Notice, Table, Tile, Warnings, type Tone } from '../parts.js';
import { rampColour } from '../theme.js';

/** As they stand on the robot, left to right. */
const STRIP_ROWS = {
  ML: 'marker_left',
  s1: 's1',
  s2: 's2',
  s3: 's3',
  s4: 's4',
  s5: 's5',
  s6: 's6',
  MR: 'marker_right',
} as const;
const SHADES = 64;

export function ReplayReport({ result, series: packed }: Pick<ReplayPage, 'result' | 'series'>) {
  const { compared, mismatches, firstMismatch, whatIf, timing } = result;
  const series = useMemo(() => unpackSeries(packed), [packed]);
  const data = useMemo(() => tracePlots(series), [series]);
  const sensorRows = result.sensors.map(({ name, min, max, noise }) => [name, min, max, noise.toFixed(1)]);
  const changes = Object.entries(whatIf?.changed ?? {}).map(([name, { from, to }]) => `${name} ${from} → ${to}. `);
  const [verdict, tone]: [string, Tone] =
    compared === 0 ? ['not compared', 'caution'] : mismatches > 0 ? ['diverged', 'bad'] : ['matches', 'good'];
  const side = (
    <>
      <Card title="What the firmware did">
        <Table heading={whatIf ? ['Count', 'Before', 'After'] : ['Count', 'Replayed']} rows={behaviourRows(result)} />
        <Hint>
          {changes}
          {OPEN_LOOP_NOTE}
        </Hint>
      </Card>
      <Card title="Sensors">
        <Table heading={['Sensor', 'Min', 'Max', 'Noise']} rows={sensorRows} />
      </Card>
    </>
  );
  return (
    <>
      <div class="tiles">
        <Tile label="Replay" value={verdict} tone={tone}>
          {describeComparison(result)}
        </Tile>
        <Tile label="Rows" value={result.rows}>
          {plural(result.skippedLines, 'line')} skipped
        </Tile>
        {timing && (
          <Tile label="Sample period" value={`${timing.periodMs} ms`}>
            {timing.seconds} s, {plural(timing.gaps, 'gap')}
          </Tile>
        )}
      </div>
      {firstMismatch && (
        <Notice tone="bad">
          First divergence at row {firstMismatch.row}: {describeMismatch(firstMismatch)}
        </Notice>
      )}
      <Warnings of={result.warnings} />
      <Columns side={side}>
        <Plots title="Trace" data={data} height={84} firstCursor={Math.max(0, series.differs.indexOf(1))} />
      </Columns>
    </>
  );
}

function tracePlots(series: Series<ReplayChannel>): PlotData {
  const output = (name: 'position' | 'speed' | 'left_pwm' | 'right_pwm', title: string, unit: string): Plot => {
    const recorded = series[`recorded_${name}`];
    const lines = [{ label: 'replayed', colour: 'blue', values: series[name] }];
    return {
      title,
      unit,
      decimals: 0,
      lines: recorded.every(Number.isNaN)
        ? lines
        : [{ label: 'recorded', colour: 'orange', values: recorded, width: 2.5 }, ...lines],
    };
  };
  const strip = { names: Object.keys(STRIP_ROWS), paint: (plot: uPlot) => paintHeatStrip(plot, series) };
  const firstDiffering = series.differs.indexOf(1);
  return {
    x: series.seconds,
    xLabel: 'Time (s)',
    events: firstDiffering < 0 ? [] : [{ x: series.seconds[firstDiffering], kind: 'fault', label: 'First divergence' }],
    plots: [
      { title: 'Sensors', unit: 'yellow reads 0, white; blue reads 1023, black', decimals: 0, lines: [], strip },
      output('position', 'Line position', '−100 left to 100 right'),
      output('speed', 'Speed', 'PWM counts'),
      output('left_pwm', 'Left motor', 'PWM counts'),
      output('right_pwm', 'Right motor', 'PWM counts'),
    ],
  };
}

/** Each pixel shows the whitest reading under it, so that a brief mark is never skipped. */
function paintHeatStrip(plot: uPlot, series: Series<ReplayChannel>): void {
  const { ctx: context, bbox } = plot;
  const rows = Object.values(STRIP_ROWS);
  const rowHeight = bbox.height / rows.length;
  const shades = range(SHADES).map((shade) => rampColour(1 - shade / (SHADES - 1)));
  context.save();
  for (let pixel = 0; pixel < bbox.width; pixel++) {
    const [from, to] = [pixel, pixel + 1].map((edge) =>
      indexAt(series.seconds, plot.posToVal(bbox.left + edge, 'x', true)),
    );
    rows.forEach((name, row) => {
      const whitest = Math.min(...series[name].subarray(from, Math.max(to, from + 1)));
      if (Number.isNaN(whitest)) return;
      context.fillStyle = shades[Math.round((whitest / ADC_MAX) * (SHADES - 1))];
      context.fillRect(bbox.left + pixel, Math.round(bbox.top + row * rowHeight), 1, Math.round(rowHeight) - 1);
    });
  }
  context.restore();
}
