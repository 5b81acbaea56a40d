import { MICROS_PER_SECOND, MM_PER_M } from '../numbers.js';
import type { World } from '../physics/world.js';
import { arrayHalfWidth, type Robot } from '../robot/robot.js';
import { buttonIndex, type Routine, type RoutineStep } from '../robot/routine.js';
import type { Wiring } from '../robot/wiring.js';
import { directionTo, type Point } from '../track/geometry.js';
import type { Track } from '../track/track.js';

/** One sweep there and back. It shares no factor with usual sampling periods, so samples land all over the line. */
const SWEEP_PERIOD_MICROS = 1_373_000;

/** The person at the start line. They see only what a person would: the LED and the clock. */
export class Operator {
  isDone = false;
  /** The robot is on the floor, and nothing is left to do but perhaps let go of the button. */
  hasLaunched = false;
  private stepIndex = -1;
  private stepStartMicros = 0;
  private stepEndMicros = 0;
  private isSweeping = false;
  private stopsAtLedOff = false;
  private hasSeenLed = false;
  private readonly axle: Point;
  private readonly cos: number;
  private readonly sin: number;
  private readonly sweepReach: number;

  constructor(
    private readonly world: World,
    private readonly plan: { routine: Routine; robot: Robot; wiring: Wiring },
    track: Track,
  ) {
    const { robot } = plan;
    const reach = robot.arrayAheadMm / MM_PER_M;
    const array = track.poseAt(track.standAt);
    const heading = directionTo(track.poseAt(track.standAt - reach), array);
    this.cos = Math.cos(heading);
    this.sin = Math.sin(heading);
    this.axle = { x: array.x - reach * this.cos, y: array.y - reach * this.sin };
    this.sweepReach = arrayHalfWidth(robot) + track.lineWidth;
    this.place();
    this.startNextStep();
  }

  act(): void {
    const { world } = this;
    if (world.isLedOn) this.hasSeenLed = true;
    const hasLedGoneOut = this.stopsAtLedOff && this.hasSeenLed && !world.isLedOn;
    if (world.nowMicros >= this.stepEndMicros || hasLedGoneOut) return this.startNextStep();
    if (!this.isSweeping) return;
    const phase = ((world.nowMicros - this.stepStartMicros) % SWEEP_PERIOD_MICROS) / SWEEP_PERIOD_MICROS;
    const left = this.sweepReach * (Math.abs(4 * phase - 2) - 1);
    world.chassis.place(this.axle.x - left * this.sin, this.axle.y + left * this.cos, this.cos, this.sin);
  }

  private startNextStep(): void {
    const { world } = this;
    const { steps } = this.plan.routine;
    const step: RoutineStep | undefined = steps[++this.stepIndex];
    if (step?.do === 'place' || this.isSweeping) this.place();
    this.isDone = !step;
    this.hasLaunched = !step || (step.do === 'press' && this.stepIndex === steps.length - 1);
    this.isSweeping = step?.do === 'sweep';
    this.stopsAtLedOff = step?.do === 'sweep' && step.untilLedOff;
    this.hasSeenLed = false;
    world.isHeld = steps.slice(this.stepIndex).some((later) => later.do === 'sweep');
    world.pressedButton = step?.do === 'press' ? buttonIndex(this.plan.wiring, step.button) : -1;
    if (step?.do === 'type') world.typed.push(...new TextEncoder().encode(step.text));
    this.stepStartMicros = world.nowMicros;
    this.stepEndMicros =
      world.nowMicros + (step && 'seconds' in step ? Math.round(step.seconds * MICROS_PER_SECOND) : 0);
  }

  private place(): void {
    this.world.chassis.place(this.axle.x, this.axle.y, this.cos, this.sin);
  }
}
