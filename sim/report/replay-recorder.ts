import type { Replay } from '../replay/replay.js';
import { Column, OUTPUT_NAMES } from '../replay/row.js';
import { SENSOR_NAMES } from '../robot/robotzero-wiring.js';
import { SeriesRecorder, type Series } from './series.js';

const PLOTTED_OUTPUTS = ['position', 'speed', 'left_pwm', 'right_pwm'] as const;

const CHANNELS = [
  'seconds',
  'differs',
  ...SENSOR_NAMES,
  ...PLOTTED_OUTPUTS,
  ...PLOTTED_OUTPUTS.map((name) => `recorded_${name}` as const),
] as const;

export type ReplayChannel = (typeof CHANNELS)[number];

const MOST_ROWS = 16_384;

/** Returns a function that gives the recording once the replay has run. */
export function recordReplay(replay: Replay): () => Series<ReplayChannel> {
  const recorder = new SeriesRecorder(CHANNELS, MOST_ROWS, ['differs']);
  const outputs = PLOTTED_OUTPUTS.map((name) => Column.Position + OUTPUT_NAMES.indexOf(name));
  const row = new Float64Array(CHANNELS.length);
  let lastMs = Infinity;
  replay.rows$.subscribe(({ recorded, replayed, exactMs, differs }) => {
    // A plot needs time to run forward, even where the trace's does not.
    row[0] += Math.max(0, exactMs - lastMs) / 1000;
    lastMs = exactMs;
    row[1] = Number(differs);
    let at = 2;
    for (let column = Column.FirstSensor; column < Column.Position; column++) row[at++] = recorded[column];
    for (const column of outputs) row[at++] = replayed[column];
    for (const column of outputs) row[at++] = recorded[column];
    recorder.add(row);
  });
  return () => recorder.series();
}
