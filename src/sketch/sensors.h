#pragma once

#include "globals.h"

const uint8_t LINE_PINS[NUM_SENSORES] = {PIN_LINE_LEFT_EDGE,    PIN_LINE_LEFT_MID,  PIN_LINE_CENTER_LEFT,
                                         PIN_LINE_CENTER_RIGHT, PIN_LINE_RIGHT_MID, PIN_LINE_RIGHT_EDGE};
// White reads low. On a black line every reading is mirrored, so that the line does; XOR with 1023 is 1023 minus it.
const int MIRROR = LINE_IS_BLACK ? ADC_MAX : 0;

class Sensors {
 public:
  int line[NUM_SENSORES];
  int minimum[NUM_SENSORES];
  int maximum[NUM_SENSORES];
  int markerLeft = ADC_MAX;
  int markerRight = ADC_MAX;

  void beginCalibration() {
    for (int &reading : minimum) reading = SENSOR_MAX_VALUE;
    for (int &reading : maximum) reading = SENSOR_MIN_VALUE;
  }

  void takeCalibrationSample() {
    readLine();
    for (uint8_t sensor = 0; sensor < NUM_SENSORES; sensor++) {
      minimum[sensor] = min(minimum[sensor], line[sensor]);
      maximum[sensor] = max(maximum[sensor], line[sensor]);
    }
  }

  long contrast(uint8_t sensor) const { return long(maximum[sensor]) - minimum[sensor]; }

  void readLine() {
    for (uint8_t sensor = 0; sensor < NUM_SENSORES; sensor++) line[sensor] = read(LINE_PINS[sensor]);
  }

  void readMarkers() {
    markerLeft = read(PIN_MARKER_LEFT);
    markerRight = read(PIN_MARKER_RIGHT);
  }

 private:
  // A sensor that is not there takes as long as one that is, so that the gains keep their meaning.
  static int read(uint8_t pin) {
    int reading = analogRead(pin);
    return (pin == NO_PIN ? ADC_MAX : reading) ^ MIRROR;
  }
} sensors;
