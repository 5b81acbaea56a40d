// What several parts of the firmware share.
#pragma once

#include "profiles.h"

const uint8_t NO_PIN = 255;
const int ADC_MAX = 1023;
const int PWM_MAX = 255;
const int POSITION_LIMIT = 100;
// With no odometer, travel is measured as speed times milliseconds. There is about this much in a millimetre.
const int TRAVEL_PER_MM = 123;
const uint32_t LONGEST_LOOP_MS = 100;
// In EEPROM. Below a learning robot's map, the log has room for its header and eight laps.
const int MAP_START = 192;

uint8_t currentSpeed = 0;
bool isRobotStopped = false;
bool isStopSequenceActive = false;
bool isPrecisionMode = false;
// Finish marks seen, so the mark at the start makes it 1.
uint16_t lapCount = 0;

// Writing flash needs interrupts off, and millis() loses that time. Use clockMs() in its place.
uint32_t lostMs = 0;
uint32_t clockMs() { return millis() + lostMs; }

// Right across the clock's wrap too.
bool hasPassed(uint16_t durationMs, uint32_t sinceMs, uint32_t nowMs) { return nowMs - sinceMs >= durationMs; }

// Unlike constrain(), this works each argument out once.
template <typename Number>
Number clamp(Number value, Number low, Number high) {
  return value < low ? low : value > high ? high : value;
}

// Arduino's map(), with a result even if the two ends are the same, as a dead sensor's are.
int rescale(long value, long fromLow, long fromHigh, long toLow, long toHigh) {
  long dividend = (value - fromLow) * (toHigh - toLow);
  if (fromHigh == fromLow) return (dividend < 0 ? 1 : -1) + toLow;
  return dividend / (fromHigh - fromLow) + toLow;
}

uint16_t magnitude(int value) { return value < 0 ? 0u - value : value; }

int errorAt(int position) { return unsigned(position) - POSICION_IDEAL_DEFAULT; }

void setPin(uint8_t pin, bool isHigh) {
  if (pin != NO_PIN) digitalWrite(pin, isHigh);
}

void makeOutput(uint8_t pin) {
  if (pin != NO_PIN) pinMode(pin, OUTPUT);
}
