import type { FirmwareConfig } from '../../src/config.js';
import { ADC_MAX, LINE_PINS, LINE_SENSOR_COUNT } from '../../src/constants.js';
import { Firmware } from '../../src/firmware.js';
import { Work, type Hal } from '../../src/hal.js';
import type { World } from '../physics/world.js';
import { NOT_CONNECTED } from '../robot/pins.js';
import { sensorsByPin } from '../robot/robotzero-wiring.js';
import type { Wiring } from '../robot/wiring.js';
import { LoopTimes, type Board } from './board.js';
import { Eeprom } from './eeprom.js';
import { Flash } from './flash.js';
import { MotorPort } from './motor-port.js';
import * as timing from './timing.js';
import { Uart } from './uart.js';

/** An ATmega328P reduced to what the ported firmware can observe: pins, and what each action costs in time. */
export class VirtualBoard implements Board, Hal {
  readonly firmware: Firmware;
  readonly loopTimes = new LoopTimes();
  /** When a tick or a PWM period next ends. Until then, passing time is one addition. */
  private nextEventMicros = 0;
  private readonly uart = new Uart();
  private readonly left: MotorPort;
  private readonly right: MotorPort;
  private readonly sensorsByPin: Int8Array;
  private readonly linePins: number[];
  private readonly readsLineAsRow: boolean;
  private readonly buttonPin: number;
  private readonly ledPin: number;
  private readonly extraLoopMicros: number;
  private readonly workMicros: Int32Array;

  constructor(
    private readonly world: World,
    {
      wiring,
      settings: { config },
      extraLoopMicros = 0,
    }: { wiring: Wiring; settings: { config: FirmwareConfig }; extraLoopMicros?: number },
    private readonly onSerial: (byte: number) => void,
    readonly flash = new Flash(),
    private readonly eeprom = new Eeprom(),
  ) {
    const { constants } = config;
    this.left = new MotorPort(wiring.motors.left, world.leftBridge);
    this.right = new MotorPort(wiring.motors.right, world.rightBridge);
    this.sensorsByPin = sensorsByPin(constants);
    this.linePins = LINE_PINS.map((name) => constants[name]);
    this.readsLineAsRow = world.optics.isArrayOneRow && !this.linePins.includes(NOT_CONNECTED);
    this.workMicros = Int32Array.from(Object.values(timing.workMicros(config)));
    this.extraLoopMicros = extraLoopMicros;
    this.buttonPin = constants.PIN_START_BUTTON;
    this.ledPin = constants.PIN_STATUS_LED;
    this.firmware = new Firmware(this, config);
  }

  step(): void {
    const { firmware } = this;
    if (!firmware.isRunning) return firmware.stepSetup();
    const startMicros = this.world.nowMicros;
    firmware.loop();
    if (this.extraLoopMicros > 0) this.pass(this.extraLoopMicros);
    if (!firmware.globals.isRobotStopped) this.loopTimes.add(this.world.nowMicros - startMicros);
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

  get memories(): { flash: Uint8Array; eeprom: Uint8Array } {
    return { flash: this.flash.bytes, eeprom: this.eeprom.bytes };
  }

  millis(): number {
    const { nowMicros } = this.world;
    return ((nowMicros - (nowMicros % timing.MILLIS_TICK_MICROS)) / 1000) >>> 0;
  }

  idle(ms: number): void {
    const overflows = Math.ceil(((this.millis() + Math.max(1, ms)) * 1000) / timing.MILLIS_TICK_MICROS);
    this.pass((overflows * timing.MILLIS_TICK_MICROS - this.world.nowMicros) | 0);
  }

  spend(work: Work): void {
    if (work === Work.StrayText) {
      for (let count = 0; count < timing.STRAY_TEXT_BYTES; count++) this.waitForUart();
    } else {
      this.pass(this.workMicros[work]);
    }
  }

  digitalRead(pin: number): boolean {
    return pin === this.buttonPin && pin !== NOT_CONNECTED && this.world.pressedButton === 0;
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

  analogReadLine(readings: Int16Array): void {
    const { world } = this;
    if (!this.readsLineAsRow) {
      for (let sensor = 0; sensor < LINE_SENSOR_COUNT; sensor++)
        readings[sensor] = this.analogRead(this.linePins[sensor]);
      return;
    }
    const sinceTickMicros = world.nowMicros + timing.ADC_SAMPLE_MICROS - world.poseMicros;
    world.optics.readArray(sinceTickMicros, timing.ADC_READ_MICROS, readings);
    this.pass(LINE_SENSOR_COUNT * timing.ADC_READ_MICROS);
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

  eepromRead(address: number): number {
    if (this.eeprom.readyAtMicros > this.world.nowMicros) this.pass(this.eeprom.readyAtMicros - this.world.nowMicros);
    return this.eeprom.bytes[address];
  }

  eepromWrite(address: number, byte: number): void {
    this.eepromRead(address);
    this.eeprom.update(address, byte, this.world.nowMicros);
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
    this.pass(this.uart.write(this.world.nowMicros) + timing.SERIAL_WRITE_MICROS);
  }

  /** The timers and the world keep running, whatever the processor is doing. */
  private pass(micros: number): void {
    if ((this.world.nowMicros += micros) >= this.nextEventMicros) this.catchUp();
  }

  private catchUp(): void {
    const { left, right, world } = this;
    const { nowMicros } = world;
    let latchMicros = Math.min(left.nextLatchMicros, right.nextLatchMicros);
    for (; latchMicros <= nowMicros; latchMicros = Math.min(left.nextLatchMicros, right.nextLatchMicros)) {
      world.advanceTo(latchMicros);
      if (left.nextLatchMicros === latchMicros) left.latch(nowMicros);
      if (right.nextLatchMicros === latchMicros) right.latch(nowMicros);
    }
    world.advanceTo(nowMicros);
    this.nextEventMicros = Math.min(latchMicros, world.tickEndMicros);
  }
}
