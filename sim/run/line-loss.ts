import { mean, MM_PER_M, percent, round } from '../numbers.js';
import { arrayHalfWidth, gripAcceleration } from '../robot/robot.js';
import { distanceApart, nearestLine } from '../track/follower.js';
import type { Surface } from '../track/surface.js';
import type { GroundTruth } from './ground-truth.js';
import type { Moment } from './history.js';
import { diagnosePlace } from './place.js';
import type { Diagnosis, Failure } from './result.js';

const LEAD_UP_SECONDS = 0.12;
const WEAVE_SECONDS = 0.8;
/** A swing counts toward oscillation when it takes the array this far to the other side. */
const WEAVE_M = 0.008;
const WEAVE_SWINGS = 4;
/** A gripping tyre slips by a few degrees; this is about ten. */
const SKID_SLIP_RATIO = 0.18;
/** As the difference between the two duties: enough to count as steering one way, and one wheel at full power with the other stopped. */
const [SOME_STEERING, FULL_STEERING] = [0.02, 1];
/** Steering that lags a swing points the wrong way for a while, though not this hard. */
const STEERING_AWAY = 0.25;
/** Nearer the start than this, a robot has not shown that it can follow a line at all. */
const FOLLOWED_M = 0.2;

/**
 * Finds where the array last had the line, and says what the track has there, or else what the robot was seen to do.
 * `maySteerAway` is false where the settings are known to be sound: those too steer the wrong way once the line is out of sight.
 */
export function explainLineLoss(
  truth: GroundTruth,
  surface: Surface,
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
  const seen = describeMotion(truth, moments, departure, maySteerAway);
  const place =
    departure.progress - truth.track.standAt > FOLLOWED_M ? diagnosePlace(surface, departure.progress) : null;
  // A crossing is no obstacle, so it is blamed only if the robot reached it in good order.
  const isPlace = place && !(place.cause === 'junction' && ['skid', 'oscillation'].includes(seen.cause));
  const diagnosis: Diagnosis =
    sightProblems.length > 0 ? { cause: 'low-contrast', reason: sightProblems[0] } : isPlace ? place : seen;
  return { ...truth.placeAt(departure.progress, departure.seconds), ...diagnosis };
}

function describeMotion(truth: GroundTruth, moments: Moment[], departure: Moment, maySteerAway: boolean): Diagnosis {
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

  const backIn = (some: Moment[]) => mean(some.map((moment) => -Math.sign(departure.offset) * moment.steering));
  const lastMoments = before(LEAD_UP_SECONDS / 4);
  const isSteeringAway = backIn(lastMoments) < -STEERING_AWAY;
  const oscillation = describeOscillation(moments, departure.seconds, isSteeringAway ? 2 : WEAVE_SWINGS);
  if (oscillation) return { cause: 'oscillation', reason: oscillation };

  const gripSpeed = Math.sqrt(gripAcceleration(robot) / curvature);
  const isTooFast = round(speed, 2) > round(gripSpeed, 2);
  const under = nearestLine(track, truth.array);
  const isOnOtherLine =
    under.distance < track.lineWidth && distanceApart(track, under.at, truth.follower.progress) > 0.2;
  if (!isSkidding && isOnOtherLine)
    return {
      cause: 'wrong-line',
      reason: `The robot took another stretch of line, at ${under.at.toFixed(2)} m, that nears this one.`,
    };
  if (isSteeringAway && maySteerAway && !isTooFast)
    return { cause: 'wrong-way-steering', reason: `The robot steered away from the line ${where}.` };

  const isAtFullPower = mean(lastMoments.map((moment) => Number(moment.saturated))) > 0.5;
  // Far too fast for a bend, the robot ploughs straight on and loses the line before it has begun to slide sideways.
  if (isSkidding || (isAtFullPower && isTooFast)) {
    const limit = isTooFast
      ? `; they hold at most ${gripSpeed.toFixed(2)} m/s there`
      : ', as the motors pushed and braked harder than the floor grips';
    return { cause: 'skid', reason: `Skid: the tyres let go ${pace}${limit}.` };
  }
  if (isAtFullPower && backIn(lastMoments) >= FULL_STEERING)
    return { cause: 'motors-saturated', reason: `Motors saturated: even full power could not turn the robot ${pace}.` };

  // A few sensors have the line only now and then, so the whole lead-up counts. The port's gains are known.
  const steeringBack = Math.max(backIn(lastMoments), backIn(before(WEAVE_SECONDS / 2)));
  if (maySteerAway && !(steeringBack > SOME_STEERING && curvature > 0))
    return { cause: 'unknown', reason: `The robot left the line ${pace}.` };
  const most = Math.max(0, ...[leadUp, before(WEAVE_SECONDS / 2)].map(backIn), steeringBack);
  return {
    cause: 'weak-steering',
    reason: `Too little steering: the robot ran wide ${pace}, steering too weakly, with ${percent(round(most / 2, 2))} of what its motors could give.`,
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
