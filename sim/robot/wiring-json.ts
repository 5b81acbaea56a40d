/** The part of a robot file that says what is on each pin. */
import * as z from 'zod';
import { ADC_MAX } from '../../src/constants.js';
import { InputError, quoted } from '../input-error.js';
import { strictObject } from '../text/json.js';
import { nameSchema } from '../text/name.js';
import type { Side } from '../track/spec.js';
import { FIRST_REGISTER_PIN, NOT_CONNECTED, pinName, pinNamed } from './pins.js';
import {
  MOST_LINE_SENSORS,
  SIDES,
  type Driver,
  type MotorPins,
  type WiredButton,
  type WiredSensor,
  type Wiring,
} from './wiring.js';

const typedPin = z.union([z.string(), z.number()], 'expected a pin, such as "D4" or "A3"').transform(String);

function toPin(text: string, context: z.RefinementCtx): number {
  const pin = pinNamed(text);
  if (pin === undefined) context.addIssue(`${quoted(text)} is not a pin. The chip has D0 to D13 and A0 to A7`);
  return pin ?? z.NEVER;
}

const pin = typedPin.transform(toPin);
const level = z.enum(['high', 'low']);
const reading = z.int().min(0).max(ADC_MAX);

const sensorKind = {
  type: z.enum(['analog', 'digital', 'rc']).optional(),
  highOn: z.enum(['black', 'white']).optional(),
  emitter: pin.optional(),
  emitterOn: level.optional(),
};

/** A bare pin is short for an object that has only that. */
const sensor = z.preprocess(
  (value) => (typeof value === 'object' ? value : { pin: value }),
  strictObject({
    pin: typedPin.transform((text, context) =>
      /^M\d+$/i.test(text) ? { channel: Number(text.slice(1)) } : toPin(text, context),
    ),
    leftMm: z.number().min(-250).max(250).optional(),
    aheadMm: z.number().min(-100).max(250).optional(),
    ...sensorKind,
  }),
);

/** Or one of a shift register's outputs. */
const driverPin = typedPin.transform((text, context) =>
  /^Q[0-7]$/i.test(text) ? FIRST_REGISTER_PIN + Number(text[1]) : toPin(text, context),
);

const motor = strictObject({
  forward: driverPin.optional(),
  reverse: driverPin.optional(),
  pwm: driverPin.optional(),
  direction: driverPin.optional(),
  signal: pin.optional(),
  forwardWhen: z.enum(['high', 'low', 'long', 'short']).optional(),
});

const encoder = strictObject({ a: pin, b: pin, xor: z.boolean().default(false), reversed: z.boolean().default(false) });

const button = strictObject({
  name: nameSchema.optional(),
  pin,
  pressed: z.union([level, reading], 'expected "high", "low", or the ADC reading while it is pressed'),
  released: reading.optional(),
});

export const WIRING_KEYS = {
  lineSensors: strictObject({
    pins: z
      .array(sensor, 'expected a list of pins, left to right')
      .min(1, 'a robot needs a line sensor')
      .max(MOST_LINE_SENSORS, `the limit is ${MOST_LINE_SENSORS} line sensors`),
    ...sensorKind,
  }).optional(),
  markerSensors: strictObject({ left: sensor.optional(), right: sensor.optional(), ...sensorKind }).optional(),
  multiplexer: strictObject({ pin, select: z.array(pin).min(1).max(4) }).optional(),
  motors: strictObject({ left: motor, right: motor }).optional(),
  standby: driverPin.optional(),
  shiftRegister: strictObject({ data: pin, clock: pin, latch: pin, enable: pin.optional() }).optional(),
  sonars: z
    .array(strictObject({ trigger: pin, echo: pin }))
    .max(8, 'the limit is 8 sonars')
    .optional(),
  serialModule: strictObject({ rx: pin, tx: pin, baud: z.int().min(300).max(115200).default(9600) }).optional(),
  buttons: z.array(button).max(8, 'the limit is 8 buttons').optional(),
  led: pin.optional(),
  encoders: strictObject({ countsPerMotorTurn: z.int().min(1).max(4096), left: encoder, right: encoder }).optional(),
  batteryDivider: strictObject({ pin, ratio: z.number().positive().max(1) }).optional(),
  otherParts: z
    .array(strictObject({ name: nameSchema, pins: z.array(pin), reads: level.optional() }))
    .max(20, 'the limit is 20 other parts')
    .optional(),
};

type WiringJson = z.output<z.ZodObject<typeof WIRING_KEYS>>;
type SensorKind = z.output<z.ZodObject<typeof sensorKind>>;

/** A file that lists its line sensors is another robot, and gets none of RobotZero's markers, button or LED. */
export function listedParts(json: WiringJson, driver: Driver): Partial<Wiring> {
  const { lineSensors, multiplexer, motors, standby, encoders, batteryDivider, otherParts } = json;
  const markers = json.markerSensors ?? (lineSensors && {});
  const parts: Partial<Wiring> = {
    line: lineSensors?.pins.map((given, index) => wiredSensor(`s${index + 1}`, given, lineSensors, multiplexer)),
    markers:
      markers &&
      SIDES.map((side) => wiredSensor(`marker_${side}`, markers[side] ?? { pin: NOT_CONNECTED }, markers, multiplexer)),
    motors: motors && { left: motorPins('left', motors.left, driver), right: motorPins('right', motors.right, driver) },
    buttons: (json.buttons ?? (lineSensors && []))?.map(wiredButton),
    led: json.led ?? (lineSensors && NOT_CONNECTED),
    multiplexer,
    standby,
    encoders,
    batteryDivider,
    sonars: json.sonars,
    shiftRegister: json.shiftRegister,
    serialModule: json.serialModule,
    others: otherParts,
  };
  if ((driver === 'phase-enable' || driver === 'servo') && !motors)
    throw new InputError(
      `a ${driver} driver needs "motors", with the ${driver === 'servo' ? 'signal pin' : 'direction and PWM pins'} of each.`,
    );
  return Object.fromEntries(Object.entries(parts).filter(([, part]) => part !== undefined));
}

function wiredSensor(
  name: string,
  own: z.output<typeof sensor>,
  shared: SensorKind,
  multiplexer: Wiring['multiplexer'],
): WiredSensor {
  const { type = 'analog', highOn = 'black', emitter, emitterOn = 'high', leftMm, aheadMm } = { ...shared, ...own };
  if (type === 'rc' && highOn === 'white')
    throw new InputError(`${name} is an RC sensor, which always stays high longer on black, but its highOn is white.`);
  const sensor = {
    name,
    type,
    highOn,
    leftMm,
    aheadMm,
    ...(emitter !== undefined && { emitter: { pin: emitter, on: emitterOn } }),
  };
  if (typeof own.pin === 'number') return { ...sensor, pin: own.pin };
  const { channel } = own.pin;
  if (!multiplexer) throw new InputError(`${name} is on M${channel}, but the robot has no "multiplexer".`);
  const channels = 2 ** multiplexer.select.length;
  if (channel >= channels)
    throw new InputError(
      `${name} is on M${channel}, but the multiplexer's select pins reach only M0 to M${channels - 1}.`,
    );
  return { ...sensor, pin: multiplexer.pin, channel };
}

function motorPins(side: Side, given: z.output<typeof motor>, driver: Driver): MotorPins {
  const { forward = NOT_CONNECTED, reverse = NOT_CONNECTED, pwm = NOT_CONNECTED, direction = given.signal } = given;
  const forms: Record<Driver, string[]> = {
    tb6612: ['forward, pwm, reverse', 'forward, reverse', 'direction, forwardWhen, pwm'],
    l298n: ['forward, pwm, reverse', 'forward, reverse', 'direction, forwardWhen, pwm'],
    drv8833: ['forward, reverse'],
    'phase-enable': ['direction, forwardWhen, pwm'],
    servo: ['signal', 'forwardWhen, signal'],
  };
  const form = Object.keys(given).sort().join(', ');
  if (!forms[driver].includes(form))
    throw new InputError(
      `motors.${side} has {${form}}, but the driver ${driver} takes {${forms[driver].join('} or {')}}.`,
    );
  if (direction === undefined) return { forward, reverse, pwm };
  // Servos are mounted mirrored.
  const [first, second] = driver === 'servo' ? ['long', 'short'] : ['high', 'low'];
  const { forwardWhen = side === 'left' ? first : second } = given;
  if (forwardWhen !== first && forwardWhen !== second)
    throw new InputError(`motors.${side}.forwardWhen must be "${first}" or "${second}" for the driver ${driver}.`);
  return forwardWhen === first ? { forward: direction, reverse, pwm } : { forward, reverse: direction, pwm };
}

function wiredButton({ name, pin, pressed, released }: z.output<typeof button>): WiredButton {
  const pressedReading = pressed === 'high' ? ADC_MAX : pressed === 'low' ? 0 : pressed;
  const releasedReading = released ?? (pressedReading > ADC_MAX / 2 ? 0 : ADC_MAX);
  return { name: name ?? pinName(pin), pin, pressedReading, releasedReading };
}
