// The log's records. Each ends in the 8-bit sum of the bytes before it.
#pragma once

#include "globals.h"

struct HeaderRecord {
  uint32_t startMs;
  uint8_t mode, plannedLaps, speed;
  float kp, kd, alpha;
  // Each line sensor's maximum minus its minimum.
  uint16_t contrast[NUM_SENSORES];
  uint32_t checksum;
};

struct SampleRecord {
  uint32_t timeMs;
  int16_t position, error, correction;
  uint8_t left, right;
  // From bit 0: precision mode, turning, left motor reversed, right motor reversed.
  uint8_t state;
  uint8_t checksum;
};

enum class EventType : uint8_t {
  RunStart = 1,
  LapStart,
  LapEnd,
  CurveEnter,
  CurveExit,
  ModeChange,
  SpeedChange,
  Error,
  RunEnd
};

// An error event's data is this code, or the flag plus the number of records dropped.
const uint16_t ERROR_LINE_LOST = 1;
const uint16_t ERROR_DROPPED_FLAG = 0x8000;

struct EventRecord {
  uint32_t timeMs;
  EventType type;
  uint16_t data;
  uint8_t checksum;
};

struct LapRecord {
  uint32_t startMs, durationMs;
  uint16_t curves, maxDeviation;
  float meanDeviation;
  uint8_t maxSpeed;
  uint8_t checksum;
};

// In the order of a page's body and of a serial transfer.
enum RecordKind : uint8_t { HEADER, SAMPLE, EVENT, LAP, RECORD_KINDS };
const uint8_t RECORD_BYTES[RECORD_KINDS] = {sizeof(HeaderRecord), sizeof(SampleRecord), sizeof(EventRecord),
                                            sizeof(LapRecord)};

// A transfer is '$', each kind's number plus one followed by its records, '#', and a sum in four hex digits.
const char TRANSFER_START = '$';
const char TRANSFER_END = '#';

char sumDigit(uint16_t sum, uint8_t place) {
  uint8_t digit = sum >> (12 - 4 * place) & 15;
  return digit < 10 ? '0' + digit : 'A' + digit - 10;
}

// The checksum must still be zero.
template <typename Record>
void seal(Record &record) {
  uint8_t sum = 0;
  for (uint8_t index = 0; index < sizeof(record); index++) sum += reinterpret_cast<uint8_t *>(&record)[index];
  record.checksum = sum;
}
