#pragma once

#include "globals.h"

// About four times a second.
bool isBlinkOn(uint32_t ms) { return ms & 128; }

class Led {
 public:
  void set(bool on) {
    if (on != isOn) setPin(PIN_STATUS_LED, isOn = on);
  }

  // Slow and fast blinking in turn, shown while the log is sent.
  void showTransferPattern(uint32_t sinceStartMs) {
    const uint16_t patternMs = max(LED_PATTERN_SWITCH, 1);
    bool isSlow = sinceStartMs / patternMs % 2 == 0;
    uint16_t blinkMs = isSlow ? LED_SLOW_BLINK : LED_FAST_BLINK;
    set(sinceStartMs % patternMs / max(blinkMs, 1) % 2 == 0);
  }

 private:
  bool isOn = false;
} led;
