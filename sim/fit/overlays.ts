/** A recording's steering beside that of the robot before and after the fit. */
import { decodeLog } from '../log/decode.js';
import type { Log } from '../log/log.js';
import { round } from '../numbers.js';
import type { Figures } from '../robot/figures.js';
import { binned } from './alignment.js';
import { timeAtMs } from './features.js';
import { OVERLAY_STEP_SECONDS, type Overlay } from './result.js';
import { noSightings, type Sightings } from './sightings.js';
import type { Study } from './study.js';

export function overlaysOf(study: Study, fitted: Partial<Figures>): Overlay[] {
  return study.evidence.flatMap((evidence, index) => {
    if (evidence.kind === 'lap') return [];
    const { stretch, sightings = noSightings() } = study.located[index];
    const [before, after] = [{}, fitted].map((figures) => {
      const run = study.laboratory.drive({ evidence: index, figures, seed: study.newSeed() });
      if (!run) return [];
      return evidence.kind === 'log' ? logCurve(decodeLog(run.flash)) : traceCurve(run.sightings, stretch);
    });
    const recorded = evidence.kind === 'log' ? logCurve(evidence.log) : traceCurve(sightings, stretch);
    return { name: evidence.name, recorded, before, after };
  });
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
