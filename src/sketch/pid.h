#pragma once

#include "globals.h"

// Steering is eased above this speed.
const uint8_t HIGH_SPEED = 200;
const float HIGH_SPEED_GAIN = 0.85f;

// The derivative and the integral are per loop, not per second.
class Pid {
 public:
  int correction = 0;

  void update(int error, uint8_t speed) {
    int change = unsigned(error) - previousError;
    previousError = error;
    rate = active::ALPHA * change + (1 - active::ALPHA) * rate;
    if (!DERIVATIVE_KEEPS_FRACTION) rate = int(rate);

    float demand = active::KP * error + active::KD * rate;
    if (K_INTEGRAL_DEFAULT != 0) {
      integrate(error, demand + integral);
      demand += integral;
    }
    if (speed > HIGH_SPEED) demand *= HIGH_SPEED_GAIN;
    correction = clamp<float>(demand, -PWM_MAX, PWM_MAX);
  }

 private:
  int previousError = 0;
  // The filtered change in error.
  float rate = 0;
  float integral = 0;

  // The integral stays within full scale, and never grows toward an output that is already saturated.
  void integrate(int error, float output) {
    float step = K_INTEGRAL_DEFAULT * error;
    if (step > 0 ? output >= PWM_MAX : output <= -PWM_MAX) return;
    integral = clamp<float>(integral + step, -PWM_MAX, PWM_MAX);
  }
} pid;
