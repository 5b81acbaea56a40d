import type { ReadonlySignal } from '@preact/signals';
import { computed, useSignal, type Signal } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import { useEffect, useMemo } from 'preact/hooks';
import { clamp } from '../../../src/arithmetic.js';
import { indexAt, round } from '../../numbers.js';
import { Card, Hint, keyAxis } from '../parts.js';
import { Chart, type Plot, type PlotData, type Span } from './chart.js';
import { EventLegend } from './event-marks.js';

interface PlotsProps {
  title: string;
  data: PlotData;
  height: number;
  tools?: ComponentChildren;
  /** Given where something else shares them. The cursor is an index of `data.x`. */
  span?: Signal<Span>;
  cursor?: ReadonlySignal<number>;
  onSeek?(index: number): void;
  firstCursor?: number;
}

/** Zooming stops with about this many points in view. */
const LEAST_POINTS = 8;

/** Plots above one another, with one x axis, one zoom and one cursor. */
export function Plots({ title, data, height, tools, firstCursor = 0, ...shared }: PlotsProps) {
  const [ownSpan, ownCursor] = [useSignal<Span>([-Infinity, Infinity]), useSignal(firstCursor)];
  const { span = ownSpan, cursor = ownCursor, onSeek = (index: number) => void (ownCursor.value = index) } = shared;
  const { x, plots, events } = data;
  const { view, cursorX, eventText } = useMemo(() => {
    const view = computed(() => within(x, span.value));
    const cursorX = computed(() => x[Math.min(cursor.value, x.length - 1)]);
    const eventText = computed(() => {
      const near = events.filter((event) => Math.abs(event.x - cursorX.value) < (view.value[1] - view.value[0]) / 200);
      return [...new Set(near.map((event) => event.label))].slice(-2).join(' · ');
    });
    return { view, cursorX, eventText };
  }, [data]);
  // The view pages along when the cursor leaves it.
  useEffect(
    () =>
      cursor.subscribe((index) => {
        const [from, to] = view.peek();
        if (index < indexAt(x, from) - 1 || index > indexAt(x, to))
          span.value = [x[index] - (to - from) / 10, x[index] + 0.9 * (to - from)];
      }),
    [data],
  );

  const zoomBy = (factor: number) =>
    (span.value = view.value.map((end) => cursorX.value + (end - cursorX.value) * factor) as Span);
  const onKeyDown = (event: KeyboardEvent) => {
    const direction = keyAxis(event, 'ArrowLeft', 'ArrowRight');
    if (direction === 0) return;
    event.preventDefault();
    const stride = event.shiftKey ? 1 : Math.ceil((indexAt(x, view.value[1]) - indexAt(x, view.value[0])) / 100);
    onSeek(clamp(cursor.value + direction * stride, 0, x.length - 1));
  };
  const zoomTools = (
    <>
      {tools}
      <button aria-label="Zoom the plots in" onClick={() => zoomBy(0.5)}>
        +
      </button>
      <button aria-label="Zoom the plots out" onClick={() => zoomBy(2)}>
        −
      </button>
      <button aria-label="Show all of the plots" onClick={() => (span.value = [-Infinity, Infinity])}>
        All
      </button>
    </>
  );
  if (x.length < 2)
    return (
      <Card title={title}>
        <Hint>Nothing to plot.</Hint>
      </Card>
    );
  return (
    <Card title={title} tools={zoomTools}>
      <div
        class="plots"
        tabIndex={0}
        role="group"
        aria-label="Plots. Arrow keys move the cursor."
        onKeyDown={onKeyDown}
      >
        <div class="legend">
          <EventLegend events={events} />
          <span class="event-text">{eventText}</span>
          <span class="hint">Drag across a plot to zoom</span>
        </div>
        {plots.map((plot, index) => (
          <div class="plot">
            <PlotHead plot={plot} cursor={cursor} />
            <Chart
              {...{ data, index, height, view, cursorX }}
              onZoom={(chosen) => (span.value = chosen)}
              onPoint={(at) => onSeek(indexAt(x, at))}
            />
          </div>
        ))}
      </div>
    </Card>
  );
}

function PlotHead({ plot: { title, unit, lines, decimals }, cursor }: { plot: Plot; cursor: ReadonlySignal<number> }) {
  const readout = (value: number) => (Number.isFinite(value) ? round(value, decimals).toFixed(decimals) : '–');
  return (
    <div class="plot-head">
      <h3>
        {title} <span>({unit})</span>
      </h3>
      {lines.map(({ label, colour, values }) => (
        <span>
          <i style={{ background: `var(--${colour})` }} />
          {label} <b>{readout(values[cursor.value])}</b>
        </span>
      ))}
    </div>
  );
}

/** A span moved inside the data, keeping its width where it can. */
function within(x: ArrayLike<number>, [from, to]: Span): Span {
  const [first, last] = [x[0], x[x.length - 1]];
  const width = Math.max(to - from, (LEAST_POINTS * (last - first)) / x.length);
  if (!(width < last - first)) return [first, last > first ? last : first + 1];
  const start = clamp(from, first, last - width);
  return [start, start + width];
}
