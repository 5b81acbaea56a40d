#pragma once

#include <avr/eeprom.h>

#include "circular_buffer.h"

// Where flash cannot be written, the header and the laps are kept in EEPROM, laid out as the transfer that sends them.
// Its last three bytes hold that transfer's length and the ready value.
class EepromLog {
 public:
  static bool isReady() { return eeprom_read_byte(at(READY)) == FLASH_LOG_READY && length() <= LENGTH; }
  static void markSent() { eeprom_update_byte(at(READY), 0); }
  static uint16_t length() { return word(eeprom_read_byte(at(LENGTH + 1)), eeprom_read_byte(at(LENGTH))); }
  static uint8_t read(uint16_t address) { return eeprom_read_byte(at(address)); }

  // This takes 3.3 ms for each byte that changes, while the robot still stands.
  void begin(const HeaderRecord &header) {
    eeprom_update_byte(at(READY), 0xFF);
    append(TRANSFER_START);
    for (uint8_t kind = 0; kind < RECORD_KINDS; kind++) {
      append(kind + 1);
      for (uint8_t index = 0; kind == HEADER && index < sizeof(header); index++)
        append(reinterpret_cast<const uint8_t *>(&header)[index]);
    }
    // An earlier run's laps must not pass for this one's after a crash.
    for (uint16_t address = written, erased = 0; address < END && erased < sizeof(LapRecord); address++) {
      erased = read(address) == 0xFF ? erased + 1 : 0;
      eeprom_update_byte(at(address), 0xFF);
    }
  }

  // Starts the next byte, if the last is done. Returns whether any are left.
  bool step() {
    if (lapBytesLeft == 0) {
      if (buffers[LAP].count == 0 || written + sizeof(lap) + TRAILER_BYTES > END) return false;
      buffers[LAP].popInto(lap);
      lapBytesLeft = sizeof(lap);
    }
    if (eeprom_is_ready()) append(lap[sizeof(lap) - lapBytesLeft--]);
    return true;
  }

  void finish() {
    while (step()) {}
    append(TRANSFER_END);
    for (uint8_t place = 0; place < 4; place++) eeprom_update_byte(at(written++), sumDigit(sum, place));
    eeprom_update_byte(at(LENGTH), lowByte(written));
    eeprom_update_byte(at(LENGTH + 1), highByte(written));
    eeprom_update_byte(at(READY), FLASH_LOG_READY);
  }

 private:
  enum : uint16_t { LENGTH = E2END - 2, READY = E2END, TRAILER_BYTES = 5, END = LEARNS_COURSE ? MAP_START : LENGTH };
  uint16_t written = 0, sum = 0;
  uint8_t lap[sizeof(LapRecord)];
  uint8_t lapBytesLeft = 0;

  static uint8_t *at(uint16_t address) { return reinterpret_cast<uint8_t *>(address); }

  void append(uint8_t byte) {
    eeprom_update_byte(at(written++), byte);
    sum += byte;
  }
} eepromLog;
