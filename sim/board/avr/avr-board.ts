import * as avr from 'avr8js';
import { A0, ADC_MAX, LINE_SENSOR_COUNT, PWM_MAX, type Constants } from '../../../src/constants.js';
import { SRAM_BYTES } from '../../../src/logging/memory.js';
import type { HBridge } from '../../physics/h-bridge.js';
import type { World } from '../../physics/world.js';
import type { Routine } from '../../robot/routine.js';
import { motorPins, NOT_CONNECTED, sensorsByPin, type MotorPins } from '../../robot/wiring.js';
import { LoopTimes, type Board, type ChipUsage } from '../board.js';
import type { Program } from '../intel-hex.js';
import { Activity } from './activity.js';
import { findAdcWait, skipAdcWait } from './adc-wait.js';
import { Pins } from './pins.js';
import { SelfProgramming } from './self-programming.js';

const CYCLES_PER_MICRO = 16;
const CLOCK_HZ = CYCLES_PER_MICRO * 1e6;
const EEPROM_BYTES = 1024;
const STACK_POINTER_LOW = 0x5d;
const ADC_SAMPLE_CLOCKS = 1.5;
/** Reads of a port that come closer together than this are one look at digital sensors. */
const SAME_LOOK_MICROS = 40;

/** An ATmega328P on avr8js, running the very bytes that the user flashes. */
export class AvrBoard implements Board {
  readonly firmware = null;
  readonly loopTimes = new LoopTimes();
  private readonly cpu: avr.CPU;
  private readonly pins: Pins;
  private readonly selfProgramming: SelfProgramming;
  private readonly activity = new Activity();
  private readonly constants: Constants;
  private readonly motors: [HBridge, MotorPins][];
  private readonly isButtonActiveHigh: boolean;
  private readonly adcWait: number;
  private lowestStackPointer: number;
  /** A loop runs from one read of this sensor to the next, with other sensors read between. */
  private loopSensor = -1;
  private lastSensor = -1;
  private loopStartMicros = -1;
  private lastDigitalLookMicros = -Infinity;

  constructor(
    private readonly world: World,
    { settings, routine }: { settings: { effective: Constants }; routine: Routine },
    private readonly program: Program,
    onSerial: (byte: number) => void,
  ) {
    const cpu = new avr.CPU(new Uint16Array(program.flash.slice().buffer), SRAM_BYTES);
    this.cpu = cpu;
    this.constants = settings.effective;
    this.isButtonActiveHigh = routine.buttonPressed === 'high';
    this.lowestStackPointer = cpu.SP;
    this.adcWait = findAdcWait(cpu.progMem);
    this.motors = [
      [world.leftBridge, motorPins(this.constants, 'LEFT')],
      [world.rightBridge, motorPins(this.constants, 'RIGHT')],
    ];
    this.pins = new Pins(cpu, () => this.followOutputs());
    this.pins.watchReads(this.constants.PIN_START_BUTTON, () =>
      this.activity.note("read the button's port", this.nowMicros),
    );
    this.selfProgramming = new SelfProgramming(cpu, program.bootStart, CYCLES_PER_MICRO);
    for (const timer of [avr.timer0Config, avr.timer1Config, avr.timer2Config]) new avr.AVRTimer(cpu, timer);
    new avr.AVREEPROM(cpu, new avr.EEPROMMemoryBackend(EEPROM_BYTES));
    new avr.AVRWatchdog(cpu, avr.watchdogConfig, new avr.AVRClock(cpu, CLOCK_HZ, avr.clockConfig));
    // Nothing is on either bus, but a program that tries them must get its answer rather than hang.
    new avr.AVRTWI(cpu, avr.twiConfig, CLOCK_HZ);
    new avr.AVRSPI(cpu, avr.spiConfig, CLOCK_HZ);
    new avr.AVRUSART(cpu, avr.usart0Config, CLOCK_HZ).onByteTransmit = (byte) => {
      this.activity.notePrinted(byte, this.nowMicros);
      onSerial(byte);
    };
    this.connectSensors();
  }

  step(): void {
    const { cpu, world, adcWait } = this;
    const { avrInstruction } = avr;
    const { data } = cpu;
    this.pins.drive(this.constants.PIN_START_BUTTON, world.isButtonPressed === this.isButtonActiveHigh);
    const untilCycles = world.tickEndMicros * CYCLES_PER_MICRO;
    let stackLow = data[STACK_POINTER_LOW];
    while (cpu.cycles < untilCycles) {
      if (cpu.pc === adcWait) skipAdcWait(cpu, untilCycles);
      avrInstruction(cpu);
      cpu.tick();
      // The compiler writes the high byte first, so the pointer is whole whenever its low byte has just changed.
      if (data[STACK_POINTER_LOW] === stackLow) continue;
      stackLow = data[STACK_POINTER_LOW];
      this.lowestStackPointer = Math.min(this.lowestStackPointer, cpu.SP);
    }
    world.advanceTo(this.nowMicros);
  }

  describeActivity(): string {
    return this.activity.describe(this.nowMicros, this.cpu.pc * 2);
  }

  warnings(): string[] {
    const overflow = this.usage().stackBytes > SRAM_BYTES ? ["The stack overflowed the chip's RAM."] : [];
    return [...this.selfProgramming.warnings(), ...overflow];
  }

  usage(): ChipUsage {
    return {
      flashBytes: this.program.applicationBytes,
      stackBytes: this.cpu.data.length - 1 - this.lowestStackPointer,
    };
  }

  private get nowMicros(): number {
    return Math.floor(this.cpu.cycles / CYCLES_PER_MICRO);
  }

  /** Runs at every edge of every pin, the timers' PWM included. */
  private followOutputs(): void {
    const { world, pins } = this;
    world.advanceTo(this.nowMicros);
    for (const [bridge, { forward, reverse, pwm }] of this.motors) {
      // A driver with one direction pin has the other as its inverse, and one without a PWM pin is always enabled.
      const isForward = forward === NOT_CONNECTED ? !pins.isHigh(reverse) : pins.isHigh(forward);
      const isReverse = reverse === NOT_CONNECTED ? !isForward : pins.isHigh(reverse);
      bridge.setInputs(isForward, isReverse, pwm === NOT_CONNECTED || pins.isHigh(pwm) ? PWM_MAX : 0);
    }
    if (pins.isHigh(this.constants.PIN_STATUS_LED) === world.isLedOn) return;
    world.isLedOn = !world.isLedOn;
    this.activity.note('switched the LED', this.nowMicros);
  }

  private connectSensors(): void {
    const { cpu, world } = this;
    const sensors = sensorsByPin(this.constants);
    const adc = new avr.AVRADC(cpu, avr.adcConfig);
    const convert = adc.onADCRead;
    adc.onADCRead = (input) => {
      if (input.type === avr.ADCMuxInputType.SingleEnded) {
        const sensor = sensors[input.channel];
        world.advanceTo(this.nowMicros);
        const delayMicros = Math.round((ADC_SAMPLE_CLOCKS * adc.prescaler) / CYCLES_PER_MICRO);
        const reading = sensor < 0 ? ADC_MAX : world.readSensor(sensor, delayMicros);
        adc.channelValues[input.channel] = ((reading + 0.5) / (ADC_MAX + 1)) * adc.avcc;
        if (sensor >= 0 && sensor < LINE_SENSOR_COUNT) this.noteLineRead(sensor);
      }
      convert(input);
    };

    // Sensors with a comparator are read as digital pins. A6 and A7 have no digital input.
    const digitalPins = [0, 1, 2, 3, 4, 5].map((channel) => A0 + channel).filter((pin) => sensors[pin] >= 0);
    this.pins.watchReads(A0, () => {
      const isNewLook = this.nowMicros - this.lastDigitalLookMicros > SAME_LOOK_MICROS;
      this.lastDigitalLookMicros = this.nowMicros;
      if (isNewLook && this.loopSensor < 0) this.noteLoopStart();
      world.advanceTo(this.nowMicros);
      for (const pin of digitalPins) this.pins.drive(pin, world.readSensor(sensors[pin], 0) > ADC_MAX / 2);
    });
  }

  private noteLineRead(sensor: number): void {
    if (this.loopSensor < 0) this.loopSensor = sensor;
    if (sensor === this.loopSensor && sensor !== this.lastSensor) this.noteLoopStart();
    this.lastSensor = sensor;
  }

  private noteLoopStart(): void {
    const { nowMicros, loopStartMicros } = this;
    this.activity.note('read the line sensors', nowMicros);

    if (loopStartMicros >= this.loopTimes.sinceMicros) this.loopTimes.add(nowMicros - loopStartMicros);
    this.loopStartMicros = nowMicros;
  }
}
