import { MM_PER_M } from '../numbers.js';
import type { Motor } from './motor.js';
import { GRAVITY_M_PER_S2, type Robot } from '../robot/robot.js';

/** Slip is relative to the rolling speed; below this one the tyre acts as it does at this one. */
export const CREEP_SPEED_M_PER_S = 0.05;

/** A rigid body on two tyres, with its centre of mass on the axle. Metres, seconds and radians; y is to the left. */
export class Chassis {
  x = 0;
  y = 0;
  /** The heading as a unit vector, which spares the tick any trigonometry. */
  cos = 1;
  sin = 0;
  velocityX = 0;
  velocityY = 0;
  yawRate = 0;
  /** In this tick. It is a field because V8 would allocate for an argument. */
  protected turnRadians = 0;
  protected readonly halfTrack: number;
  protected readonly inverseMass: number;
  protected readonly yawPerImpulse: number;
  protected readonly inverseRimMass: number;
  /** The most impulse that one tyre can pass in one tick. */
  protected readonly gripImpulse: number;
  protected readonly compliancePerSpeed: number;
  /** How much slip an impulse at each tyre removes: both forward, one against the other, and both sideways. */
  protected readonly surgeMobility: number;
  protected readonly yawMobility: number;
  protected readonly swayMobility: number;

  constructor(
    robot: Robot,
    protected readonly left: Motor,
    protected readonly right: Motor,
    protected readonly tickSeconds: number,
  ) {
    const tyreLoadNewtons = (robot.massKg * GRAVITY_M_PER_S2) / 2;
    this.halfTrack = robot.trackWidthMm / 2 / MM_PER_M;
    this.inverseMass = 1 / robot.massKg;
    this.yawPerImpulse = this.halfTrack / (robot.massKg * (robot.gyrationRadiusMm / MM_PER_M) ** 2);
    this.inverseRimMass = 1 / left.steppedMassKg;
    this.gripImpulse = robot.tyreGrip * tyreLoadNewtons * tickSeconds;
    this.compliancePerSpeed = 1 / (robot.tyreSlipStiffness * tyreLoadNewtons * tickSeconds);
    this.swayMobility = 2 * this.inverseMass;
    this.surgeMobility = this.inverseRimMass + this.swayMobility;
    this.yawMobility = this.inverseRimMass + 2 * this.halfTrack * this.yawPerImpulse;
  }

  get forwardSpeed(): number {
    return this.velocityX * this.cos + this.velocityY * this.sin;
  }

  get sidewaysSpeed(): number {
    return this.velocityY * this.cos - this.velocityX * this.sin;
  }

  /** Puts the robot down at rest. */
  place(x: number, y: number, cos: number, sin: number): void {
    this.x = x;
    this.y = y;
    this.cos = cos;
    this.sin = sin;
    this.velocityX = this.velocityY = this.yawRate = this.left.rimSpeed = this.right.rimSpeed = 0;
  }

  /**
   * A tyre's force is proportional to its slip, up to a friction circle. That is too stiff for an explicit step, so the
   * impulses are solved implicitly; the robot's symmetry splits the system into three independent equations.
   */
  tick(): void {
    const { left, right, cos, sin, velocityX, velocityY, yawRate, gripImpulse, tickSeconds } = this;
    const forward = velocityX * cos + velocityY * sin;
    const sideways = velocityY * cos - velocityX * sin;
    const rolling = Math.abs(forward);
    const compliance = (rolling > CREEP_SPEED_M_PER_S ? rolling : CREEP_SPEED_M_PER_S) * this.compliancePerSpeed;

    const surge = ((right.rimSpeed + left.rimSpeed) * 0.5 - forward) / (compliance + this.surgeMobility);
    const yaw = ((right.rimSpeed - left.rimSpeed) * 0.5 - yawRate * this.halfTrack) / (compliance + this.yawMobility);
    const sway = -sideways / (compliance + this.swayMobility);

    let leftPush = surge - yaw;
    let rightPush = surge + yaw;
    const leftSquared = leftPush * leftPush + sway * sway;
    const rightSquared = rightPush * rightPush + sway * sway;
    const gripSquared = gripImpulse * gripImpulse;
    const leftHold = leftSquared > gripSquared ? gripImpulse / Math.sqrt(leftSquared) : 1;
    const rightHold = rightSquared > gripSquared ? gripImpulse / Math.sqrt(rightSquared) : 1;
    leftPush *= leftHold;
    rightPush *= rightHold;

    left.rimSpeed -= leftPush * this.inverseRimMass;
    right.rimSpeed -= rightPush * this.inverseRimMass;
    const forwardChange = (leftPush + rightPush) * this.inverseMass;
    const sidewaysChange = sway * (leftHold + rightHold) * this.inverseMass;
    this.velocityX = velocityX + forwardChange * cos - sidewaysChange * sin;
    this.velocityY = velocityY + forwardChange * sin + sidewaysChange * cos;
    this.yawRate = yawRate + (rightPush - leftPush) * this.yawPerImpulse;
    this.x += (velocityX + this.velocityX) * tickSeconds * 0.5;
    this.y += (velocityY + this.velocityY) * tickSeconds * 0.5;
    this.turnRadians = (yawRate + this.yawRate) * tickSeconds * 0.5;
    this.turn();
  }

  /** A tick turns the robot by hundredths of a radian, where these series are good to a part in 10^8. */
  protected turn(): void {
    const { cos, sin, turnRadians: turn } = this;
    const turnCos = 1 - turn * turn * 0.5;
    const turnSin = turn - turn * turn * turn * (1 / 6);
    const unit = 1.5 - 0.5 * (cos * cos + sin * sin);
    this.cos = (cos * turnCos - sin * turnSin) * unit;
    this.sin = (sin * turnCos + cos * turnSin) * unit;
  }
}
