// The control loop: marks, position, speed, steering.
#pragma once

#include "debug_serial.h"
#include "gap_hold.h"
#include "led.h"
#include "mark_filter.h"
#include "motor.h"
#include "pid.h"
#include "safety_stop.h"
#include "speed.h"
#if DEBUG_LEVEL > 0
#include "logger.h"
#endif
#if TRACE_OUTPUT
#include "trace_output.h"
#endif

uint32_t stopBeganMs = 0, lastLoopMs = 0;

void startRun() {
  led.set(true);
  currentSpeed = active::CRUISE_SPEED;
  markers.start();
  printLine(F("Setup completed"));
#if TRACE_OUTPUT
  trace.begin();
#endif
#if DEBUG_LEVEL > 0
  logger.start(clockMs());
#endif
  safetyStop.start(clockMs());
}

void standStill(uint32_t nowMs __attribute__((unused))) {
  if (!isRobotStopped) currentSpeed = 0;
  isRobotStopped = true;
  stopMotors();
#if DEBUG_LEVEL > 0
  logger.finish(nowMs, safetyStop.halt);
#endif
}

void actOnMarker(MarkerEvent event, uint32_t nowMs) {
  if (markFilter.rejects(event)) return;
  if (event == MarkerEvent::Finish) {
    bool isLast = ++lapCount == active::LAST_FINISH_MARK;
#if DEBUG_LEVEL > 0
    logger.noteFinishMark(nowMs, isLast);
#endif
    if (!isLast) return;
    isStopSequenceActive = true;
    stopBeganMs = nowMs;
  } else if (event == MarkerEvent::ModeToggle) {
    speedControl.togglePrecisionMode();
    printLine(isPrecisionMode ? F("Slow mode activated") : F("Fast mode activated"));
#if DEBUG_LEVEL > 0
    logger.noteModeChange(nowMs);
#endif
  } else if (event == MarkerEvent::Crossing) {
    printLine(F("Intersection detected"));
  }
}

void controlLoop() {
  // The clock is read once a loop, so that a trace with one time a row replays exactly.
  uint32_t nowMs = clockMs();
  int stepMs = min(nowMs - lastLoopMs, LONGEST_LOOP_MS);
  lastLoopMs = nowMs;
  if (markers.isDue(nowMs)) {
    sensors.readMarkers();
    MarkerEvent event = markers.update(nowMs);
    led.set(markers.state != MarkerState::None);
    actOnMarker(event, nowMs);
  }

  if (isRobotStopped || (isStopSequenceActive && hasPassed(STOP_DELAY, stopBeganMs, nowMs))) return standStill(nowMs);

  sensors.readLine();
  estimator.update();
  if (GAP_HOLD_MM > 0) gapHold.update(currentSpeed * stepMs);
  if (safetyStop.isDue(nowMs)) return standStill(nowMs);
  int error = errorAt(estimator.position);
  speedControl.update(error);
  if (isStopSequenceActive) currentSpeed = clamp<int>(currentSpeed, 0, active::STOPPING_SPEED);
  pid.update(error, currentSpeed);
  leftMotor.drive(currentSpeed + pid.correction);
  rightMotor.drive(currentSpeed - pid.correction);
  markFilter.observe(currentSpeed * stepMs);

#if TRACE_OUTPUT
  trace.sendLoop(nowMs);
#endif
#if DEBUG_LEVEL > 0
  // A trace leaves the serial port no room for status lines.
  if (logger.update(nowMs, error) && !TRACE_OUTPUT) printStatus(error, pid.correction);
#endif
}
