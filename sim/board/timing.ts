/** What things cost on an ATmega328P at 16 MHz. docs/physics.md says which figures are measured. */
import type { FirmwareConfig } from '../../src/config.js';
import { Work } from '../../src/hal.js';

export const ADC_READ_MICROS = 106;
/** The ADC samples its input one and a half of its 8 µs clocks into the conversion. */
export const ADC_SAMPLE_MICROS = 12;

/** A start bit, eight data bits and a stop bit at 115200 baud. */
export const UART_BYTE_MICROS = 1e7 / 115200;
export const UART_BUFFER_BYTES = 64;
export const SERIAL_WRITE_MICROS = 5;
/** What the original's stray text adds to each status line: about 3 ms of the UART. */
export const STRAY_TEXT_BYTES = 35;

export const FLASH_OPERATION_MICROS = 4500;

/** Timer 0 overflows this often, and `millis()` changes only then. */
export const MILLIS_TICK_MICROS = 1024;

/** Six reads with Position and Steering make the measured 1.20 ms; two more with MarkerLogic make 1.42 ms. */
const ORIGINAL_WORK_MICROS: Readonly<Record<Work, number>> = {
  [Work.MarkerLogic]: 8,
  [Work.Position]: 404,
  [Work.Steering]: 160,
  [Work.LogRecord]: 25,
  [Work.PageHandling]: 300,
  [Work.StatusLine]: 150,
  [Work.TraceFrame]: 0,
  [Work.StrayText]: 0,
  [Work.Reckoning]: 0,
  [Work.Locating]: 0,
};

/** What each stretch of work costs the firmware that these settings describe. The fixed variant's are the exported sketch's. */
export function workMicros({ quirks, constants }: FirmwareConfig): Readonly<Record<Work, number>> {
  if (quirks.statusEveryLoop) return ORIGINAL_WORK_MICROS;
  return {
    [Work.MarkerLogic]: 15,
    [Work.Position]:
      455 +
      (constants.LOST_LINE_STOP_MS > 0 ? 4 : 0) +
      4 * constants.STOP_ON_BUTTON +
      (constants.GAP_HOLD_MM > 0 ? 5 : 0),
    [Work.Steering]:
      140 +
      15 * constants.DERIVATIVE_KEEPS_FRACTION +
      (constants.DEBUG_LEVEL > 0 ? 18 : 0) +
      (constants.K_INTEGRAL_DEFAULT === 0 ? 0 : 50),
    [Work.LogRecord]: 35,
    [Work.PageHandling]: 900,
    [Work.StatusLine]: 500,
    [Work.TraceFrame]: 15,
    [Work.StrayText]: 0,
    [Work.Reckoning]: 90,
    [Work.Locating]: 540,
  };
}

/** The mean control loop at debug 0. The fixed variant's is within 3% of it. */
export const TYPICAL_LOOP_MICROS = 1350;
/** The original prints in every loop at debug 1 and 2, and waits for the UART. */
const UART_BOUND_LOOP_MICROS = 7800;

export function typicalLoopMicros({ quirks, constants }: FirmwareConfig): number {
  return quirks.statusEveryLoop && constants.DEBUG_LEVEL > 0 ? UART_BOUND_LOOP_MICROS : TYPICAL_LOOP_MICROS;
}
