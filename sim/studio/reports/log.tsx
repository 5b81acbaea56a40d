import { useMemo } from 'preact/hooks';
import { EventType } from '../../../src/logging/records.js';
import { describeEventData } from '../../log/decode.js';
import { secondsIntoRun, type Log } from '../../log/log.js';
import { hexAddress, plural } from '../../numbers.js';
import type { TimelineEvent } from '../../report/run-recorder.js';
import type { PlotData } from '../charts/chart.js';
import { Plots } from '../charts/plots.js';
import { Card, Columns, Notice, Table, Tile, Warnings } from '../parts.js';

const MARKED: Partial<Record<number, TimelineEvent['kind']>> = {
  [EventType.LapEnd]: 'lap',
  [EventType.ModeChange]: 'mark',
  [EventType.Error]: 'fault',
};

const DAMAGE_SHOWN = 10;

export function LogReport({ log }: { log: Log }) {
  const { header, samples, events, laps, damage, finished } = log;
  const data = useMemo(() => samplePlots(log), [log]);
  const lapRows = laps.map((lap, index) => [
    index + 1,
    (lap.durationMs / 1000).toFixed(3),
    lap.curves,
    lap.maxDeviation,
  ]);
  const eventRows = events.map((event) => [
    event.name,
    describeEventData(event),
    secondsIntoRun(log, event.timeMs).toFixed(3),
  ]);
  const side = (
    <>
      <Card title="Laps">
        <Table heading={['Lap', 'Time (s)', 'Curves', 'Max deviation']} rows={lapRows} />
      </Card>
      <Card title="Events">
        <Table heading={['Event', 'Data', 'Time (s)']} rows={eventRows} />
      </Card>
    </>
  );
  return (
    <>
      <div class="tiles">
        <Tile label="Log" value={finished ? 'finished' : 'unfinished'} tone={finished ? 'good' : 'caution'}>
          {log.source === 'image' ? 'flash image' : 'serial transfer'}
        </Tile>
        <Tile label="Samples" value={samples.length}>
          {plural(events.length, 'event')}
        </Tile>
        <Tile label="Laps" value={laps.length}>
          {header && `of ${header.plannedLaps}, at debug ${header.mode}`}
        </Tile>
        {header && (
          <Tile label="Kp / Kd" value={`${header.kp} / ${header.kd}`}>
            α {header.alpha}, speed {header.speed}
          </Tile>
        )}
        <Tile
          label="Damage"
          value={damage.length > 0 ? plural(damage.length, 'place') : 'none'}
          tone={damage.length > 0 ? 'bad' : undefined}
        />
      </div>
      {damage.slice(0, DAMAGE_SHOWN).map(({ offset, message }) => (
        <Notice tone="bad">
          At {hexAddress(offset)}: {message}
        </Notice>
      ))}
      {damage.length > DAMAGE_SHOWN && (
        <Notice tone="bad">And {damage.length - DAMAGE_SHOWN} more, which `log` lists.</Notice>
      )}
      <Warnings of={log.warnings} />
      <Columns side={side}>
        <Plots title="Samples" data={data} height={120} />
      </Columns>
    </>
  );
}

function samplePlots(log: Log): PlotData {
  const { samples, events } = log;
  const seconds = (timeMs: number) => secondsIntoRun(log, timeMs);
  const line = (label: 'position' | 'correction' | 'left' | 'right', colour: string) => ({
    label,
    colour,
    values: samples.map((sample) => sample[label]),
  });
  return {
    x: samples.map((sample) => seconds(sample.timeMs)),
    xLabel: 'Time (s)',
    events: events.flatMap((event) => {
      const kind = MARKED[event.type];
      return kind ? [{ x: seconds(event.timeMs), kind, label: `${event.name}: ${describeEventData(event)}` }] : [];
    }),
    plots: [
      { title: 'Line position', unit: '−100 left to 100 right', decimals: 0, lines: [line('position', 'blue')] },
      { title: 'Correction', unit: 'PWM counts', decimals: 0, lines: [line('correction', 'green')] },
      {
        title: 'Motor commands',
        unit: 'PWM counts',
        decimals: 0,
        lines: [line('left', 'blue'), line('right', 'orange')],
      },
    ],
  };
}
