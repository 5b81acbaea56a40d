#pragma once

#include "circular_buffer.h"
#include "page.h"

const uint16_t PAGE_BODY_BYTES = FLASH_PAGE_SIZE - sizeof(PageTag);
const uint8_t PHYSICAL_PAGES = FLASH_PAGE_SIZE / SPM_PAGESIZE;

// Moves records from the buffers into flash. Kinds share a page, so that none is spent on a few bytes.
class FlashManager {
 public:
  // There is no way to write, or a page did not read back as written. The log is then never marked ready.
  bool hasFailed = false;

  // Null if the log can go to flash.
  static const __FlashStringHelper *obstacle() {
    return logPageCount() == 0 ? F("The program leaves no room in flash") : flashChip::obstacle();
  }

  static bool isAvailable() { return !obstacle(); }

  bool isWritable() const { return !isFull && !hasFailed; }

  // Clears the control byte before any page changes, so that it never vouches for a half-replaced log.
  void beginLog() {
    hasFailed = !isAvailable();
    if (hasFailed) return;
    if (flashChip::read(controlAddress()) != flashChip::ERASED) flashChip::erase(controlAddress());
    runId = readLatestTag(page.tag) ? page.tag.runId + 1 : 0;
  }

  // Whether a page is under way, or would be filled, or a buffer is about to refuse records.
  bool hasWork() const {
    if (!isWritable()) return false;
    for (const CircularBuffer &buffer : buffers) {
      if (buffer.count * 4 >= buffer.capacity * 3) return true;
    }
    return operationsDone > 0 || waitingBytes() >= PAGE_BODY_BYTES;
  }

  // Writes all that waits. At the end of a run the last page says so, and only then is the log marked ready.
  void flush(bool endsRun) {
    while (isWritable() && (operationsDone > 0 || waitingBytes() > 0)) step(endsRun);
    if (endsRun && !hasFailed) flashChip::writeByte(controlAddress(), FLASH_LOG_READY);
  }

  // One erase or one write, of 4.5 ms. A whole page at once would blind the robot for longer than a mark takes to pass.
  void step(bool isRunOver) {
    if (operationsDone == 0) preparePage(isRunOver);
    uint16_t address = pageAddress(pagesWritten);
    uint16_t offset = operationsDone % PHYSICAL_PAGES * SPM_PAGESIZE;
    if (operationsDone++ < PHYSICAL_PAGES) return flashChip::erase(address + offset);
    flashChip::writePage(address + offset, reinterpret_cast<uint8_t *>(&page) + offset);
    if (operationsDone == 2 * PHYSICAL_PAGES) verify(address);
  }

 private:
  struct {
    PageTag tag;
    uint8_t body[PAGE_BODY_BYTES];
  } page;
  uint16_t runId = 0;
  uint8_t pagesWritten = 0;
  uint8_t operationsDone = 0;
  bool isFull = false;

  static uint16_t waitingBytes() {
    uint16_t bytes = 0;
    for (uint8_t kind = 0; kind < RECORD_KINDS; kind++) bytes += buffers[kind].count * RECORD_BYTES[kind];
    return bytes;
  }

  bool isLastPage() const { return pagesWritten + 1 == logPageCount(); }

  void preparePage(bool isRunOver) {
    PageTag &tag = page.tag;
    tag = {PAGE_MAGIC, LOG_FORMAT_VERSION, PHYSICAL_PAGES,  runId, pagesWritten,
           {},         controlAddress(),   FLASH_LOG_READY, 0,     0};
    fillBody();
    if (isRunOver && waitingBytes() == 0) tag.counts[HEADER] |= ENDS_RUN;
    if (isLastPage()) tag.counts[HEADER] |= FILLS_FLASH;
    tag.bodyCrc = crc16(page.body, sizeof(page.body));
    tag.tagCrc = crc16(&tag, offsetof(PageTag, tagCrc));
  }

  void fillBody() {
    // The rarer records get their room first, so that samples cannot starve them.
    const RecordKind priority[] = {HEADER, LAP, EVENT, SAMPLE};
    uint16_t room = PAGE_BODY_BYTES;
    for (RecordKind kind : priority) {
      page.tag.counts[kind] = min(buffers[kind].count, room / RECORD_BYTES[kind]);
      room -= page.tag.bytesOf(kind);
    }
    uint8_t *next = page.body;
    for (uint8_t kind = 0; kind < RECORD_KINDS; kind++) {
      for (uint8_t taken = 0; taken < page.tag.counts[kind]; taken++, next += RECORD_BYTES[kind])
        takeOldest(kind, next);
    }
    memset(next, flashChip::ERASED, room);
  }

  void verify(uint16_t address) {
    operationsDone = 0;
    hasFailed = memcmp_P(&page, reinterpret_cast<const void *>(address), sizeof(page)) != 0;
    if (hasFailed) return;
    isFull = isLastPage();
    pagesWritten++;
  }
} flashManager;
