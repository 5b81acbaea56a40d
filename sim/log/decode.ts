import { Halt } from '../../src/control/safety-stop.js';
import { FLASH_BYTES } from '../../src/hal.js';
import { ERROR_DROPPED_FLAG, ERROR_LINE_LOST, EventType } from '../../src/logging/records.js';
import { isIntelHex, readHexMemory } from '../board/intel-hex.js';
import { InputError } from '../input-error.js';
import { plural } from '../numbers.js';
import { decodeImage } from './image.js';
import type { Log, LogEvent } from './log.js';
import { decodeTransfer } from './transfer.js';

const ERRORS: Record<number, string> = {
  [ERROR_LINE_LOST]: 'line lost',
  [Halt.LineLost]: 'stopped, with the line out of sight',
  [Halt.Button]: 'stopped by the button',
};

/** Reads a flash image or a captured serial transfer, raw or as Intel HEX. An EEPROM dump holds a transfer. */
export function decodeLog(file: Uint8Array): Log {
  const bytes = isIntelHex(file) ? readHexMemory(file, 'flash') : file;
  const log = (bytes.length <= FLASH_BYTES ? decodeImage(bytes) : null) ?? decodeTransfer(bytes);
  if (!log) {
    const isErased = bytes.length === FLASH_BYTES && bytes.every((byte) => byte === 0xff);
    throw new InputError(
      isErased
        ? 'the flash is erased and holds no log. Only debug levels 1 and 2 write one.'
        : bytes.length === FLASH_BYTES
          ? 'this flash holds no log. Most chips keep it in EEPROM, so read that, or use `capture`. It takes debug 1 or 2.'
          : 'neither a flash image (`sim --flash`, or avrdude) nor a serial transfer captured as raw bytes (`download --serial`).',
    );
  }
  if (!log.finished)
    log.warnings.unshift('The log is unfinished: the run crashed or lost power. Every intact record is shown.');
  const dropped = log.events.find(({ type, data }) => type === EventType.Error && data >= ERROR_DROPPED_FLAG);
  if (dropped) log.warnings.push(`The robot reports ${describeEventData(dropped)}.`);
  return log;
}

export function describeEventData({ type, data }: LogEvent): string {
  switch (type) {
    case EventType.RunStart:
      return `debug ${data}`;
    case EventType.LapStart:
    case EventType.LapEnd:
      return `lap ${data}`;
    case EventType.RunEnd:
      return plural(data, 'lap');
    case EventType.ModeChange:
      return data ? 'precision on' : 'precision off';
    case EventType.SpeedChange:
      return `speed ${data}`;
    case EventType.Error:
      if (data >= ERROR_DROPPED_FLAG) return `${plural(data - ERROR_DROPPED_FLAG, 'record')} dropped`;
      return ERRORS[data] ?? `code ${data}`;
    default:
      return `${data} off centre`;
  }
}
