// Every setting of the robot. The simulator reads this file too: robotzero-sim sim --config config.h
#pragma once

#include <Arduino.h>

// 0 races one lap, with no log and no text. 1 uses the analysis profile below and 2 the speed profile; both log.
#ifndef DEBUG_LEVEL
#define DEBUG_LEVEL 0
#endif
const uint8_t DEBUG_LAPS_MODE1 = 5;
const uint8_t DEBUG_LAPS_MODE2 = 3;

// 1 sends every loop's readings at 115200 baud, for the simulator's replay and fit. Capture them as raw bytes.
#define TRACE_OUTPUT 0

// The course. It has 2 finish marks a lap if its start and goal are separate.
const uint8_t LINE_IS_BLACK = 0;
const uint8_t FINISH_MARKS_PER_LAP = 1;

// Where the line ends under the middle of the array, hold the course for about this far, in place of swerving.
const uint16_t GAP_HOLD_MM = 0;

// The motors stop once the line has been out of sight for this many milliseconds (0 is never), and at a press.
const uint16_t LOST_LINE_STOP_MS = 500;
const uint8_t STOP_ON_BUTTON = 1;

// Pins; 255 is none. Wire the button from its pin to 5 V, with a 10 kilohm resistor from that pin to ground.
const uint8_t PIN_START_BUTTON = 11;
const uint8_t PIN_STATUS_LED = 13;
const uint8_t PIN_MOTOR_LEFT_FWD = 7;
const uint8_t PIN_MOTOR_LEFT_REV = 4;
const uint8_t PIN_MOTOR_LEFT_PWM = 3;
const uint8_t PIN_MOTOR_RIGHT_FWD = 8;
const uint8_t PIN_MOTOR_RIGHT_REV = 9;
const uint8_t PIN_MOTOR_RIGHT_PWM = 10;
const uint8_t PIN_MARKER_LEFT = A7;
const uint8_t PIN_LINE_LEFT_EDGE = A6;
const uint8_t PIN_LINE_LEFT_MID = A5;
const uint8_t PIN_LINE_CENTER_LEFT = A4;
const uint8_t PIN_LINE_CENTER_RIGHT = A3;
const uint8_t PIN_LINE_RIGHT_MID = A2;
const uint8_t PIN_LINE_RIGHT_EDGE = A1;
const uint8_t PIN_MARKER_RIGHT = A0;

// Steering at debug 0. Ki and Kd are per loop, so anything that slows the loop changes their effect.
const float K_PROPORTIONAL_DEFAULT = 5.0f;
const float K_DERIVATIVE_DEFAULT = 600.0f;
const float FILTER_COEFFICIENT_DEFAULT = 0.6f;

// Steering at every level. Without its fraction, the derivative is blind to slow drift.
const float K_INTEGRAL_DEFAULT = 0.0f;
const uint8_t DERIVATIVE_KEEPS_FRACTION = 0;
const int16_t POSICION_IDEAL_DEFAULT = 0;

// Speeds at debug 0, as PWM duty: cruising, in bends, in precision mode, while stopping, and the most with boost.
const uint8_t BASE_FAST = 180;
const uint8_t TURN_SPEED = 120;
const uint8_t SPEED_SLOW = 160;
const uint8_t SPEED_BRAKE = 120;
const uint8_t SPEED_MAX = 220;

// The speed eases from cruising to the turn speed as the error grows from one threshold to the other.
const uint8_t STRAIGHT_THRESHOLD = 20;
const uint8_t TURN_THRESHOLD = 45;
// Steps are per loop, and the boost out of a bend lasts this many loops.
const uint8_t ACCELERATION_STEP = 25;
const uint8_t BRAKE_STEP = 60;
const uint8_t BOOST_DURATION = 10;
const uint8_t BOOST_INCREMENT = 20;

// 1 maps the course on the first lap, at the safe speed, and races later laps and later runs. The LED blinks before a
// run that will race. Hold the button at power-on to forget the map. The speeds above are then not used.
#define LEARNS_COURSE 0
const uint16_t SAFE_SPEED_MM_S = 850;
// A racing lap's top speed, and the most that it asks of the tyres: in bends, in braking, and in speeding up.
const uint16_t RACE_SPEED_MM_S = 3000;
const uint16_t RACE_BEND_MM_S2 = 5000;
const uint16_t RACE_BRAKING_MM_S2 = 4500;
const uint16_t RACE_ACCELERATION_MM_S2 = 5000;
// A bend is taken as if it were this much wider, began this much sooner, and ended this much later.
const uint16_t RACE_CUT_MM = 40;
const uint16_t RACE_LEAD_MM = 120;
const uint16_t RACE_TRAIL_MM = 0;
// The robot, from its file: its speed at full duty, the duty that friction takes, and how slowly its speeds settle.
const uint16_t ROBOT_TOP_SPEED_MM_S = 2060;
const uint8_t ROBOT_FRICTION_DUTY = 15;
const uint16_t ROBOT_LAG_MS = 80;
const uint16_t ROBOT_TURN_LAG_MS = 52;
const uint16_t ROBOT_TRACK_WIDTH_MM = 130;
const uint16_t ROBOT_ARRAY_AHEAD_MM = 90;

// The analysis profile, for debug 1. Its SPEED_FAST is the cruising speed.
const uint8_t ANALYSIS_PROFILE_SPEED_STOP = 0;
const uint8_t ANALYSIS_PROFILE_SPEED_STARTUP = 60;
const uint8_t ANALYSIS_PROFILE_SPEED_TURN = 80;
const uint8_t ANALYSIS_PROFILE_SPEED_BRAKE = 90;
const uint8_t ANALYSIS_PROFILE_SPEED_CRUISE = 100;
const uint8_t ANALYSIS_PROFILE_SPEED_SLOW = 120;
const uint8_t ANALYSIS_PROFILE_SPEED_FAST = 140;
const uint8_t ANALYSIS_PROFILE_SPEED_BOOST = 160;
const uint8_t ANALYSIS_PROFILE_SPEED_MAX = 180;
const uint8_t ANALYSIS_PROFILE_ACCELERATION_STEP = 15;
const uint8_t ANALYSIS_PROFILE_BRAKE_STEP = 40;
const uint8_t ANALYSIS_PROFILE_TURN_SPEED = 80;
const uint8_t ANALYSIS_PROFILE_TURN_THRESHOLD = 50;
const uint8_t ANALYSIS_PROFILE_STRAIGHT_THRESHOLD = 25;
const uint8_t ANALYSIS_PROFILE_BOOST_DURATION = 8;
const uint8_t ANALYSIS_PROFILE_BOOST_INCREMENT = 15;
const float ANALYSIS_PROFILE_K_PROPORTIONAL_DEFAULT = 4.0f;
const float ANALYSIS_PROFILE_K_DERIVATIVE_DEFAULT = 500.0f;
const float ANALYSIS_PROFILE_FILTER_COEFFICIENT_DEFAULT = 0.5f;

// The speed profile, for debug 2.
const uint8_t SPEED_PROFILE_SPEED_STOP = 0;
const uint8_t SPEED_PROFILE_SPEED_STARTUP = 100;
const uint8_t SPEED_PROFILE_SPEED_TURN = 120;
const uint8_t SPEED_PROFILE_SPEED_BRAKE = 140;
const uint8_t SPEED_PROFILE_SPEED_CRUISE = 160;
const uint8_t SPEED_PROFILE_SPEED_SLOW = 180;
const uint8_t SPEED_PROFILE_SPEED_FAST = 200;
const uint8_t SPEED_PROFILE_SPEED_BOOST = 220;
const uint8_t SPEED_PROFILE_SPEED_MAX = 255;
const uint8_t SPEED_PROFILE_ACCELERATION_STEP = 35;
const uint8_t SPEED_PROFILE_BRAKE_STEP = 70;
const uint8_t SPEED_PROFILE_TURN_SPEED = 140;
const uint8_t SPEED_PROFILE_TURN_THRESHOLD = 40;
const uint8_t SPEED_PROFILE_STRAIGHT_THRESHOLD = 15;
const uint8_t SPEED_PROFILE_BOOST_DURATION = 12;
const uint8_t SPEED_PROFILE_BOOST_INCREMENT = 25;
const float SPEED_PROFILE_K_PROPORTIONAL_DEFAULT = 6.0f;
const float SPEED_PROFILE_K_DERIVATIVE_DEFAULT = 700.0f;
const float SPEED_PROFILE_FILTER_COEFFICIENT_DEFAULT = 0.7f;

// Sensors. The line is lost when the six levels, each 0 to 100, sum to no more than SENSOR_THRESHOLD.
const uint8_t NUM_SENSORES = 6;
const int16_t SENSOR_MIN_VALUE = 0;
const int16_t SENSOR_MAX_VALUE = 1023;
const int16_t SENSOR_THRESHOLD = 120;
const float SENSOR_WEIGHT_S1 = -2.5f;
const float SENSOR_WEIGHT_S2 = -1.2f;
const float SENSOR_WEIGHT_S3 = -0.6f;
const float SENSOR_WEIGHT_S4 = 0.6f;
const float SENSOR_WEIGHT_S5 = 1.2f;
const float SENSOR_WEIGHT_S6 = 2.5f;

// A marker sensor sees a mark at or below this reading. With 1 below, the calibration sets that level in its place.
const int16_t MARKER_DETECTION_THRESHOLD = 180;
const uint8_t AUTO_MARKER_THRESHOLD = 0;

// Times, in milliseconds.
const uint16_t SETUP_DELAY = 600;
const uint16_t CALIBRATION_SAMPLES = 400;
const uint16_t CALIBRATION_DELAY = 30;
const uint16_t STOP_DELAY = 300;
const uint16_t DEBOUNCE_DELAY = 50;
const uint16_t MARKER_READ_INTERVAL = 2;
const uint16_t LED_SLOW_BLINK = 1000;
const uint16_t LED_FAST_BLINK = 300;
const uint16_t LED_PATTERN_SWITCH = 3000;

// The log. Samples are this many milliseconds apart. An address that lies inside the program is moved above it.
const uint16_t SAMPLE_RATE_STRAIGHT = 50;
const uint16_t SAMPLE_RATE_CURVE = 20;
const uint8_t LOG_BUFFER_SIZE = 64;
const uint16_t FLASH_LOG_START = 0x1000;
const uint16_t FLASH_PAGE_SIZE = 256;
const uint16_t FLASH_CONTROL_BYTE = 0x0800;
const uint8_t FLASH_LOG_READY = 0xAA;

// Only the original RobotZero firmware reads these, and their namesakes in the profiles other than SPEED_FAST.
const uint8_t SPEED_STOP = 0;
const uint8_t SPEED_STARTUP = 80;
const uint8_t SPEED_TURN = 100;
const uint8_t SPEED_CRUISE = 140;
const uint8_t SPEED_FAST = 180;
const uint8_t SPEED_BOOST = 200;
const uint8_t BASE_SLOW = 115;
