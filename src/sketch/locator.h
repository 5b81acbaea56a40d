#pragma once

#include "course_map.h"

// The robot's place is counted in steps of half a cell.
const int STEP_MM = CELL_MM / 2;

// Keeps the robot's place on the map, by how well the latest turns fit each place nearby.
class Locator {
 public:
  int steps = 0, doubtMm = 0;
  // The map's millimetres in 1,024 of the odometer's.
  int scale = UNIT_SCALE;
  // How much more must go as the map says before the place is trusted.
  int proofNeeded = 0;
  // A stored map is not proved yet, but nothing has gone against it.
  bool isOnTrial = false;

  // A map from another run may be of another course, and another battery.
  void distrust() {
    proofNeeded = proofInFull = FIRST_PROOF;
    isStored = isOnTrial = true;
  }

  // At the start mark.
  void restart() {
    steps = doubtMm = surprise = 0;
    for (int8_t guess = 0; guess < GUESSES; guess++) costs[guess] = SLIP_COST * magnitude(guess - REACH);
  }

  // The turn is over the last two steps, and the mark is of the last one.
  void step(int turn, bool hasMark) {
    int firstEnd = ++steps - REACH;
    uint8_t before = MOST_COST, least = 0xFF;
    int8_t best = REACH;
    // Two steps that end in the middle of a cell have half of it, and half of the one before.
    int8_t earlier = courseMap.at((firstEnd - 2) >> 1), later = courseMap.at((firstEnd - 1) >> 1);
    for (int8_t guess = 0; guess < GUESSES; guess++) {
      if ((firstEnd + guess) & 1) later = courseMap.at((firstEnd + guess) >> 1);
      uint16_t mismatch = magnitude(turn - (((earlier >> 1) + (later >> 1)) >> 1));
      uint8_t after = guess + 1 < GUESSES ? costs[guess + 1] : uint8_t(MOST_COST);
      uint8_t slipped = min(before, after) + SLIP_COST;
      before = costs[guess];
      uint8_t cost = min(before, slipped) + min(mismatch, uint16_t(MOST_MISMATCH));
      if (hasMark && !(later & 1)) cost += STRAY_MARK_COST;
      costs[guess] = cost;
      // Of equal guesses, the nearest to the present place wins.
      if (cost < least || (cost == least && guess <= REACH)) {
        least = cost;
        best = guess;
      }
      earlier = later;
    }
    recentre(best - REACH, least);
    judge(turn, least, hasMark);
  }

 private:
  // It weighs up being this many steps ahead of its place, or behind it.
  enum : int { REACH = 12, GUESSES = 2 * REACH + 1 };
  // Costs are in the map's turns.
  enum : int { SLIP_COST = 6, MOST_MISMATCH = 24, STRAY_MARK_COST = 10, MOST_COST = 200 };
  // What is left over of the mismatches, each less an allowance: enough to doubt the place, and to give it up.
  enum : int { ALLOWANCE = 3, DOUBTFUL = 25, LOST = 70 };
  // So much turning must go as the map says before it is believed: this run's own map after a loss, a stored one at
  // first, and a stored one after a loss. Each turn counts twice.
  enum : int { OWN_PROOF = 2 * 60, FIRST_PROOF = 2 * 120, PROOF_AFTER_LOSS = 2 * 600 };
  // What is assumed of a stored map's scale counts for as much as FIRST_STEPS.
  enum : int { UNIT_SCALE = 1024, SCALE_PER_SLIP = 6, LEAST_SCALE = 768, MOST_SCALE = 1360, FIRST_STEPS = 50 };
  // The place grows less sure by 5% of the way, and a change of turn this large halves that again.
  enum : int { DOUBT_MM_A_STEP = 2, MOST_DOUBT_MM = 600, TELLING_CHANGE = 6 };

  bool isStored = false;
  int surprise = 0, lastTurn = 0, proofInFull = OWN_PROOF;
  uint8_t costs[GUESSES] = {};

  void recentre(int8_t slip, uint8_t least) {
    for (int8_t count = 0; count < GUESSES; count++) {
      int8_t guess = slip < 0 ? GUESSES - 1 - count : count;
      int8_t from = guess + slip;
      uint8_t cost = from < 0 || from >= GUESSES ? MOST_COST : costs[from] - least;
      costs[guess] = min(cost, uint8_t(MOST_COST));
    }
    steps += slip;
    if (slip == 0 || surprise >= DOUBTFUL) return;
    // A stored map may be of another battery, so at first a slip is put down to the scale of all the way so far.
    int perSlip = isStored ? 2 * UNIT_SCALE / (magnitude(steps) + FIRST_STEPS) : 0;
    scale = clamp<int>(scale + slip * max(perSlip, int(SCALE_PER_SLIP)), LEAST_SCALE, MOST_SCALE);
  }

  void judge(int turn, int mismatch, bool hasMark) {
    int size = magnitude(turn);
    int expected = courseMap.at((steps - 1) >> 1) >> 1;
    // At racing speed the robot swings further than it did when it learned, but the same way.
    int shared = (turn < 0) == (expected < 0) ? min(size, int(magnitude(expected))) : 0;
    int allowance = ALLOWANCE + (proofNeeded == 0 || isOnTrial ? shared : shared >> 2);
    surprise = clamp<int>(surprise + mismatch - allowance, 0, LOST);
    if (surprise == LOST && proofInFull > OWN_PROOF) proofInFull = PROOF_AFTER_LOSS;
    if (surprise == LOST || (surprise >= DOUBTFUL && proofNeeded > 0)) {
      proofNeeded = proofInFull;
    } else if (size > ALLOWANCE) {
      // A stored map that goes on being right becomes as good as the run's own.
      if (proofNeeded == 0) proofInFull = max(proofInFull - size, int(OWN_PROOF));
      proofNeeded = max(proofNeeded - size, 0);
    }
    isOnTrial = isOnTrial && proofNeeded > 0 && surprise < DOUBTFUL;
    bool isTelling = hasMark || magnitude(turn - lastTurn) >= TELLING_CHANGE;
    doubtMm = isTelling && surprise == 0 ? doubtMm >> 1 : min(doubtMm + DOUBT_MM_A_STEP, int(MOST_DOUBT_MM));
    lastTurn = turn;
  }
};
