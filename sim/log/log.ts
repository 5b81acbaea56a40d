import { elapsedMs } from '../../src/arithmetic.js';
import type { HeaderRecord, LapRecord, SampleRecord } from '../../src/logging/records.js';

export interface LogEvent {
  timeMs: number;
  type: number;
  name: string;
  data: number;
}

export interface Damage {
  /** In the file. */
  offset: number;
  message: string;
}

/** What `log --json` prints. */
export interface Log {
  source: 'image' | 'transfer';
  /** The image's control byte says that the log is complete, or the transfer reached its end. */
  ready: boolean;
  /** The robot stopped by itself and closed the log. False after a crash or a power cut. */
  finished: boolean;
  header: HeaderRecord | null;
  samples: SampleRecord[];
  events: LogEvent[];
  laps: LapRecord[];
  damage: Damage[];
  warnings: string[];
}

/** Counted from the first sample if the header is lost, so an earlier event comes out negative. */
export function secondsIntoRun({ header, samples }: Log, timeMs: number): number {
  return (elapsedMs(timeMs, header?.startTimeMs ?? samples[0]?.timeMs ?? 0) | 0) / 1000;
}

export function emptyLog(source: Log['source']): Log {
  return {
    source,
    ready: false,
    finished: false,
    header: null,
    samples: [],
    events: [],
    laps: [],
    damage: [],
    warnings: [],
  };
}
