import { ADC_MAX } from '../../../src/constants.js';
import { range } from '../../numbers.js';
import type { World } from '../../physics/world.js';
import { NOT_CONNECTED, PIN_COUNT, pinBit, pinsIn } from '../../robot/pins.js';
import type { Robot } from '../../robot/robot.js';
import { allSensors, type WiredSensor, type Wiring } from '../../robot/wiring.js';
import type { Chip } from '../avr/chip.js';
import type { Alarm } from '../avr/processor.js';

/** A digital input's thresholds lie this many counts to each side of its middle. */
const HYSTERESIS_COUNTS = 8;
/** How often a sensor is looked at while an interrupt waits on it. */
const WATCH_MICROS = 40;
/** With no light at all, an RC sensor's capacitor only leaks. */
const UNLIT_RC_FACTOR = 10;

/** What the reflectance sensors put on the chip's pins. */
export class SensorPins {
  /** Those with a sensor that has a steady level, and those with an RC sensor. */
  readonly steadyPins: number;
  readonly rcPins: number;
  private readonly sensors: WiredSensor[];
  /** For each pin, its sensors by multiplexer channel; one that is wired directly is the first. */
  private readonly byPin: (number | undefined)[][] = range(PIN_COUNT).map(() => []);
  private readonly discharges = new Map<number, Alarm>();
  private chargedPins = 0;
  private watchedPins = 0;
  private isUnobserved = false;
  private readonly watchAlarm: Alarm;

  constructor(
    private readonly chip: Chip,
    private readonly world: World,
    private readonly robot: Robot,
    private readonly wiring: Wiring,
    private readonly onRead: (sensor: number, isDigital: boolean, isLit: boolean) => void,
  ) {
    const { cpu, ports } = chip;
    this.sensors = allSensors(wiring);
    this.sensors.forEach(({ pin, channel = 0 }, index) => pin !== NOT_CONNECTED && (this.byPin[pin][channel] = index));
    const pinsOf = (isRc: boolean) =>
      this.sensors.reduce((pins, { pin, type }) => pins | ((type === 'rc') === isRc ? pinBit(pin) : 0), 0);
    this.steadyPins = pinsOf(false);
    this.rcPins = pinsOf(true);
    for (const pin of pinsIn(this.rcPins))
      this.discharges.set(
        pin,
        cpu.newAlarm((atCycle) => ports.hold(pin, false, atCycle), true),
      );
    this.watchAlarm = cpu.newAlarm(() => this.lookAtWatched(), true);
  }

  /** In ADC counts; undefined if the pin has no sensor. */
  readingOn(pin: number, atCycle: number): number | undefined {
    const index = this.selected(pin);
    if (index === undefined) return undefined;
    const { type, highOn } = this.sensors[index];
    if (type === 'rc') return this.chip.ports.levels & pinBit(pin) ? ADC_MAX : 0;
    const darkness = this.darkness(index, atCycle, false);
    const reading = type === 'analog' ? darkness : darkness > this.thresholdOf(index) ? ADC_MAX : 0;
    return highOn === 'black' ? reading : ADC_MAX - reading;
  }

  /** Brings these pins' levels up to date, as the program is about to read them. */
  refresh(pins: number): void {
    const { ports, cpu } = this.chip;
    for (let rest = pins & this.steadyPins; rest !== 0; rest &= rest - 1) {
      const pin = 31 - Math.clz32(rest & -rest);
      const index = this.selected(pin);
      if (index === undefined) continue;
      const isHighOnBlack = this.sensors[index].highOn === 'black';
      const wasDark = ((ports.levels & pinBit(pin)) !== 0) === isHighOnBlack;
      const threshold = this.thresholdOf(index) + (wasDark ? -HYSTERESIS_COUNTS : HYSTERESIS_COUNTS);
      ports.hold(pin, this.darkness(index, cpu.cycles, true) > threshold === isHighOnBlack);
    }
  }

  /** Call each tick, with the pins whose edges interrupt or are counted. Those are looked at far more often. */
  startTick(watchedPins: number): void {
    // A level left stale would turn into a false edge when the program enables its interrupt.
    this.isUnobserved = true;
    this.refresh(this.steadyPins);
    this.isUnobserved = false;
    this.watchedPins = watchedPins & this.steadyPins;
    this.lookAtWatched();
  }

  /** An RC sensor's pin stays high once the chip lets go of it, for longer the darker the floor. */
  followOutputs(atCycle: number): void {
    const { ports, cpu } = this.chip;
    const changed = (ports.raised & this.rcPins) ^ this.chargedPins;
    const grounded = ports.directions & ~ports.raised & this.rcPins;
    if ((changed | grounded) === 0) return;
    this.chargedPins ^= changed;
    for (const [pin, alarm] of this.discharges) {
      const bit = pinBit(pin);
      if (!((changed | grounded) & bit)) continue;
      const isLetGo = !((this.chargedPins | grounded) & bit);
      cpu.setAlarm(
        alarm,
        isLetGo ? atCycle + Math.round(this.dischargeMicros(pin, atCycle) * this.robot.clockMHz) : Infinity,
      );
      ports.hold(pin, !(grounded & bit), atCycle);
    }
  }

  private lookAtWatched(): void {
    const { cpu } = this.chip;
    this.refresh(this.watchedPins);
    cpu.setAlarm(this.watchAlarm, this.watchedPins ? cpu.cycles + WATCH_MICROS * this.robot.clockMHz : Infinity);
  }

  private dischargeMicros(pin: number, atCycle: number): number {
    const { rcWhiteMicros, rcBlackMicros, whiteReading, blackReading } = this.robot;
    const index = this.selected(pin);
    const darkness = index === undefined ? ADC_MAX : this.darkness(index, atCycle, false);
    if (darkness === ADC_MAX) return UNLIT_RC_FACTOR * rcBlackMicros;
    const share = (darkness - whiteReading) / (blackReading - whiteReading);
    return Math.max(rcWhiteMicros / 2, rcWhiteMicros + share * (rcBlackMicros - rcWhiteMicros));
  }

  private selected(pin: number): number | undefined {
    const { multiplexer } = this.wiring;
    if (pin !== multiplexer?.pin) return this.byPin[pin][0];
    const { raised } = this.chip.ports;
    return this.byPin[pin][
      multiplexer.select.reduce((channel, select, bit) => channel | (((raised >> select) & 1) << bit), 0)
    ];
  }

  /** A module's comparator is set half way between white and black. The chip's own input switches at half its supply. */
  private thresholdOf(index: number): number {
    return (this.sensors[index].type === 'digital' ? this.robot.whiteReading + this.robot.blackReading : ADC_MAX) / 2;
  }

  /** An emitter's pin that is left as an input is on, as the pull-up on a QTR board makes it. */
  private darkness(index: number, atCycle: number, isDigital: boolean): number {
    const { optics, poseMicros } = this.world;
    const { emitter } = this.sensors[index];
    const { directions, raised } = this.chip.ports;
    const isLit =
      !emitter ||
      !(directions & pinBit(emitter.pin)) ||
      ((raised & pinBit(emitter.pin)) !== 0) === (emitter.on === 'high');
    if (!this.isUnobserved) this.onRead(index, isDigital, isLit);
    return isLit
      ? optics.read(index, Math.floor(atCycle / this.robot.clockMHz) - poseMicros)
      : optics.sensors[index].unlitReading;
  }
}
