// Where the log lies in flash, and the tag that makes each of its pages readable on its own.
#pragma once

#include <util/crc16.h>

#include "flash_chip.h"
#include "records.h"

const uint16_t PAGE_MAGIC = 'R' | 'Z' << 8;
const uint8_t LOG_FORMAT_VERSION = 1;
enum PageFlag : uint8_t { HAS_HEADER = 1, ENDS_RUN = 2, FILLS_FLASH = 4 };

struct PageTag {
  uint16_t magic;
  uint8_t version, physicalPages;
  // Tells this run's pages from those that a longer, earlier run left behind them.
  uint16_t runId;
  uint8_t sequence;
  // How many records of each kind follow. There is one header at most, so its count shares a byte with the flags.
  uint8_t counts[RECORD_KINDS];
  uint16_t controlAddress;
  uint8_t readyValue;
  uint16_t bodyCrc, tagCrc;

  uint16_t bytesOf(uint8_t kind) const {
    return (kind == HEADER ? counts[kind] & HAS_HEADER : counts[kind]) * RECORD_BYTES[kind];
  }
};

uint16_t crc16(const void *bytes, uint16_t count) {
  uint16_t crc = 0xFFFF;
  for (uint16_t index = 0; index < count; index++)
    crc = _crc_xmodem_update(crc, static_cast<const uint8_t *>(bytes)[index]);
  return crc;
}

uint16_t controlAddress() { return max(FLASH_CONTROL_BYTE, flashChip::firstFree()); }

uint16_t pageAddress(uint8_t slot) {
  return max(FLASH_LOG_START, flashChip::pageAfter(controlAddress())) + slot * FLASH_PAGE_SIZE;
}

uint8_t logPageCount() {
  return pageAddress(0) < flashChip::BOOT_START ? (flashChip::BOOT_START - pageAddress(0)) / FLASH_PAGE_SIZE : 0;
}

bool readTag(uint8_t slot, PageTag &tag) {
  memcpy_P(&tag, reinterpret_cast<const void *>(pageAddress(slot)), sizeof(tag));
  return tag.magic == PAGE_MAGIC && tag.tagCrc == crc16(&tag, offsetof(PageTag, tagCrc));
}

// Every run starts at the bottom, so the lowest tag is the latest run's.
bool readLatestTag(PageTag &tag) {
  for (uint8_t slot = 0; slot < logPageCount(); slot++) {
    if (readTag(slot, tag)) return true;
  }
  return false;
}
