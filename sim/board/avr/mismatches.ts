import { range } from '../../numbers.js';
import { DIGITAL_PIN_COUNT, NOT_CONNECTED, pinBit, pinName } from '../../robot/pins.js';
import { pinUses, SIDES, type WiredSensor, type Wiring } from '../../robot/wiring.js';
import type { Side } from '../../track/spec.js';
import type { WiringMismatch } from '../board.js';
import type { Ports } from './ports.js';

/** The serial port's pins, and the LED that every Arduino has. */
const ALWAYS_WIRED = pinBit(0) | pinBit(1) | pinBit(13);
const PULSE_EDGES = 4;
/** The way that the robot sets off is judged on its first 40 ms at full power, or longer at less. */
const SETTING_OFF_DUTY_TICKS = 80;
/** Steering is smoothed twice over this many ticks, which takes the PWM out of it. */
const SMOOTHING_TICKS = 8;
const LEAST_STEERING_DUTY = 0.02;

const names = (pins: number[]) => pins.map(pinName).join(', ');

/** Watches a program's use of its pins, for where it disagrees with the robot's description. */
export class MismatchWatch {
  private readonly wiredPins: number;
  private readonly emptyPinsRead = new Set<number>();
  private readonly edgeCounts = new Uint32Array(DIGITAL_PIN_COUNT);
  private readonly sensorsRead = new Set<number>();
  private hasReadLit = false;
  private lastHigh = 0;
  private everRaised = 0;
  private hasLostTyping = false;
  private readonly settingOff = [0, 0];
  private readonly wasDriven = [false, false];
  private drivenTicks = 0;
  private readonly steering = { rough: 0, smooth: 0, least: Infinity, most: -Infinity };

  constructor(private readonly wiring: Wiring) {
    this.wiredPins = pinUses(wiring).reduce((pins, { pin }) => pins | pinBit(pin), ALWAYS_WIRED);
  }

  noteEmptyAnalogRead(pin: number): void {
    this.emptyPinsRead.add(pin);
  }

  noteDigitalRead(inputPins: number): void {
    const empty = inputPins & ~this.wiredPins;
    // A mask of several bits may be wider than the sensors that it is for.
    if (empty !== 0 && (inputPins & (inputPins - 1)) === 0) this.emptyPinsRead.add(31 - Math.clz32(empty));
  }

  noteSensorRead(sensor: number, isLit: boolean): void {
    this.sensorsRead.add(sensor);
    this.hasReadLit ||= isLit;
  }

  noteLostTyping(): void {
    this.hasLostTyping = true;
  }

  noteOutputs({ raised, directions }: Ports): void {
    const high = raised & directions;
    this.everRaised |= raised;
    for (let rest = (high ^ this.lastHigh) & ~this.wiredPins; rest !== 0; rest &= rest - 1)
      this.edgeCounts[31 - Math.clz32(rest & -rest)]++;
    this.lastHigh = high;
  }

  /** Call each tick once the run has begun. */
  noteDriving(leftDuty: number, rightDuty: number): void {
    const { settingOff, steering, wasDriven } = this;
    if (Math.abs(settingOff[0]) + Math.abs(settingOff[1]) < SETTING_OFF_DUTY_TICKS) {
      settingOff[0] += leftDuty;
      settingOff[1] += rightDuty;
    }
    wasDriven[0] ||= leftDuty !== 0;
    wasDriven[1] ||= rightDuty !== 0;
    steering.rough += (leftDuty - rightDuty - steering.rough) / SMOOTHING_TICKS;
    steering.smooth += (steering.rough - steering.smooth) / SMOOTHING_TICKS;
    if (++this.drivenTicks < 8 * SMOOTHING_TICKS) return;
    steering.least = Math.min(steering.least, steering.smooth);
    steering.most = Math.max(steering.most, steering.smooth);
  }

  mismatches(hasFailed: boolean): WiringMismatch[] {
    const { line, standby } = this.wiring;
    const isDriving = this.drivenTicks > 0;
    const empty = [...this.emptyPinsRead].sort((first, second) => first - second);
    const pulsed = range(DIGITAL_PIN_COUNT).filter((pin) => this.edgeCounts[pin] >= (isDriving ? PULSE_EDGES : 1));
    const unread = line.filter(({ pin }, index) => pin !== NOT_CONNECTED && !this.sensorsRead.has(index));
    const isBlind = line.every((_, index) => !this.sensorsRead.has(index));
    const placeOf = ({ name, pin, channel }: WiredSensor) =>
      `${name} on ${channel === undefined ? pinName(pin) : `M${channel}`}`;
    const emitter = line.find((sensor) => sensor.emitter)?.emitter;
    const found: [applies: boolean, isDecisive: boolean, text: string][] = [
      [empty.length > 0, false, `The program reads ${names(empty)}, where the robot has nothing.`],
      [
        pulsed.length > 0,
        false,
        `The program ${isDriving ? 'pulses' : 'drives'} ${names(pulsed)}, where the robot has nothing.`,
      ],
      [
        isDriving && unread.length > 0,
        isBlind,
        `The program never reads line sensor ${unread.map(placeOf).join(', ')}.`,
      ],
      [
        !isBlind && !this.hasReadLit,
        true,
        `The program never turns the sensors' emitter on ${pinName(emitter?.pin ?? 0)} ${emitter?.on} to light it.`,
      ],
      [
        standby !== undefined && !(this.everRaised & pinBit(standby)),
        true,
        `The program never takes the driver's standby input, ${pinName(standby ?? 0)}, high.`,
      ],
      [this.hasLostTyping, false, 'The routine typed before the program had opened its serial port, so that was lost.'],
    ];
    const mismatches = found.filter(([applies]) => applies).map(([, isDecisive, text]) => ({ text, isDecisive }));
    const driving = hasFailed && isDriving ? this.drivingFaults(!isBlind) : [];
    return [...mismatches, ...driving.map((text) => ({ text, isDecisive: true }))];
  }

  private drivingFaults(readsSensors: boolean): string[] {
    const { settingOff, steering } = this;
    const motor = (side: Side) =>
      `the ${side} motor (${names(Object.values(this.wiring.motors[side]).filter((pin) => pin !== NOT_CONNECTED))})`;
    const idle = SIDES.filter((_, index) => !this.wasDriven[index]);
    if (idle.length > 0) return [`The program never drives ${idle.map(motor).join(' or ')}.`];
    const effort = Math.abs(settingOff[0]) + Math.abs(settingOff[1]);
    const backwards = SIDES.filter((_, index) => settingOff[index] < -effort / 4);
    if (backwards.length > 0) {
      const calibrates =
        backwards.length === 1
          ? ' If it turns on the spot to calibrate, end the routine with a wait that covers that.'
          : '';
      return [
        `The program sets off with ${backwards.map(motor).join(' and ')} running backwards. Check which way is forward in the robot's file.${calibrates}`,
      ];
    }
    if (!(steering.most >= steering.least) || steering.most - steering.least > LEAST_STEERING_DUTY) return [];
    const check = readsSensors
      ? " Check the line's colour, the sensors' type and polarity, and that the routine lets it calibrate."
      : '';
    return [
      `The program never steers: the difference between ${SIDES.map(motor).join(' and ')} did not change.${check}`,
    ];
  }
}
