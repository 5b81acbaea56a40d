import { A0, ADC_MAX } from '../../../src/constants.js';
import { EEPROM_BYTES } from '../../../src/hal.js';
import type { World } from '../../physics/world.js';
import { NOT_CONNECTED, pinBit } from '../../robot/pins.js';
import type { Robot } from '../../robot/robot.js';
import type { WiredButton, Wiring } from '../../robot/wiring.js';
import { LoopTimes, type Board, type ChipUsage, type PinFinding } from '../board.js';
import type { Program } from '../intel-hex.js';
import { assembleParts } from '../parts/assemble.js';
import type { Part } from '../parts/part.js';
import { SensorPins } from '../parts/sensor-pins.js';
import { SerialModule } from '../parts/serial-module.js';
import { Activity } from './activity.js';
import { Chip } from './chip.js';
import type { Fuses } from './fuses.js';
import { pinFindings } from './pin-findings.js';
import { PinWatch } from './pin-watch.js';

/** Reads of digital sensors that come closer together than this are one look at the line. */
const SAME_LOOK_MICROS = 40;

/** What is in the chip at power-on. */
export interface Memories {
  program: Program;
  eeprom?: Uint8Array;
  fuses?: Fuses;
}

/** An ATmega328P running the very bytes that the user flashes, wired to the robot as it is described. */
export class AvrBoard implements Board {
  readonly firmware = null;
  readonly loopTimes = new LoopTimes();
  readonly chip: Chip;
  private readonly robot: Robot;
  private readonly wiring: Wiring;
  private readonly sensorPins: SensorPins;
  private readonly parts: Part[];
  private readonly motorInputs: { readonly raised: number };
  /** Where the operator's typing arrives. */
  private readonly terminal: SerialModule | null;
  private readonly activity = new Activity();
  private readonly watch = new PinWatch();
  private readonly buttonPins: number;
  private readonly applicationBytes: number;
  /** A loop runs from one read of this sensor to the next, with other sensors read between. */
  private loopSensor = -1;
  private lastSensor = -1;
  private loopStartMicros = -1;
  private lastDigitalLookMicros = -Infinity;
  private isProgramReading = false;
  /** A program that waits for a button reads it thousands of times a tick. */
  private buttonReadTick = -1;

  constructor(
    private readonly world: World,
    { robot, wiring }: { robot: Robot; wiring: Wiring },
    { program, eeprom, fuses }: Memories,
    onSerial: (byte: number) => void,
  ) {
    this.robot = robot;
    this.wiring = wiring;
    this.applicationBytes = program.applicationBytes;
    this.buttonPins = wiring.buttons.reduce((pins, { pin }) => pins | pinBit(pin), 0);
    this.chip = new Chip(
      program,
      eeprom?.slice() ?? new Uint8Array(EEPROM_BYTES).fill(0xff),
      robot.clockMHz,
      {
        logicVolts: robot.logicVolts,
        voltsOn: (channel, atCycle) => this.voltsOn(A0 + channel, atCycle),
        outputsChanged: (atCycle) => this.followOutputs(atCycle),
        aboutToRead: (pins, isExact) => this.prepareRead(pins, isExact),
        onSerial: (byte) => {
          this.activity.notePrinted(byte, this.nowMicros);
          onSerial(byte);
        },
      },
      fuses,
    );
    this.sensorPins = new SensorPins(this.chip, world, robot, wiring, (sensor, isDigital, isLit) =>
      this.noteSensorRead(sensor, isDigital, isLit),
    );
    ({ parts: this.parts, motorInputs: this.motorInputs } = assembleParts(this.chip, world, robot, wiring));
    const { serialModule } = wiring;
    // On D0 it is the chip's own serial port that listens.
    this.terminal =
      serialModule && serialModule.rx !== 0 ? new SerialModule(this.chip, serialModule, robot.clockMHz) : null;
    for (const { pins, reads } of wiring.others)
      for (const pin of pins) if (reads) this.chip.ports.hold(pin, reads === 'high');
  }

  step(): void {
    const { chip, world } = this;
    for (const { pin } of this.wiring.buttons) chip.ports.hold(pin, this.buttonReading(pin) > ADC_MAX / 2);
    if (world.typed.length > 0 && !(this.terminal ?? chip.usart).type(world.typed.splice(0)))
      this.watch.hasLostTyping = true;
    for (const part of this.parts) part.startTick?.();
    this.watch.noteTick(world.nowMicros);
    this.sensorPins.startTick(chip.watchedPins);
    chip.run(world.tickEndMicros * this.robot.clockMHz);
    world.advanceTo(this.nowMicros);
    if (this.loopTimes.isDriving) this.watch.noteDriving(world.leftMotor.duty, world.rightMotor.duty);
  }

  describeActivity(): string {
    return this.activity.describe(this.nowMicros, this.chip.cpu.pc * 2);
  }

  warnings(): string[] {
    return this.chip.warnings();
  }

  findings(failed: 'no' | 'moving' | 'standing'): PinFinding[] {
    const { watch, wiring, chip, nowMicros } = this;
    const [{ driver }, { tickMicros }] = [this.robot, this.world];
    const blankReads = [...chip.blankEepromReads];
    return pinFindings(
      { watch, wiring, driver, nowMicros, tickMicros, interruptPins: chip.watchedPins, blankReads },
      failed,
    );
  }

  usage(): ChipUsage {
    return { flashBytes: this.applicationBytes, ramBytes: this.chip.dataBytes, stackBytes: this.chip.stackBytes };
  }

  get memories(): { flash: Uint8Array; eeprom: Uint8Array } {
    return { flash: this.chip.cpu.progBytes, eeprom: this.chip.eeprom };
  }

  private get nowMicros(): number {
    return Math.floor(this.chip.cpu.cycles / this.robot.clockMHz);
  }

  private followOutputs(atCycle: number): void {
    const { world, wiring } = this;
    const { ports } = this.chip;
    for (const part of this.parts) part.followOutputs?.(atCycle);
    this.sensorPins.followOutputs(atCycle);
    this.watch.noteOutputs(this.motorInputs.raised, ports.directions, atCycle / this.robot.clockMHz);
    if (((ports.raised & pinBit(wiring.led ?? NOT_CONNECTED)) !== 0) === world.isLedOn) return;
    world.isLedOn = !world.isLedOn;
    this.activity.note('switched the LED', this.nowMicros);
  }

  private prepareRead(pins: number, isExact: boolean): void {
    const inputs = pins & ~this.chip.ports.directions;
    // A mask of several bits may be wider than the parts that it is for.
    if (isExact && inputs !== 0 && (inputs & (inputs - 1)) === 0) this.watch.noteRead(31 - Math.clz32(inputs));
    if (inputs & this.buttonPins && this.buttonReadTick !== this.world.poseMicros) {
      this.buttonReadTick = this.world.poseMicros;

      this.activity.note(isExact ? 'read a button' : "read a button's port", this.nowMicros);
    }
    this.isProgramReading = true;
    this.sensorPins.refresh(inputs);
    this.isProgramReading = false;
  }

  private buttonReading(pin: number): number {
    const { buttons } = this.wiring;
    const pressed: WiredButton | undefined = buttons[this.world.pressedButton];
    return pressed?.pin === pin
      ? pressed.pressedReading
      : (buttons.find((button) => button.pin === pin)?.releasedReading ?? NaN);
  }

  private voltsOn(pin: number, atCycle: number): number {
    const { batteryDivider, others } = this.wiring;
    this.watch.noteRead(pin);
    if (pin === batteryDivider?.pin) return this.world.battery.volts * batteryDivider.ratio;
    let reading = this.sensorPins.readingOn(pin, atCycle) ?? this.buttonReading(pin);
    if (Number.isNaN(reading)) {
      const part = others.find(({ pins }) => pins.includes(pin));
      reading = part?.reads === 'low' ? 0 : ADC_MAX;
    }
    return ((reading + 0.5) / (ADC_MAX + 1)) * this.robot.logicVolts;
  }

  private noteSensorRead(sensor: number, isDigital: boolean, isLit: boolean): void {
    const { nowMicros } = this;
    this.watch.noteSensorRead(sensor, isLit);
    if (sensor >= this.wiring.line.length) return;
    if (isDigital) {
      if (!this.isProgramReading) return;
      if (nowMicros - this.lastDigitalLookMicros > SAME_LOOK_MICROS && this.loopSensor < 0) this.noteLoopStart();
      this.lastDigitalLookMicros = nowMicros;
      return;
    }
    if (this.loopSensor < 0) this.loopSensor = sensor;
    if (sensor === this.loopSensor && (sensor !== this.lastSensor || this.wiring.line.length === 1))
      this.noteLoopStart();
    this.lastSensor = sensor;
  }

  private noteLoopStart(): void {
    const { nowMicros, loopStartMicros } = this;
    this.watch.lastSensorReadMicros = nowMicros;
    this.activity.note('read the line sensors', nowMicros);
    if (loopStartMicros >= this.loopTimes.sinceMicros) this.loopTimes.add(nowMicros - loopStartMicros);
    this.loopStartMicros = nowMicros;
  }
}
