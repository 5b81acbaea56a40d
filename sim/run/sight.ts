/** Whether the firmware, as configured, can see this track at all. */
import { ADC_MAX, LINE_SENSOR_COUNT, SENSOR_WEIGHTS } from '../../src/constants.js';
import type { Calibration } from '../../src/drivers/sensors.js';
import { MM_PER_M, range, sum } from '../numbers.js';
import type { Optics } from '../physics/optics.js';
import { sensorMounts } from '../robot/robot.js';
import { SENSOR_NAMES } from '../robot/robotzero-wiring.js';
import { finishMarksPerLap } from '../track/spec.js';
import { bandCover } from '../track/spots.js';
import { firmwareFinishSide, type Scenario } from './scenario.js';

/** Each line sensor's calibrated level, 0 to 100, with the line this far right of the array's middle. */
export function idealLevels({ robot, track }: Pick<Scenario, 'robot' | 'track'>, lineOffsetMm: number): number[] {
  const cover = (offsetMm: number) =>
    bandCover(offsetMm / robot.sensorSpotMm, track.lineWidthMm / 2 / robot.sensorSpotMm);
  return sensorMounts(robot)
    .slice(0, LINE_SENSOR_COUNT)
    .map(({ left }) => (100 * cover(left * MM_PER_M + lineOffsetMm)) / cover(0));
}

/** The least that the levels add up to while the line is under the middle of the array. */
export function dimmestSum(scenario: Scenario): number {
  return Math.min(...range(11).map((step) => sum(idealLevels(scenario, (step * scenario.robot.sensorPitchMm) / 20))));
}

/** Whether a gain or a weight has the sign that turns the robot away from the line. */
export function hasReversedSteering({ settings: { effective } }: Scenario): boolean {
  const sides = SENSOR_WEIGHTS.map((name, sensor) => effective[name] * (sensor < LINE_SENSOR_COUNT / 2 ? -1 : 1));
  return (
    Math.min(effective.K_PROPORTIONAL_DEFAULT, effective.K_INTEGRAL_DEFAULT, effective.K_DERIVATIVE_DEFAULT, ...sides) <
    0
  );
}

/** Faults that leave the array blind or misled. */
export function lineSightProblems(scenario: Scenario): string[] {
  const { robot, track, faults } = scenario;
  const { SENSOR_THRESHOLD, LINE_IS_BLACK } = scenario.settings.effective;
  const problems: string[] = [];

  if ((track.lineColor === 'black') !== (LINE_IS_BLACK === 1)) {
    const remedy =
      scenario.settings.variant === 'original' ? 'Only the fixed variant can follow it.' : 'Check LINE_IS_BLACK.';
    problems.push(`The line is ${track.lineColor}, and the firmware looks for the opposite. ${remedy}`);
  }
  const dimmest = dimmestSum(scenario);
  if (dimmest <= SENSOR_THRESHOLD) {
    problems.push(
      `The ${track.lineWidthMm} mm line is too narrow for SENSOR_THRESHOLD ${SENSOR_THRESHOLD}: the sensors sum to as little ` +
        `as ${Math.round(dimmest)} over it, which the firmware takes for a lost line.`,
    );
  }
  const contrast = (robot.blackReading - robot.whiteReading) * (1 - faults.ambientLight);
  if (contrast < 20 * robot.noiseCounts || contrast < 30) {
    problems.push(
      `Contrast is low: black and white are ${Math.round(contrast)} counts apart, with ±${robot.noiseCounts} of noise.`,
    );
  }
  for (const name of faults.deadSensors.filter((dead) => !dead.startsWith('marker'))) {
    problems.push(
      `Sensor ${name} is dead. Its calibration has no range, so the firmware sees it as always on the line.`,
    );
  }
  return problems;
}

/** Why a marker sensor cannot tell this track's marks from its floor, if it cannot. */
export function markerSightProblem(
  { settings, robot }: Scenario,
  { floorReading, paintStep }: Optics['sensors'][number],
  threshold: number,
): { text: string; seesPaintAlways: boolean } | null {
  const { AUTO_MARKER_THRESHOLD, LINE_IS_BLACK } = settings.effective;
  const [floor, paint] = [floorReading, floorReading + paintStep].map((reading) =>
    Math.round(LINE_IS_BLACK ? ADC_MAX - reading : reading),
  );
  const named = `${AUTO_MARKER_THRESHOLD ? 'the calibrated threshold' : 'MARKER_DETECTION_THRESHOLD'} ${threshold}`;
  const seesPaintAlways = floor - robot.noiseCounts <= threshold;
  const problem = (text: string) => ({ text, seesPaintAlways });
  if (floorReading === ADC_MAX && paintStep === 0) return problem('the marker sensor is dead');
  if (paint > threshold) return problem(`a mark reads ${paint}, above ${named}`);
  return seesPaintAlways
    ? problem(`the bare floor reads ${floor} ± ${robot.noiseCounts}, which reaches ${named}`)
    : null;
}

/** What to tell the user before a run of the port. */
export function sightWarnings(scenario: Scenario): string[] {
  const { settings, track } = scenario;
  const warnings = lineSightProblems(scenario);
  const marksPerLap = finishMarksPerLap(track);
  if (settings.variant === 'fixed' && settings.effective.FINISH_MARKS_PER_LAP !== marksPerLap) {
    warnings.push(
      `FINISH_MARKS_PER_LAP is ${settings.effective.FINISH_MARKS_PER_LAP}, but this track has ${marksPerLap}.`,
    );
  }
  if (scenario.finishSide !== firmwareFinishSide(settings)) {
    warnings.push(
      `The finish mark is on the ${scenario.finishSide}, where the ${settings.variant} firmware does not look for it.`,
    );
  }
  return warnings;
}

/** Sensors whose calibration covers under half of what they can read. */
export function calibrationProblems({ minimum, maximum }: Calibration, optics: Optics): string[] {
  const isShort = (sensor: number) =>
    maximum[sensor] - minimum[sensor] < Math.abs(optics.sensors[sensor].paintStep) / 2;
  const names = range(LINE_SENSOR_COUNT)
    .filter(isShort)
    .map((sensor) => SENSOR_NAMES[sensor]);
  return names.length > 0 ? [`Calibration did not show both line and floor to ${names.join(', ')}.`] : [];
}
