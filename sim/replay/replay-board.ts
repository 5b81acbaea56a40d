import { ADC_MAX, LINE_SENSOR_COUNT, PWM_MAX } from '../../src/constants.js';
import { MarkerEvent } from '../../src/control/markers.js';
import type { Calibration } from '../../src/drivers/sensors.js';
import { Firmware } from '../../src/firmware.js';
import type { Hal } from '../../src/hal.js';
import { Eeprom } from '../board/eeprom.js';
import { Flash } from '../board/flash.js';
import { sensorsByPin } from '../robot/robotzero-wiring.js';
import type { Settings } from '../settings/resolve.js';
import type { Behaviour } from './result.js';
import { Column, newRow, readOutputs, type Row } from './row.js';

/** A board whose clock and sensors come from a file. Nothing that the firmware does feeds back into them. */
export class ReplayBoard implements Hal {
  readonly firmware: Firmware;
  /** The inputs that the firmware was given in the last loop, and its outputs. */
  readonly row = newRow().fill(0);
  readonly behaviour: Behaviour = {
    saturatedRows: 0,
    lineLosses: 0,
    finishMarks: 0,
    modeMarks: 0,
    crossings: 0,
    marksRejected: 0,
    laps: 0,
    stoppedAtRow: null,
  };
  readonly eeprom = new Eeprom();
  private rows = 0;
  private readonly flash = new Flash();
  private readonly sensorsByPin: Int8Array;
  private readonly bareFloor: number;
  private readonly marksPerLap: number;

  constructor({ config, effective }: Settings, calibration: Calibration) {
    this.sensorsByPin = sensorsByPin(effective);
    this.bareFloor = effective.LINE_IS_BLACK ? 0 : ADC_MAX;
    this.marksPerLap = effective.FINISH_MARKS_PER_LAP;
    this.firmware = new Firmware(this, config);
    this.firmware.sensors.loadCalibration(calibration);
  }

  feed(inputs: Row): void {
    const { firmware, row } = this;
    for (let column = Column.Time; column < Column.Position; column++) {
      row[column] = Number.isNaN(inputs[column]) ? this.bareFloor : inputs[column];
    }
    if (!firmware.isRunning) firmware.startRun();
    const wasLineLost = firmware.estimator.isLineLost;
    firmware.loop();
    readOutputs(firmware, row);
    this.tally(wasLineLost);
  }

  private tally(wasLineLost: boolean): void {
    const { behaviour } = this;
    const { estimator, globals, leftMotor, rightMotor, markerEvent, isMarkRejected } = this.firmware;
    this.rows++;
    if (Math.abs(leftMotor.power) === PWM_MAX || Math.abs(rightMotor.power) === PWM_MAX) behaviour.saturatedRows++;
    if (estimator.isLineLost && !wasLineLost) behaviour.lineLosses++;
    if (globals.isRobotStopped) behaviour.stoppedAtRow ??= this.rows;
    if (markerEvent === MarkerEvent.None) return;
    if (isMarkRejected) behaviour.marksRejected++;
    else if (markerEvent === MarkerEvent.Crossing) behaviour.crossings++;
    else if (markerEvent === MarkerEvent.ModeToggle) behaviour.modeMarks++;
    else behaviour.finishMarks++;
    behaviour.laps = this.marksPerLap === 1 ? Math.max(0, behaviour.finishMarks - 1) : behaviour.finishMarks >> 1;
  }

  millis(): number {
    return this.row[Column.Time];
  }

  analogRead(pin: number): number {
    const sensor = this.sensorsByPin[pin];
    return sensor < 0 ? ADC_MAX : this.row[Column.FirstSensor + sensor] | 0;
  }

  analogReadLine(readings: Int16Array): void {
    for (let sensor = 0; sensor < LINE_SENSOR_COUNT; sensor++) readings[sensor] = this.row[Column.FirstSensor + sensor];
  }

  digitalRead(): boolean {
    return false;
  }

  eepromRead(address: number): number {
    return this.eeprom.bytes[address];
  }

  eepromWrite(address: number, byte: number): void {
    this.eeprom.bytes[address] = byte;
  }

  flashRead(address: number): number {
    return this.flash.bytes[address];
  }

  flashErase(address: number): void {
    this.flash.erase(address);
  }

  flashWrite(address: number, bytes: Uint8Array): void {
    this.flash.program(address, bytes);
  }

  // The trace already holds what time was spent, and the outputs are read from the firmware's variables.
  spend(): void {}
  idle(): void {}
  digitalWrite(): void {}
  analogWrite(): void {}
  serialWrite(): void {}
}
