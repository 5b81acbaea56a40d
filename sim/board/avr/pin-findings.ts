/** What a program's use of its pins shows, held against the robot's description. */
import { quoted } from '../../input-error.js';
import { hexAddress, MICROS_PER_SECOND, present, range, sum } from '../../numbers.js';
import {
  DIGITAL_PIN_COUNT,
  FIRST_REGISTER_PIN,
  NOT_CONNECTED,
  PIN_COUNT,
  pinBit,
  pinName,
  PWM_PERIOD_MICROS,
} from '../../robot/pins.js';
import { pinUses, SIDES, type Driver, type WiredSensor, type Wiring } from '../../robot/wiring.js';
import type { Side } from '../../track/spec.js';
import type { PinFinding } from '../board.js';
import type { PinWatch } from './pin-watch.js';

export interface Witness {
  watch: PinWatch;
  wiring: Wiring;
  driver: Driver;
  nowMicros: number;
  tickMicros: number;
  /** The pins whose edges would interrupt the program. */
  interruptPins: number;
  /** EEPROM addresses that were read while blank, and never written. */
  blankReads: number[];
}

/** The serial port's pins, and the LED that every Arduino has. */
const ALWAYS_WIRED = [0, 1, 13];
const PULSE_EDGES = 4;
const LEAST_STEERING_DUTY = 0.02;
/** A pin that switches this often is being modulated, by a timer or by the program. Steering alone switches it less. */
const PWM_EDGES_A_SECOND = 100;
/** A program is waiting on a pin that it reads this often in a second or two, and this many times as often as its sensors. */
const [WAITING_READS, WAITING_RATIO] = [20, 10];
const IDLE_MICROS = MICROS_PER_SECOND;

const names = (pins: number[]) => pins.map(pinName).join(', ');
const both = (pins: number[]) => pins.map(pinName).join(' and ');
const connected = (pins: number[]) => pins.filter((pin) => pin !== NOT_CONNECTED);

/** The weightiest first. Some things mean nothing unless the run failed, or unless it came to a standstill. */
export function pinFindings(witness: Witness, failed: 'no' | 'moving' | 'standing'): PinFinding[] {
  const waiting = failed === 'standing' ? waitingFindings(witness) : [];
  return [
    ...strayPins(witness),
    ...sensorFindings(witness),
    ...(failed === 'no' ? [] : unnamedParts(witness)),
    ...lackOfPwm(witness),
    ...waiting,
    // Motors that were never started are an effect of the waiting.
    ...(failed === 'no' || waiting.length > 0 ? [] : motorFindings(witness)),
    ...(failed === 'no' ? [] : blankEeprom(witness)),
  ];
}

const finding = (kind: PinFinding['kind'], text: string): PinFinding => ({ kind, text });

function strayPins({ watch, wiring }: Witness): PinFinding[] {
  const wired = [...ALWAYS_WIRED, ...pinUses(wiring).map(({ pin }) => pin)];
  const empty = range(PIN_COUNT).filter((pin) => !wired.includes(pin));
  const isDriving = watch.drivenTicks > 0;
  const read = empty.filter((pin) => watch.pinsRead.has(pin));
  const pulsed = empty.filter(
    (pin) => pin < DIGITAL_PIN_COUNT && watch.pulses[pin].edges >= (isDriving ? PULSE_EDGES : 1),
  );
  return present([
    read.length > 0 && finding('stray', `The program reads ${names(read)}, where the robot has nothing.`),
    pulsed.length > 0 &&
      finding('stray', `The program ${isDriving ? 'pulses' : 'drives'} ${names(pulsed)}, where the robot has nothing.`),
    watch.hasLostTyping &&
      finding('stray', 'The routine typed before the program had opened its serial port, so that was lost.'),
  ]);
}

function sensorFindings({ watch, wiring: { line } }: Witness): PinFinding[] {
  const unread = line.filter(({ pin }, index) => pin !== NOT_CONNECTED && !watch.sensorsRead.has(index));
  const isBlind = line.every((_, index) => !watch.sensorsRead.has(index));
  const placeOf = ({ name, pin, channel }: WiredSensor) =>
    `${name} on ${channel === undefined ? pinName(pin) : `M${channel}`}`;
  const emitter = line.find((sensor) => sensor.emitter)?.emitter;
  return present([
    watch.drivenTicks > 0 &&
      unread.length > 0 &&
      finding(isBlind ? 'fault' : 'stray', `The program never reads line sensor ${unread.map(placeOf).join(', ')}.`),
    !isBlind &&
      !watch.hasReadLit &&
      finding(
        'fault',
        `The program never turns the sensors' emitter on ${pinName(emitter?.pin ?? 0)} ${emitter?.on} to light it.`,
      ),
  ]);
}

/** Signals that are plainly meant for another part than the one described. */
function unnamedParts({ watch, wiring, driver }: Witness): PinFinding[] {
  const isMostly = (pin: number, kind: 'servoLike' | 'clockLike') =>
    watch.pulses[pin][kind] > PULSE_EDGES && watch.pulses[pin][kind] > 0.45 * watch.pulses[pin].edges;
  const motors = SIDES.map((side) => wiring.motors[side]);
  const motorPins = connected(motors.flatMap(Object.values));
  const others = pinUses(wiring).flatMap(({ pin }) => (motorPins.includes(pin) ? [] : pin));
  const candidates = range(DIGITAL_PIN_COUNT).filter((pin) => !others.includes(pin));
  const servos = candidates.filter((pin) => isMostly(pin, 'servoLike'));
  const directionPins = motors.flatMap(({ forward, reverse, pwm }) =>
    pwm === NOT_CONNECTED ? [] : connected([forward, reverse]),
  );
  const clocks = directionPins.filter((pin) => isMostly(pin, 'clockLike'));
  const drivesServos =
    driver !== 'servo' && (servos.length >= motors.length || servos.some((pin) => motorPins.includes(pin)));
  return present([
    drivesServos &&
      finding(
        'fault',
        `The program sends a servo's pulses on ${both(servos)}. If continuous servos drive the wheels, give the robot "driver": "servo".`,
      ),
    clocks.length > 0 &&
      finding(
        'fault',
        `The program clocks ${both(clocks)} in pulses of microseconds, which is no motor's direction. If a 74HC595 is there, give the robot a "shiftRegister".`,
      ),
  ]);
}

function lackOfPwm({ watch, wiring, driver, tickMicros }: Witness): PinFinding[] {
  const seconds = (watch.drivenTicks * tickMicros) / MICROS_PER_SECOND;
  const isModulated = (side: Side) =>
    connected(Object.values(wiring.motors[side])).some(
      (pin) => watch.pulses[pin].edges > PWM_EDGES_A_SECOND * Math.max(1, seconds),
    );
  if (driver === 'servo') return [];
  return SIDES.flatMap((side) => {
    const { forward, pwm } = wiring.motors[side];
    const pin = pwm === NOT_CONNECTED ? forward : pwm;
    // If neither motor is modulated, the program may mean them to be only on or off.
    const isUneven = SIDES.some(isModulated);
    const lacks =
      pin < DIGITAL_PIN_COUNT &&
      !(pin in PWM_PERIOD_MICROS) &&
      !isModulated(side) &&
      (watch.everOutput & pinBit(pin)) !== 0;
    return present([
      lacks &&
        (isUneven || pwm !== NOT_CONNECTED) &&
        finding(
          isUneven ? 'fault' : 'stray',
          `${pinName(pin)} has no hardware PWM, so the ${side} motor is only ever off or full on. analogWrite needs ${names(Object.keys(PWM_PERIOD_MICROS).map(Number))}.`,
        ),
    ]);
  });
}

function waitingFindings({ watch, wiring, interruptPins, nowMicros }: Witness): PinFinding[] {
  const uses = pinUses(wiring);
  const sensorPins = [...wiring.line, ...wiring.markers].map(({ pin }) => pin);
  const isIdle = nowMicros - watch.lastSensorReadMicros > IDLE_MICROS;
  const sensorReads = sum(connected(sensorPins).map((pin) => watch.readsOf(pin)));
  const isPolled = (pin: number) => watch.readsOf(pin) > Math.max(WAITING_READS, WAITING_RATIO * sensorReads);
  const isWaitedOn = (pin: number) =>
    isPolled(pin) ||
    (isIdle &&
      (interruptPins & pinBit(pin)) !== 0 &&
      !uses.some((use) => use.pin === pin && use.part.includes('encoder')));
  return range(PIN_COUNT)
    .filter((pin) => !sensorPins.includes(pin) && isWaitedOn(pin))
    .map((pin) => {
      const other = wiring.others.find(({ pins }) => pins.includes(pin));
      const part = uses.find((use) => use.pin === pin)?.part;
      const what =
        other || !part
          ? `${other ? `${quoted(other.name)} is among "otherParts", which are not simulated` : 'the robot has nothing'}. If that is a sonar or a radio, give the robot "sonars" or a "serialModule"`
          : `${part} is. Check the routine`;
      return { kind: 'waiting', text: `The program is waiting on ${pinName(pin)}, where ${what}.` };
    });
}

function motorFindings({ watch, wiring, driver }: Witness): PinFinding[] {
  const { settingOff, steering, everOutput, everRaised } = watch;
  const { standby } = wiring;
  const motor = (side: Side) => `the ${side} motor (${names(connected(Object.values(wiring.motors[side])))})`;
  const idle = SIDES.filter((_, index) => !watch.wasDriven[index]);
  if (standby !== undefined && !(everRaised & pinBit(standby)) && everOutput !== 0)
    return [{ kind: 'fault', text: `The program never takes the driver's standby input, ${pinName(standby)}, high.` }];
  if (idle.length > 0) {
    const isLow = (pin: number) => pin !== NOT_CONNECTED && !(everRaised & pinBit(pin));
    const low = idle.flatMap((side) => {
      const { forward, reverse, pwm } = wiring.motors[side];
      const directions = driver === 'servo' ? connected([forward, reverse]) : [forward, reverse];
      return [...(directions.every(isLow) ? directions : []), ...[pwm].filter(isLow)];
    });
    const inputs = low.filter((pin) => pin < FIRST_REGISTER_PIN && !(everOutput & pinBit(pin)));
    const rest = low.filter((pin) => !inputs.includes(pin));
    const why = present([
      inputs.length > 0 && `${both(inputs)} ${inputs.length > 1 ? 'are not outputs' : 'is not an output'}`,
      rest.length > 0 && `${both(rest)} never ${rest.length > 1 ? 'go' : 'goes'} high`,
    ]).join(', and ');
    return [{ kind: 'idle', text: `The program never drives ${idle.map(motor).join(' or ')}${why && `: ${why}`}.` }];
  }
  const effort = Math.abs(settingOff[0]) + Math.abs(settingOff[1]);
  const backwards = SIDES.filter((_, index) => settingOff[index] < -effort / 4);
  if (backwards.length > 0)
    return [
      {
        kind: 'backwards',
        sides: backwards,
        text: `The program sets off with ${backwards.map(motor).join(' and ')} running backwards.`,
      },
    ];
  const neverSteers = steering.most >= steering.least && steering.most - steering.least <= LEAST_STEERING_DUTY;
  return present([
    neverSteers &&
      finding(
        'no-steering',
        `The program never steers: the difference between ${SIDES.map(motor).join(' and ')} did not change.`,
      ),
  ]);
}

function blankEeprom({ blankReads }: Witness): PinFinding[] {
  const [first, last] = [Math.min(...blankReads), Math.max(...blankReads)].map(hexAddress);
  return present([
    blankReads.length > 0 &&
      finding(
        'blank-eeprom',
        `The program read EEPROM that was never written, at ${first === last ? first : `${first} to ${last}`}, and got 255.`,
      ),
  ]);
}
