/** RobotZero's `PIN_*` constants and a robot's wiring, each in terms of the other. */
import { A0, ADC_MAX, LINE_PINS, LINE_SENSOR_COUNT, type Constants } from '../../src/constants.js';
import { InputError, quoted } from '../input-error.js';
import { present } from '../numbers.js';
import type { Side } from '../track/spec.js';
import { analogPinNumber, DIGITAL_PIN_COUNT, NOT_CONNECTED } from './pins.js';
import type { Robot } from './robot.js';
import { checkWiring, SIDES, type Level, type WiredSensor, type Wiring } from './wiring.js';

/** The world numbers its sensors in this order, which is also a trace's. */
export const SENSOR_PINS = [...LINE_PINS, 'PIN_MARKER_LEFT', 'PIN_MARKER_RIGHT'] as const;
export const isSensorPin = (name: string) => SENSOR_PINS.some((sensor) => sensor === name);
export const SENSOR_NAMES = ['s1', 's2', 's3', 's4', 's5', 's6', 'marker_left', 'marker_right'] as const;
export const LEFT_MARKER = 6;
export const RIGHT_MARKER = 7;

const MOTOR_PINS = {
  left: { forward: 'PIN_MOTOR_LEFT_FWD', reverse: 'PIN_MOTOR_LEFT_REV', pwm: 'PIN_MOTOR_LEFT_PWM' },
  right: { forward: 'PIN_MOTOR_RIGHT_FWD', reverse: 'PIN_MOTOR_RIGHT_REV', pwm: 'PIN_MOTOR_RIGHT_PWM' },
} as const;

/** For each argument of `analogRead`, the sensor that it reads, or -1. */
export function sensorsByPin(constants: Constants): Int8Array {
  const sensors = new Int8Array(256).fill(-1);
  SENSOR_PINS.forEach((name, sensor) => {
    if (constants[name] === NOT_CONNECTED) return;
    const pin = analogPinNumber(constants[name]);
    sensors[pin] = sensors[pin - A0] = sensor;
  });
  return sensors;
}

/** The parts that a robot file lists, with RobotZero's in place of those that it leaves out. */
export function completeWiring(listed: Partial<Wiring>, constants: Constants, buttonPressed: Level = 'high'): Wiring {
  const sensors = SENSOR_PINS.map((constant, index): WiredSensor => ({
    name: SENSOR_NAMES[index],
    pin: analogPinNumber(constants[constant]),
    type: 'analog',
    highOn: 'black',
  }));
  const motor = (side: Side) => {
    const { forward, reverse, pwm } = MOTOR_PINS[side];
    return { forward: constants[forward], reverse: constants[reverse], pwm: constants[pwm] };
  };
  const pressedReading = buttonPressed === 'high' ? ADC_MAX : 0;
  const wiring = {
    line: sensors.slice(0, LINE_SENSOR_COUNT),
    markers: sensors.slice(LINE_SENSOR_COUNT),
    motors: { left: motor('left'), right: motor('right') },
    buttons: [
      { name: 'start', pin: constants.PIN_START_BUTTON, pressedReading, releasedReading: ADC_MAX - pressedReading },
    ],
    led: constants.PIN_STATUS_LED,
    others: [],
    ...listed,
  };
  checkWiring(wiring);
  return wiring;
}

/** The constants that tell RobotZero's firmware where the listed parts are. */
export function pinConstants({ line, markers, motors, buttons, led }: Partial<Wiring>): Partial<Constants> {
  const constants: Partial<Constants> = {};
  line?.forEach(({ pin }, index) => (constants[SENSOR_PINS[index]] = pin));
  markers?.forEach(({ pin }, index) => (constants[SENSOR_PINS[LINE_SENSOR_COUNT + index]] = pin));
  for (const side of SIDES) {
    for (const role of ['forward', 'reverse', 'pwm'] as const)
      if (motors) constants[MOTOR_PINS[side][role]] = motors[side][role];
  }
  if (buttons) constants.PIN_START_BUTTON = buttons[0].pin;
  if (led !== undefined) constants.PIN_STATUS_LED = led;
  return constants;
}

export function refuseUndrivable({ name, clockMHz, driver, parts }: Robot): void {
  const { line, markers, motors, buttons, standby } = parts;
  const sensors = [...(line ?? []), ...(markers ?? [])];
  const odd = sensors.find(({ type }) => type !== 'analog');
  const lacksPwm = driver === 'drv8833' || SIDES.some((side) => motors?.[side].pwm === NOT_CONNECTED);
  const [unmet] = present([
    line && line.length !== LINE_SENSOR_COUNT && `six line sensors, and this has ${line.length}`,
    odd && `analog sensors, and ${odd.name} is ${odd.type === 'rc' ? 'RC-timed' : 'digital'}`,
    sensors.some(({ highOn }) => highOn === 'white') && 'sensors on which white reads low',
    sensors.some(({ channel }) => channel !== undefined) && 'each sensor on a pin of its own, with no multiplexer',
    sensors.some(({ emitter }) => emitter) && 'emitters that are always on',
    markers?.some(({ pin }) => pin === NOT_CONNECTED) && 'a marker sensor on each side',
    lacksPwm && 'a driver with a PWM input for each motor',
    parts.shiftRegister !== undefined && "a driver on the chip's own pins",
    standby !== undefined && 'a driver whose standby input is tied high',
    buttons &&
      (buttons[0]?.pressedReading !== ADC_MAX || buttons[0].pin >= DIGITAL_PIN_COUNT) &&
      'a button that takes a digital pin high',
    clockMHz !== 16 && `a 16 MHz clock, and this has ${clockMHz} MHz`,
  ]);

  if (unmet)
    throw new InputError(
      `RobotZero's firmware cannot drive the robot ${quoted(name)}: it needs ${unmet}. Run the robot's own program, from its .hex file (--hex).`,
    );
}
