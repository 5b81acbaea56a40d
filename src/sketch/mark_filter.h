#pragma once

#include "markers.h"
#include "position.h"

// About 130 mm.
const int DOUBT_TRAVEL = 16000;
// A crossing lights nearly two sensors more than the line has been lighting, whatever the line's width.
const int CROSSING_EXTRA_BRIGHTNESS = 180;
const uint8_t AVERAGING_LOOPS_LOG2 = 7;

// Tells a painted mark from a piece of line that passed under one marker sensor. The array runs ahead of the marker
// sensors, so it has just seen any crossing that they reach; and they swing over the robot's own line only when the
// array has just run off its edge.
class MarkFilter {
 public:
  void observe(int travel) {
    if (usualBrightness < 0) usualBrightness = long(estimator.brightness) << AVERAGING_LOOPS_LOG2;
    int extraBrightness = estimator.brightness - (usualBrightness >> AVERAGING_LOOPS_LOG2);
    usualBrightness += extraBrightness;
    renew(crossingDoubt, extraBrightness >= CROSSING_EXTRA_BRIGHTNESS, travel);
    renew(swerveDoubt, magnitude(estimator.position) == POSITION_LIMIT, travel);
  }

  // Mode marks stand where bends begin and end, so a swerve is no reason to doubt one.
  bool rejects(MarkerEvent event) const {
    if (event == MarkerEvent::ModeToggle) return crossingDoubt > 0;
    return event == MarkerEvent::Finish && (crossingDoubt > 0 || swerveDoubt > 0);
  }

 private:
  int crossingDoubt = 0;
  int swerveDoubt = 0;
  // A running average, scaled up by the number of loops that it spans.
  long usualBrightness = -1;

  static void renew(int &doubt, bool hasCause, int travel) {
    if (hasCause) {
      doubt = DOUBT_TRAVEL;
    } else if (doubt > 0) {
      doubt -= travel;
    }
  }
} markFilter;
