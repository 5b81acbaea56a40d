/** What is on each of the chip's pins. docs/robots.md describes how a file says it. */
import { A0, ADC_MAX } from '../../src/constants.js';
import { InputError, quoted } from '../input-error.js';
import type { Side } from '../track/spec.js';
import { isRegisterPin, NOT_CONNECTED, pinBit, pinName } from './pins.js';

export type Level = 'high' | 'low';
export const SIDES = ['left', 'right'] as const;
export const DRIVERS = ['tb6612', 'drv8833', 'l298n', 'phase-enable', 'servo'] as const;
export type Driver = (typeof DRIVERS)[number];

export interface WiredSensor {
  /** `s1` is the leftmost line sensor; then come `marker_left` and `marker_right`. */
  name: string;
  pin: number;
  /** Behind the multiplexer, whose pin it then shares. */
  channel?: number;
  type: 'analog' | 'digital' | 'rc';
  highOn: 'black' | 'white';
  emitter?: { pin: number; on: Level };
  /** From the middle of the axle, where the robot's figures do not place it. */
  leftMm?: number;
  aheadMm?: number;
}

/** With only one of the two direction pins, the other input is its inverse. Without a PWM pin the driver is enabled.
 * A servo's signal is its `forward` pin if long pulses drive it forward, and else its `reverse`. */
export interface MotorPins {
  forward: number;
  reverse: number;
  pwm: number;
}

export interface WiredButton {
  name: string;
  pin: number;
  /** The pin's voltage as ADC counts, so a digital button has 0 and 1023. */
  pressedReading: number;
  releasedReading: number;
}

export interface WiredEncoder {
  a: number;
  b: number;
  /** The first pin carries A xor B, so that one interrupt sees every count. */
  xor: boolean;
  /** B leads A when the wheel rolls forward. */
  reversed: boolean;
}

export interface WiredSonar {
  trigger: number;
  echo: number;
}

export interface WiredShiftRegister {
  data: number;
  clock: number;
  latch: number;
  /** Its outputs are on while this is low. */
  enable?: number;
}

/** The pins are named from the chip's side, as SoftwareSerial names them. */
export interface WiredSerialModule {
  rx: number;
  tx: number;
  baud: number;
}

export interface Wiring {
  /** Left to right. */
  line: WiredSensor[];
  /** Left, then right. One that the robot lacks is not connected. */
  markers: WiredSensor[];
  multiplexer?: { pin: number; select: number[] };
  motors: Record<Side, MotorPins>;
  standby?: number;
  buttons: WiredButton[];
  led?: number;
  encoders?: Record<Side, WiredEncoder> & { countsPerMotorTurn: number };
  batteryDivider?: { pin: number; ratio: number };
  sonars?: WiredSonar[];
  shiftRegister?: WiredShiftRegister;
  serialModule?: WiredSerialModule;
  /** Parts that are there but not simulated, such as a buzzer. */
  others: { name: string; pins: number[]; reads?: Level }[];
}

export const MOST_LINE_SENSORS = 16;

export function allSensors({ line, markers }: Wiring): WiredSensor[] {
  return [...line, ...markers];
}

export interface PinUse {
  pin: number;
  /** As a message names it. */
  part: string;
  needs: 'digital' | 'adc' | 'either';
  /** Parts of one group may share a pin. */
  group?: string;
}

export function pinUses(wiring: Wiring): PinUse[] {
  const { multiplexer, motors, standby, buttons, led, encoders, batteryDivider, others } = wiring;
  const uses: PinUse[] = [];
  const add = (pin: number | undefined, part: string, needs: PinUse['needs'] = 'digital', group?: string) => {
    if (pin !== undefined && pin !== NOT_CONNECTED) uses.push({ pin, part, needs, group });
  };
  for (const { name, pin, channel, type, emitter } of allSensors(wiring)) {
    const part = `${type === 'rc' ? 'RC' : type} sensor ${name}`;
    const needs = ({ analog: 'adc', digital: 'either', rc: 'digital' } as const)[type];
    add(pin, part, needs, channel === undefined ? undefined : 'multiplexer');
    add(emitter?.pin, "the sensors' emitter", 'digital', 'emitter');
  }
  multiplexer?.select.forEach((pin, bit) => add(pin, `the multiplexer's select line ${bit}`));
  for (const side of SIDES) {
    const { forward, reverse, pwm } = motors[side];
    const hasBoth = forward !== NOT_CONNECTED && reverse !== NOT_CONNECTED;
    add(forward, `the ${side} motor's ${hasBoth ? 'forward' : 'direction'} input`);
    add(reverse, `the ${side} motor's ${hasBoth ? 'reverse' : 'direction'} input`);
    add(pwm, `the ${side} motor's PWM input`);
    add(encoders?.[side].a, `the ${side} encoder's A`);
    add(encoders?.[side].b, `the ${side} encoder's B`);
  }
  add(standby, "the driver's standby input");
  for (const { name, pin, pressedReading } of buttons) {
    const isOnLadder = pressedReading > 0 && pressedReading < ADC_MAX;
    add(pin, `button ${quoted(name)}`, isOnLadder ? 'adc' : 'either', 'buttons');
  }
  add(led, 'the LED');
  add(batteryDivider?.pin, 'the battery divider', 'adc');
  wiring.sonars?.forEach(({ trigger, echo }, index) => {
    add(trigger, `sonar ${index + 1}'s trigger`, 'digital', 'sonars');
    add(echo, `sonar ${index + 1}'s echo`, 'digital', 'sonars');
  });
  for (const [role, pin] of Object.entries(wiring.shiftRegister ?? {})) add(pin, `the shift register's ${role}`);
  for (const role of ['rx', 'tx'] as const) add(wiring.serialModule?.[role], `the serial module's ${role}`);
  for (const { name, pins } of others) for (const pin of pins) add(pin, quoted(name), 'either');
  return uses;
}

/** Refuses wiring that no robot could have, and names both sides of the contradiction. */
export function checkWiring(wiring: Wiring): void {
  const uses = pinUses(wiring);
  for (const use of uses) {
    const { pin, part, needs, group } = use;
    const name = pinName(pin);
    if (isRegisterPin(pin) && !wiring.shiftRegister)
      throw new InputError(`${part} is on ${name}, but the robot has no "shiftRegister".`);
    if (needs === 'digital' && !pinBit(pin))
      throw new InputError(`${part} needs a digital pin, and ${name} is an analog input only.`);
    if (needs === 'adc' && pin < A0) {
      const meant = pin < 8 ? ` If the sketch says analogRead(${pin}), that is A${pin}.` : '';
      throw new InputError(`${part} needs one of A0 to A7, and ${name} has no ADC.${meant}`);
    }
    const first = uses.find((other) => other.pin === pin);
    if (first && first !== use && (!group || first.group !== group))
      throw new InputError(`${first.part} and ${part} are both on ${name}. Give each its own pin.`);
  }
  refuseTwins(
    allSensors(wiring),
    ({ channel }) => channel,
    ({ channel }) => `on multiplexer channel ${channel}`,
  );
  refuseTwins(
    wiring.buttons.map((button) => ({ ...button, name: `button ${quoted(button.name)}` })),
    ({ pin, pressedReading }) => (pin === NOT_CONNECTED ? undefined : `${pin} ${pin < A0 ? '' : pressedReading}`),
    ({ pin }) => `on ${pinName(pin)}, and cannot be told apart`,
  );
}

function refuseTwins<Part extends { name: string }>(
  parts: Part[],
  keyOf: (part: Part) => string | number | undefined,
  place: (part: Part) => string,
): void {
  for (const part of parts) {
    const first = parts.find((other) => keyOf(other) === keyOf(part));
    if (keyOf(part) !== undefined && first && first !== part)
      throw new InputError(`${first.name} and ${part.name} are both ${place(part)}.`);
  }
}
