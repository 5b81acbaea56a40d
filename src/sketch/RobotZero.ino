// A line follower for an Arduino Nano, after Frank de Alcantara's RobotZero. Its settings are in config.h.
//
// Switch on and press the button. Sweep the robot over the line until the LED goes out, put it down before the
// start mark, and press again. If a finished log is waiting, the first press sends that at 115200 baud instead.
#include "firmware.h"
#include "setup.h"

void setup() {
  prepareRobot();
  startRun();
}

void loop() { controlLoop(); }
