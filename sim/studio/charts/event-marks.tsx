import type uPlot from 'uplot';
import type { TimelineEvent } from '../../report/run-recorder.js';
import { themeColour } from '../theme.js';

export interface PlotEvent extends Omit<TimelineEvent, 'seconds'> {
  x: number;
}

/** Each kind has its own shape as well as its colour. Those that matter most also get a line through every plot. */
const KINDS: Record<TimelineEvent['kind'], { name: string; glyph: string; colour: string; hasLine: boolean }> = {
  stall: { name: 'flash stall', glyph: '▪', colour: 'muted', hasLine: false },
  mark: { name: 'mark', glyph: '◆', colour: 'green', hasLine: false },
  lap: { name: 'lap', glyph: '▼', colour: 'ink', hasLine: true },
  'line-loss': { name: 'line lost', glyph: '▲', colour: 'orange', hasLine: false },
  fault: { name: 'fault', glyph: '✕', colour: 'red', hasLine: true },
};

export function EventLegend({ events }: { events: readonly PlotEvent[] }) {
  const shown = Object.entries(KINDS).filter(([kind]) => events.some((event) => event.kind === kind));
  return (
    <>
      {shown.map(([, { name, glyph, colour }]) => (
        <span>
          <b aria-hidden="true" style={{ color: `var(--${colour})` }}>
            {glyph}
          </b>{' '}
          {name}
        </span>
      ))}
    </>
  );
}

export function drawEvents(plot: uPlot, events: readonly PlotEvent[], withGlyphs: boolean): void {
  const { ctx: context, bbox } = plot;
  const scale = devicePixelRatio;
  context.save();
  context.font = `${11 * scale}px sans-serif`;
  context.textAlign = 'center';
  context.textBaseline = 'bottom';
  for (const [kind, { glyph, colour, hasLine }] of Object.entries(KINDS)) {
    context.fillStyle = themeColour(colour);
    let lastX = -Infinity;
    for (const event of events) {
      if (event.kind !== kind) continue;
      const x = Math.round(plot.valToPos(event.x, 'x', true));
      if (x < bbox.left - 1 || x > bbox.left + bbox.width + 1 || Math.abs(x - lastX) < 3 * scale) continue;
      lastX = x;
      if (withGlyphs) context.fillText(glyph, x, bbox.top - scale);
      context.globalAlpha = 0.5;
      if (hasLine) context.fillRect(x, bbox.top, scale, bbox.height);
      context.globalAlpha = 1;
    }
  }
  context.restore();
}
