/** Wiring as a robot's file says it. */
import { NOT_CONNECTED, pinName } from './pins.js';
import { SIDES, type Driver, type MotorPins, type Wiring } from './wiring.js';

export interface LineSensorsJson {
  pins: unknown[];
}

export function reversed({ forward, reverse, pwm }: MotorPins): MotorPins {
  return { forward: reverse, reverse: forward, pwm };
}

export function motorsJson(motors: Wiring['motors'], driver: Driver): object {
  const motorJson = ({ forward, reverse, pwm }: MotorPins) => {
    const speed = pwm === NOT_CONNECTED ? {} : { pwm: pinName(pwm) };
    if (forward !== NOT_CONNECTED && reverse !== NOT_CONNECTED)
      return { forward: pinName(forward), reverse: pinName(reverse), ...speed };
    const [pin, isForwardPin] = forward === NOT_CONNECTED ? [reverse, false] : [forward, true];
    return driver === 'servo'
      ? { signal: pinName(pin), forwardWhen: isForwardPin ? 'long' : 'short' }
      : { direction: pinName(pin), forwardWhen: isForwardPin ? 'high' : 'low', ...speed };
  };
  return Object.fromEntries(SIDES.map((side) => [side, motorJson(motors[side])]));
}

/** The keys that change a file's line sensors. One that did not list them must then list RobotZero's other parts too. */
export function lineSensorsJson(
  json: Record<string, unknown>,
  { line, markers, buttons, led = NOT_CONNECTED }: Wiring,
  change: (sensors: LineSensorsJson) => object,
): Record<string, unknown> {
  if (json.lineSensors) return { lineSensors: change(json.lineSensors as LineSensorsJson) };
  const isThere = ({ pin }: { pin: number }) => pin !== NOT_CONNECTED;
  const implied = {
    markerSensors: Object.fromEntries(
      SIDES.flatMap((side, index) => (isThere(markers[index]) ? [[side, pinName(markers[index].pin)]] : [])),
    ),
    buttons: buttons
      .filter(isThere)
      .map(({ name, pin, pressedReading }) => ({ name, pin: pinName(pin), pressed: pressedReading ? 'high' : 'low' })),
    ...(led !== NOT_CONNECTED && { led: pinName(led) }),
  };
  return {
    lineSensors: change({ pins: line.filter(isThere).map(({ pin }) => pinName(pin)) }),
    ...Object.fromEntries(Object.entries(implied).filter(([key]) => !(key in json))),
  };
}
