// The settings in force: config.h's own at debug 0, and a profile's at debug 1 and 2.
#pragma once

#include "config.h"

#if DEBUG_LEVEL == 0
#define IN_FORCE(name) name
#elif DEBUG_LEVEL == 1
#define IN_FORCE(name) ANALYSIS_PROFILE_##name
#else
#define IN_FORCE(name) SPEED_PROFILE_##name
#endif

namespace active {
const float KP = IN_FORCE(K_PROPORTIONAL_DEFAULT);
const float KD = IN_FORCE(K_DERIVATIVE_DEFAULT);
const float ALPHA = IN_FORCE(FILTER_COEFFICIENT_DEFAULT);
const uint8_t CRUISE_SPEED = DEBUG_LEVEL == 0 ? BASE_FAST : IN_FORCE(SPEED_FAST);
const uint8_t PRECISION_SPEED = IN_FORCE(SPEED_SLOW);
const uint8_t BEND_SPEED = IN_FORCE(TURN_SPEED);
const uint8_t STOPPING_SPEED = IN_FORCE(SPEED_BRAKE);
const uint8_t TOP_SPEED = IN_FORCE(SPEED_MAX);
const uint8_t STRAIGHT_ERROR = IN_FORCE(STRAIGHT_THRESHOLD);
const uint8_t BEND_ERROR = IN_FORCE(TURN_THRESHOLD);
const uint8_t STEP_UP = IN_FORCE(ACCELERATION_STEP);
const uint8_t STEP_DOWN = IN_FORCE(BRAKE_STEP);
const uint8_t BOOST_LOOPS = IN_FORCE(BOOST_DURATION);
const uint8_t BOOST = IN_FORCE(BOOST_INCREMENT);
const uint8_t LAPS = DEBUG_LEVEL == 0 ? 1 : DEBUG_LEVEL == 1 ? DEBUG_LAPS_MODE1 : DEBUG_LAPS_MODE2;
// The mark at the start counts too. With a separate goal, the run ends at the last lap's.
const uint16_t LAST_FINISH_MARK = FINISH_MARKS_PER_LAP == 1 ? LAPS + 1 : LAPS * FINISH_MARKS_PER_LAP;
}  // namespace active
