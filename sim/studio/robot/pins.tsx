/** The robot's wiring. Whatever parts its file lists, each of their pins gets a list to choose from. */
import { A0 } from '../../../src/constants.js';
import { InputError } from '../../input-error.js';
import { range } from '../../numbers.js';
import { DIGITAL_PIN_COUNT, NOT_CONNECTED, PIN_COUNT, pinName, pinNamed } from '../../robot/pins.js';
import { WIRING_KEYS } from '../../robot/wiring-json.js';
import { lineSensorsJson, motorsJson, type LineSensorsJson } from '../../robot/wiring-writer.js';
import { MOST_LINE_SENSORS, SIDES, type Driver } from '../../robot/wiring.js';
import type { Side } from '../../track/spec.js';
import { CheckField, SelectField } from '../fields.js';
import { Card, Hint } from '../parts.js';
import { wiringOf } from '../project.js';
import { Studio } from '../studio.js';

type Path = (string | number)[];
type Tree = Record<string, unknown>;

/** A key of the wiring that holds none of these holds a pin, or more keys. */
const NOT_PINS =
  /^(name|type|highOn|emitterOn|forwardWhen|pressed|released|reads|xor|reversed|baud|ratio|countsPerMotorTurn|.*Mm)$/;
const PINS = range(PIN_COUNT).map(pinName);
const DRIVER_NAMES: Record<Driver, string> = {
  tb6612: 'TB6612',
  drv8833: 'DRV8833',
  l298n: 'L298N',
  'phase-enable': 'Direction and PWM',
  servo: 'Continuous servos',
};

function pinsIn(node: unknown, path: Path = []): { path: Path; pin: string }[] {
  if (node === undefined) return [];
  if (typeof node !== 'object') {
    const pin = pinNamed(String(node));
    return [{ path, pin: pin === undefined ? String(node).toUpperCase() : pinName(pin) }];
  }
  return Object.entries(node as Tree).flatMap(([key, child]) =>
    NOT_PINS.test(key) ? [] : pinsIn(child, [...path, Array.isArray(node) ? Number(key) : key]),
  );
}

function replaced(node: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  const child = replaced((node as Tree)[key], rest, value);
  return Array.isArray(node) ? node.with(key as number, child) : { ...(node as Tree), [key]: child };
}

/** `motors.left.pwm` is "Motor left PWM". */
function labelOf(path: Path): string {
  const words = path
    .filter((key) => key !== 'pin' && key !== 'pins')
    .map((key) => (typeof key === 'number' ? key + 1 : key.replace(/s$/, '').replace(/[A-Z]/g, ' $&').toLowerCase()));
  return words
    .join(' ')
    .replace(/\b(pwm|led|rx|tx)\b/g, (word) => word.toUpperCase())
    .replace(/^./, (letter) => letter.toUpperCase());
}

export function PinFields({ studio }: { studio: Studio }) {
  const [json, robot, config] = [studio.robotJson.value, studio.robot.value, studio.config.value];
  const wiring = wiringOf(robot, config);
  const whole: Tree = {
    motors: motorsJson(wiring.motors, robot.driver),
    ...json,
    ...lineSensorsJson(json, wiring, (sensors) => sensors),
  };
  const listed: Tree = Object.fromEntries(Object.keys(WIRING_KEYS).map((key) => [key, whole[key]]));
  const uses = pinsIn(listed);
  // From here on the robot says where every part is, so the settings must not.
  const set = (change: Tree) => {
    const unpinned = Object.entries(config).filter(([name]) => !name.startsWith('PIN_'));
    const robotChange = { robot: { ...studio.project.value.robot, ...listed, ...change } };
    studio.change(
      unpinned.length < Object.keys(config).length
        ? { ...robotChange, config: Object.fromEntries(unpinned) }
        : robotChange,
    );
  };
  /** A pin that is taken is swapped, since no other way leads from one whole wiring to the next. */
  const move = ({ path, pin }: (typeof uses)[number], to: string) =>
    set(
      replaced(
        uses.filter((use) => use.pin === to).reduce((tree, use) => replaced(tree, use.path, pin), listed as unknown),
        path,
        to,
      ) as Tree,
    );
  const freePins = (isAnalog: boolean) => {
    const free = (isAnalog ? PINS.slice(A0) : PINS.slice(2, DIGITAL_PIN_COUNT)).filter(
      (pin) => !uses.some((use) => use.pin === pin),
    );
    if (free.length === 0)
      throw new InputError(`No ${isAnalog ? 'analog' : 'digital'} pin is free. Take a part off first.`);
    return free;
  };
  const setDriver = (driver: Driver) => {
    const motorFor = (side: Side, index: number) => {
      const own = Object.values(wiring.motors[side])
        .filter((pin) => pin !== NOT_CONNECTED)
        .map(pinName);
      const [first, last] = [own[0], own.length > 1 ? own[own.length - 1] : freePins(false)[index]];
      const bridge =
        own.length === 3 ? { forward: first, reverse: own[1], pwm: last } : { forward: first, reverse: last };
      const forms = {
        drv8833: { forward: first, reverse: last },
        'phase-enable': { direction: first, forwardWhen: 'high', pwm: last },
        servo: { signal: first },
      };
      return [side, driver === 'tb6612' || driver === 'l298n' ? bridge : forms[driver]];
    };
    set({ driver, motors: Object.fromEntries(SIDES.map(motorFor)) });
  };
  const sensors = listed.lineSensors as LineSensorsJson;
  const { type, highOn } = wiring.line[0];
  const setSensors = (change: object) => set({ lineSensors: { ...sensors, ...change } });
  const setCount = (count: number) => {
    const added = count > sensors.pins.length ? freePins(type === 'analog') : [];
    if (sensors.pins.length + added.length < count)
      throw new InputError(`There are pins for only ${sensors.pins.length + added.length}.`);
    setSensors({ pins: [...sensors.pins, ...added].slice(0, count) });
  };
  // Another kind of sensor needs other pins, and those are chosen next.
  const setType = (chosen: string) => {
    const spare = PINS.slice(2, DIGITAL_PIN_COUNT).filter((pin) => !uses.some((use) => use.pin === pin));
    setSensors({
      type: chosen,
      pins: sensors.pins.map((pin) =>
        chosen === 'rc' && (pin === 'A6' || pin === 'A7') ? (spare.shift() ?? pin) : pin,
      ),
    });
  };
  const [button] = (listed.buttons ?? []) as Tree[];
  const setButton = (pressed: string) =>
    set({
      buttons:
        pressed === 'none'
          ? []
          : [
              { pin: button?.pin ?? freePins(false)[0], name: button?.name, pressed },
              ...((listed.buttons ?? []) as Tree[]).slice(1),
            ],
    });
  const hasMarkers = wiring.markers.some(({ pin }) => pin !== NOT_CONNECTED);
  const setMarkers = (has: boolean) =>
    set({ markerSensors: has ? { right: freePins(true)[0], left: freePins(true)[1] } : {} });
  return (
    <Card title="Pins">
      <div class="fields">
        <SelectField label="Motor driver" options={DRIVER_NAMES} value={robot.driver} onChange={setDriver} />
        <SelectField
          label="Line sensors"
          options={range(MOST_LINE_SENSORS).map((index) => String(index + 1))}
          value={String(sensors.pins.length)}
          onChange={(count) => setCount(Number(count))}
        />
        <SelectField
          label="Their kind"
          options={{ analog: 'Analog', digital: 'Digital', rc: 'RC-timed' }}
          value={type}
          onChange={setType}
        />
        <SelectField
          label="They read high on"
          options={['black', 'white']}
          value={highOn}
          onChange={(chosen) => setSensors({ highOn: chosen })}
        />
        {typeof button?.pressed !== 'number' && (
          <SelectField
            label="Start button"
            options={{ high: 'Pressed is high', low: 'Pressed is low', none: 'None' }}
            value={String(button?.pressed ?? 'none')}
            onChange={setButton}
          />
        )}
        <CheckField label="Marker sensors" value={hasMarkers} onChange={setMarkers} />
      </div>
      <details>
        <summary>Each pin</summary>
        <div class="fields">
          {uses.map((use) => (
            <SelectField
              key={use.path.join()}
              label={labelOf(use.path)}
              options={[...new Set([...PINS, ...uses.map(({ pin }) => pin)])]}
              value={use.pin}
              onChange={(to) => move(use, to)}
            />
          ))}
        </div>
        <Hint>Line sensors count from the left. Choosing a pin that is taken swaps the two.</Hint>
      </details>
    </Card>
  );
}
