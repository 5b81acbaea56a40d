import { useMemo } from 'preact/hooks';
import {
  describeFit,
  FIGURE_HEADINGS,
  figureRows,
  isFromTimes,
  OVERLAY_STEP_SECONDS,
  RECORDING_HEADINGS,
  recordingRows,
  WHAT_TIMES_LEAVE,
  type FitResult,
  type Overlay,
} from '../../fit/result.js';
import { range } from '../../numbers.js';
import type { FitPage } from '../../report/html.js';
import type { PlotData } from '../charts/chart.js';
import { Plots } from '../charts/plots.js';
import { Card, Notice, Table, Warnings } from '../parts.js';

export function FitReport({ result, overlays }: Pick<FitPage, 'result' | 'overlays'>) {
  const plots = useMemo(() => overlays.map(overlayPlots), [overlays]);
  return (
    <>
      <FitVerdict result={result} />
      {result.recordings.length > 0 && (
        <Card title="Times">
          <Table heading={RECORDING_HEADINGS} rows={recordingRows(result)} />
        </Card>
      )}
      {plots.map((data, index) => (
        <Plots title={overlays[index].name} data={data} height={110} />
      ))}
      {result.explained && (
        <Card title="Figures">
          <Table heading={FIGURE_HEADINGS} rows={figureRows(result)} />
        </Card>
      )}
    </>
  );
}

export function FitVerdict({ result }: { result: FitResult }) {
  return (
    <>
      <Notice tone={result.explained ? 'good' : 'bad'}>
        {describeFit(result)} {result.explained && isFromTimes(result) && WHAT_TIMES_LEAVE}
      </Notice>
      <Warnings of={result.warnings} />
    </>
  );
}

function overlayPlots({ recorded, before, after }: Overlay): PlotData {
  const x = range(Math.max(recorded.length, before.length, after.length)).map((step) => step * OVERLAY_STEP_SECONDS);
  const line = (label: string, colour: string, values: (number | null)[]) => ({
    label,
    colour,
    width: 1.5,
    values: x.map((_, step) => values[step] ?? NaN),
  });
  const plot = (title: string, label: string, values: (number | null)[]) => ({
    title: `${title}: steering`,
    unit: 'left less right PWM, smoothed',
    decimals: 0,
    lines: [line('recorded', 'orange', recorded), line(label, 'blue', values)],
  });
  return {
    x,
    xLabel: 'Time (s)',
    events: [],
    plots: [plot('Before', 'assumed robot', before), plot('After', 'fitted robot', after)],
  };
}
