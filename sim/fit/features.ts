/**
 * The numbers by which a recording and a simulated run are compared. Steering chatters, so no two runs agree row for
 * row; what repeats is how long they take, how wide they run, and how much they shake on each scale of time.
 */
import { LINE_SENSOR_COUNT } from '../../src/constants.js';
import { range, sum } from '../numbers.js';
import type { Track } from '../track/track.js';
import { SENSORS_A_ROW, signalsOf, type Sightings, type Signals } from './sightings.js';

/** The first of a run's features is always the logarithm of its time. */
export interface Feature {
  value: number;
  /** How far the measurement or the model may be off, beyond the scatter between runs. */
  tolerance: number;
}

const TIGHT_CURVATURE_PER_M = 1 / 0.19;
const GENTLE_CURVATURE_PER_M = 1 / 1.5;
const LEAST_CLASS_M = 0.3;
const LAGS_MS = [6, 12, 24, 48, 96];
const LONGEST_BRIDGED_MS = 9;
const [STOPWATCH_SECONDS, LOGGED_SECONDS] = [0.15, 0.02];

export function timeFeatures(seconds: number, isByStopwatch: boolean): Feature[] {
  return [{ value: Math.log(seconds), tolerance: (isByStopwatch ? STOPWATCH_SECONDS : LOGGED_SECONDS) / seconds }];
}

/** When the run first reached a distance. */
export function timeAtMs({ timesMs, distancesM }: Sightings, distanceM: number): number {
  return timesMs.at(distancesM.findIndex((reached) => reached >= distanceM)) ?? NaN;
}

export function traceFeatures(sightings: Sightings, track: Track, [fromM, toM]: [number, number]): Feature[] {
  const signals = signalsOf(sightings);
  const [startMs, endMs] = [timeAtMs(sightings, fromM), timeAtMs(sightings, toM)];
  const { offsets, curvatures } = eachMillisecond(sightings, signals, track, startMs, endMs);
  const classOf = (curvature: number) =>
    Number(Math.abs(curvature) > GENTLE_CURVATURE_PER_M) + Number(Math.abs(curvature) > TIGHT_CURVATURE_PER_M);
  const lengthsM = [0, 0, 0];
  for (let at = fromM; at < toM; at += 0.01) lengthsM[classOf(track.curvatureAt(at))] += 0.01;
  // For each class of bend: the sums of the offset, its square, and its squared change over each lag.
  const sums = range(3).map(() => new Float64Array(2 + LAGS_MS.length));
  const counts = range(3).map(() => new Float64Array(2 + LAGS_MS.length));
  for (let ms = 0; ms < offsets.length; ms++) {
    const kind = classOf(curvatures[ms]);
    const offset = offsets[ms];
    for (let term = 0; term < 2 + LAGS_MS.length; term++) {
      const lagMs = term < 2 ? 0 : LAGS_MS[term - 2];
      const change = lagMs === 0 ? offset : ms < lagMs ? NaN : offset - offsets[ms - lagMs];
      if (Number.isNaN(change)) continue;
      sums[kind][term] += term === 0 ? offset * Math.sign(curvatures[ms]) : change * change;
      counts[kind][term]++;
    }
  }
  const meanOver = (kinds: number[], term: number) =>
    sum(kinds.map((kind) => sums[kind][term])) / sum(kinds.map((kind) => counts[kind][term]));

  // A mark fixes a time to a loop, and a bend to some tens of milliseconds.
  const endsOnMarks = fromM === 0 && toM === track.lapEnd;
  const features = [
    { value: Math.log((endMs - startMs) / 1000), tolerance: 0.002 + (endsOnMarks ? 10 : 40) / (endMs - startMs) },
  ];
  for (const kind of range(3).filter((index) => lengthsM[index] > LEAST_CLASS_M)) {
    features.push({ value: Math.log(meanOver([kind], 1) + 1e-4) / 2, tolerance: 0.04 });
    if (kind > 0) features.push({ value: meanOver([kind], 0), tolerance: 0.02 });
  }
  for (const kinds of [[0], [1, 2]].filter((some) => sum(some.map((kind) => lengthsM[kind])) > LEAST_CLASS_M)) {
    features.push(
      ...LAGS_MS.map((_, lag) => ({ value: Math.log(meanOver(kinds, 2 + lag) + 1e-5) / 2, tolerance: 0.03 })),
    );
  }
  return [...features, ...sensorFeatures(sightings, signals)];
}

/** NaN where rows were lost. */
function eachMillisecond(
  { timesMs, distancesM }: Sightings,
  signals: Signals,
  track: Track,
  startMs: number,
  endMs: number,
) {
  const count = Math.max(0, Math.floor(endMs - startMs));
  const [offsets, curvatures] = [new Float32Array(count), new Float32Array(count)];
  for (let ms = 0, row = 0; ms < count; ms++) {
    while (timesMs[row + 1] <= startMs + ms) row++;
    const spanMs = timesMs[row + 1] - timesMs[row];
    const share = spanMs <= LONGEST_BRIDGED_MS ? (startMs + ms - timesMs[row]) / spanMs : NaN;
    offsets[ms] = signals.offsets[row] + share * (signals.offsets[row + 1] - signals.offsets[row]);
    curvatures[ms] = ms % 4 === 0 ? track.curvatureAt(distancesM[row]) : curvatures[ms - 1];
  }
  return { offsets, curvatures };
}

function sensorFeatures({ readings, timesMs }: Sightings, { floorReading, paintReading, covers }: Signals): Feature[] {
  let flicker = 0;
  let flickerRows = 1;
  let softness = 0;
  let width = 0;
  for (let row = 1; row < timesMs.length; row++) {
    const at = row * LINE_SENSOR_COUNT;
    for (let sensor = 0; sensor < LINE_SENSOR_COUNT; sensor++) {
      softness += covers[at + sensor] * (1 - covers[at + sensor]);
      width += covers[at + sensor];
    }
    // With its neighbour dark as well, an outer sensor sees only floor, and what changes is noise.
    if (covers[at] + covers[at + 1] + covers[at - LINE_SENSOR_COUNT] + covers[at + 1 - LINE_SENSOR_COUNT] > 0) continue;
    flicker += Math.abs(readings[row * SENSORS_A_ROW] - readings[(row - 1) * SENSORS_A_ROW]);
    flickerRows++;
  }
  return [
    { value: Math.log(floorReading + 10), tolerance: 0.005 },
    { value: Math.log(paintReading + 10), tolerance: 0.02 },
    { value: Math.log(flicker / flickerRows + 0.1), tolerance: 0.02 },
    { value: Math.log(softness / timesMs.length + 0.01), tolerance: 0.02 },
    { value: Math.log(width / timesMs.length + 0.01), tolerance: 0.01 },
  ];
}
