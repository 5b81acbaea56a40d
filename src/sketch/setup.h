// From power-on to the second press of the button.
#pragma once

#include "debug_serial.h"
#include "led.h"
#include "motor.h"
#include "sensors.h"
#if DEBUG_LEVEL > 0
#include "log_transfer.h"
#include "logger.h"
#endif
#if LEARNS_COURSE
#include "learner.h"
#endif

void waitForButtonLevel(uint8_t level, bool blinks) {
  for (uint32_t changedMs = clockMs();;) {
    if (blinks) led.set(isBlinkOn(clockMs()));
    if (PIN_START_BUTTON == NO_PIN || digitalRead(PIN_START_BUTTON) != level) {
      changedMs = clockMs();
    } else if (hasPassed(DEBOUNCE_DELAY, changedMs, clockMs())) {
      return;
    }
  }
}

// A press counts once both it and the release have been stable.
void waitForPress(bool blinks = false) {
  waitForButtonLevel(HIGH, blinks);
  waitForButtonLevel(LOW, blinks);
}

void calibrate() {
  sensors.beginCalibration();
  for (uint16_t samplesLeft = CALIBRATION_SAMPLES; samplesLeft > 0; samplesLeft--) {
    uint32_t sampledMs = clockMs();
    sensors.takeCalibrationSample();
    while (!hasPassed(CALIBRATION_DELAY, sampledMs, clockMs())) {}
  }
}

void prepareRobot() {
  makeOutput(PIN_STATUS_LED);
  leftMotor.begin();
  rightMotor.begin();
#if DEBUG_LEVEL > 0 || TRACE_OUTPUT
  serialPort.begin(BAUD_RATE);
#endif
  printLine(F("Starting setup"));
#if DEBUG_LEVEL > 0
  if (FlashManager::obstacle()) printEepromNotice(FlashManager::obstacle());
#endif
#if LEARNS_COURSE
  if (PIN_START_BUTTON != NO_PIN && digitalRead(PIN_START_BUTTON) == HIGH) {
    led.set(true);
    CourseMap::forget();
    waitForButtonLevel(LOW, false);
  }
  learner.loadMap();
#endif
  delay(SETUP_DELAY);
  led.set(false);
  stopMotors();
  delay(SETUP_DELAY);

  waitForPress();
#if DEBUG_LEVEL > 0
  while (LogTransfer().sendIfReady()) waitForPress();
#endif
  led.set(true);
  calibrate();
  led.set(false);
#if LEARNS_COURSE
  waitForPress(learner.hasMap);
#else
  waitForPress();
#endif
}
