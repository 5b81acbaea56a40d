/** `firmware export`: the sketch's sources, with these settings in its config.h. */
import { CONSTANT_NAMES } from '../../src/constants.js';
import { InputError, quoted } from '../input-error.js';
import { SENSOR_PINS } from '../robot/robotzero-wiring.js';
import { valuesByHeaderName } from '../settings/header/names.js';
import { editHeader } from '../settings/header/write.js';
import type { Settings } from '../settings/resolve.js';
import { DEEPEST_STACK_BYTES, sketchSize } from '../settings/sketch-size.js';

export type SketchFiles = Map<string, Uint8Array>;

const MAIN_TEMPLATE = 'RobotZero.ino';

/** The IDE opens a folder by the .ino of the same name, and is strict about that name. */
export function sketchFiles(sources: SketchFiles, folderName: string, settings: Settings): SketchFiles {
  if (settings.variant === 'original')
    throw new InputError(
      "only the fixed variant is exported as a sketch. For RobotZero's own source, use `config export --into config.h`.",
    );
  if (!/^\w[\w.-]{0,62}$/.test(folderName))
    throw new InputError(
      `the Arduino IDE cannot open a folder named ${quoted(folderName)}. Use up to 63 letters, digits, "_", "-" and ".".`,
    );
  const { spareRamBytes } = sketchSize(settings.effective);
  if (spareRamBytes < DEEPEST_STACK_BYTES)
    throw new InputError(
      `the stack needs ${DEEPEST_STACK_BYTES} bytes of RAM, and would have ${spareRamBytes}. Lower LOG_BUFFER_SIZE or FLASH_PAGE_SIZE.`,
    );
  return new Map(
    [...sources].map(([name, bytes]) => [
      name === MAIN_TEMPLATE ? `${folderName}.ino` : name,
      name === 'config.h' ? editHeader(bytes, valuesByHeaderName(settings)).bytes : bytes,
    ]),
  );
}

export function serialPinWarnings({ effective }: Settings): string[] {
  const usesSerial = effective.DEBUG_LEVEL > 0 || effective.TRACE_OUTPUT === 1;
  const isSensor = (name: string) => SENSOR_PINS.some((sensor) => sensor === name);
  return CONSTANT_NAMES.filter(
    (name) => usesSerial && name.startsWith('PIN_') && !isSensor(name) && effective[name] < 2,
  ).map((name) => `${name} is D${effective[name]}, which the serial port takes over on the chip.`);
}
