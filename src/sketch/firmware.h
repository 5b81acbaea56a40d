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
#if LEARNS_COURSE
#include "learner.h"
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
#if LEARNS_COURSE
  if (safetyStop.halt == Halt::None) learner.storeMap();
#endif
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
#if LEARNS_COURSE
    long marksLeft = long(active::LAST_FINISH_MARK) - lapCount;
    const bool isOneMark = FINISH_MARKS_PER_LAP == 1;
    learner.noteFinishMark(marksLeft > 0 && (isOneMark || lapCount % 2 == 1), isOneMark && marksLeft > 1);
#endif
    if (!isLast) return;
    isStopSequenceActive = true;
    stopBeganMs = nowMs;
#if LEARNS_COURSE
  } else if (event != MarkerEvent::None) {
    // The plan sets the speed, so a mode mark is only a landmark, as a crossing is.
    learner.noteLandmark();
#else
  } else if (event == MarkerEvent::ModeToggle) {
    speedControl.togglePrecisionMode();
    printLine(isPrecisionMode ? F("Slow mode activated") : F("Fast mode activated"));
#if DEBUG_LEVEL > 0
    logger.noteModeChange(nowMs);
#endif
  } else if (event == MarkerEvent::Crossing) {
    printLine(F("Intersection detected"));
#endif
  }
}

// Both set currentSpeed, and return the motors' duty before steering.
#if LEARNS_COURSE
int chooseDuty(int error, int stepMs) {
  int duty = learner.update(leftMotor.power, rightMotor.power, stepMs, magnitude(error) > active::BEND_ERROR);
  currentSpeed = clamp(learner.odometer.dutyFor(0), 0, PWM_MAX);
  return duty;
}

bool isLedOn(uint32_t nowMs) { return learner.isTooLong ? isBlinkOn(nowMs) : markers.state != MarkerState::None; }
#else
int chooseDuty(int error, int) {
  speedControl.update(error);
  if (isStopSequenceActive) currentSpeed = clamp<int>(currentSpeed, 0, active::STOPPING_SPEED);
  return currentSpeed;
}

bool isLedOn(uint32_t) { return markers.state != MarkerState::None; }
#endif

void controlLoop() {
  // The clock is read once a loop, so that a trace with one time a row replays exactly.
  uint32_t nowMs = clockMs();
  int stepMs = min(nowMs - lastLoopMs, LONGEST_LOOP_MS);
  lastLoopMs = nowMs;
  if (markers.isDue(nowMs)) {
    sensors.readMarkers();
    MarkerEvent event = markers.update(nowMs);
    led.set(isLedOn(nowMs));
    actOnMarker(event, nowMs);
  }

  if (isRobotStopped || (isStopSequenceActive && hasPassed(STOP_DELAY, stopBeganMs, nowMs))) return standStill(nowMs);

  sensors.readLine();
  estimator.update();
  if (GAP_HOLD_MM > 0) gapHold.update(currentSpeed * stepMs);
  if (safetyStop.isDue(nowMs)) return standStill(nowMs);
  int error = errorAt(estimator.position);
  int duty = chooseDuty(error, stepMs);
  pid.update(error, currentSpeed);
  // A racing robot uses all of its power, so there the steering takes its share first.
  int room = PWM_MAX - magnitude(pid.correction);
  if (LEARNS_COURSE) duty = clamp(duty, -room, room);
  leftMotor.drive(duty + pid.correction);
  rightMotor.drive(duty - pid.correction);
  markFilter.observe(currentSpeed * stepMs);

#if TRACE_OUTPUT
  trace.sendLoop(nowMs);
#endif
#if DEBUG_LEVEL > 0
  // A trace leaves the serial port no room for status lines.
  if (logger.update(nowMs, error) && !TRACE_OUTPUT) printStatus(error, pid.correction);
#endif
}
