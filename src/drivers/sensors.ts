import { ADC_MAX, LINE_SENSOR_COUNT, type Constants } from '../constants.js';
import type { Hal } from '../hal.js';

/** Each line sensor's extremes, as the ADC read them. */
export interface Calibration {
  minimum: Int16Array;
  maximum: Int16Array;
}

/** The eight reflectance sensors. White reads low; with `LINE_IS_BLACK` readings are mirrored so that the line does. */
export class Sensors {
  readonly line = new Int16Array(LINE_SENSOR_COUNT);
  readonly calibration: Calibration;
  markerLeft = ADC_MAX;
  markerRight = ADC_MAX;

  private readonly leftPin: number;
  private readonly rightPin: number;
  /** XOR with 1023 is 1023 minus the reading. */
  private readonly mirror: number;

  constructor(
    private readonly hal: Hal,
    constants: Constants,
  ) {
    this.leftPin = constants.PIN_MARKER_LEFT;
    this.rightPin = constants.PIN_MARKER_RIGHT;
    this.mirror = constants.LINE_IS_BLACK ? ADC_MAX : 0;
    this.calibration = {
      minimum: new Int16Array(LINE_SENSOR_COUNT).fill(constants.SENSOR_MAX_VALUE),
      maximum: new Int16Array(LINE_SENSOR_COUNT).fill(constants.SENSOR_MIN_VALUE),
    };
  }

  readLine(): void {
    this.hal.analogReadLine(this.line);
    if (this.mirror) for (let sensor = 0; sensor < LINE_SENSOR_COUNT; sensor++) this.line[sensor] ^= this.mirror;
  }

  readMarkers(): void {
    this.markerLeft = this.hal.analogRead(this.leftPin) ^ this.mirror;
    this.markerRight = this.hal.analogRead(this.rightPin) ^ this.mirror;
  }

  takeCalibrationSample(): void {
    this.readLine();
    const { minimum, maximum } = this.calibration;
    for (let sensor = 0; sensor < LINE_SENSOR_COUNT; sensor++) {
      minimum[sensor] = Math.min(minimum[sensor], this.line[sensor]);
      maximum[sensor] = Math.max(maximum[sensor], this.line[sensor]);
    }
  }

  /** The calibration in ADC readings, whatever the line's colour. */
  rawCalibration(): Calibration {
    return this.mirrored(this.calibration);
  }

  loadCalibration(raw: Calibration): void {
    const { minimum, maximum } = this.mirrored(raw);
    this.calibration.minimum.set(minimum);
    this.calibration.maximum.set(maximum);
  }

  private mirrored(calibration: Calibration): Calibration {
    if (!this.mirror) return calibration;
    const flip = (readings: Int16Array) => readings.map((reading) => ADC_MAX - reading);
    return { minimum: flip(calibration.maximum), maximum: flip(calibration.minimum) };
  }
}
