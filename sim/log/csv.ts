import type { Log } from './log.js';

export const LOG_TABLES = ['samples', 'events', 'laps'] as const;

export function writeLogCsv(log: Log, table: (typeof LOG_TABLES)[number]): string {
  const [header, rows] = {
    samples: [
      'time_ms,position,error,correction,left_pwm,right_pwm,precision,turning',
      log.samples.map((row) => [
        row.timeMs,
        row.position,
        row.error,
        row.correction,
        row.left,
        row.right,
        +row.precision,
        +row.turning,
      ]),
    ] as const,
    events: ['time_ms,type,name,data', log.events.map((row) => [row.timeMs, row.type, row.name, row.data])] as const,
    laps: [
      'start_ms,duration_ms,curves,max_deviation,mean_deviation,max_speed',
      log.laps.map((row) => [
        row.startMs,
        row.durationMs,
        row.curves,
        row.maxDeviation,
        row.meanDeviation,
        row.maxSpeed,
      ]),
    ] as const,
  }[table];
  return `${[header, ...rows.map((row) => row.join(','))].join('\n')}\n`;
}
