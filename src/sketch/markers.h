#pragma once

#include "sensors.h"

enum class MarkerState : uint8_t { None, Right, Left, Both };
enum class MarkerEvent : uint8_t { None, Finish, ModeToggle, Crossing };

// Turns the two marker sensors into finish marks (right), mode marks (left) and crossings (both).
class MarkerDecoder {
 public:
  MarkerState state = MarkerState::None;

  bool isDue(uint32_t nowMs) const { return hasPassed(MARKER_READ_INTERVAL, lastReadMs, nowMs); }

  // A mark counts as the sensor leaves it.
  MarkerEvent update(uint32_t nowMs) {
    lastReadMs = nowMs;
    bool isLeft = sensors.markerLeft <= MARKER_DETECTION_THRESHOLD;
    bool isRight = sensors.markerRight <= MARKER_DETECTION_THRESHOLD;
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

  MarkerEvent classifyHistory() const {
    if (previous == MarkerState::None && state != MarkerState::Both) {
      return state == MarkerState::Right ? MarkerEvent::Finish : MarkerEvent::ModeToggle;
    }
    bool sawBoth = state == MarkerState::Both || previous == MarkerState::Both || beforePrevious == MarkerState::Both;
    return sawBoth ? MarkerEvent::Crossing : MarkerEvent::None;
  }
} markers;
