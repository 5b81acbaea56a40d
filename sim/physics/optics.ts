import { ADC_MAX, LINE_SENSOR_COUNT } from '../../src/constants.js';
import { MICROS_PER_SECOND, MM_PER_M } from '../numbers.js';
import { bell, nextBits, Random } from '../random.js';
import { sensorMounts, type Faults, type Mount, type Robot } from '../robot/robot.js';
import { allSensors, type Wiring } from '../robot/wiring.js';
import { ROW_REACH_M, SpotRow } from '../track/spots.js';
import type { Surface } from '../track/surface.js';
import type { Chassis } from './chassis.js';

interface Sensor extends Mount {
  /** Its noise-free reading of the bare floor, and what paint that fills its spot adds to that. */
  floorReading: number;
  paintStep: number;
  noise: number;
  /** With its emitter off. */
  unlitReading: number;
}

/** The robot moves a little between one sensor's read and the next. */
const TRAVEL_MARGIN_M = 0.003;

const toReading = (sensor: Sensor, cover: number, noiseBits: number) => {
  const reading = (sensor.floorReading + 0.5 + sensor.noise * bell(noiseBits) + sensor.paintStep * cover) | 0;
  return reading < 0 ? 0 : reading > ADC_MAX ? ADC_MAX : reading;
};

/** The reflectance sensors, each a little different. White reads low; a board turns that into what each pin shows. */
export class Optics {
  /** The line sensors, and then the marker sensors. */
  readonly sensors: Sensor[];
  /** Whether the line array is even and short enough to be read as one row. */
  readonly isArrayOneRow: boolean;
  private readonly spot: SpotRow;
  private readonly row: SpotRow;
  private readonly pitch: number;
  private readonly random: Random;

  constructor(
    private readonly chassis: Chassis,
    private readonly surface: Surface,
    { robot, wiring, faults, seed }: { robot: Robot; wiring: Wiring; faults: Faults; seed: number },
  ) {
    this.random = new Random(seed);
    this.spot = new SpotRow(1, MM_PER_M / robot.sensorSpotMm);
    this.row = new SpotRow(LINE_SENSOR_COUNT, MM_PER_M / robot.sensorSpotMm);
    this.pitch = robot.sensorPitchMm / MM_PER_M;
    const mounts = sensorMounts(robot);
    this.isArrayOneRow =
      wiring.line.every(({ leftMm, aheadMm }) => leftMm === undefined && aheadMm === undefined) &&
      mounts[0].left + robot.sensorSpotMm / 2 / MM_PER_M + TRAVEL_MARGIN_M <= ROW_REACH_M;
    const spread = robot.sensorSpread * (robot.blackReading - robot.whiteReading);
    this.sensors = allSensors(wiring).map(({ name }, index) => {
      // White is near the bottom of the scale, where sensors differ less.
      const white = robot.whiteReading + (spread / 4) * this.random.signed();
      const contrast = (robot.blackReading + spread * this.random.signed() - white) * (1 - faults.ambientLight);
      const isDead = faults.deadSensors.includes(name);
      const { ahead, left } = mounts[index];
      return {
        ahead,
        left,
        floorReading: isDead ? ADC_MAX : surface.isLineBlack ? white : white + contrast,
        paintStep: isDead ? 0 : surface.isLineBlack ? contrast : -contrast,
        noise: isDead ? 0 : robot.noiseCounts,
        unlitReading: Math.round(
          ADC_MAX - (isDead ? 0 : faults.ambientLight * (robot.blackReading - robot.whiteReading)),
        ),
      };
    });
  }

  /** One sensor's ADC reading. The robot is carried on from the last tick to the moment of the sample. */
  read(index: number, sinceTickMicros: number): number {
    const { chassis, spot } = this;
    const sensor = this.sensors[index];
    const seconds = sinceTickMicros * (1 / MICROS_PER_SECOND);
    const turn = chassis.yawRate * seconds;
    const ahead = sensor.ahead - sensor.left * turn;
    const left = sensor.left + sensor.ahead * turn;
    spot.x = chassis.x + chassis.velocityX * seconds + ahead * chassis.cos - left * chassis.sin;
    spot.y = chassis.y + chassis.velocityY * seconds + ahead * chassis.sin + left * chassis.cos;
    const { state } = this.random;
    const bits = (state[0] = nextBits(state[0]));
    if (this.surface.isBare(spot)) return toReading(sensor, 0, bits);
    spot.covers[0] = 0;
    this.surface.measure(spot);
    return toReading(sensor, spot.covers[0], bits);
  }

  /** The six line sensors, `spacingMicros` apart, taken as one straight row: within 0.05 mm of six calls of `read`. */
  readArray(sinceTickMicros: number, spacingMicros: number, readings: Int16Array): void {
    const { chassis, row, sensors, random, pitch } = this;
    const { cos, sin, yawRate, velocityX, velocityY } = chassis;

    const spacing = spacingMicros * (1 / MICROS_PER_SECOND);
    const seconds = sinceTickMicros * (1 / MICROS_PER_SECOND) + ((LINE_SENSOR_COUNT - 1) / 2) * spacing;
    const turn = yawRate * seconds;
    const { ahead } = sensors[0];
    const left = ahead * turn;
    const aheadStep = pitch * turn;
    const leftStep = ahead * yawRate * spacing - pitch;
    row.x = chassis.x + velocityX * seconds + ahead * cos - left * sin;
    row.y = chassis.y + velocityY * seconds + ahead * sin + left * cos;
    row.stepX = velocityX * spacing + aheadStep * cos - leftStep * sin;
    row.stepY = velocityY * spacing + aheadStep * sin + leftStep * cos;

    this.surface.measure(row);

    const { covers } = row;
    let bits = random.state[0];
    for (let index = 0; index < LINE_SENSOR_COUNT; index++) {
      bits = nextBits(bits);
      readings[index] = toReading(sensors[index], covers[index], bits);
      covers[index] = 0;
    }
    random.state[0] = bits;
  }
}
