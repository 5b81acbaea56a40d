/** Finds where on the track each row of a recording was taken, by warping it onto simulated runs. */
import { clamp } from '../../src/arithmetic.js';
import { PWM_MAX } from '../../src/constants.js';
import { mean, median, range, sum, wrap } from '../numbers.js';
import { LEFT_MARKER, RIGHT_MARKER } from '../robot/robotzero-wiring.js';
import { curvatureStretches } from '../track/rules.js';
import type { Track } from '../track/track.js';
import { SENSORS_A_ROW, signalsOf, SWERVE_PITCHES, type Sightings } from './sightings.js';

/** What a robot typically sees at each place round the track: the steering, and each marker sensor. */
export interface Template {
  cellM: number;
  channels: Float32Array[];
  speedsMPerS: Float32Array;
}

export interface Alignment {
  /** For each row. They count laps too. */
  distancesM: number[];
  /** The share of the steering, or of the marks, that the template leaves unexplained. */
  mismatch: number;
}

const MOST_CELLS = 2500;
const LEAST_CELL_M = 0.008;
const CELLS_A_STEP = 3;
const LONGEST_STEP_CELLS = 8;
/** The cost of missing the steering by as much as it usually is. */
const STEERING_COST = 0.025;
/** A mark is brief, so it must weigh more to hold its place. */
const MARK_WEIGHT = 2.5;
/** The cost of a step that is twice as long as the template's speed gives. */
const PACE_COST = 0.15;
const MARK_REACH_CELLS = 12;
const SWERVE_MS = 200;
const SMOOTHING_M = 0.025;

function channelsOf(sightings: Sightings): Float32Array[] {
  const { offsets, floorReading, paintReading } = signalsOf(sightings);
  const steerings = Float32Array.from(sightings.steerings, (difference) => difference / PWM_MAX);
  // In a swerve the robot's own line passes under a marker sensor, at no fixed place.
  let swerveMs = -Infinity;
  const isSteady = sightings.timesMs.map((timeMs, row) => {
    if (Math.abs(offsets[row]) > SWERVE_PITCHES) swerveMs = timeMs;
    return timeMs - swerveMs > SWERVE_MS;
  });
  const marker = (sensor: number) =>
    steerings.map(
      (_, row) =>
        MARK_WEIGHT *
        Number(isSteady[row] && sightings.readings[row * SENSORS_A_ROW + sensor] < (floorReading + paintReading) / 2),
    );
  return [steerings, marker(LEFT_MARKER), marker(RIGHT_MARKER)];
}

/** The mean of the values that fall in each bin and within `reach` bins of it; NaN where there are none. */
export function binned(values: ArrayLike<number>, bins: ArrayLike<number>, count: number, reach: number): Float32Array {
  const [totals, weights] = [new Float32Array(count), new Float32Array(count)];
  for (let row = 0; row < values.length; row++) {
    for (let bin = Math.max(0, bins[row] - reach); bin <= Math.min(count - 1, bins[row] + reach); bin++) {
      totals[bin] += values[row];
      weights[bin]++;
    }
  }
  return totals.map((total, bin) => total / weights[bin]);
}

export function templateOf(runs: Sightings[], track: Track): Template {
  const count = Math.min(MOST_CELLS, Math.ceil(track.length / LEAST_CELL_M));
  const cellM = track.length / count;
  const cells = runs.flatMap(({ distancesM }) =>
    distancesM.map((distance) => Math.floor(wrap(distance, track.length) / cellM)),
  );
  const perRun = runs.map(channelsOf);
  const reach = Math.round(SMOOTHING_M / cellM);
  const channels = range(3).map((channel) =>
    binned(
      perRun.flatMap((run) => [...run[channel]]),
      cells,
      count,
      channel === 0 ? reach : 1,
    ).map((value) => value || 0),
  );
  const speeds = runs.flatMap(({ timesMs, distancesM }) =>
    timesMs.map((_, row) => {
      const [from, to] = [Math.max(0, row - 12), Math.min(timesMs.length - 1, row + 12)];
      return (1000 * (distancesM[to] - distancesM[from])) / (timesMs[to] - timesMs[from]);
    }),
  );
  const usual = median(speeds);
  return {
    cellM,
    channels,
    speedsMPerS: binned(speeds, cells, count, reach).map((speed) => Math.max(usual / 2, speed || usual)),
  };
}

/** `paces` are the speeds to try, as multiples of the template's. */
export function align(sightings: Sightings, template: Template, paces: number[]): Alignment {
  const recording = channelsOf(sightings);
  const tries = paces.map((pace) => alignAtPace(sightings.timesMs, recording, template, pace));
  return tries.reduce((best, next) => (next.cost < best.cost ? next : best));
}

/** Dynamic programming over the recording's steps in time: each moves on by some cells, from any start to any end. */
function alignAtPace(
  timesMs: number[],
  recording: Float32Array[],
  { cellM, channels, speedsMPerS }: Template,
  pace: number,
): Alignment & { cost: number } {
  const cells = speedsMPerS.length;
  const usualSpeed = pace * median(speedsMPerS);
  const stepMs = (1000 * CELLS_A_STEP * cellM) / usualSpeed;
  const bins = timesMs.map((time) => Math.floor((time - timesMs[0]) / stepMs));
  const steps = bins[bins.length - 1] + 1;
  const reach = Math.round(SMOOTHING_M / cellM / CELLS_A_STEP);
  const [steerings, lefts, rights] = recording.map((values, channel) =>
    binned(values, bins, steps, channel === 0 ? reach : 0),
  );
  const [usualSteerings, usualLefts, usualRights] = channels;
  const moveCount = LONGEST_STEP_CELLS + 1;
  const moveCosts = new Float32Array(cells * moveCount).map((_, index) => {
    const usualMove = (CELLS_A_STEP * pace * speedsMPerS[Math.floor(index / moveCount)]) / usualSpeed;
    return PACE_COST * ((index % moveCount) / usualMove - 1) ** 2;
  });

  // A slow robot steers very little, so the steering is weighed against its own size.
  const steeringWeight =
    STEERING_COST / Math.max(1e-3, mean([...steerings].filter(Number.isFinite).map((steering) => steering * steering)));
  const moves = new Uint8Array(steps * cells);
  let [before, after] = [new Float32Array(cells), new Float32Array(cells)];
  for (let step = 0; step < steps; step++) {
    for (let cell = 0; cell < cells; cell++) {
      let least = Infinity;
      let bestMove = 0;
      for (let move = 0; move < moveCount; move++) {
        const cost = before[cell < move ? cell - move + cells : cell - move] + moveCosts[cell * moveCount + move];
        if (cost >= least) continue;
        least = cost;
        bestMove = move;
      }
      moves[step * cells + cell] = bestMove;
      // Where rows were lost the differences are NaN, and cost nothing.
      const marks = (lefts[step] - usualLefts[cell]) ** 2 + (rights[step] - usualRights[cell]) ** 2;
      after[cell] = least + steeringWeight * ((steerings[step] - usualSteerings[cell]) ** 2 || 0) + (marks || 0);
    }
    [before, after] = [after, before];
  }

  const cost = Math.min(...before);
  const path = new Int32Array(steps);
  path[steps - 1] = before.indexOf(cost);
  for (let step = steps - 1; step > 0; step--)
    path[step - 1] = path[step] - moves[step * cells + wrap(path[step], cells)];
  // Over a longer reach the chatter averages out, and the bends are left.
  const seen = range(steps).filter((step) => !Number.isNaN(steerings[step]));
  const broadly = (read: (step: number) => number) => binned(seen.map(read), seen, steps, 3 * Math.max(1, reach));
  const [recorded, expected] = [
    broadly((step) => steerings[step]),
    broadly((step) => usualSteerings[wrap(path[step], cells)]),
  ];
  const squares = (read: (step: number) => number) => sum(seen.map((step) => read(step) ** 2));
  const agreement =
    sum(seen.map((step) => recorded[step] * expected[step])) /
    Math.sqrt(squares((step) => recorded[step]) * squares((step) => expected[step]));
  const distancesM = timesMs.map((time) => {
    const exact = clamp((time - timesMs[0]) / stepMs - 0.5, 0, steps - 1.001);
    const step = Math.floor(exact);
    return (path[step] + (exact - step) * (path[step + 1] - path[step]) + 0.5) * cellM;
  });
  // Two tracks can have bends alike, at different speeds. Their marks then fall apart.
  const marked = range(steps).filter((step) => rights[step] > 0 && !(rights[step - 1] > 0));
  const isExpected = (step: number) =>
    range(2 * MARK_REACH_CELLS).some((cell) => usualRights[wrap(path[step] + cell - MARK_REACH_CELLS, cells)] > 0);
  const strayShare = mean(marked.map((step) => Number(!isExpected(step)))) || 0;
  return { distancesM, mismatch: Math.max(strayShare, 1 - Math.max(0, agreement || 0) ** 2), cost: cost / steps };
}

/**
 * The lap that the recording covers most of, and the stretch of it from the first landmark passed to the last.
 * Between landmarks the alignment can only assume the template's speed.
 */
export function bestStretch(distancesM: number[], track: Track): { lapStartM: number; stretch: [number, number] } {
  const [first, last] = [distancesM[0], distancesM[distancesM.length - 1]];
  const landmarks = [
    0,
    ...curvatureStretches(track)
      .map(({ from }) => from)
      .filter((from) => from < track.lapEnd),
    track.lapEnd,
  ].sort((one, other) => one - other);
  const isSeen = (at: number) => distancesM.some((distance) => Math.abs(distance - at) < 0.015);
  const laps = range(Math.floor(last / track.length) - Math.floor(first / track.length) + 1).map((index) => {
    const lapStartM = (Math.floor(first / track.length) + index) * track.length;
    const passed = landmarks.filter(
      (at) => isSeen(lapStartM + at - 0.05) && isSeen(lapStartM + at) && isSeen(lapStartM + at + 0.05),
    );
    return { lapStartM, stretch: [passed[0] ?? 0, passed.at(-1) ?? 0] as [number, number] };
  });
  return laps.reduce((best, lap) => (lap.stretch[1] - lap.stretch[0] > best.stretch[1] - best.stretch[0] ? lap : best));
}
