import { ADC_MAX, LEARNING_CONSTANTS, LINE_SENSOR_COUNT, type ConstantName, type Constants } from '../constants.js';
import type { Sensors } from '../drivers/sensors.js';
import { Work, type Hal } from '../hal.js';
import { crc16 } from './page.js';

export const TRACE_FRAME_BYTES = 15;
/** After the time come the low byte of each of the eight readings, their top bits, the position, and a CRC. */
export enum FrameOffset {
  Readings = 2,
  TopBits = 10,
  Position = 12,
  Crc = 13,
}

/** Whatever decides how the robot drives. */
const NOTED: readonly ConstantName[] = [
  'DEBUG_LEVEL',
  'TRACE_OUTPUT',
  'K_PROPORTIONAL_DEFAULT',
  'K_DERIVATIVE_DEFAULT',
  'FILTER_COEFFICIENT_DEFAULT',
  'BASE_FAST',
  'SPEED_SLOW',
  'TURN_SPEED',
  'SPEED_BRAKE',
  'SPEED_MAX',
  'STRAIGHT_THRESHOLD',
  'TURN_THRESHOLD',
  'ACCELERATION_STEP',
  'BRAKE_STEP',
  'BOOST_DURATION',
  'BOOST_INCREMENT',
  'K_INTEGRAL_DEFAULT',
  'DERIVATIVE_KEEPS_FRACTION',
  'POSICION_IDEAL_DEFAULT',
  'LINE_IS_BLACK',
  'FINISH_MARKS_PER_LAP',
  'SENSOR_THRESHOLD',
  'MARKER_DETECTION_THRESHOLD',
  'AUTO_MARKER_THRESHOLD',
  'LOST_LINE_STOP_MS',
  'STOP_ON_BUTTON',
  'GAP_HOLD_MM',
  'MARKER_READ_INTERVAL',
  'STOP_DELAY',
  'SENSOR_WEIGHT_S1',
  'SENSOR_WEIGHT_S2',
  'SENSOR_WEIGHT_S3',
  'SENSOR_WEIGHT_S4',
  'SENSOR_WEIGHT_S5',
  'SENSOR_WEIGHT_S6',
];

/** Sends what the robot saw in every loop, compactly enough to leave the loop its pace. */
export class TraceOutput {
  private readonly frame = new Uint8Array(TRACE_FRAME_BYTES);
  private readonly view = new DataView(this.frame.buffer);

  constructor(
    private readonly hal: Hal,
    private readonly constants: Constants,
    private readonly plannedLaps: number,
    private readonly sensors: Sensors,
  ) {}

  /** The settings in force and the calibration, as lines of text. */
  begin(): void {
    const { minimum, maximum } = this.sensors.rawCalibration();
    const notes = [
      'trace_version=2',
      'firmware=fixed',
      `laps=${this.plannedLaps}`,
      ...[...NOTED, ...(this.constants.LEARNS_COURSE ? LEARNING_CONSTANTS : [])].map(
        (name) => `${name}=${this.constants[name]}`,
      ),
      `calibration_min=${minimum.join(' ')}`,
      `calibration_max=${maximum.join(' ')}`,
    ];
    for (const character of notes.map((note) => `# ${note}\n`).join('')) this.hal.serialWrite(character.charCodeAt(0));
  }

  sendLoop(nowMs: number, position: number): void {
    const { frame, view, hal } = this;
    const { line, markerLeft, markerRight } = this.sensors;
    const mirror = this.constants.LINE_IS_BLACK ? ADC_MAX : 0;
    let topBits = 0;
    for (let sensor = 0; sensor < LINE_SENSOR_COUNT + 2; sensor++) {
      const reading =
        (sensor < LINE_SENSOR_COUNT ? line[sensor] : sensor === LINE_SENSOR_COUNT ? markerLeft : markerRight) ^ mirror;
      frame[FrameOffset.Readings + sensor] = reading;
      topBits = (topBits << 2) | (reading >> 8);
    }
    view.setUint16(0, nowMs, true);
    view.setUint16(FrameOffset.TopBits, topBits, true);
    view.setInt8(FrameOffset.Position, position);
    view.setUint16(FrameOffset.Crc, crc16(frame, 0, FrameOffset.Crc), true);
    hal.spend(Work.TraceFrame);
    for (let index = 0; index < TRACE_FRAME_BYTES; index++) hal.serialWrite(frame[index]);
  }
}
