/** The exported sketch's size, as the Arduino IDE builds it with avr-gcc 5.4. A toolchain test holds these to that build. */
import type { Constants } from '../../src/constants.js';
import { PHYSICAL_PAGE_BYTES, SRAM_BYTES } from '../../src/hal.js';
import { bufferCapacities, RECORD_BYTES, RecordKind } from '../../src/logging/records.js';
import { sum } from '../numbers.js';

export interface RamBudget {
  /** By component. */
  logger: Record<string, number>;
  loggerBytes: number;
  otherBytes: number;
  /** What is left for the stack. */
  stackBytes: number;
  chipBytes: number;
}

export interface SketchSize {
  /** Roughly: it varies by a few hundred bytes with the settings. */
  flashBytes: number;
  ramBytes: number;
  /** What is left for the stack. */
  spareRamBytes: number;
  logPages: number;
}

const OPTIBOOT_START = 0x7e00;
/** A sample waits in a shorter form than it is stored in. */
export const WAITING_SAMPLE_BYTES = 10;
/** The buffers' indices, the lap in progress, and the state of the logger and its two stores. */
const BOOKKEEPING_BYTES = 103;
/** The deepest seen, and room for an interrupt to come at the worst moment. */
export const STACK_NEEDED_BYTES = 200;

/** Without and with a trace: the flash, and the RAM apart from the logger's. */
const RACING = [
  [5850, 158],
  [9600, 240],
];
const LOGGING = [
  [13250, 351],
  [15500, 258],
];

const LEARNING = [3550, 78];
const measuredFor = ({ DEBUG_LEVEL, TRACE_OUTPUT, LEARNS_COURSE }: Constants) =>
  (DEBUG_LEVEL === 0 ? RACING : LOGGING)[TRACE_OUTPUT].map((bytes, memory) => bytes + LEARNS_COURSE * LEARNING[memory]);

export function ramBudget(constants: Constants): RamBudget {
  const capacities = bufferCapacities(constants);
  const bufferBytes = (kind: RecordKind) => capacities[kind] * RECORD_BYTES[kind];
  const logger = {
    samples: capacities[RecordKind.Sample] * WAITING_SAMPLE_BYTES,
    events: bufferBytes(RecordKind.Event),
    laps: bufferBytes(RecordKind.Lap),
    header: bufferBytes(RecordKind.Header),
    page: constants.FLASH_PAGE_SIZE,
    bookkeeping: BOOKKEEPING_BYTES,
  };
  const loggerBytes = constants.DEBUG_LEVEL === 0 ? 0 : sum(Object.values(logger));
  const [, otherBytes] = measuredFor(constants);
  return { logger, loggerBytes, otherBytes, stackBytes: SRAM_BYTES - loggerBytes - otherBytes, chipBytes: SRAM_BYTES };
}

export function sketchSize(constants: Constants): SketchSize {
  const { DEBUG_LEVEL, FLASH_PAGE_SIZE, FLASH_LOG_START, FLASH_CONTROL_BYTE } = constants;
  const [flashBytes] = measuredFor(constants);
  const { stackBytes } = ramBudget(constants);
  const logStart = Math.max(FLASH_LOG_START, Math.max(FLASH_CONTROL_BYTE, flashBytes) + 2 * PHYSICAL_PAGE_BYTES);
  const logPages = DEBUG_LEVEL === 0 ? 0 : Math.max(0, Math.floor((OPTIBOOT_START - logStart) / FLASH_PAGE_SIZE));
  return { flashBytes, ramBytes: SRAM_BYTES - stackBytes, spareRamBytes: stackBytes, logPages };
}
