/** A recording beside simulated runs, for the summary and the page. */
import type { Log } from '../log/log.js';
import { mean, range, round } from '../numbers.js';
import type { Figures } from '../robot/robot.js';
import { binned } from './alignment.js';
import type { Evidence, Laboratory } from './evidence.js';
import { timeAtMs, type Feature } from './features.js';
import { OVERLAY_STEP_SECONDS, type Compared, type Overlay } from './result.js';
import type { Sightings } from './sightings.js';

const TIMED_RUNS = 9;

/** A piece of evidence, once it is known which stretch of the lap it covers. */
export interface Located {
  evidence: Evidence;
  stretch: [number, number];
  observed: Feature[];
  /** For a trace: its rows with their distances, and how badly they follow the track. */
  sightings?: Sightings;
  mismatch?: number;
}

export function compareRuns(
  laboratory: Laboratory,
  all: Located[],
  figures: Partial<Figures>,
  seed: number,
): { recordings: Compared[]; overlays: Overlay[] } {
  const overlays: Overlay[] = [];
  const recordings = all.map(({ evidence, stretch, observed, sightings }, index): Compared => {
    const runsOf = (changed: Partial<Figures>) =>
      range(TIMED_RUNS).flatMap(
        (run) => laboratory.drive({ evidence: index, figures: changed, seed: seed + run }) ?? [],
      );
    const [before, after] = [runsOf({}), runsOf(figures)];
    const secondsOf = (runs: typeof before) => {
      const times = runs.map((run) =>
        sightings ? (timeAtMs(run.sightings, stretch[1]) - timeAtMs(run.sightings, stretch[0])) / 1000 : run.seconds,
      );
      return times.length > 0 ? round(mean(times), 3) : null;
    };
    if (evidence.kind !== 'lap') {
      const curveOf = (run?: { sightings?: Sightings; log: Log | null }) =>
        run?.log ? logCurve(run.log) : run?.sightings ? traceCurve(run.sightings, stretch) : [];
      overlays.push({
        name: evidence.name,
        recorded: curveOf({ sightings, log: evidence.kind === 'log' ? evidence.log : null }),
        before: curveOf(before[0]),
        after: curveOf(after[0]),
      });
    }
    return {
      name: evidence.name,
      kind: evidence.kind,
      track: evidence.scenario.track.name,
      lengthM: round(stretch[1] - stretch[0], 2),
      recordedSeconds: round(Math.exp(observed[0].value), 3),
      beforeSeconds: secondsOf(before),
      afterSeconds: secondsOf(after),
    };
  });
  return { recordings, overlays };
}

function curve(timesMs: number[], values: ArrayLike<number>, startMs: number, endMs: number): (number | null)[] {
  const binOf = (time: number) => Math.floor((time - startMs) / 1000 / OVERLAY_STEP_SECONDS);
  return Array.from(binned(values, timesMs.map(binOf), Math.max(0, binOf(endMs)), 4), (value) =>
    Number.isNaN(value) ? null : round(value, 3),
  );
}

function traceCurve(sightings: Sightings, [fromM, toM]: [number, number]): (number | null)[] {
  return curve(sightings.timesMs, sightings.steerings, timeAtMs(sightings, fromM), timeAtMs(sightings, toM));
}

function logCurve({ samples, laps: [lap] }: Log): (number | null)[] {
  return lap
    ? curve(
        samples.map(({ timeMs }) => timeMs),
        samples.map(({ correction }) => 2 * correction),
        lap.startMs,
        lap.startMs + lap.durationMs,
      )
    : [];
}
