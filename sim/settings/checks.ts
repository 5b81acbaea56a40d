import { A0, ADC_MAX, CONSTANT_NAMES, LINE_PINS, type ConstantName, type Constants } from '../../src/constants.js';
import { ORIGINAL_READ_INTERVAL_MS } from '../../src/control/markers.js';
import { POSITION_LIMIT } from '../../src/control/position.js';
import { FLASH_BYTES, PHYSICAL_PAGE_BYTES, SRAM_BYTES } from '../../src/hal.js';
import type { Quirks } from '../../src/quirks.js';
import { InputError } from '../input-error.js';
import { hexAddress, present } from '../numbers.js';
import { analogPinNumber, DIGITAL_PIN_COUNT, NOT_CONNECTED, PWM_PERIOD_MICROS } from '../robot/pins.js';
import { isSensorPin } from '../robot/robotzero-wiring.js';
import { ramBudget, STACK_NEEDED_BYTES, WAITING_SAMPLE_BYTES } from './sketch-size.js';

const LARGEST_LOG_PAGE_BYTES = 1024;

/** Refuses settings that no real robot could run. */
export function refuseUnbuildable(constants: Constants): void {
  checkPins(constants);
  if (constants.DEBUG_LEVEL === 0) return;
  checkFlashLayout(constants);
  const { loggerBytes, otherBytes, stackBytes } = ramBudget(constants);
  if (stackBytes < 0) {
    throw new InputError(
      `LOG_BUFFER_SIZE ${constants.LOG_BUFFER_SIZE} cannot fit in the chip's RAM: the logger would take ${loggerBytes} ` +
        `of its ${SRAM_BYTES} bytes and the rest of the firmware ${otherBytes}. ${ramRemedy(constants)}`,
    );
  }
}

export function ramRemedy(constants: Constants): string {
  const shortBytes = STACK_NEEDED_BYTES - ramBudget(constants).stackBytes;
  const largest = constants.LOG_BUFFER_SIZE - Math.ceil(shortBytes / WAITING_SAMPLE_BYTES);
  return largest > 0 ? `Use a LOG_BUFFER_SIZE of ${largest} or less.` : 'Lower FLASH_PAGE_SIZE.';
}

function checkPins(constants: Constants): void {
  const users = new Map<number, ConstantName>();
  for (const name of CONSTANT_NAMES.filter((candidate) => candidate.startsWith('PIN_'))) {
    if (constants[name] === NOT_CONNECTED) continue;
    const pin = isSensorPin(name) ? analogPinNumber(constants[name]) : constants[name];
    if (isSensorPin(name) ? pin < A0 || pin > A0 + 7 : pin >= DIGITAL_PIN_COUNT) {
      const usable = isSensorPin(name) ? 'an analog pin, A0 to A7' : 'a digital pin, 0 to 13 or A0 to A5';
      throw new InputError(`${name} cannot be ${constants[name]}: use ${usable}, or ${NOT_CONNECTED} for none.`);
    }
    const other = users.get(pin);
    if (other) throw new InputError(`${other} and ${name} are both pin ${pin}. Give each its own.`);
    users.set(pin, name);
  }
  if (LINE_PINS.every((name) => constants[name] === NOT_CONNECTED)) {
    throw new InputError('No line sensor is connected. Set at least one PIN_LINE_* constant to A0 to A7.');
  }
}

function checkFlashLayout({ FLASH_LOG_START, FLASH_PAGE_SIZE, FLASH_CONTROL_BYTE }: Constants): void {
  const start = `FLASH_LOG_START ${hexAddress(FLASH_LOG_START)}`;
  const control = `FLASH_CONTROL_BYTE ${hexAddress(FLASH_CONTROL_BYTE)}`;
  const wholePages = `a multiple of the chip's ${PHYSICAL_PAGE_BYTES}-byte page`;
  if (
    FLASH_PAGE_SIZE === 0 ||
    FLASH_PAGE_SIZE % PHYSICAL_PAGE_BYTES !== 0 ||
    FLASH_PAGE_SIZE > LARGEST_LOG_PAGE_BYTES
  ) {
    throw new InputError(`FLASH_PAGE_SIZE ${FLASH_PAGE_SIZE} must be ${wholePages}, up to ${LARGEST_LOG_PAGE_BYTES}.`);
  }
  if (FLASH_LOG_START % PHYSICAL_PAGE_BYTES !== 0) throw new InputError(`${start} must be ${wholePages}.`);
  if (FLASH_LOG_START + FLASH_PAGE_SIZE > FLASH_BYTES) {
    throw new InputError(`${start} leaves no room for a page: flash ends at ${hexAddress(FLASH_BYTES)}.`);
  }
  if (FLASH_CONTROL_BYTE >= FLASH_LOG_START) {
    throw new InputError(
      `${control} collides with the log, which runs from ${start} to the end of flash. Put the control byte below it.`,
    );
  }
}

/** Settings that run, but fight each other. */
export function findConflicts(constants: Constants, quirks: Quirks): string[] {
  const is = (name: ConstantName) => `${name} (${constants[name]})`;
  const { BASE_FAST, TURN_SPEED, SPEED_SLOW, TURN_THRESHOLD, MARKER_DETECTION_THRESHOLD } = constants;
  const { stackBytes } = ramBudget(constants);
  const lacksPwm = (name: ConstantName) => constants[name] !== NOT_CONNECTED && !(constants[name] in PWM_PERIOD_MICROS);
  return present([
    BASE_FAST < TURN_SPEED && `${is('BASE_FAST')} is below ${is('TURN_SPEED')}, so the robot never slows for a bend.`,
    SPEED_SLOW > BASE_FAST && `${is('SPEED_SLOW')} is above ${is('BASE_FAST')}, so precision mode is the faster one.`,
    constants.STRAIGHT_THRESHOLD >= TURN_THRESHOLD &&
      `${is('STRAIGHT_THRESHOLD')} is not below ${is('TURN_THRESHOLD')}, so speed jumps instead of easing into a bend.`,
    TURN_THRESHOLD >= POSITION_LIMIT &&
      `${is('TURN_THRESHOLD')} is never exceeded: the position ends at ${POSITION_LIMIT}.`,
    !constants.AUTO_MARKER_THRESHOLD &&
      (MARKER_DETECTION_THRESHOLD >= ADC_MAX || MARKER_DETECTION_THRESHOLD < 0) &&
      `${is('MARKER_DETECTION_THRESHOLD')} is outside the ADC's range, so no mark can be told from the floor.`,
    quirks.ignoresMarkerInterval &&
      constants.MARKER_READ_INTERVAL !== ORIGINAL_READ_INTERVAL_MS &&
      `${is('MARKER_READ_INTERVAL')} has no effect: the original firmware always uses ${ORIGINAL_READ_INTERVAL_MS} ms.`,
    stackBytes < STACK_NEEDED_BYTES &&
      `${is('LOG_BUFFER_SIZE')} leaves only ${stackBytes} bytes of RAM for the stack, which needs ${STACK_NEEDED_BYTES}.`,
    ...(['PIN_MOTOR_LEFT_PWM', 'PIN_MOTOR_RIGHT_PWM'] as const).map(
      (name) => lacksPwm(name) && `${is(name)} has no PWM, so that motor is only ever off or full on.`,
    ),
  ]);
}
