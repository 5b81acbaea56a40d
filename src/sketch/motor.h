#pragma once

#include "globals.h"

// One channel of the H-bridge.
class Motor {
 public:
  // The last command, from -255 to 255.
  int power = 0;

  Motor(uint8_t forward, uint8_t reverse, uint8_t pwm) : forwardPin(forward), reversePin(reverse), pwmPin(pwm) {}

  void begin() {
    makeOutput(forwardPin);
    makeOutput(reversePin);
    makeOutput(pwmPin);
  }

  void drive(int demand) {
    power = clamp(demand, -PWM_MAX, PWM_MAX);
    int8_t wanted = power < 0 ? -1 : 1;
    if (wanted != direction) {
      direction = wanted;
      setPin(forwardPin, direction > 0);
      setPin(reversePin, direction < 0);
    }
    if (pwmPin != NO_PIN) analogWrite(pwmPin, magnitude(power));
  }

 private:
  const uint8_t forwardPin, reversePin, pwmPin;
  // 0 until the pins are first written.
  int8_t direction = 0;
};

Motor leftMotor(PIN_MOTOR_LEFT_FWD, PIN_MOTOR_LEFT_REV, PIN_MOTOR_LEFT_PWM);
Motor rightMotor(PIN_MOTOR_RIGHT_FWD, PIN_MOTOR_RIGHT_REV, PIN_MOTOR_RIGHT_PWM);

void stopMotors() {
  leftMotor.drive(0);
  rightMotor.drive(0);
}
