/** `firmware export`: the sketch's sources, with these settings in its config.h. */
import { CONSTANT_NAMES } from '../../src/constants.js';
import { InputError } from '../input-error.js';
import { NOT_CONNECTED, pinName } from '../robot/pins.js';
import { isSensorPin } from '../robot/robotzero-wiring.js';
import { ramRemedy } from '../settings/checks.js';
import { valuesByHeaderName } from '../settings/header/names.js';
import { editHeader } from '../settings/header/write.js';
import type { Settings } from '../settings/resolve.js';
import { sketchSize, STACK_NEEDED_BYTES } from '../settings/sketch-size.js';
import { refuseSketchName } from './sketch-name.js';

export type SketchFiles = Map<string, Uint8Array>;

const MAIN_TEMPLATE = 'RobotZero.ino';

/** The IDE opens a folder by the .ino of the same name, and is strict about that name. */
export function sketchFiles(sources: SketchFiles, folderName: string, settings: Settings): SketchFiles {
  if (settings.variant === 'original')
    throw new InputError(
      "only the fixed variant is exported as a sketch. For RobotZero's own source, use `config export --into config.h`.",
    );
  refuseSketchName(folderName);
  const { spareRamBytes } = sketchSize(settings.effective);
  if (spareRamBytes < STACK_NEEDED_BYTES)
    throw new InputError(
      `the stack needs ${STACK_NEEDED_BYTES} bytes of RAM, and would have ${spareRamBytes}. ${ramRemedy(settings.effective)}`,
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
  return CONSTANT_NAMES.filter(
    (name) => usesSerial && name.startsWith('PIN_') && !isSensorPin(name) && effective[name] < 2,
  ).map((name) => `${name} is D${effective[name]}, which the serial port takes over on the chip.`);
}

export function describeButton(pin: number): string {
  if (pin === NOT_CONNECTED) return 'none, so the robot will never start';
  return `from ${pinName(pin)} to 5 V, with a 10 kΩ resistor from ${pinName(pin)} to ground`;
}

export function describeStops({ effective: { LOST_LINE_STOP_MS, STOP_ON_BUTTON } }: Settings): string {
  const also = [
    ...(LOST_LINE_STOP_MS > 0 ? [`after ${LOST_LINE_STOP_MS} ms with no line in sight`] : []),
    ...(STOP_ON_BUTTON ? ['at a press of the button'] : []),
  ];
  return also.length > 0 ? ['at the finish', ...also].join('; ') : 'only at the finish, so it can run away';
}
