import {
  describeFit,
  FIGURE_HEADINGS,
  figureRows,
  isFromTimes,
  OVERLAY_STEP_SECONDS,
  RECORDING_HEADINGS,
  recordingRows,
  WHAT_TIMES_LEAVE,
  type Overlay,
} from '../../fit/result.js';
import { range } from '../../numbers.js';
import type { FitPage } from '../html.js';
import { card, notice, table, warningNotices, type Child } from './dom.js';
import { PlotStack } from './plots.js';

export function fitPage({ result, overlays }: FitPage): Child[] {
  return [
    notice(
      result.explained ? 'good' : 'bad',
      describeFit(result) + (result.explained && isFromTimes(result) ? ` ${WHAT_TIMES_LEAVE}` : ''),
    ),
    ...warningNotices(result.warnings),
    result.recordings.length > 0 && card('Times', [], table(RECORDING_HEADINGS, recordingRows(result))),
    ...overlays.map(overlayCard),
    result.explained && card('Figures', [], table(FIGURE_HEADINGS, figureRows(result))),
  ];
}

function overlayCard({ name, recorded, before, after }: Overlay): HTMLElement {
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
  const plots = new PlotStack(110);
  plots.show({
    x,
    xLabel: 'Time (s)',
    events: [],
    plots: [plot('Before', 'assumed robot', before), plot('After', 'fitted robot', after)],
  });
  return card(name, plots.tools, plots.root);
}
