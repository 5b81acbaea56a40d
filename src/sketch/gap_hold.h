#pragma once

#include "position.h"

// About 40 ms, which takes the chatter out of the position and leaves the bend.
const uint8_t HOLD_AVERAGING_LOOPS_LOG2 = 5;

// A line that is lost while it lies under the array has ended, and not slipped off one side. The robot then steers on
// as it was.
class GapHold {
 public:
  // The travel is since the last loop.
  void update(int travel) {
    if (!estimator.isLineLost) {
      usualPosition += estimator.position - (usualPosition >> HOLD_AVERAGING_LOOPS_LOG2);
      travelLeft = magnitude(estimator.position) < POSITION_LIMIT ? long(GAP_HOLD_MM) * TRAVEL_PER_MM : 0;
    } else if (travelLeft > 0) {
      travelLeft -= travel;
      estimator.position = usualPosition >> HOLD_AVERAGING_LOOPS_LOG2;
    }
  }

 private:
  // A running average, scaled up by the number of loops that it spans.
  int usualPosition = 0;
  long travelLeft = 0;
} gapHold;
