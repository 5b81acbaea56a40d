// The fastest that the robot may go and still brake in time for every bend ahead. Speeds are squared.
#pragma once

#include "locator.h"

namespace planner {
// 2.6 m, in which any of these robots can brake.
const int CELLS_AHEAD = 32;
// This much turn in a cell is a radius of 2.6 m, or just noise.
const uint8_t STRAIGHT_TURN = 2;
// The robot has 1 m to stop in, so it is down to the safe pace by this many cells after the finish.
const int CELLS_TO_STOP = 4;
const long SAFE_LIMIT = long(SAFE_SPEED_MM_S) * SAFE_SPEED_MM_S;

// With goesRound, another lap follows this one at once.
long limitAt(int steps, int doubtMm, bool goesRound) {
  int first = (steps - int(RACE_TRAIL_MM / STEP_MM)) >> 1;
  int roomMm = (2 * first - steps) * STEP_MM - int(RACE_LEAD_MM) - doubtMm;
  int stopCell = max(first, courseMap.cells + CELLS_TO_STOP);
  long limit = long(RACE_SPEED_MM_S) * RACE_SPEED_MM_S;
  uint8_t sharpest = STRAIGHT_TURN;
  for (int cell = first; cell < first + CELLS_AHEAD; cell++, roomMm += CELL_MM) {
    uint8_t turn = magnitude(courseMap.at(goesRound && cell >= courseMap.cells ? cell - courseMap.cells : cell) >> 1);
    bool isStop = !goesRound && cell == stopCell;
    // A bend matters only if it is sharper than all before it, which spares most of the divisions.
    if (turn <= sharpest && !isStop) continue;
    sharpest = max(sharpest, turn);
    // The axle cuts inside the line, so a tight bend can be taken faster than its radius says.
    long there =
        isStop ? SAFE_LIMIT : long(RACE_BEND_MM_S2) * (uint16_t(CELL_MM * TURNS_PER_RADIAN) / turn + RACE_CUT_MM);
    long here = there + 2L * RACE_BRAKING_MM_S2 * uint16_t(max(0, roomMm));
    limit = min(limit, here);
  }
  return limit;
}
}  // namespace planner
