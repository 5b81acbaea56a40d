#pragma once

#include "debug_serial.h"
#include "eeprom_log.h"
#include "flash_manager.h"
#include "led.h"

// Sends a finished log over serial.
class LogTransfer {
 public:
  // Returns whether there was one.
  bool sendIfReady() {
    PageTag latest;
    bool isInFlash =
        FlashManager::isAvailable() && flashChip::read(controlAddress()) == FLASH_LOG_READY && readLatestTag(latest);
    if (!isInFlash && !EepromLog::isReady()) return false;
    startMs = clockMs();
    if (isInFlash) {
      sendFromFlash(latest.runId);
      // 0xAA to 0x00 only clears bits, so it needs no erase.
      flashChip::writeByte(controlAddress(), 0);
    } else {
      for (uint16_t address = 0; address < EepromLog::length(); address++) send(EepromLog::read(address));
      EepromLog::markSent();
    }
    led.set(false);
    return true;
  }

 private:
  uint16_t sum = 0;
  uint32_t startMs = 0;

  void sendFromFlash(uint16_t runId) {
    send(TRANSFER_START);
    for (uint8_t kind = 0; kind < RECORD_KINDS; kind++) {
      send(kind + 1);
      for (uint8_t slot = 0; slot < logPageCount(); slot++) {
        PageTag tag;
        if (!readTag(slot, tag) || tag.runId != runId) continue;
        uint16_t start = pageAddress(slot) + sizeof(tag);
        for (uint8_t earlier = 0; earlier < kind; earlier++) start += tag.bytesOf(earlier);
        for (uint16_t offset = 0; offset < tag.bytesOf(kind); offset++) send(flashChip::read(start + offset));
      }
    }
    send(TRANSFER_END);
    for (uint8_t place = 0; place < 4; place++) serialPort.write(sumDigit(sum, place));
  }

  void send(uint8_t byte) {
    led.showTransferPattern(clockMs() - startMs);
    sum += byte;
    serialPort.write(byte);
  }
};
