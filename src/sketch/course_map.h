#pragma once

#include <avr/eeprom.h>
#include <util/crc16.h>

#include "globals.h"

const int CELL_MM = 80;
// A cell holds how far the robot turned in it, in these.
const int TURNS_PER_RADIAN = 64;

// The course, a byte for each cell: seven bits of turn, positive to the right, and one for a mark or a crossing. RAM
// has no room for it beside the log, so it is written and read in EEPROM. It is no map until its version is written,
// last.
class CourseMap {
 public:
  int cells = 0;

  // Returns whether there is a whole map.
  bool load() {
    uint16_t stored = wordAt(CELLS), sum = 0xFFFF;
    if (read(VERSION) != MAP_VERSION || stored == 0 || stored > MOST_CELLS) return false;
    for (uint16_t cell = 0; cell < stored; cell++) sum = _crc_xmodem_update(sum, read(FIRST_CELL + cell));
    if (sum == wordAt(CHECKSUM)) cells = stored;
    return cells > 0;
  }

  static void forget() { write(VERSION, 0xFF); }

  // Starts a write and does not wait for it. Returns false if the map is full.
  bool append(int turn, bool hasMark) {
    if (cells == MOST_CELLS) return false;
    uint8_t byte = clamp<int>(turn, -MOST_TURN, MOST_TURN) * 2 | hasMark;
    write(FIRST_CELL + cells++, byte);
    checksum = _crc_xmodem_update(checksum, byte);
    return true;
  }

  // This waits for each byte, so the robot must have stopped.
  void store() const {
    write(CELLS, lowByte(cells));
    write(CELLS + 1, highByte(cells));
    write(CHECKSUM, lowByte(checksum));
    write(CHECKSUM + 1, highByte(checksum));
    write(VERSION, MAP_VERSION);
  }

  // Beyond the ends the course is taken to be straight.
  int8_t at(int cell) const { return cell < 0 || cell >= cells ? 0 : read(FIRST_CELL + cell); }

 private:
  enum : int { MAP_VERSION = 1, MOST_TURN = 63 };
  // Above the map the log has three bytes.
  enum : int { VERSION = MAP_START, CELLS, CHECKSUM = CELLS + 2, FIRST_CELL = CHECKSUM + 2 };
  enum : int { MOST_CELLS = E2END - 2 - FIRST_CELL };
  uint16_t checksum = 0xFFFF;

  static uint8_t read(uint16_t address) { return eeprom_read_byte(reinterpret_cast<uint8_t *>(address)); }
  static uint16_t wordAt(uint16_t address) { return word(read(address + 1), read(address)); }
  static void write(uint16_t address, uint8_t byte) { eeprom_update_byte(reinterpret_cast<uint8_t *>(address), byte); }
} courseMap;
