import { mean, MM_PER_M, round, wrap } from '../numbers.js';
import { arrayHalfWidth, gripAcceleration } from '../robot/robot.js';
import { distanceApart, nearestLine } from '../track/follower.js';
import type { GroundTruth } from './ground-truth.js';
import type { Moment } from './history.js';
import type { Diagnosis, Failure } from './result.js';

const LEAD_UP_SECONDS = 0.12;
const WEAVE_SECONDS = 0.8;
/** A swing counts toward oscillation when it takes the array this far to the other side. */
const WEAVE_M = 0.008;
const WEAVE_SWINGS = 4;
/** A gripping tyre slips by a few degrees; this is about ten. */
const SKID_SLIP_RATIO = 0.18;

/**
 * Finds where the array last had the line, and judges from the moments before that why it left. It says only what
 * was seen: what to change is for `advice` to try. Sound settings can steer the wrong way too, once the line is out of sight.
 */
export function explainLineLoss(
  truth: GroundTruth,
  moments: Moment[],
  sightProblems: string[],
  maySteerAway: boolean,
): Failure {
  const arrayReach = arrayHalfWidth(truth.robot) + truth.track.lineWidth / 2;
  const furthest = Math.max(...moments.map((moment) => moment.progress));
  const isAtFront = (moment: Moment) => moment.progress > furthest - 0.1;
  const onLine = moments.filter((moment) => Math.abs(moment.offset) < arrayReach);
  // A robot that spun round may have found the line again, facing backwards.
  const hasTurnedRound = !isAtFront(moments[moments.length - 1]) && onLine.at(-1) === moments.at(-1);
  const departure =
    (hasTurnedRound ? moments.findLast((moment) => moment.progress === furthest) : onLine.at(-1)) ?? moments[0];
  const diagnosis: Diagnosis =
    sightProblems.length > 0
      ? { cause: 'low-contrast', reason: sightProblems[0] }
      : diagnose(truth, moments, departure, maySteerAway);
  return { ...truth.placeAt(departure.progress, departure.seconds), ...diagnosis };
}

function diagnose(truth: GroundTruth, moments: Moment[], departure: Moment, maySteerAway: boolean): Diagnosis {
  const { track, robot } = truth;
  const before = (seconds: number, last = departure) =>
    moments.filter((moment) => moment.seconds <= last.seconds && moment.seconds >= last.seconds - seconds);
  const leadUp = before(LEAD_UP_SECONDS);
  const isSliding = (moment: Moment) => Math.abs(moment.sideways) > SKID_SLIP_RATIO * Math.max(0.5, moment.speed);
  const isSkidding = leadUp.some(isSliding);
  // A slide scrubs off speed, so its figures are taken from before it began.
  const slide = isSkidding ? before(WEAVE_SECONDS).find(isSliding) : undefined;
  const approach = slide ? before(LEAD_UP_SECONDS, slide) : leadUp;
  const speed = Math.max(...approach.map((moment) => moment.speed));
  const curvature = Math.max(...approach.map((moment) => Math.abs(track.curvatureAt(moment.progress))));
  const where = curvature > 0 ? `in a ${Math.round(MM_PER_M / curvature)} mm bend` : 'on a straight';
  const pace = `${where} at ${speed.toFixed(2)} m/s`;

  const at = wrap(departure.progress, track.length);
  const gap = track.gaps.find(({ from, to }) => at >= from && at <= to + 0.1);
  if (gap) {
    const lengthMm = Math.round((gap.to - gap.from) * MM_PER_M);
    return {
      cause: 'gap',
      reason: `A ${lengthMm} mm gap in the line: with no line in sight the robot steers hard to one side.`,
    };
  }

  const steeringBack = mean(
    before(LEAD_UP_SECONDS / 4).map((moment) => -Math.sign(departure.offset) * moment.steering),
  );
  const isSteeringAway = steeringBack < -0.25;
  // Steering that lags a swing points the wrong way too, so then fewer swings are enough to tell the two apart.
  const oscillation = describeOscillation(moments, departure.seconds, isSteeringAway ? 2 : WEAVE_SWINGS);
  if (oscillation) return { cause: 'oscillation', reason: oscillation };

  const gripSpeed = Math.sqrt(gripAcceleration(robot) / curvature);
  const isTooFast = round(speed, 2) > round(gripSpeed, 2);
  const under = nearestLine(track, truth.array);
  if (
    !isSkidding &&
    under.distance < track.lineWidth &&
    distanceApart(track, under.at, truth.follower.progress) > 0.2
  ) {
    const other = `${under.at.toFixed(2)} m`;
    return {
      cause: 'wrong-line',
      reason: `The robot took another stretch of line, at ${other}, that crosses or nears this one.`,
    };
  }
  if (isSteeringAway && maySteerAway && !isTooFast) {
    return {
      cause: 'wrong-way-steering',
      reason: `The robot steered away from the line ${where}. Check the signs of the gains and weights, and the wiring.`,
    };
  }
  const isSaturated = mean(before(LEAD_UP_SECONDS / 4).map((moment) => Number(moment.saturated))) > 0.5;
  // Far too fast for a bend, the robot ploughs straight on and loses the line before it has begun to slide sideways.
  if (isSkidding || (isSaturated && isTooFast)) {
    const limit = isTooFast
      ? `; they hold at most ${gripSpeed.toFixed(2)} m/s there`
      : ', as the motors pushed and braked harder than the floor grips';
    return { cause: 'skid', reason: `Skid: the tyres let go ${pace}${limit}.` };
  }
  if (isSaturated) {
    return {
      cause: 'motors-saturated',
      reason: `Motors saturated: even full power could not turn the robot ${pace}.`,
    };
  }
  return {
    cause: 'weak-steering',
    reason: `Too little steering: the robot ran wide ${pace} with power to spare.`,
  };
}

/** Null unless the robot was swinging widely just before this time. */
export function describeOscillation(moments: Moment[], seconds: number, leastSwings = WEAVE_SWINGS): string | null {
  const sides = moments
    .filter(
      (moment) =>
        moment.seconds <= seconds && moment.seconds >= seconds - WEAVE_SECONDS && Math.abs(moment.offset) > WEAVE_M,
    )
    .map((moment) => Math.sign(moment.offset));
  const swings = sides.filter((side, index) => index > 0 && side !== sides[index - 1]).length;
  if (swings < leastSwings) return null;
  return `Oscillation: the robot swung across the line ${swings} times in ${WEAVE_SECONDS} s.`;
}
