/** What the sensors saw, loop by loop: from a recording or from a simulated run alike. */
import { ADC_MAX, LINE_SENSOR_COUNT } from '../../src/constants.js';
import { mean, quantile } from '../numbers.js';
import type { Replay } from '../replay/replay.js';
import type { ReplayResult } from '../replay/result.js';
import { Column } from '../replay/row.js';
import type { Simulation } from '../run/simulation.js';

export interface Sightings {
  timesMs: number[];
  /** Eight for each time, mirrored if need be so that the line reads low, and then room to spare. */
  readings: Int16Array;
  /** The left motor's command less the right's. Its mean shows a bend even where chatter hides that in the readings. */
  steerings: number[];
  /** Along the line from the start mark. A recording has none until it is aligned. */
  distancesM: number[];
}

/** What is read off the sightings without the firmware's calibration, which a recording may lack. */
export interface Signals {
  floorReading: number;
  paintReading: number;
  /** Each line sensor's share of paint, 0 to 1; six for each time. */
  covers: Float32Array;
  /** Where the line is, in sensor pitches right of the middle. */
  offsets: Float32Array;
}

export const SENSORS_A_ROW = LINE_SENSOR_COUNT + 2;
/** Sensors differ by less than this share of the contrast, so it is cut from both ends. */
const COVER_MARGIN = 0.1;
const LOST_OFFSET = 3;
/** Further out than the second sensor from the middle, the robot is no longer just steering round a bend. */
export const SWERVE_PITCHES = 1.5;
/** Over a longer gap, or a reset, there is no telling how far the robot went. */
const LONGEST_GAP_MS = 700;

export const noSightings = (): Sightings => ({
  timesMs: [],
  readings: new Int16Array(),
  steerings: [],
  distancesM: [],
});

/** Returns where the row's readings go. Pushing them onto a plain array would take a third of a fit's time. */
function addRow(sightings: Sightings, timeMs: number, steering: number): number {
  const at = SENSORS_A_ROW * sightings.timesMs.length;
  sightings.timesMs.push(timeMs);
  sightings.steerings.push(steering);
  if (at === sightings.readings.length) {
    const full = sightings.readings;
    sightings.readings = new Int16Array(2 * at + SENSORS_A_ROW);
    sightings.readings.set(full);
  }
  return at;
}

export function signalsOf({ timesMs, readings }: Sightings): Signals {
  const levelOf = (sensors: number[], share: number) => {
    const some = new Float64Array(timesMs.length >> 3);
    return mean(
      sensors.map((sensor) =>
        quantile(
          some.map((_, index) => readings[8 * index * SENSORS_A_ROW + sensor]),
          share,
        ),
      ),
    );
  };
  const [floorReading, paintReading] = [levelOf([0, 5, 6, 7], 0.6), levelOf([2, 3], 0.2)];
  const contrast = Math.max(1, floorReading - paintReading);
  const covers = new Float32Array(timesMs.length * LINE_SENSOR_COUNT);
  const offsets = new Float32Array(timesMs.length);
  for (let row = 0; row < timesMs.length; row++) {
    let total = 0;
    let moment = 0;
    for (let sensor = 0; sensor < LINE_SENSOR_COUNT; sensor++) {
      const share = (floorReading - readings[row * SENSORS_A_ROW + sensor]) / contrast;
      const cover = Math.max(0, Math.min(1, (share - COVER_MARGIN) / (1 - 2 * COVER_MARGIN)));
      covers[row * LINE_SENSOR_COUNT + sensor] = cover;
      total += cover;
      moment += cover * (sensor - (LINE_SENSOR_COUNT - 1) / 2);
    }
    offsets[row] = total > 0.2 ? moment / total : LOST_OFFSET * Math.sign(offsets[row - 1] ?? 0);
  }
  return { floorReading, paintReading, covers, offsets };
}

export function swervingShare(sightings: Sightings): number {
  return mean(Array.from(signalsOf(sightings).offsets, (offset) => Number(Math.abs(offset) > SWERVE_PITCHES)));
}

export function watchSightings(simulation: Simulation): Sightings {
  const sightings = noSightings();
  simulation.loops$.subscribe(({ loopMs, sensors, globals, leftMotor, rightMotor }) => {
    if (globals.isRobotStopped) return;
    let at = addRow(sightings, loopMs, leftMotor.power - rightMotor.power);
    const { readings } = sightings;
    for (let sensor = 0; sensor < LINE_SENSOR_COUNT; sensor++) readings[at++] = sensors.line[sensor];
    readings[at++] = sensors.markerLeft;
    readings[at] = sensors.markerRight;
    sightings.distancesM.push(simulation.truth.follower.progress);
  });
  return sightings;
}

/** Runs the replay, and gives its rows up to the robot's stop: the longest piece of them that has no long gap. */
export function sightingsIn(replay: Replay, mostSeconds: number): { sightings: Sightings; result: ReplayResult } {
  let [longest, piece] = [noSightings(), noSightings()];
  const mirror = replay.settings.effective.LINE_IS_BLACK ? ADC_MAX : 0;
  replay.rows$.subscribe(({ recorded, replayed, exactMs }) => {
    const stepMs = exactMs - (piece.timesMs.at(-1) ?? exactMs);
    if (stepMs < 0 || stepMs > LONGEST_GAP_MS) piece = noSightings();
    if (recorded[Column.Stopped] === 1 || exactMs - piece.timesMs[0] > mostSeconds * 1000) return;
    const commands = Number.isNaN(recorded[Column.LeftPwm] + recorded[Column.RightPwm]) ? replayed : recorded;
    const at = addRow(piece, exactMs, commands[Column.LeftPwm] - commands[Column.RightPwm]);
    for (let sensor = 0; sensor < SENSORS_A_ROW; sensor++)
      piece.readings[at + sensor] = replayed[Column.FirstSensor + sensor] ^ mirror;
    if (piece.timesMs.length > longest.timesMs.length) longest = piece;
  });
  const result = replay.run();
  return { sightings: longest, result };
}
