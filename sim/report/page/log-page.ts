import { EventType } from '../../../src/logging/records.js';
import { describeEventData } from '../../log/decode.js';
import { secondsIntoRun } from '../../log/log.js';
import { hexAddress, plural } from '../../numbers.js';
import type { LogPage } from '../html.js';
import type { TimelineEvent } from '../run-recorder.js';
import { card, columns, notice, table, tile, tiles, warningNotices, type Child } from './dom.js';
import { PlotStack } from './plots.js';

const MARKED: Partial<Record<number, TimelineEvent['kind']>> = {
  [EventType.LapEnd]: 'lap',
  [EventType.ModeChange]: 'mark',
  [EventType.Error]: 'fault',
};

export function logPage({ log }: LogPage): Child[] {
  const { header, samples, events, laps, damage } = log;
  const seconds = (timeMs: number) => secondsIntoRun(log, timeMs);
  const line = (label: 'position' | 'correction' | 'left' | 'right', colour: string) => ({
    label,
    colour,
    values: samples.map((sample) => sample[label]),
  });
  const plots = new PlotStack(120);
  plots.show({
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
  });
  const lapRows = laps.map((lap, index) => [
    index + 1,
    (lap.durationMs / 1000).toFixed(3),
    lap.curves,
    lap.maxDeviation,
  ]);
  const eventRows = events.map((event) => [event.name, describeEventData(event), seconds(event.timeMs).toFixed(3)]);
  return [
    tiles(
      tile(
        'Log',
        log.finished ? 'finished' : 'unfinished',
        log.source === 'image' ? 'flash image' : 'serial transfer',
        log.finished ? 'good' : 'caution',
      ),
      tile('Samples', samples.length, plural(events.length, 'event')),
      tile('Laps', laps.length, header && `of ${header.plannedLaps}, at debug ${header.mode}`),
      header && tile('Kp / Kd', `${header.kp} / ${header.kd}`, `α ${header.alpha}, speed ${header.speed}`),
      tile('Damage', damage.length > 0 ? plural(damage.length, 'place') : 'none', null, damage.length > 0 ? 'bad' : ''),
    ),
    ...damage.slice(0, 10).map(({ offset, message }) => notice('bad', `At ${hexAddress(offset)}: ${message}`)),
    damage.length > 10 && notice('bad', `And ${damage.length - 10} more, which \`log\` lists.`),
    ...warningNotices(log.warnings),
    columns(
      [card('Samples', plots.tools, plots.root)],
      [
        card('Laps', [], table(['Lap', 'Time (s)', 'Curves', 'Max deviation'], lapRows)),
        card('Events', [], table(['Event', 'Data', 'Time (s)'], eventRows)),
      ],
    ),
  ];
}
