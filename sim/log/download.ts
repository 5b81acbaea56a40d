import { Flash } from '../board/flash.js';
import { VirtualBoard } from '../board/virtual-board.js';
import { InputError } from '../input-error.js';
import { hexAddress, hexByte, MICROS_PER_SECOND, round } from '../numbers.js';
import { World } from '../physics/world.js';
import { Operator } from '../run/operator.js';
import { paintSurface, type Scenario } from '../run/scenario.js';

export interface Download {
  /** Everything that the serial port sent, boot text included. */
  serial: Uint8Array;
  /** The flash afterwards. */
  image: Uint8Array;
  seconds: number;
}

export function holdsUnsentLog(image: Uint8Array, { settings }: Scenario): boolean {
  return image[settings.effective.FLASH_CONTROL_BYTE] === settings.effective.FLASH_LOG_READY;
}

/** Powers the robot on with a saved image, and presses the button once. */
export function downloadLog(image: Uint8Array, scenario: Scenario): Download {
  const { DEBUG_LEVEL, FLASH_CONTROL_BYTE, FLASH_LOG_READY } = scenario.settings.effective;
  if (DEBUG_LEVEL === 0) throw new InputError('a debug 0 build has no flash reader. Use --debug 1 or 2.');
  if (!holdsUnsentLog(image, scenario)) {
    throw new InputError(
      `the control byte at ${hexAddress(FLASH_CONTROL_BYTE)} is ${hexByte(image[FLASH_CONTROL_BYTE])}, not ${hexByte(FLASH_LOG_READY)}: ` +
        'the log is unfinished or already sent, so the robot would not send it. `log` still reads the image.',
    );
  }
  const surface = paintSurface(scenario);
  const world = new World(scenario, surface);
  const serial: number[] = [];
  const board = new VirtualBoard(world, scenario, (byte) => serial.push(byte), new Flash(image));
  const operator = new Operator(world, scenario, surface.track);
  let stepMicros = 0;
  while (holdsUnsentLog(board.flash.bytes, scenario)) {
    if (operator.isDone) throw new InputError('the robot never saw the button. Check PIN_START_BUTTON.');
    stepMicros = world.nowMicros;
    operator.act();
    board.step();
  }
  const seconds = round((world.nowMicros - stepMicros) / MICROS_PER_SECOND, 3);
  return { serial: Uint8Array.from(serial), image: board.flash.bytes, seconds };
}
