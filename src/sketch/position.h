#pragma once

#include "sensors.h"

const float SENSOR_WEIGHTS[NUM_SENSORES] = {SENSOR_WEIGHT_S1, SENSOR_WEIGHT_S2, SENSOR_WEIGHT_S3,
                                            SENSOR_WEIGHT_S4, SENSOR_WEIGHT_S5, SENSOR_WEIGHT_S6};

// Where the line is under the array: -100 at the left, +100 at the right.
class PositionEstimator {
 public:
  int position = 0;
  bool isLineLost = false;
  // The six calibrated readings, each 100 on the line and 0 off it, and their sum.
  int8_t levels[NUM_SENSORES];
  int brightness = 0;

  void update() {
    float weighted = 0;
    brightness = 0;
    for (uint8_t sensor = 0; sensor < NUM_SENSORES; sensor++) {
      int low = sensors.minimum[sensor], high = sensors.maximum[sensor];
      int level = rescale(clamp(sensors.line[sensor], low, high), low, high, 100, 0);
      levels[sensor] = level;
      brightness += level;
      weighted += SENSOR_WEIGHTS[sensor] * level;
    }
    isLineLost = brightness <= SENSOR_THRESHOLD;
    if (isLineLost) {
      position = position < 0 ? -POSITION_LIMIT : POSITION_LIMIT;
    } else {
      position = clamp<float>(100 * weighted / brightness, -POSITION_LIMIT, POSITION_LIMIT);
    }
  }
} estimator;
