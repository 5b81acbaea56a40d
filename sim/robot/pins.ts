import { A0 } from '../../src/constants.js';
import { range } from '../numbers.js';

/** The pin number that means "this wire is not there". */
export const NOT_CONNECTED = 255;

/** A6 and A7 are analog inputs only. */
export const DIGITAL_PIN_COUNT = A0 + 6;
export const PIN_COUNT = A0 + 8;

/** A shift register's outputs, Q0 to Q7, are numbered on from the chip's own pins. */
export const FIRST_REGISTER_PIN = A0 + 8;

export const isRegisterPin = (pin: number) => pin >= FIRST_REGISTER_PIN && pin < FIRST_REGISTER_PIN + 8;

/** The PWM pins, with the period that the Arduino core gives each one's timer at 16 MHz. */
export const PWM_PERIOD_MICROS: Readonly<Record<number, number>> = {
  3: 2040,
  5: 1024,
  6: 1024,
  9: 2040,
  10: 2040,
  11: 2040,
};

/** Each way of naming pins, with the number of its first pin and how many it has. */
const PIN_PREFIXES: Readonly<Record<string, [first: number, count: number]>> = {
  '': [0, PIN_COUNT],
  D: [0, DIGITAL_PIN_COUNT],
  A: [A0, 8],
  PD: [0, 8],
  PB: [8, 6],
  PC: [A0, 6],
};

export function pinName(pin: number): string {
  return pin < A0 ? `D${pin}` : isRegisterPin(pin) ? `Q${pin - FIRST_REGISTER_PIN}` : `A${pin - A0}`;
}

/** `D4`, `4`, `A3` or `PB1`. */
export function pinNamed(name: string): number | undefined {
  const [, prefix, digits] = /^(|D|A|P[BCD])(\d{1,2})$/.exec(name.trim().toUpperCase()) ?? [];
  if (digits === undefined) return undefined;
  const [first, count] = PIN_PREFIXES[prefix];
  return Number(digits) < count ? first + Number(digits) : undefined;
}

/** `analogRead` takes a channel number as well as a pin number. */
export function analogPinNumber(pinOrChannel: number): number {
  return pinOrChannel < 8 ? pinOrChannel + A0 : pinOrChannel;
}

/** A pin's bit in a word that holds all the digital pins; 0 for any other. */
export function pinBit(pin: number): number {
  return pin < DIGITAL_PIN_COUNT || isRegisterPin(pin) ? 1 << pin : 0;
}

/** The pins whose bits are set. */
export function pinsIn(bits: number): number[] {
  return range(DIGITAL_PIN_COUNT).filter((pin) => bits & pinBit(pin));
}
