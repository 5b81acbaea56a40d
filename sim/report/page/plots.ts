import uPlot from 'uplot';
import { clamp } from '../../../src/arithmetic.js';
import { round } from '../../numbers.js';
import { button, element, fill } from './dom.js';
import { drawEvents, eventLegend, type PlotEvent } from './event-marks.js';
import { onThemeChange, themeColour } from './theme.js';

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

interface Panel {
  chart: uPlot;
  playhead: HTMLElement;
  readouts: HTMLElement[];
}

const FONT = '11px system-ui, sans-serif';
const X_AXIS_HEIGHT = 44;
const EVENT_ROW_HEIGHT = 16;

/** The first index at or after a value. */
export function indexAt(sorted: ArrayLike<number>, value: number): number {
  let [low, high] = [0, sorted.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Plots above one another, with one x axis, one zoom and one cursor. */
export class PlotStack {
  readonly root = element('div', {
    class: 'plots',
    tabindex: 0,
    role: 'group',
    'aria-label': 'Plots. Arrow keys move the cursor.',
  });
  readonly tools = [
    button('+', () => this.zoomBy(0.5), { 'aria-label': 'Zoom the plots in' }),
    button('−', () => this.zoomBy(2), { 'aria-label': 'Zoom the plots out' }),
    button('All', () => this.zoomTo(-Infinity, Infinity), { 'aria-label': 'Show all of the plots' }),
  ];
  view: [number, number] = [0, 1];
  private data: PlotData = { x: [], xLabel: '', plots: [], events: [] };
  private panels: Panel[] = [];
  private cursor = 0;
  private readonly eventText = element('span', { class: 'event-text' });

  constructor(
    private readonly height: number,
    private readonly onSeek = (index: number) => this.showCursor(index),
  ) {
    new ResizeObserver(() => requestAnimationFrame(() => this.resize())).observe(this.root);
    onThemeChange(() => this.show(this.data, this.view));
    this.root.addEventListener('keydown', (event) => {
      const direction = Number(event.key === 'ArrowRight') - Number(event.key === 'ArrowLeft');
      if (direction === 0) return;
      event.preventDefault();
      const stride = event.shiftKey
        ? 1
        : Math.ceil((indexAt(this.data.x, this.view[1]) - indexAt(this.data.x, this.view[0])) / 100);
      this.onSeek(Math.max(0, Math.min(this.data.x.length - 1, this.cursor + direction * stride)));
    });
  }

  show(data: PlotData, [from, to]: [number, number] = [-Infinity, Infinity]): void {
    const width = this.root.clientWidth || 600;
    for (const { chart } of this.panels) chart.destroy();
    this.data = data;
    this.panels = [];
    if (data.x.length < 2) return fill(this.root, element('p', { class: 'hint' }, 'Nothing to plot.'));
    this.view = this.clamped(from, to);
    const frames = data.plots.map((plot, index) => this.addPanel(plot, index, width));
    const hint = element('span', { class: 'hint' }, 'Drag across a plot to zoom');
    fill(this.root, element('div', { class: 'legend' }, ...eventLegend(data.events), this.eventText, hint), ...frames);
  }

  zoomTo(from: number, to: number): void {
    const [min, max] = (this.view = this.clamped(from, to));
    for (const { chart } of this.panels) chart.setScale('x', { min, max });
  }

  /** The view pages along when the cursor leaves it. */
  showCursor(index: number): void {
    const { x, events, plots } = this.data;
    this.cursor = Math.min(index, x.length - 1);
    const at = x[this.cursor];
    const [from, to] = this.view;
    const span = to - from;
    const isOutside = this.cursor < indexAt(x, from) - 1 || this.cursor > indexAt(x, to);
    if (isOutside) this.zoomTo(at - span / 10, at + 0.9 * span);
    this.panels.forEach(({ playhead, readouts }, panel) => {
      playhead.style.left = `${clamp((100 * (at - this.view[0])) / (this.view[1] - this.view[0]), 0, 100)}%`;
      plots[panel].lines.forEach(({ values }, line) => {
        readouts[line].textContent = Number.isFinite(values[this.cursor])
          ? round(values[this.cursor], plots[panel].decimals).toFixed(plots[panel].decimals)
          : '–';
      });
    });
    const near = events.filter((event) => Math.abs(event.x - at) < span / 200);
    this.eventText.textContent = [...new Set(near.map((event) => event.label))].slice(-2).join(' · ');
  }

  /** A range moved inside the data, keeping its width where it can. */
  private clamped(from: number, to: number): [number, number] {
    const { x } = this.data;
    const [first, last] = [x[0], x[x.length - 1]];
    const span = Math.max(to - from, (8 * (last - first)) / x.length);
    if (!(span < last - first)) return [first, last > first ? last : first + 1];
    const start = Math.max(first, Math.min(last - span, from));
    return [start, start + span];
  }

  private zoomBy(factor: number): void {
    const at = this.data.x[this.cursor];
    this.zoomTo(at + (this.view[0] - at) * factor, at + (this.view[1] - at) * factor);
  }

  private resize(): void {
    const width = this.root.clientWidth;
    for (const { chart } of this.panels) if (chart.width !== width) chart.setSize({ width, height: chart.height });
  }

  private addPanel(plot: Plot, index: number, width: number): HTMLElement {
    const readouts = plot.lines.map(() => element('output', { 'aria-live': 'off' }));
    const keys = plot.lines.map(({ label, colour }, line) =>
      element('span', {}, element('i', { style: `background: var(--${colour})` }), `${label} `, readouts[line]),
    );
    const title = element('h3', {}, plot.title, element('span', {}, ` (${plot.unit})`));
    const frame = element('div', { class: 'plot' }, element('div', { class: 'plot-head' }, title, ...keys));
    // uPlot takes null for a gap.
    const values = plot.lines.map((line) =>
      Array.prototype.includes.call(line.values, NaN)
        ? Array.from(line.values, (value) => (Number.isNaN(value) ? null : value))
        : line.values,
    );
    const chart = new uPlot(
      this.optionsFor(plot, index, width),
      [this.data.x, ...(plot.strip ? [this.data.x] : values)] as uPlot.AlignedData,
      frame,
    );
    const playhead = element('div', { class: 'playhead' });
    chart.over.append(playhead);
    const seek = (event: PointerEvent) =>
      this.onSeek(indexAt(this.data.x, chart.posToVal(event.clientX - chart.over.getBoundingClientRect().left, 'x')));
    chart.over.addEventListener('pointermove', seek);
    chart.over.addEventListener('pointerdown', seek);
    chart.over.addEventListener('dblclick', () => this.zoomTo(-Infinity, Infinity));
    this.panels.push({ chart, playhead, readouts });
    return frame;
  }

  private optionsFor({ lines, strip, limit = Infinity }: Plot, index: number, width: number): uPlot.Options {
    const { plots, events, xLabel } = this.data;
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
      if (selected > 3) this.zoomTo(chart.posToVal(left, 'x'), chart.posToVal(left + selected, 'x'));
      chart.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    };
    const draw = (chart: uPlot) => {
      strip?.paint(chart);
      drawEvents(chart, events, index === 0);
      if (isLast)
        this.showCursor(
          Math.max(indexAt(this.data.x, this.view[0]), Math.min(indexAt(this.data.x, this.view[1]), this.cursor)),
        );
    };
    return {
      width,
      height: (strip ? 15 * strip.names.length : this.height) + top + (isLast ? X_AXIS_HEIGHT : 6),
      padding: [top, 14, isLast ? 0 : 6, 0],
      legend: { show: false },
      cursor: { x: false, y: false, points: { show: false }, drag: { x: true, y: false, setScale: false } },
      scales: {
        x: { time: false, min: this.view[0], max: this.view[1] },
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
              points: { show: this.data.x.length < 30 },
            }))),
      ],
      hooks: { setSelect: [select], draw: [draw] },
    };
  }
}
