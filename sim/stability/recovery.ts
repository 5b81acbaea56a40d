/** The experiment that the linear model predicts: knock the robot off a long straight, and watch. */
import { PWM_MAX } from '../../src/constants.js';
import { MM_PER_M, RADIANS_PER_DEGREE } from '../numbers.js';
import { paintSurface, type Scenario } from '../run/scenario.js';
import { Simulation } from '../run/simulation.js';
import type { Surface } from '../track/surface.js';

export interface Knock {
  offsetMm: number;
  headingDeg: number;
}

export interface Recovery {
  lostLine: boolean;
  /** Over the last second: the largest error, and the share of loops in which the correction was at its limit. */
  residualMm: number;
  saturatedShare: number;
  settled: boolean;
}

const RUN_UP_SECONDS = 0.6;
const WATCH_SECONDS = 3;
/** The firmware's integer derivative leaves a ripple of about 3 mm at any gains, so "settled" allows half a sensor pitch. */
const SETTLED_MM = 5;
const SETTLED_SATURATED_SHARE = 0.25;
export const STANDARD_KNOCK: Readonly<Knock> = { offsetMm: 8, headingDeg: 3 };

export class StraightLine {
  private readonly surface: Surface;

  constructor({ track, finishSide }: Scenario) {
    const halfOval = [{ straightMm: 20000 }, { radiusMm: 1000, turnDeg: 180 }, { straightMm: 2000 }];
    const straight = {
      ...track,
      segments: [...halfOval, ...halfOval],
      goalMarkMm: undefined,
      modeMarksMm: [],
      gaps: [],
      open: false,
      floor: undefined,
    };
    this.surface = paintSurface({ track: straight, finishSide });
  }

  knock(scenario: Scenario, { offsetMm, headingDeg }: Knock): Recovery {
    const simulation = new Simulation(scenario, { surface: this.surface });
    let [residualMm, saturated, loops] = [0, 0, 0];
    simulation.frames$.subscribe(({ seconds, errorMm }) => {
      if (seconds < RUN_UP_SECONDS + WATCH_SECONDS - 1) return;
      residualMm = Math.max(residualMm, Math.abs(errorMm));
      saturated += Number(Math.abs(simulation.board.firmware?.pid.correction ?? 0) === PWM_MAX);
      loops++;
    });
    while (!simulation.isDriving && !simulation.isOver) simulation.advance(60);
    simulation.advance(RUN_UP_SECONDS);

    const { chassis } = simulation.world;
    const speed = chassis.forwardSpeed;
    chassis.cos = Math.cos(headingDeg * RADIANS_PER_DEGREE);
    chassis.sin = Math.sin(headingDeg * RADIANS_PER_DEGREE);
    chassis.y = (offsetMm - scenario.robot.arrayAheadMm * chassis.sin) / MM_PER_M;
    chassis.velocityX = speed * chassis.cos;
    chassis.velocityY = speed * chassis.sin;
    simulation.advance(WATCH_SECONDS);

    const lostLine = simulation.isOver;
    const saturatedShare = saturated / Math.max(1, loops);
    return {
      lostLine,
      residualMm,
      saturatedShare,
      settled: !lostLine && residualMm < SETTLED_MM && saturatedShare < SETTLED_SATURATED_SHARE,
    };
  }
}
