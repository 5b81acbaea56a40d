#pragma once

#include "position.h"

// The values are those of the log's error event.
enum class Halt : uint8_t { None, LineLost = 2, Button };

// Off the mat the floor may look like paint to every sensor, so a line is in sight only if their levels differ.
const int LEAST_LEVEL_SPREAD = 25;

// Stops a robot that has left the track, or whose button is pressed.
class SafetyStop {
 public:
  Halt halt = Halt::None;

  void start(uint32_t nowMs) { lineSeenMs = buttonUpMs = nowMs; }

  bool isDue(uint32_t nowMs) {
    if (LOST_LINE_STOP_MS == 0 || seesLine()) {
      lineSeenMs = nowMs;
    } else if (hasPassed(LOST_LINE_STOP_MS, lineSeenMs, nowMs)) {
      halt = Halt::LineLost;
    }
    if (!STOP_ON_BUTTON || PIN_START_BUTTON == NO_PIN || !digitalRead(PIN_START_BUTTON)) {
      buttonUpMs = nowMs;
    } else if (hasPassed(DEBOUNCE_DELAY, buttonUpMs, nowMs)) {
      halt = Halt::Button;
    }
    return halt != Halt::None;
  }

 private:
  uint32_t lineSeenMs = 0, buttonUpMs = 0;

  static bool seesLine() {
    int8_t least = estimator.levels[0], most = least;
    for (int8_t level : estimator.levels) {
      least = min(least, level);
      most = max(most, level);
    }
    return !estimator.isLineLost && most - least >= LEAST_LEVEL_SPREAD;
  }
} safetyStop;
