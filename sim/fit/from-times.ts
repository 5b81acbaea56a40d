/** A lap time is one number, so it settles one figure: the motors' speed. */
import { clamp } from '../../src/arithmetic.js';
import { mean, percent, present, range } from '../numbers.js';
import { ROBOT_FIGURES, type Figures } from '../robot/figures.js';
import { IF_DIFFERENT, Unexplained, type Estimate, type Study } from './study.js';
import { assumedFigure, GRIP, MOST_DEVIATIONS, roughly, SPEED, UNKNOWNS } from './unknowns.js';

/** The assumed robot may be too fast or too slow to get round at all, so the solve starts from the first of these that does. */
const FIRST_SPEEDS = [1, 0.75, 0.55, 1.35, 0.4, 0.25, 0.15];
const [MOST_STARTS, MOST_STEPS, LEAST_STRIDE] = [3, 6, 0.25];
const STUCK_MISS = 0.01;
/** The slope is measured over this share of the speed, and under the second the time says little. */
const [SLOPE_SPAN, WEAK_SLOPE] = [1.1, 0.4];
/** As logarithms of a time: near enough to stop, and what a stopwatch and the other figures can explain. */
const [CLOSE_ENOUGH, NOTABLE_MISS, MOST_MISS] = [0.002, 0.05, 0.2];
/** How the lap's time falls as the motors' speed rises. It is under 1 where the robot spends its time speeding up. */
const [LEAST_SLOPE, MOST_SLOPE] = [0.3, 1.5];
/** What the unknown torque and inertia can do to a lap, and so hide of the speed. */
const HIDDEN_SPEED_SHARE = 0.04;
const GRIP_HALVINGS = 4;
/** The robot is not taken to have got round by a hair. */
const GRIP_MARGIN = 1.1;

interface Solution {
  rpm: number;
  /** For each recording, and their mean. */
  misses: number[];
  miss: number;
}

export async function estimateFromTimes(study: Study): Promise<Estimate> {
  const { assumed, unknowns } = study;
  const figures = Object.fromEntries(unknowns.map((unknown) => [unknown.figure, assumedFigure(unknown, assumed)]));
  const grip = figures[GRIP];

  // On the best floor that is likely the robot gets round, if it can on any.
  let speed = await solveSpeed(
    study,
    grip ? { [GRIP]: grip.high } : {},
    FIRST_SPEEDS.map((share) => share * assumed[SPEED]),
  );
  study.report(0.5);
  if (grip) {
    grip.low = roughly(await leastGrip(study, speed.rpm, grip.low, grip.high));
    grip.value = roughly(clamp(GRIP_MARGIN * grip.low, grip.value, grip.high));
    speed = await solveSpeed(study, { [GRIP]: grip.value }, [speed.rpm]).catch(() => ((grip.value = grip.high), speed));
  }

  const worstMiss = Math.max(...speed.misses.map(Math.abs));
  const factor = Math.exp(Math.abs(Math.log(speed.rpm / assumed[SPEED])));
  const isFarOff = factor > Math.exp(MOST_DEVIATIONS * UNKNOWNS[0].spread);
  const check = 'Check the track (--track) and its scale, the time, and the config that drove it.';
  // Any sketch may come on any motors, but a RobotZero's are known.
  if (isFarOff && !study.isCompiled)
    throw new Unexplained(`${SPEED} would have to be far from the ${assumed[SPEED]} assumed. ${check} ${IF_DIFFERENT}`);
  if (worstMiss > MOST_MISS)
    throw new Unexplained(
      `no one speed of the motors meets ${study.evidence.length > 1 ? 'all of these times' : 'this time'} and gets round. ${check}`,
    );

  const faster = await missesOf(study, { ...(grip && { [GRIP]: grip.value }), [SPEED]: SLOPE_SPAN * speed.rpm });
  const slope = faster ? (speed.miss - mean(faster)) / Math.log(SLOPE_SPAN) : 1;
  const timeDoubt =
    HIDDEN_SPEED_SHARE + Math.max(worstMiss, Math.min(...study.located.map(({ observed }) => observed[0].tolerance)));
  const doubt = timeDoubt / clamp(slope, LEAST_SLOPE, 1);
  const [value, low, high] = [1, Math.exp(-doubt), Math.exp(doubt)].map((share) =>
    roughly(withinLimits(share * speed.rpm)),
  );
  figures[SPEED] = { value, low, high, determined: true, assumed: assumed[SPEED] };
  const warnings = present([
    worstMiss > NOTABLE_MISS &&
      `The best speed misses a time by ${percent(worstMiss)}. Was the battery as full each time?`,
    slope < WEAK_SLOPE &&
      'Faster motors hardly shorten this lap, as when a robot weaves or slides, so other speeds may fit too. Time a slower lap.',
    isFarOff && `The motors come out far from the ${assumed[SPEED]} rpm assumed. ${check}`,
  ]);
  const misfit = mean(speed.misses.map((miss, index) => (miss / study.located[index].observed[0].tolerance) ** 2));
  return { figures, misfit, warnings };
}

const withinLimits = (rpm: number) => clamp(rpm, ROBOT_FIGURES[SPEED][0], ROBOT_FIGURES[SPEED][1]);

/** For each recording, the logarithm of the simulated time over the recorded one. Null if the robot does not get round. */
async function missesOf(study: Study, figures: Partial<Figures>): Promise<number[] | null> {
  const features = await study.meanFeatures(figures);
  const misses = features.map((own, index) => (own?.[0] ?? NaN) - study.located[index].observed[0].value);
  return misses.some(Number.isNaN) ? null : misses;
}

/** Faster motors can make a robot weave and lap no sooner, so a solve that gets stuck is tried again from the next start. */
async function solveSpeed(study: Study, others: Partial<Figures>, starts: number[]): Promise<Solution> {
  const tried = async (rpm: number): Promise<Solution | null> => {
    const misses = await missesOf(study, { ...others, [SPEED]: withinLimits(rpm) });
    return misses && { rpm: withinLimits(rpm), misses, miss: mean(misses) };
  };
  const solutions: Solution[] = [];
  for (const rpm of starts) {
    const start = await tried(rpm);
    if (start) solutions.push(await bySecants(start, tried));
    if (solutions.length === MOST_STARTS || solutions.some(({ miss }) => Math.abs(miss) < STUCK_MISS)) break;
  }
  if (solutions.length === 0) throw study.noLap(study.evidence[0]);
  return solutions.reduce((best, next) => (Math.abs(next.miss) < Math.abs(best.miss) ? next : best));
}

/** On logarithms. A step that does not help, as to a robot that does not get round, is halved. */
async function bySecants(best: Solution, tried: (rpm: number) => Promise<Solution | null>): Promise<Solution> {
  for (let step = 0, slope = 1, stride = 1; step < MOST_STEPS && Math.abs(best.miss) > CLOSE_ENOUGH; step++) {
    const next = await tried(best.rpm * Math.exp((stride * best.miss) / slope));
    if (next && Math.abs(next.miss) < Math.abs(best.miss)) {
      slope = clamp((best.miss - next.miss) / Math.log(next.rpm / best.rpm), LEAST_SLOPE, MOST_SLOPE);
      best = next;
    } else if ((stride /= 2) < LEAST_STRIDE) {
      break;
    }
  }
  return best;
}

/** That the robot got round at this speed rules out a floor on which it could not have. */
async function leastGrip(study: Study, rpm: number, low: number, high: number): Promise<number> {
  const getsRound = async (tyreGrip: number) => (await missesOf(study, { [SPEED]: rpm, tyreGrip })) !== null;
  if (await getsRound(low)) return low;
  for (const step of range(GRIP_HALVINGS)) {
    const middle = Math.sqrt(low * high);
    [low, high] = (await getsRound(middle)) ? [low, middle] : [middle, high];
    study.report(0.5 + (0.4 * step) / GRIP_HALVINGS);
  }
  return high;
}
