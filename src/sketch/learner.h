#pragma once

#include "odometer.h"
#include "planner.h"

// Maps the course on its first lap, at a safe pace, and on later ones goes as fast as the map allows.
class Learner {
 public:
  // The map is whole: from an earlier lap, or an earlier run.
  bool hasMap = false;
  bool isTooLong = false;
  Odometer odometer;

  void loadMap() {
    hasMap = isMapStored = courseMap.load();
    // A damaged map must not come back to life while its cells are being replaced.
    hasMap ? locator.distrust() : CourseMap::forget();
  }

  // A finish mark ends any lap under way. It begins another unless it is the goal, or the last.
  void noteFinishMark(bool beginsLap, bool isFollowed) {
    if (lap == LEARNING) hasMap = courseMap.cells > 0;
    lap = !beginsLap ? NONE : hasMap ? RACING : isTooLong ? TOO_LONG : LEARNING;
    goesRound = isFollowed;
    travel = spin = lastTurn = 0;
    hasMark = isMidCell = false;
    locator.restart();
    if (!isSure()) limit = planner::SAFE_LIMIT;
  }

  void noteLandmark() { hasMark = true; }

  // Only a run that reached its finish leaves its map for the next.
  void storeMap() {
    if (hasMap && !isMapStored) courseMap.store();
    isMapStored = true;
  }

  // Takes what the motors had for the last loop, and returns the duty that both should have next.
  int update(int leftDuty, int rightDuty, int loopMs, bool isRunningWide) {
    // The clock counts whole milliseconds, and its jitter times the steering's chatter would bend the map's straights.
    unspentTime += 16 * min(loopMs, int(LONGEST_STEP_MS));
    uint8_t time = unspentTime >> SMOOTHING_LOG2;
    unspentTime -= time;
    odometer.update(leftDuty, rightDuty, time);
    int speed = scaled(odometer.arraySpeed);
    travel += (long(speed) * time) >> 4;
    spin += (long(scaled(odometer.spinSpeed)) * time) >> 4;
    if (travel >= 1000L * STEP_MM) step();
    // A scale that was worked out while lost must not raise the safe pace.
    int felt = isSure() ? speed : max(speed, odometer.arraySpeed);
    long spare = (isRunningWide ? min(limit, planner::SAFE_LIMIT) : limit) - long(felt) * felt;
    // A little more braking than the plan counts on, to catch up with it.
    const long mostBraking = RACE_BRAKING_MM_S2 + (RACE_BRAKING_MM_S2 >> 2);
    return odometer.dutyFor(clamp<long>(spare >> CLOSING_LOG2, -mostBraking, RACE_ACCELERATION_MM_S2));
  }

 private:
  // The speed closes on its limit over 32 mm: the acceleration is the difference of their squares, over twice that.
  enum : int { CLOSING_LOG2 = 6 };
  // No loop is longer, even with a stall for flash. Each is taken to be as long as the mean of about the last 32.
  enum : int { LONGEST_STEP_MS = 8, SMOOTHING_LOG2 = 5 };
  // Until a stored map is proved, the speed's square is at most this many times the safe pace's.
  enum : int { TRIAL_FACTOR = 3 };
  static const int SPIN_PER_TURN = 500L * ROBOT_TRACK_WIDTH_MM / TURNS_PER_RADIAN;

  enum : uint8_t { NONE, LEARNING, RACING, TOO_LONG } lap = NONE;
  Locator locator;
  // The square of the speed that the plan allows here.
  long limit = planner::SAFE_LIMIT;
  // In sixteenths of a millisecond.
  int unspentTime = 0;
  // Since the last step: micrometres along the line, and micrometres that the left wheel has gained.
  long travel = 0, spin = 0;
  int lastTurn = 0;
  bool isMapStored = false, goesRound = false, hasMark = false, isMidCell = false;

  bool isSure() const { return lap == RACING && locator.proofNeeded == 0; }
  int scaled(int speed) const { return (long(speed) * locator.scale) >> 10; }

  void step() {
    int stepTurn = spin / SPIN_PER_TURN;
    int turn = lastTurn + stepTurn;
    travel -= 1000L * STEP_MM;
    spin -= long(stepTurn) * SPIN_PER_TURN;
    lastTurn = stepTurn;
    isMidCell = !isMidCell;
    if (lap == LEARNING && isMidCell) return;
    if (lap == LEARNING && !courseMap.append(turn, hasMark)) {
      isTooLong = true;
      lap = TOO_LONG;
    }
    if (lap == RACING) {
      locator.step(turn, hasMark);
      limit = planner::limitAt(locator.steps, locator.doubtMm, goesRound);
      if (!isSure()) limit = min(limit, (locator.isOnTrial ? TRIAL_FACTOR : 1) * planner::SAFE_LIMIT);
    }
    hasMark = false;
  }
} learner;
