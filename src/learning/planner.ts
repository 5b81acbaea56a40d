import type { Constants } from '../constants.js';
import { CELL_MM, TURNS_PER_RADIAN, type CourseMap } from './course-map.js';
import { STEP_MM } from './locator.js';

/** 2.6 m, in which any of these robots can brake. */
const CELLS_AHEAD = 32;
/** This much turn in a cell is a radius of 2.6 m, or just noise. */
const STRAIGHT_TURN = 2;
/** The robot has 1 m to stop in, so it is down to the safe pace by this many cells after the finish. */
const CELLS_TO_STOP = 4;

/** The fastest that the robot may go and still brake in time for every bend ahead. Speeds are squared, in mm²/s². */
export class Planner {
  constructor(
    private readonly map: CourseMap,
    private readonly constants: Constants,
  ) {}

  /** With `goesRound`, another lap follows this one at once. */
  limitAt(steps: number, doubtMm: number, goesRound: boolean): number {
    const { map } = this;
    const { RACE_BEND_MM_S2, RACE_BRAKING_MM_S2, RACE_CUT_MM, RACE_LEAD_MM, RACE_TRAIL_MM, SAFE_SPEED_MM_S } =
      this.constants;
    const first = (steps - ((RACE_TRAIL_MM / STEP_MM) | 0)) >> 1;
    let roomMm = (2 * first - steps) * STEP_MM - RACE_LEAD_MM - doubtMm;
    let limit = this.constants.RACE_SPEED_MM_S ** 2;
    let sharpest = STRAIGHT_TURN;
    for (let cell = first; cell < first + CELLS_AHEAD; cell++, roomMm += CELL_MM) {
      const turn = Math.abs(map.at(goesRound && cell >= map.cells ? cell - map.cells : cell) >> 1);
      const isStop = !goesRound && cell === Math.max(first, map.cells + CELLS_TO_STOP);
      // A bend matters only if it is sharper than all before it, which spares most of the divisions.
      if (turn <= sharpest && !isStop) continue;
      sharpest = Math.max(sharpest, turn);
      // The axle cuts inside the line, so a tight bend can be taken faster than its radius says.
      const there = isStop
        ? SAFE_SPEED_MM_S ** 2
        : RACE_BEND_MM_S2 * ((((CELL_MM * TURNS_PER_RADIAN) / turn) | 0) + RACE_CUT_MM);
      limit = Math.min(limit, there + 2 * RACE_BRAKING_MM_S2 * Math.max(0, roomMm));
    }
    return limit;
  }
}
