// A line follower for an Arduino Nano, after Frank de Alcantara's RobotZero. Its settings are in config.h.
//
// Switch on and press the button. Sweep the robot over the line until the LED goes out, put it down before the
// start mark, and press again. Another press stops it. If a finished log is waiting, the first press sends that at
// 115200 baud instead.
//
// The button goes from its pin to 5 V, with a 10 kilohm resistor from that pin to ground. Without the resistor the pin
// floats, and the robot may start or stop by itself.
#include "firmware.h"
#include "setup.h"

void setup() {
  prepareRobot();
  startRun();
}

void loop() { controlLoop(); }
