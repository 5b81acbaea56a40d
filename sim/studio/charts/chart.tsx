import type { ReadonlySignal } from '@preact/signals';
import { effect } from '@preact/signals';
import { useLayoutEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';
import { clamp } from '../../../src/arithmetic.js';
import { themeColour, useTheme } from '../theme.js';
import { drawEvents, type PlotEvent } from './event-marks.js';

export interface Line {
  label: string;
  /** The name of a colour in the style sheet. */
  colour: string;
  values: ArrayLike<number>;
  width?: number;
}

export interface Plot {
  title: string;
  unit: string;
  decimals: number;
  lines: Line[];
  /** Values further than this from zero run off the plot, so that a spike does not flatten the rest. */
  limit?: number;
  /** Rows drawn by `paint`, named down the axis, in place of lines. */
  strip?: { names: readonly string[]; paint(plot: uPlot): void };
}

export interface PlotData {
  x: ArrayLike<number>;
  xLabel: string;
  plots: Plot[];
  events: PlotEvent[];
}

export type Span = [from: number, to: number];

const FONT = '11px system-ui, sans-serif';
const X_AXIS_HEIGHT = 44;
const EVENT_ROW_HEIGHT = 16;

interface ChartProps {
  data: PlotData;
  index: number;
  height: number;
  view: ReadonlySignal<Span>;
  cursorX: ReadonlySignal<number>;
  onZoom(span: Span): void;
  onPoint(x: number): void;
}

/** One plot of a stack, drawn by uPlot. */
export function Chart(props: ChartProps) {
  const { data, index, view, cursorX } = props;
  const host = useRef<HTMLDivElement>(null);
  const theme = useTheme();
  useLayoutEffect(() => {
    const frame = host.current as HTMLDivElement;
    const { lines, strip } = data.plots[index];
    // uPlot takes null for a gap.
    const values = lines.map((line) =>
      Array.prototype.includes.call(line.values, NaN)
        ? Array.from(line.values, (value) => (Number.isNaN(value) ? null : value))
        : line.values,
    );
    const chart = new uPlot(
      optionsFor(props, frame.clientWidth),
      [data.x, ...(strip ? [data.x] : values)] as uPlot.AlignedData,
      frame,
    );
    const playhead = chart.over.appendChild(Object.assign(document.createElement('div'), { className: 'playhead' }));
    chart.over.onpointermove = chart.over.onpointerdown = ({ clientX }) =>
      props.onPoint(chart.posToVal(clientX - chart.over.getBoundingClientRect().left, 'x'));
    chart.over.ondblclick = () => props.onZoom([-Infinity, Infinity]);
    const resize = () =>
      chart.width !== frame.clientWidth && chart.setSize({ width: frame.clientWidth, height: chart.height });
    const observer = new ResizeObserver(() => requestAnimationFrame(resize));
    observer.observe(frame);
    const endings = [
      view.subscribe(([min, max]) => chart.setScale('x', { min, max })),
      effect(() => {
        const [from, to] = view.value;
        playhead.style.left = `${clamp((100 * (cursorX.value - from)) / (to - from), 0, 100)}%`;
      }),
      () => observer.disconnect(),
      () => chart.destroy(),
    ];
    return () => endings.forEach((end) => end());
  }, [data, theme]);
  return <div ref={host} />;
}

function optionsFor(
  { data: { x, plots, events, xLabel }, index, height, view, onZoom }: ChartProps,
  width: number,
): uPlot.Options {
  const { lines, strip, limit = Infinity } = plots[index];
  const isLast = index === plots.length - 1;
  const top = index === 0 && events.length > 0 ? EVENT_ROW_HEIGHT : 6;
  const axis = {
    stroke: themeColour('muted'),
    font: FONT,
    labelFont: FONT,
    grid: { stroke: themeColour('grid'), width: 1 },
    ticks: { show: false },
  };
  const rowNames = strip && {
    splits: strip.names.map((_, row) => row + 0.5),
    values: [...strip.names].reverse(),
    grid: { show: false },
  };
  const select = (chart: uPlot) => {
    const { left, width: selected } = chart.select;
    if (selected > 3) onZoom([chart.posToVal(left, 'x'), chart.posToVal(left + selected, 'x')]);
    chart.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  };
  const draw = (chart: uPlot) => {
    strip?.paint(chart);
    drawEvents(chart, events, index === 0);
  };
  return {
    width,
    height: (strip ? 15 * strip.names.length : height) + top + (isLast ? X_AXIS_HEIGHT : 6),
    padding: [top, 14, isLast ? 0 : 6, 0],
    legend: { show: false },
    cursor: { x: false, y: false, points: { show: false }, drag: { x: true, y: false, setScale: false } },
    scales: {
      x: { time: false, min: view.peek()[0], max: view.peek()[1] },
      y: strip
        ? { range: [0, strip.names.length] }
        : { range: (_, low, high) => uPlot.rangeNum(Math.max(low, -limit), Math.min(high, limit), 0.1, true) },
    },
    axes: [
      isLast ? { ...axis, label: xLabel, size: 26, labelSize: 18 } : { ...axis, size: 0, values: () => [] },
      { ...axis, size: 48, space: 22, ...rowNames },
    ],
    series: [
      {},
      ...(strip
        ? [{ show: false }]
        : lines.map((line) => ({
            stroke: themeColour(line.colour),
            width: line.width ?? 1,
            points: { show: x.length < 30 },
          }))),
    ],
    hooks: { setSelect: [select], draw: [draw] },
  };
}
