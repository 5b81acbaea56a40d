import type { Constants } from '../../src/constants.js';
import type { Logger } from '../../src/logging/logger.js';
import { logPageCount } from '../../src/logging/stored-pages.js';
import type { Flash } from '../board/flash.js';
import { plural, present } from '../numbers.js';
import type { Settings } from '../settings/resolve.js';
import { ramBudget, sketchSize } from '../settings/sketch-size.js';
import type { FlashSummary } from './result.js';

export function summariseFlash(logger: Logger, flash: Flash, constants: Constants): FlashSummary {
  return {
    controlByte: flash.bytes[constants.FLASH_CONTROL_BYTE],
    samples: logger.flash.samplesStored,
    dropped: logger.dropped,
    pages: logger.flash.pagesWritten,
    pagesAvailable: logPageCount(constants),
    full: logger.flash.isFull,
    maxErases: Math.max(...flash.eraseCounts),
    ram: ramBudget(constants),
  };
}

export function flashWarnings({ full, dropped, samples, pages }: FlashSummary, settings: Settings): string[] {
  const lost = `${plural(dropped, 'record')} dropped`;
  if (full) {
    return [
      `Flash is full: logging stopped after ${samples} samples, with ${lost}. Run fewer laps or raise the SAMPLE_RATE_* periods.`,
    ];
  }
  const { logPages } = sketchSize(settings.effective);
  return present([
    dropped > 0 && `The log's buffers filled while it waited for a straight: ${lost}.`,
    settings.variant === 'fixed' &&
      pages > logPages &&
      `The exported sketch shares its flash with the log, and would keep only about ${logPages} of these ${pages} pages.`,
  ]);
}
