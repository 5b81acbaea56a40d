#pragma once

#include "sensors.h"

enum class MarkerState : uint8_t { None, Right, Left, Both };
enum class MarkerEvent : uint8_t { None, Finish, ModeToggle, Crossing };

// Turns the two marker sensors into finish marks (right), mode marks (left) and crossings (both).
class MarkerDecoder {
 public:
  MarkerState state = MarkerState::None;

  // Half way between paint and floor, on the line sensor that tells them apart best: another may be dead.
  void start() {
    uint8_t best = 0;
    for (uint8_t sensor = 1; sensor < NUM_SENSORES; sensor++) {
      if (sensors.contrast(sensor) > sensors.contrast(best)) best = sensor;
    }
    calibratedThreshold = (long(sensors.minimum[best]) + sensors.maximum[best]) >> 1;
  }

  bool isDue(uint32_t nowMs) const { return hasPassed(MARKER_READ_INTERVAL, lastReadMs, nowMs); }

  // A mark counts as the sensor leaves it.
  MarkerEvent update(uint32_t nowMs) {
    lastReadMs = nowMs;
    int threshold = AUTO_MARKER_THRESHOLD ? calibratedThreshold : MARKER_DETECTION_THRESHOLD;
    bool isLeft = sensors.markerLeft <= threshold;
    bool isRight = sensors.markerRight <= threshold;
    MarkerState next = MarkerState(isLeft * 2 + isRight);
    if (next == state) return MarkerEvent::None;
    MarkerEvent event = next == MarkerState::None ? classifyHistory() : MarkerEvent::None;
    beforePrevious = previous;
    previous = state;
    state = next;
    return event;
  }

 private:
  MarkerState previous = MarkerState::None;
  MarkerState beforePrevious = MarkerState::None;
  uint32_t lastReadMs = 0;
  int calibratedThreshold = 0;

  MarkerEvent classifyHistory() const {
    if (previous == MarkerState::None && state != MarkerState::Both) {
      return state == MarkerState::Right ? MarkerEvent::Finish : MarkerEvent::ModeToggle;
    }
    bool sawBoth = state == MarkerState::Both || previous == MarkerState::Both || beforePrevious == MarkerState::Both;
    return sawBoth ? MarkerEvent::Crossing : MarkerEvent::None;
  }
} markers;
