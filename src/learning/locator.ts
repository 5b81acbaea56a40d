import { clamp } from '../arithmetic.js';
import { CELL_MM, type CourseMap } from './course-map.js';

/** The robot's place is counted in steps of half a cell. */
export const STEP_MM = CELL_MM / 2;
/** It weighs up being as many steps as this ahead of that place, or behind it. */
const REACH = 12;
const GUESSES = 2 * REACH + 1;
// Costs are in the map's turns.
const SLIP_COST = 6;
const MOST_MISMATCH = 24;
const STRAY_MARK_COST = 10;
const MOST_COST = 200;
/** What is left over of the mismatches, each less an allowance: enough to doubt the place, and to give it up. */
const [DOUBTFUL, LOST] = [25, 70];
const ALLOWANCE = 3;
/**
 * So much turning must go as the map says before it is believed: this run's own map after a loss, a stored one at
 * first, and a stored one after a loss. Each turn counts twice.
 */
const [OWN_PROOF, FIRST_PROOF, PROOF_AFTER_LOSS] = [2 * 60, 2 * 120, 2 * 600];
/** The map's millimetres in 1,024 of the odometer's. A step's slip changes it by 0.6%. */
const [UNIT_SCALE, SCALE_PER_SLIP, LEAST_SCALE, MOST_SCALE] = [1024, 6, 768, 1360];
/** What is assumed of a stored map's scale counts for as much as this many steps. */
const FIRST_STEPS = 50;
/** The place grows less sure by 5% of the way, and a change of turn this large halves that again. */
const [DOUBT_MM_A_STEP, MOST_DOUBT_MM, TELLING_CHANGE] = [2, 600, 6];

/** Keeps the robot's place on the map, by how well the latest turns fit each place nearby. */
export class Locator {
  steps = 0;
  scale = UNIT_SCALE;
  doubtMm = 0;
  /** How much more must go as the map says before the place is trusted. */
  proofNeeded = 0;
  /** A stored map is not proved yet, but nothing has gone against it. */
  isOnTrial = false;
  private isStored = false;
  private surprise = 0;
  private lastTurn = 0;
  private proofInFull = OWN_PROOF;
  private readonly costs = new Uint8Array(GUESSES);

  constructor(private readonly map: CourseMap) {}

  /** A map from another run may be of another course, and another battery. */
  distrust(): void {
    this.proofNeeded = this.proofInFull = FIRST_PROOF;
    this.isStored = this.isOnTrial = true;
  }

  /** At the start mark. */
  restart(): void {
    this.steps = this.doubtMm = this.surprise = 0;
    for (let guess = 0; guess < GUESSES; guess++) this.costs[guess] = SLIP_COST * Math.abs(guess - REACH);
  }

  /** `turn` is over the last two steps, and `hasMark` is of the last one. */
  step(turn: number, hasMark: boolean): void {
    const { costs, map } = this;
    const firstEnd = ++this.steps - REACH;
    let before = MOST_COST;
    let least = 0xff;
    let best = REACH;
    // Two steps that end in the middle of a cell have half of it, and half of the one before.
    let earlier = map.at((firstEnd - 2) >> 1);
    for (let guess = 0; guess < GUESSES; guess++) {
      const later = map.at((firstEnd + guess - 1) >> 1);
      const mismatch = Math.min(MOST_MISMATCH, Math.abs(turn - (((earlier >> 1) + (later >> 1)) >> 1)));
      const slipped = Math.min(before, guess + 1 < GUESSES ? costs[guess + 1] : MOST_COST) + SLIP_COST;
      before = costs[guess];
      const cost = Math.min(before, slipped) + mismatch + (hasMark && !(later & 1) ? STRAY_MARK_COST : 0);
      costs[guess] = cost;
      // Of equal guesses, the nearest to the present place wins.
      if (cost < least || (cost === least && guess <= REACH)) {
        least = cost;
        best = guess;
      }
      earlier = later;
    }
    this.recentre(best - REACH, least);
    this.judge(turn, least, hasMark);
  }

  private recentre(slip: number, least: number): void {
    const { costs } = this;
    for (let count = 0; count < GUESSES; count++) {
      const guess = slip < 0 ? GUESSES - 1 - count : count;
      const from = guess + slip;
      costs[guess] = from < 0 || from >= GUESSES ? MOST_COST : Math.min(MOST_COST, costs[from] - least);
    }
    this.steps += slip;
    if (slip === 0 || this.surprise >= DOUBTFUL) return;
    // A stored map may be of another battery, so at first a slip is put down to the scale of all the way so far.
    const perSlip = this.isStored ? ((2 * UNIT_SCALE) / (Math.abs(this.steps) + FIRST_STEPS)) | 0 : 0;
    this.scale = clamp(this.scale + slip * Math.max(SCALE_PER_SLIP, perSlip), LEAST_SCALE, MOST_SCALE);
  }

  private judge(turn: number, mismatch: number, hasMark: boolean): void {
    const size = Math.abs(turn);
    const expected = this.map.at((this.steps - 1) >> 1) >> 1;
    // At racing speed the robot swings further than it did when it learned, but the same way.
    const shared = turn * expected > 0 ? Math.min(size, Math.abs(expected)) : 0;
    const allowance = ALLOWANCE + (this.proofNeeded === 0 || this.isOnTrial ? shared : shared >> 2);
    this.surprise = clamp(this.surprise + mismatch - allowance, 0, LOST);
    if (this.surprise === LOST && this.proofInFull > OWN_PROOF) this.proofInFull = PROOF_AFTER_LOSS;
    if (this.surprise === LOST || (this.surprise >= DOUBTFUL && this.proofNeeded > 0)) {
      this.proofNeeded = this.proofInFull;
    } else if (size > ALLOWANCE) {
      // A stored map that goes on being right becomes as good as the run's own.
      if (this.proofNeeded === 0) this.proofInFull = Math.max(OWN_PROOF, this.proofInFull - size);
      this.proofNeeded = Math.max(0, this.proofNeeded - size);
    }
    this.isOnTrial &&= this.proofNeeded > 0 && this.surprise < DOUBTFUL;
    const isTelling = hasMark || Math.abs(turn - this.lastTurn) >= TELLING_CHANGE;
    this.doubtMm =
      isTelling && this.surprise === 0 ? this.doubtMm >> 1 : Math.min(MOST_DOUBT_MM, this.doubtMm + DOUBT_MM_A_STEP);
    this.lastTurn = turn;
  }
}
