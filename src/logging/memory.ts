import type { Constants } from '../constants.js';
import { RECORD_BYTES, RecordKind } from './records.js';

export const SRAM_BYTES = 2048;

/** Records that each buffer holds, indexed by `RecordKind`. */
export function bufferCapacities(constants: Constants): number[] {
  return [1, constants.LOG_BUFFER_SIZE, 16, 8];
}

/** Four buffers' indices and refusal counts (16), lap statistics (17), and the logger's and flash manager's state (17). */
const BOOKKEEPING_BYTES = 50;

/** The static RAM that the logger would take on the chip, in bytes by component. */
export function loggerRamBytes(constants: Constants): Record<string, number> {
  const capacities = bufferCapacities(constants);
  const bufferBytes = (kind: RecordKind) => capacities[kind] * RECORD_BYTES[kind];
  return {
    samples: bufferBytes(RecordKind.Sample),
    events: bufferBytes(RecordKind.Event),
    laps: bufferBytes(RecordKind.Lap),
    header: bufferBytes(RecordKind.Header),
    page: constants.FLASH_PAGE_SIZE,
    bookkeeping: BOOKKEEPING_BYTES,
  };
}
