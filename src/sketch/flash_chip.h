// Only code in the boot section can write flash. Optiboot 8 has a routine there that does it for a sketch.
#pragma once

#include <avr/boot.h>
#include <avr/eeprom.h>

#include "globals.h"

// Where the linker ended the program.
extern const char __data_load_end;

namespace flashChip {
const uint16_t BOOT_START = 0x7E00;
const uint16_t BOOT_ROUTINE = 0x7E02;
const uint16_t BOOT_VERSION = 0x7FFF;
const uint8_t OPTIBOOT_VERSION = 8;
// While these lock bits are set, a program may read the boot section, and the boot section may write the rest.
const uint8_t UNLOCKED = _BV(BLB12) | _BV(BLB01);
// With both BOOTSZ bits of the high fuse set, the boot section, where reset jumps, starts at BOOT_START.
const uint8_t SMALLEST_BOOT_SECTION = 0x06;
const uint8_t ERASED = 0xFF;
enum Command : uint8_t { FILL_BUFFER = 1, ERASE_PAGE = 3, WRITE_PAGE = 5 };

// An erase or a write takes 3.7 to 4.5 ms by the datasheet.
const uint16_t SHORTEST_STALL_MICROS = 3650;
const uint16_t TIMER0_PRESCALER = 64;

uint8_t read(uint16_t address) { return pgm_read_byte(address); }

uint8_t readFuse(uint8_t which) {
  // A write to EEPROM, or an interrupt between the two instructions, would make this a read of flash.
  eeprom_busy_wait();
  noInterrupts();
  uint8_t bits = boot_lock_fuse_bits_get(which);
  interrupts();
  return bits;
}

// Whether this is an rjmp to somewhere further on in the boot section.
bool jumpsAhead(uint16_t address) { return (pgm_read_word(address) & 0xFF00) == 0xC000; }

// Why it is not safe to write flash; null if it is. The order matters: a locked boot section reads as anything.
const __FlashStringHelper *obstacle() {
  if ((readFuse(GET_LOCK_BITS) & UNLOCKED) != UNLOCKED) return F("The lock bits keep a sketch from writing flash");
  if ((readFuse(GET_HIGH_FUSE_BITS) & SMALLEST_BOOT_SECTION) != SMALLEST_BOOT_SECTION)
    return F("The fuses give the bootloader more than 512 bytes");
  bool isOptiboot8 = read(BOOT_VERSION) == OPTIBOOT_VERSION && jumpsAhead(BOOT_START) && jumpsAhead(BOOT_ROUTINE);
  return isOptiboot8 ? nullptr : F("Writing flash needs the Optiboot 8 bootloader");
}

uint16_t pageAfter(uint16_t address) { return (address / SPM_PAGESIZE + 1) * SPM_PAGESIZE; }

// The first page that holds none of the program.
uint16_t firstFree() { return pageAfter(uint16_t(&__data_load_end) - 1); }

// Timer 0 keeps counting through a stall, but only one of its overflows is remembered. Its count wraps in about a
// millisecond, which is enough to tell how long the stall was.
void makeUpLostTime(uint8_t countBefore, bool hadOverflowed) {
  static uint16_t lostMicros = 0;
  const uint16_t shortestCounts = microsecondsToClockCycles(uint32_t(SHORTEST_STALL_MICROS)) / TIMER0_PRESCALER;
  uint16_t counts = shortestCounts + uint8_t(TCNT0 - countBefore - shortestCounts);
  uint8_t lostOverflows = (countBefore + counts) / 256 - !hadOverflowed;
  for (lostMicros += lostOverflows * clockCyclesToMicroseconds(256 * TIMER0_PRESCALER); lostMicros >= 1000;
       lostMicros -= 1000)
    lostMs++;
}

void run(uint16_t address, Command command, uint16_t data) {
  // Functions' addresses count words.
  const auto bootRoutine = reinterpret_cast<void (*)(uint16_t, uint8_t, uint16_t)>(BOOT_ROUTINE / 2);
  noInterrupts();
  uint8_t countBefore = TCNT0;
  bool hadOverflowed = TIFR0 & _BV(TOV0) && countBefore < 255;
  bootRoutine(address, command, data);
  if (command != FILL_BUFFER) makeUpLostTime(countBefore, hadOverflowed);
  interrupts();
}

void erase(uint16_t address) {
  eeprom_busy_wait();
  run(address, ERASE_PAGE, 0);
}

// Programming only clears bits, so a byte of 0xFF leaves flash as it was.
void writePage(uint16_t address, const uint8_t *bytes) {
  eeprom_busy_wait();
  for (uint8_t offset = 0; offset < SPM_PAGESIZE; offset += 2)
    run(address + offset, FILL_BUFFER, word(bytes[offset + 1], bytes[offset]));
  run(address, WRITE_PAGE, 0);
}

void writeByte(uint16_t address, uint8_t byte) {
  eeprom_busy_wait();
  run(address & ~1, FILL_BUFFER, address & 1 ? word(byte, ERASED) : word(ERASED, byte));
  run(address & ~(SPM_PAGESIZE - 1), WRITE_PAGE, 0);
}
}  // namespace flashChip
