import { round } from '../numbers.js';
import type { Experimenter } from './evidence.js';
import { estimateFromTimes } from './from-times.js';
import { estimateFromTraces } from './from-traces.js';
import { overlaysOf } from './overlays.js';
import type { Compared, FitResult, Overlay } from './result.js';
import { CHECK_RECORDINGS, Study, Unexplained, type FitRequest } from './study.js';
import { SPEED, TAKEN_AS_GIVEN } from './unknowns.js';

/** A robot that misses a trace's time by more than this share is not the one that made it. */
const MOST_TIME_ERROR = 0.06;

export async function fitRobot(
  request: FitRequest,
  experimenter: Experimenter,
  onProgress: (share: number) => void,
): Promise<{ result: FitResult; overlays: Overlay[] }> {
  const study = new Study(request, experimenter, onProgress);
  const { evidence, assumed } = study;
  const hasTrace = evidence.some(({ kind }) => kind === 'trace');
  try {
    const { figures, misfit, warnings } = await (hasTrace ? estimateFromTraces : estimateFromTimes)(study);
    const values = Object.fromEntries(Object.entries(figures).map(([name, { value }]) => [name, value]));
    const [before, after] = [await study.meanFeatures({}), await study.meanFeatures(values)];
    // The first feature is the logarithm of the time.
    const secondsOf = (features: number[] | null) => features && round(Math.exp(features[0]), 3);
    const recordings = study.located.map(({ stretch, observed }, index): Compared => ({
      name: evidence[index].name,
      kind: evidence[index].kind,
      track: evidence[index].scenario.track.name,
      lengthM: round(stretch[1] - stretch[0], 2),
      recordedSeconds: round(Math.exp(observed[0].value), 3),
      beforeSeconds: secondsOf(before[index]),
      afterSeconds: secondsOf(after[index]),
    }));
    const reason = hasTrace ? missedTime(recordings) : null;
    const unmeasured = TAKEN_AS_GIVEN.filter((figure) => !request.measured.includes(figure));
    if (!hasTrace && request.measured.includes(SPEED))
      warnings.push(`The time replaces the ${SPEED} of ${assumed[SPEED]} in the robot's file.`);
    if (unmeasured.length > 0)
      warnings.push(
        `Assumed ${unmeasured.map((figure) => `${figure} ${assumed[figure]}`).join(', ')}. The motor's figures make up for any error in those, so measure them if you can.`,
      );
    return {
      result: { explained: !reason, reason, figures, recordings, misfit: round(misfit, 2), runs: study.runs, warnings },
      overlays: overlaysOf(study, values),
    };
  } catch (error) {
    if (!(error instanceof Unexplained)) throw error;
    const nothing = { figures: {}, recordings: [], misfit: null, warnings: [] };
    return { result: { explained: false, reason: error.message, ...nothing, runs: study.runs }, overlays: [] };
  }
}

function missedTime(recordings: Compared[]): string | null {
  const missed = recordings.find(
    ({ recordedSeconds, afterSeconds }) => !(Math.abs((afterSeconds ?? NaN) / recordedSeconds - 1) < MOST_TIME_ERROR),
  );
  if (!missed) return null;
  const does = missed.afterSeconds === null ? 'does not get round' : `takes ${missed.afterSeconds.toFixed(2)} s`;
  return `${missed.name} took ${missed.recordedSeconds.toFixed(2)} s, and the best robot ${does}. ${CHECK_RECORDINGS}`;
}
