// Sends what the robot saw in every loop, for the simulator's replay and fit.
#pragma once

#include <util/crc16.h>

#include "debug_serial.h"
#include "position.h"

class TraceOutput {
 public:
  // The settings and the calibration, as lines of text.
  void begin() {
    serialPort.print(F("# trace_version=2\n# firmware=fixed\n"));
    note(F("DEBUG_LEVEL"), DEBUG_LEVEL);
    note(F("TRACE_OUTPUT"), TRACE_OUTPUT);
    note(F("laps"), active::LAPS);
    note(F("K_PROPORTIONAL_DEFAULT"), active::KP);
    note(F("K_DERIVATIVE_DEFAULT"), active::KD);
    note(F("FILTER_COEFFICIENT_DEFAULT"), active::ALPHA);
    note(F("BASE_FAST"), active::CRUISE_SPEED);
    note(F("SPEED_SLOW"), active::PRECISION_SPEED);
    note(F("TURN_SPEED"), active::BEND_SPEED);
    note(F("SPEED_BRAKE"), active::STOPPING_SPEED);
    note(F("SPEED_MAX"), active::TOP_SPEED);
    note(F("STRAIGHT_THRESHOLD"), active::STRAIGHT_ERROR);
    note(F("TURN_THRESHOLD"), active::BEND_ERROR);
    note(F("ACCELERATION_STEP"), active::STEP_UP);
    note(F("BRAKE_STEP"), active::STEP_DOWN);
    note(F("BOOST_DURATION"), active::BOOST_LOOPS);
    note(F("BOOST_INCREMENT"), active::BOOST);
    note(F("K_INTEGRAL_DEFAULT"), K_INTEGRAL_DEFAULT);
    note(F("DERIVATIVE_KEEPS_FRACTION"), DERIVATIVE_KEEPS_FRACTION);
    note(F("POSICION_IDEAL_DEFAULT"), POSICION_IDEAL_DEFAULT);
    note(F("LINE_IS_BLACK"), LINE_IS_BLACK);
    note(F("FINISH_MARKS_PER_LAP"), FINISH_MARKS_PER_LAP);
    note(F("SENSOR_THRESHOLD"), SENSOR_THRESHOLD);
    note(F("MARKER_DETECTION_THRESHOLD"), MARKER_DETECTION_THRESHOLD);
    note(F("AUTO_MARKER_THRESHOLD"), AUTO_MARKER_THRESHOLD);
    note(F("LOST_LINE_STOP_MS"), LOST_LINE_STOP_MS);
    note(F("STOP_ON_BUTTON"), STOP_ON_BUTTON);
    note(F("GAP_HOLD_MM"), GAP_HOLD_MM);
    note(F("MARKER_READ_INTERVAL"), MARKER_READ_INTERVAL);
    note(F("STOP_DELAY"), STOP_DELAY);
    note(F("SENSOR_WEIGHT_S1"), SENSOR_WEIGHT_S1);
    note(F("SENSOR_WEIGHT_S2"), SENSOR_WEIGHT_S2);
    note(F("SENSOR_WEIGHT_S3"), SENSOR_WEIGHT_S3);
    note(F("SENSOR_WEIGHT_S4"), SENSOR_WEIGHT_S4);
    note(F("SENSOR_WEIGHT_S5"), SENSOR_WEIGHT_S5);
    note(F("SENSOR_WEIGHT_S6"), SENSOR_WEIGHT_S6);
#if LEARNS_COURSE
    note(F("LEARNS_COURSE"), LEARNS_COURSE);
    note(F("SAFE_SPEED_MM_S"), SAFE_SPEED_MM_S);
    note(F("RACE_SPEED_MM_S"), RACE_SPEED_MM_S);
    note(F("RACE_BEND_MM_S2"), RACE_BEND_MM_S2);
    note(F("RACE_BRAKING_MM_S2"), RACE_BRAKING_MM_S2);
    note(F("RACE_ACCELERATION_MM_S2"), RACE_ACCELERATION_MM_S2);
    note(F("RACE_CUT_MM"), RACE_CUT_MM);
    note(F("RACE_LEAD_MM"), RACE_LEAD_MM);
    note(F("RACE_TRAIL_MM"), RACE_TRAIL_MM);
    note(F("ROBOT_TOP_SPEED_MM_S"), ROBOT_TOP_SPEED_MM_S);
    note(F("ROBOT_FRICTION_DUTY"), ROBOT_FRICTION_DUTY);
    note(F("ROBOT_LAG_MS"), ROBOT_LAG_MS);
    note(F("ROBOT_TURN_LAG_MS"), ROBOT_TURN_LAG_MS);
    note(F("ROBOT_TRACK_WIDTH_MM"), ROBOT_TRACK_WIDTH_MM);
    note(F("ROBOT_ARRAY_AHEAD_MM"), ROBOT_ARRAY_AHEAD_MM);
#endif
    noteReadings(F("# calibration_min="), LINE_IS_BLACK ? sensors.maximum : sensors.minimum);
    noteReadings(F("# calibration_max="), LINE_IS_BLACK ? sensors.minimum : sensors.maximum);
  }

  // 15 bytes: the time, the low byte of each of the eight readings, their top bits, the position, and a CRC.
  void sendLoop(uint16_t nowMs) {
    uint16_t crc = 0xFFFF, topBits = 0;
    send(crc, nowMs);
    send(crc, nowMs >> 8);
    for (uint8_t sensor = 0; sensor < NUM_SENSORES + 2; sensor++) {
      int reading = sensor < NUM_SENSORES    ? sensors.line[sensor]
                    : sensor == NUM_SENSORES ? sensors.markerLeft
                                             : sensors.markerRight;
      send(crc, reading ^ MIRROR);
      topBits = topBits << 2 | highByte(reading ^ MIRROR);
    }
    send(crc, topBits);
    send(crc, topBits >> 8);
    send(crc, estimator.position);
    serialPort.queue(crc);
    serialPort.queue(crc >> 8);
  }

 private:
  __attribute__((always_inline)) static void send(uint16_t &crc, uint8_t byte) {
    crc = _crc_xmodem_update(crc, byte);
    serialPort.queue(byte);
  }

  static void note(const __FlashStringHelper *name, float value) {
    char digits[16];
    serialPort.print(F("# "));
    serialPort.print(name);
    serialPort.print('=');
    serialPort.print(value == long(value) ? ltoa(value, digits, 10) : dtostre(value, digits, 6, 0));
    serialPort.print('\n');
  }

  static void noteReadings(const __FlashStringHelper *start, const int *readings) {
    serialPort.print(start);
    for (uint8_t sensor = 0; sensor < NUM_SENSORES; sensor++) {
      serialPort.print(readings[sensor] ^ MIRROR);
      serialPort.print(sensor + 1 < NUM_SENSORES ? ' ' : '\n');
    }
  }
} trace;
