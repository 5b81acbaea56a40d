import { ADC_MAX, LINE_SENSOR_COUNT } from '../../src/constants.js';
import { MICROS_PER_SECOND, MM_PER_M } from '../numbers.js';
import { Random } from '../random.js';
import { Probe, type Surface } from '../track/surface.js';
import type { Chassis } from './chassis.js';
import { LEFT_MARKER, SENSOR_NAMES, type Faults, type Robot } from './robot.js';

/** Where a sensor sits, in metres from the middle of the axle. */
export function sensorMount(robot: Robot, sensor: number): { ahead: number; left: number } {
  if (sensor < LINE_SENSOR_COUNT) {
    const left = ((LINE_SENSOR_COUNT - 1) / 2 - sensor) * robot.sensorPitchMm;
    return { ahead: robot.arrayAheadMm / MM_PER_M, left: left / MM_PER_M };
  }
  const left = sensor === LEFT_MARKER ? robot.markerSideMm : -robot.markerSideMm;
  return { ahead: robot.markerAheadMm / MM_PER_M, left: left / MM_PER_M };
}

/** The eight reflectance sensors. */
export class Optics {
  /** Each sensor's noise-free reading of the bare floor, and of paint that fills its spot. */
  readonly floorReadings = new Float64Array(SENSOR_NAMES.length);
  readonly paintReadings = new Float64Array(SENSOR_NAMES.length);
  private readonly noise = new Float64Array(SENSOR_NAMES.length);
  private readonly ahead = new Float64Array(SENSOR_NAMES.length);
  private readonly left = new Float64Array(SENSOR_NAMES.length);
  private readonly probe: Probe;
  private readonly random: Random;

  constructor(
    private readonly chassis: Chassis,
    private readonly surface: Surface,
    robot: Robot,
    faults: Faults,
    seed: number,
  ) {
    this.random = new Random(seed);
    this.probe = new Probe(robot.sensorSpotMm / MM_PER_M);
    const spread = robot.sensorSpread * (robot.blackReading - robot.whiteReading);
    SENSOR_NAMES.forEach((name, sensor) => {
      // White is near the bottom of the scale, where sensors differ less.
      const white = robot.whiteReading + (spread / 4) * this.random.signed();
      const darkRoomBlack = robot.blackReading + spread * this.random.signed();
      const black = white + (darkRoomBlack - white) * (1 - faults.ambientLight);
      const isDead = faults.deadSensors.includes(name);
      this.floorReadings[sensor] = isDead ? ADC_MAX : surface.isLineBlack ? white : black;
      this.paintReadings[sensor] = isDead ? ADC_MAX : surface.isLineBlack ? black : white;
      this.noise[sensor] = isDead ? 0 : robot.noiseCounts;
      ({ ahead: this.ahead[sensor], left: this.left[sensor] } = sensorMount(robot, sensor));
    });
  }

  /** The ADC's reading, with the robot carried on from the last tick to the moment of the sample. */
  read(sensor: number, sinceTickMicros: number): number {
    const { chassis, probe } = this;
    const seconds = sinceTickMicros * (1 / MICROS_PER_SECOND);
    const turn = chassis.yawRate * seconds;
    const ahead = this.ahead[sensor] - this.left[sensor] * turn;
    const left = this.left[sensor] + this.ahead[sensor] * turn;
    probe.x = chassis.x + chassis.velocityX * seconds + ahead * chassis.cos - left * chassis.sin;
    probe.y = chassis.y + chassis.velocityY * seconds + ahead * chassis.sin + left * chassis.cos;
    this.surface.measure(probe);
    const floor = this.floorReadings[sensor];
    const level = floor + (this.paintReadings[sensor] - floor) * probe.cover + this.noise[sensor] * this.random.bell();
    const reading = (level + 0.5) | 0;
    return reading < 0 ? 0 : reading > ADC_MAX ? ADC_MAX : reading;
  }
}
