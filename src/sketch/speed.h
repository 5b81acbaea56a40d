#pragma once

#include "globals.h"

// Slows for bends, judged by the size of the error, and boosts out of them.
class SpeedControl {
 public:
  bool isTurning = false;

  void togglePrecisionMode() {
    isPrecisionMode = !isPrecisionMode;
    currentSpeed = cruiseSpeed();
    isTurning = isExiting = false;
    boostLoopsLeft = 0;
  }

  void update(int error) {
    uint16_t deviation = magnitude(error);
    if (deviation > active::BEND_ERROR) {
      isTurning = true;
      isExiting = false;
      currentSpeed = active::BEND_SPEED;
      return;
    }

    int target = cruiseSpeed();
    if (int(deviation) >= active::STRAIGHT_ERROR) {
      target = rescale(deviation, active::STRAIGHT_ERROR, active::BEND_ERROR, cruiseSpeed(), active::BEND_SPEED);
    } else if (isTurning) {
      isExiting = true;
      isTurning = false;
      boostLoopsLeft = active::BOOST_LOOPS;
    }

    int ceiling = cruiseSpeed();
    if (isExiting && boostLoopsLeft > 0 && !isPrecisionMode) {
      target = min(PWM_MAX, target + active::BOOST);
      boostLoopsLeft--;
      ceiling = max(active::CRUISE_SPEED, active::TOP_SPEED);
    }

    int stepped = clamp<int>(target, currentSpeed - active::STEP_DOWN, currentSpeed + active::STEP_UP);
    currentSpeed = clamp<int>(stepped, active::BEND_SPEED, ceiling);
  }

 private:
  bool isExiting = false;
  uint8_t boostLoopsLeft = 0;

  static uint8_t cruiseSpeed() { return isPrecisionMode ? active::PRECISION_SPEED : active::CRUISE_SPEED; }
} speedControl;
