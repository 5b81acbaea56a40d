#pragma once

#include "globals.h"

// With no encoders, the wheels' speeds are worked out from what the motors were told: each settles toward the speed of
// its duty, with one lag for going forward and another for turning. Speeds are in mm/s, times 256 where they are kept.
class Odometer {
 public:
  // Of the axle, and of the array, which also swings sideways in a bend.
  int forwardSpeed = 0, arraySpeed = 0;
  // Half of the left wheel's speed less the right's, so positive is a turn to the right.
  int spinSpeed = 0;

  // The duties are those that the motors had for the last step, which is in sixteenths of a millisecond.
  void update(int leftDuty, int rightDuty, uint8_t step) {
    int left = leftDuty - frictionAt(forwardSpeed + spinSpeed);
    int right = rightDuty - frictionAt(forwardSpeed - spinSpeed);
    forward += change(left + right, forwardSpeed, (uint32_t(65536 / ROBOT_LAG_MS) * step) >> 4);
    spin += change(left - right, spinSpeed, (uint32_t(65536 / ROBOT_TURN_LAG_MS) * step) >> 4);
    forwardSpeed = forward >> 8;
    spinSpeed = spin >> 8;
    int ahead = clamp(forwardSpeed, 0, int(FASTEST));
    long wideSwing = (long(magnitude(spinSpeed)) * SWING_PER_SPIN) >> 8;
    int swing = min(wideSwing, long(FASTEST));
    // The hypotenuse, to 3%.
    int longer = max(ahead, swing);
    arraySpeed = max(longer, longer - (longer >> 3) + (min(ahead, swing) >> 1));
  }

  // What gives this acceleration, in mm/s each second, from the present speed.
  int dutyFor(int acceleration) const {
    long speed = clamp<long>(forwardSpeed + ((long(acceleration) * LAG) >> 8), -0x3FFF, 0x3FFF);
    return clamp<int>(((speed * DUTY_PER_SPEED) >> 16) + ROBOT_FRICTION_DUTY, -PWM_MAX, PWM_MAX);
  }

 private:
  static const int FASTEST = 8000;
  static const int SPEED_PER_DUTY = 256L * ROBOT_TOP_SPEED_MM_S / (PWM_MAX - ROBOT_FRICTION_DUTY);
  static const long DUTY_PER_SPEED = 65536L * (PWM_MAX - ROBOT_FRICTION_DUTY) / ROBOT_TOP_SPEED_MM_S;
  static const int LAG = 256L * ROBOT_LAG_MS / 1000;
  static const int SWING_PER_SPIN = 512L * ROBOT_ARRAY_AHEAD_MM / ROBOT_TRACK_WIDTH_MM;
  long forward = 0, spin = 0;

  static int frictionAt(int speed) { return speed > 0 ? ROBOT_FRICTION_DUTY : speed < 0 ? -ROBOT_FRICTION_DUTY : 0; }

  static long change(int twiceDuty, int speed, uint16_t share) {
    return (long(int((long(twiceDuty) * SPEED_PER_DUTY) >> 9) - speed) * share) >> 8;
  }
};
