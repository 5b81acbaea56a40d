import type { FirmwareConfig } from '../../src/config.js';
import { ADC_MAX } from '../../src/constants.js';
import { Firmware } from '../../src/firmware.js';
import { Work, type Hal } from '../../src/hal.js';
import type { World } from '../physics/world.js';
import { LoopTimes, type Board } from './board.js';
import { Flash } from './flash.js';
import { MotorPort } from './motor-port.js';
import * as timing from './timing.js';
import { Uart } from './uart.js';
import { motorPins, NOT_CONNECTED, sensorsByPin } from './wiring.js';

/** An ATmega328P reduced to what the ported firmware can observe: pins, and what each action costs in time. */
export class VirtualBoard implements Board, Hal {
  readonly firmware: Firmware;
  readonly loopTimes = new LoopTimes();
  nowMicros = 0;
  private nextLatchMicros = 0;
  private readonly uart = new Uart();
  private readonly left: MotorPort;
  private readonly right: MotorPort;
  private readonly sensorsByPin: Int8Array;
  private readonly buttonPin: number;
  private readonly ledPin: number;
  private readonly workMicros = Int32Array.from(Object.values(timing.WORK_MICROS));

  constructor(
    private readonly world: World,
    config: FirmwareConfig,
    private readonly onSerial: (byte: number) => void,
    readonly flash = new Flash(),
  ) {
    const { constants } = config;
    this.left = new MotorPort(motorPins(constants, 'LEFT'), world.leftBridge);
    this.right = new MotorPort(motorPins(constants, 'RIGHT'), world.rightBridge);
    this.sensorsByPin = sensorsByPin(constants);
    this.buttonPin = constants.PIN_START_BUTTON;
    this.ledPin = constants.PIN_STATUS_LED;
    this.firmware = new Firmware(this, config);
  }

  step(): void {
    const { firmware } = this;
    if (!firmware.isRunning) return firmware.stepSetup();
    const startMicros = this.nowMicros;
    firmware.loop();
    if (!firmware.globals.isRobotStopped) this.loopTimes.add(this.nowMicros - startMicros);
  }

  describeActivity(): string {
    const { isRunning, globals } = this.firmware;
    return isRunning
      ? `It is running at speed ${globals.currentSpeed}.`
      : 'It is still in set-up, waiting for the button.';
  }

  warnings(): string[] {
    return [];
  }

  millis(): number {
    const overflows = Math.floor(this.nowMicros / timing.MILLIS_TICK_MICROS);
    return ((overflows * timing.MILLIS_TICK_MICROS) / 1000) >>> 0;
  }

  spend(work: Work): void {
    if (work === Work.Idle) {
      this.pass(timing.MILLIS_TICK_MICROS - (this.nowMicros % timing.MILLIS_TICK_MICROS));
    } else if (work === Work.StrayText) {
      for (let count = 0; count < timing.STRAY_TEXT_BYTES; count++) this.waitForUart();
    } else {
      this.pass(this.workMicros[work]);
    }
  }

  digitalRead(pin: number): boolean {
    return pin === this.buttonPin && pin !== NOT_CONNECTED && this.world.isButtonPressed;
  }

  digitalWrite(pin: number, high: boolean): void {
    const { left, right } = this;
    if (pin === NOT_CONNECTED) return;
    if (pin === left.forwardPin || pin === left.reversePin) left.setDirectionPin(pin, high);
    else if (pin === right.forwardPin || pin === right.reversePin) right.setDirectionPin(pin, high);
    else if (pin === this.ledPin) this.world.isLedOn = high;
  }

  analogRead(pin: number): number {
    const sensor = this.sensorsByPin[pin];
    const reading = sensor < 0 ? ADC_MAX : this.world.readSensor(sensor, timing.ADC_SAMPLE_MICROS);
    this.pass(timing.ADC_READ_MICROS);
    return reading;
  }

  analogWrite(pin: number, duty: number): void {
    if (pin === NOT_CONNECTED) return;
    if (pin === this.left.pwmPin) this.left.setDuty(duty);
    else if (pin === this.right.pwmPin) this.right.setDuty(duty);
  }

  serialWrite(byte: number): void {
    this.waitForUart();
    this.onSerial(byte);
  }

  flashRead(address: number): number {
    return this.flash.bytes[address];
  }

  flashErase(address: number): void {
    this.flash.erase(address);
    this.pass(timing.FLASH_OPERATION_MICROS);
  }

  flashWrite(address: number, bytes: Uint8Array): void {
    this.flash.program(address, bytes);
    this.pass(timing.FLASH_OPERATION_MICROS);
  }

  private waitForUart(): void {
    this.pass(this.uart.write(this.nowMicros) - this.nowMicros + timing.SERIAL_WRITE_MICROS);
  }

  /** The timers and the world keep running, whatever the processor is doing. */
  private pass(micros: number): void {
    const nowMicros = (this.nowMicros += micros);
    if (nowMicros >= this.nextLatchMicros) this.latchDuties();
    this.world.advanceTo(nowMicros);
  }

  private latchDuties(): void {
    const { left, right } = this;
    while (this.nextLatchMicros <= this.nowMicros) {
      this.world.advanceTo(this.nextLatchMicros);
      if (left.nextLatchMicros === this.nextLatchMicros) left.latch();
      if (right.nextLatchMicros === this.nextLatchMicros) right.latch();
      this.nextLatchMicros = Math.min(left.nextLatchMicros, right.nextLatchMicros);
    }
  }
}
