import { describeEventData } from '../../sim/log/decode.js';
import { secondsIntoRun, type Log } from '../../sim/log/log.js';
import { hexAddress, plural } from '../../sim/numbers.js';
import { field, table, type Style } from './style.js';

const EVENTS_SHOWN = 60;

export function logSummary(style: Style, log: Log): string[] {
  const { header, laps, events, samples, damage } = log;
  const seconds = (timeMs: number) => secondsIntoRun(log, timeMs).toFixed(3);
  const state = log.finished ? style.green(log.ready ? 'finished, ready' : 'finished') : style.yellow('unfinished');
  const lapRows = laps.map((lap, index) => [
    index + 1,
    seconds(lap.startMs),
    (lap.durationMs / 1000).toFixed(3),
    lap.curves,
    lap.maxDeviation,
    lap.meanDeviation.toFixed(1),
    lap.maxSpeed,
  ]);
  const eventRows = events.map((event) => [seconds(event.timeMs), event.name, describeEventData(event)]);
  if (eventRows.length > EVENTS_SHOWN) {
    const hidden = eventRows.length - EVENTS_SHOWN;
    eventRows.splice(EVENTS_SHOWN - 10, hidden, ['...', `${hidden} more`, 'see --csv with --table events']);
  }
  return [
    field(style, 'Log', `${log.source === 'image' ? 'flash image' : 'serial transfer'}, ${state}`),
    field(
      style,
      'Records',
      [plural(samples.length, 'sample'), plural(events.length, 'event'), plural(laps.length, 'lap')].join(', '),
    ),
    ...(header
      ? [
          field(
            style,
            'Header',
            `debug ${header.mode}, ${plural(header.plannedLaps, 'lap')} planned, speed ${header.speed}, started at ${header.startTimeMs} ms`,
          ),
          field(style, 'Gains', `Kp ${header.kp}  Kd ${header.kd}  alpha ${header.alpha}`),
          field(style, 'Contrast', header.calibration.join(' ')),
        ]
      : [field(style, 'Header', 'lost')]),
    ...(laps.length > 0
      ? [
          '',
          ...table(
            style,
            ['Lap', 'Start (s)', 'Time (s)', 'Curves', 'Max deviation', 'Mean deviation', 'Max speed'],
            lapRows,
          ),
        ]
      : []),
    ...(events.length > 0 ? ['', ...table(style, ['Time (s)', 'Event', ''], eventRows, 'rll')] : []),
    ...(damage.length > 0 ? [''] : []),
    ...damage.map(
      ({ offset, message }) => `${style.red('Damage')} at offset ${offset} (${hexAddress(offset)}): ${message}`,
    ),
  ];
}
