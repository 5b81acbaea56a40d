#pragma once

#include "records.h"

// A queue of records. When full it refuses new ones; it never overwrites.
class CircularBuffer {
 public:
  const uint8_t capacity;
  uint8_t count = 0;
  uint16_t refused = 0;

  template <typename Record, size_t CAPACITY>
  CircularBuffer(Record (&records)[CAPACITY])
      : capacity(CAPACITY), recordBytes(sizeof(Record)), storage(reinterpret_cast<uint8_t *>(records)) {}

  void push(const void *record) {
    if (count < capacity) {
      memcpy(recordAt(count++), record, recordBytes);
    } else if (refused < ERROR_DROPPED_FLAG) {
      refused++;
    }
  }

  void popInto(void *target) {
    memcpy(target, recordAt(0), recordBytes);
    if (++oldest == capacity) oldest = 0;
    count--;
  }

 private:
  const uint8_t recordBytes;
  uint8_t *const storage;
  uint8_t oldest = 0;

  uint8_t *recordAt(uint8_t position) const {
    uint16_t slot = oldest + position;
    return storage + (slot < capacity ? slot : slot - capacity) * recordBytes;
  }
};

// A sample waits in a shorter form than it is stored in, which is what leaves the stack its room.
struct WaitingSample {
  uint32_t timeMs;
  int8_t position;
  int16_t correction;
  uint8_t left, right, state;
};

HeaderRecord waitingHeader[1];
WaitingSample waitingSamples[LOG_BUFFER_SIZE];
EventRecord waitingEvents[16];
LapRecord waitingLaps[8];
CircularBuffer buffers[RECORD_KINDS] = {waitingHeader, waitingSamples, waitingEvents, waitingLaps};

void takeOldest(uint8_t kind, void *target) {
  if (kind != SAMPLE) return buffers[kind].popInto(target);
  WaitingSample waiting;
  buffers[SAMPLE].popInto(&waiting);
  SampleRecord &sample = *static_cast<SampleRecord *>(target);
  sample = {waiting.timeMs,
            waiting.position,
            errorAt(waiting.position),
            waiting.correction,
            waiting.left,
            waiting.right,
            waiting.state,
            0};
  seal(sample);
}
