#pragma once

#include "debug_serial.h"
#include "eeprom_log.h"
#include "flash_manager.h"
#include "motor.h"
#include "pid.h"
#include "position.h"
#include "safety_stop.h"
#include "speed.h"

// Speed follows the error from loop to loop; smaller changes would flood the 16-event buffer.
const uint8_t NOTABLE_SPEED_CHANGE = 30;
// Gives the steering some loops to recover from one flash stall before the next.
const uint8_t STALL_SPACING_MS = 20;

void printEepromNotice(const __FlashStringHelper *why) {
  serialPort.print(why);
  printLine(F(": only the header and laps are logged, in EEPROM"));
}

// Decides what is recorded, and when the buffers may go to flash.
class Logger {
 public:
  // Stores the header while the robot still stands, so that even an early crash leaves a log that names its run.
  void start(uint32_t nowMs) {
    lastSampleMs = lastStallMs = nowMs;
    loggedSpeed = currentSpeed;
    HeaderRecord header = {nowMs, DEBUG_LEVEL, active::LAPS, currentSpeed, active::KP, active::KD, active::ALPHA, {},
                           0};
    for (uint8_t sensor = 0; sensor < NUM_SENSORES; sensor++)
      header.contrast[sensor] = max(0L, sensors.contrast(sensor));
    store(HEADER, header);
    logEvent(nowMs, EventType::RunStart, DEBUG_LEVEL);
    flashManager.beginLog();
    flashManager.flush(false);
    hasFlashWork = false;
    usesEeprom = flashManager.hasFailed;
    if (!usesEeprom) return;
    if (FlashManager::isAvailable()) printEepromNotice(F("Flash did not keep a page"));
    eepromLog.begin(header);
  }

  // Call once a loop, after the motors are set. Returns whether a sample was taken.
  bool update(uint32_t nowMs, int error) {
    int offCentre = magnitude(estimator.position);
    bool isCurve = offCentre > active::BEND_ERROR;
    bool isStraight = offCentre < active::STRAIGHT_ERROR;
    addToLap(magnitude(error));
    if (isInCurve ? isStraight : isCurve) toggleCurve(nowMs, offCentre);
    if (estimator.isLineLost && !hasLoggedLineLoss) {
      hasLoggedLineLoss = true;
      logEvent(nowMs, EventType::Error, ERROR_LINE_LOST);
    }

    bool isSampleDue = hasPassed(isCurve ? SAMPLE_RATE_CURVE : SAMPLE_RATE_STRAIGHT, lastSampleMs, nowMs);
    if (isSampleDue) takeSample(nowMs);
    if (hasFlashWork && isStraight && hasPassed(STALL_SPACING_MS, lastStallMs, nowMs)) {
      lastStallMs = nowMs;
      flashManager.step(false);
      hasFlashWork = flashManager.hasWork();
    }
    // While a byte is written, the map cannot be read, so a learning robot's laps wait for the stop.
    if (usesEeprom && !LEARNS_COURSE) eepromLog.step();
    return isSampleDue;
  }

  void noteFinishMark(uint32_t nowMs, bool isLast) {
    bool wasLapOpen = isLapOpen;
    if (wasLapOpen) {
      lap.durationMs = nowMs - lap.startMs;
      lap.meanDeviation = float(deviationSum) / max(loops, 1UL);
      store(LAP, lap);
      logEvent(nowMs, EventType::LapEnd, lapNumber);
    }
    // With separate marks, the goal closes a lap and the start opens the next.
    isLapOpen = !isLast && !isStopSequenceActive && (FINISH_MARKS_PER_LAP == 1 || !wasLapOpen);
    if (!isLapOpen) return;
    lap = {nowMs, 0, 0, 0, 0, 0, 0};
    loops = deviationSum = 0;
    logEvent(nowMs, EventType::LapStart, ++lapNumber);
  }

  void noteModeChange(uint32_t nowMs) { logEvent(nowMs, EventType::ModeChange, isPrecisionMode); }

  void finish(uint32_t nowMs, Halt halt) {
    if (isFinished) return;
    isFinished = true;
    if (usesEeprom) return eepromLog.finish();
    // The closing events must not be refused.
    if (buffers[EVENT].count > buffers[EVENT].capacity - 3) flashManager.flush(false);
    if (halt != Halt::None) logEvent(nowMs, EventType::Error, uint8_t(halt));
    uint32_t dropped = 0;
    for (const CircularBuffer &buffer : buffers)
      dropped += buffer.refused + (flashManager.isWritable() ? 0 : buffer.count);
    if (dropped > 0) logEvent(nowMs, EventType::Error, ERROR_DROPPED_FLAG | min(dropped, ERROR_DROPPED_FLAG - 1UL));
    logEvent(nowMs, EventType::RunEnd, lapNumber);
    flashManager.flush(true);
  }

 private:
  // The lap in progress.
  LapRecord lap = {};
  uint32_t loops = 0, deviationSum = 0;
  uint32_t lastSampleMs = 0, lastStallMs = 0;
  uint8_t loggedSpeed = 0, lapNumber = 0;
  bool isLapOpen = false, isInCurve = false, hasLoggedLineLoss = false;
  bool hasFlashWork = false, usesEeprom = false, isFinished = false;

  void addToLap(uint16_t deviation) {
    loops++;
    deviationSum += deviation;
    lap.maxDeviation = max(lap.maxDeviation, deviation);
    lap.maxSpeed = max(lap.maxSpeed, currentSpeed);
  }

  void toggleCurve(uint32_t nowMs, int offCentre) {
    isInCurve = !isInCurve;
    if (isInCurve) {
      lap.curves++;
    } else {
      hasLoggedLineLoss = false;
    }
    logEvent(nowMs, isInCurve ? EventType::CurveEnter : EventType::CurveExit, offCentre);
  }

  void takeSample(uint32_t nowMs) {
    lastSampleMs = nowMs;
    uint8_t left = magnitude(leftMotor.power), right = magnitude(rightMotor.power);
    uint8_t state =
        isPrecisionMode | speedControl.isTurning << 1 | (leftMotor.power < 0) << 2 | (rightMotor.power < 0) << 3;
    WaitingSample sample = {nowMs, int8_t(estimator.position), pid.correction, left, right, state};
    queue(SAMPLE, &sample);
    if (magnitude(currentSpeed - loggedSpeed) < NOTABLE_SPEED_CHANGE) return;
    loggedSpeed = currentSpeed;
    logEvent(nowMs, EventType::SpeedChange, loggedSpeed);
  }

  void logEvent(uint32_t nowMs, EventType type, uint16_t data) {
    EventRecord event = {nowMs, type, data, 0};
    store(EVENT, event);
  }

  template <typename Record>
  void store(RecordKind kind, Record &record) {
    seal(record);
    queue(kind, &record);
  }

  void queue(RecordKind kind, const void *record) {
    buffers[kind].push(record);
    hasFlashWork = flashManager.hasWork();
  }
} logger;
