import { A0, LINE_PINS, type Constants } from '../../src/constants.js';

/** The pin number that means "this wire is not there". */
export const NOT_CONNECTED = 255;

/** A6 and A7 are analog inputs only. */
export const DIGITAL_PIN_COUNT = A0 + 6;

/** The world numbers its sensors in this order, which is also a trace's. */
export const SENSOR_PINS = [...LINE_PINS, 'PIN_MARKER_LEFT', 'PIN_MARKER_RIGHT'] as const;

/** The PWM pins, with the period that the Arduino core gives each one's timer. */
export const PWM_PERIOD_MICROS: Readonly<Record<number, number>> = {
  3: 2040,
  5: 1024,
  6: 1024,
  9: 2040,
  10: 2040,
  11: 2040,
};

/** `analogRead` takes a channel number as well as a pin number. */
export function sensorPinNumber(pinOrChannel: number): number {
  return pinOrChannel < 8 ? pinOrChannel + A0 : pinOrChannel;
}

/** For each argument of `analogRead`, the sensor that it reads, or -1. */
export function sensorsByPin(constants: Constants): Int8Array {
  const sensors = new Int8Array(256).fill(-1);
  SENSOR_PINS.forEach((name, sensor) => {
    if (constants[name] === NOT_CONNECTED) return;
    const pin = sensorPinNumber(constants[name]);
    sensors[pin] = sensors[pin - A0] = sensor;
  });
  return sensors;
}

export interface MotorPins {
  forward: number;
  reverse: number;
  pwm: number;
}

export function motorPins(constants: Constants, side: 'LEFT' | 'RIGHT'): MotorPins {
  return {
    forward: constants[`PIN_MOTOR_${side}_FWD`],
    reverse: constants[`PIN_MOTOR_${side}_REV`],
    pwm: constants[`PIN_MOTOR_${side}_PWM`],
  };
}
