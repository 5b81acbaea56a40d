import { MICROS_PER_SECOND, range } from '../../numbers.js';
import { FIRST_REGISTER_PIN, PIN_COUNT } from '../../robot/pins.js';
import { SERVO_PULSE_MICROS } from '../parts/servo.js';

/** The way that the robot sets off is judged on its first 40 ms at full power, or longer at less. */
const SETTING_OFF_DUTY_TICKS = 80;
/** Steering is smoothed twice over this many ticks, which takes the PWM out of it. */
const SMOOTHING_TICKS = 8;
/** `digitalWrite` high and then low takes a few microseconds. */
const CLOCK_PULSE_MICROS = 20;
const SERVO_PERIOD_MICROS = [10_000, 40_000];
const OUTPUT_COUNT = FIRST_REGISTER_PIN + 8;

/** What one output did. */
interface Pulses {
  edges: number;
  /** How many were as short as a clock's, and how many had a servo's length and spacing. */
  clockLike: number;
  servoLike: number;
  roseMicros: number;
  periodMicros: number;
}

/** Records what a program does with its pins. Words hold one bit for each pin. */
export class PinWatch {
  everOutput = 0;
  everRaised = 0;
  readonly pulses: Pulses[] = range(OUTPUT_COUNT).map(() => ({
    edges: 0,
    clockLike: 0,
    servoLike: 0,
    roseMicros: 0,
    periodMicros: 0,
  }));
  readonly pinsRead = new Set<number>();
  readonly sensorsRead = new Set<number>();
  hasReadLit = false;
  hasLostTyping = false;
  lastSensorReadMicros = -Infinity;
  /** Of each pin by itself: in this second, and in the one before. */
  private reads = new Uint32Array(PIN_COUNT);
  private earlierReads = new Uint32Array(PIN_COUNT);
  private second = 0;
  private lastHigh = 0;

  /** The left motor and the right: their summed duty at first, and whether they ever had any. */
  readonly settingOff = [0, 0];
  readonly wasDriven = [false, false];
  drivenTicks = 0;
  readonly steering = { rough: 0, smooth: 0, least: Infinity, most: -Infinity };

  /** Over the last second or two. */
  readsOf(pin: number): number {
    return this.reads[pin] + this.earlierReads[pin];
  }

  noteRead(pin: number): void {
    if (this.reads[pin]++ === 0) this.pinsRead.add(pin);
  }

  noteSensorRead(sensor: number, isLit: boolean): void {
    this.sensorsRead.add(sensor);
    this.hasReadLit ||= isLit;
  }

  noteOutputs(raised: number, directions: number, atMicros: number): void {
    const high = raised & (directions | (-1 << FIRST_REGISTER_PIN));
    this.everRaised |= raised;
    this.everOutput |= directions;
    for (let rest = high ^ this.lastHigh; rest !== 0; rest &= rest - 1) {
      const pulses = this.pulses[31 - Math.clz32(rest & -rest)];
      const sinceRiseMicros = atMicros - pulses.roseMicros;
      pulses.edges++;
      if (high & rest & -rest) {
        pulses.periodMicros = sinceRiseMicros;
        pulses.roseMicros = atMicros;
      } else if (sinceRiseMicros < CLOCK_PULSE_MICROS) {
        pulses.clockLike++;
      } else if (isWithin(sinceRiseMicros, SERVO_PULSE_MICROS) && isWithin(pulses.periodMicros, SERVO_PERIOD_MICROS)) {
        pulses.servoLike++;
      }
    }
    this.lastHigh = high;
  }

  noteTick(nowMicros: number): void {
    const second = Math.floor(nowMicros / MICROS_PER_SECOND);
    if (second === this.second) return;
    this.second = second;
    [this.earlierReads, this.reads] = [this.reads, this.earlierReads.fill(0)];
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
}

const isWithin = (value: number, limits: number[]) => value >= limits[0] && value <= limits[1];
