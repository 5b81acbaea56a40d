import { MM_PER_M, RADIANS_PER_DEGREE } from '../numbers.js';
import { GRAVITY_M_PER_S2, type Robot } from '../robot/robot.js';
import { Chassis, CREEP_SPEED_M_PER_S } from './chassis.js';
import type { Motor } from './motor.js';

/** Whether the robot has anything that the plain chassis leaves out. */
export function needsLoadedChassis(robot: Robot): boolean {
  return [robot.centreOfMassHeightMm, robot.skidAheadMm, robot.downforceNewtons, robot.backlashDeg].some(
    (figure) => figure !== 0,
  );
}

/** The play in one gearbox, as a distance at the wheel's rim. The wheel itself is light enough to follow the floor. */
class Play {
  private taken = 0;
  /** The slip that reaches the tyre in this tick. It is 0 while the gears are apart. */
  slip = 0;

  constructor(
    private readonly reach: number,
    private readonly tickSeconds: number,
  ) {}

  takeUp(): void {
    const wanted = this.taken + this.slip * this.tickSeconds;
    this.taken = Math.max(-this.reach, Math.min(this.reach, wanted));
    this.slip = (wanted - this.taken) / this.tickSeconds;
  }
}

/** A chassis with its centre of mass anywhere, load that shifts, a skid, a fan's downforce and play in its gears. */
export class LoadedChassis extends Chassis {
  private readonly robot: Robot;
  private readonly massAhead: number;
  private readonly massHeight: number;
  private readonly skidAhead: number;
  private readonly inverseInertia: number;
  private readonly leftPlay: Play;
  private readonly rightPlay: Play;
  private readonly hasPlay: boolean;
  /** The floor's push in the last tick, in newtons, which is what shifts the load. */
  private forwardForce = 0;
  private leftwardForce = 0;

  constructor(robot: Robot, left: Motor, right: Motor, tickSeconds: number) {
    super(robot, left, right, tickSeconds);
    this.robot = robot;
    this.massAhead = robot.centreOfMassAheadMm / MM_PER_M;
    this.massHeight = robot.centreOfMassHeightMm / MM_PER_M;
    this.skidAhead = robot.skidAheadMm / MM_PER_M;
    this.inverseInertia = this.yawPerImpulse / this.halfTrack;
    const reach = (robot.backlashDeg * RADIANS_PER_DEGREE * robot.wheelDiameterMm) / 4 / MM_PER_M;
    this.leftPlay = new Play(reach, tickSeconds);
    this.rightPlay = new Play(reach, tickSeconds);
    this.hasPlay = reach > 0;
  }

  override tick(): void {
    const { robot, left, right, leftPlay, rightPlay, cos, sin, yawRate, tickSeconds } = this;
    const { halfTrack, massAhead, skidAhead, inverseMass, inverseInertia } = this;
    const forward = this.velocityX * cos + this.velocityY * sin;
    const sideways = this.velocityY * cos - this.velocityX * sin;

    // The robot is taken never to tip: a load that would go below zero stays there.
    const weight = robot.massKg * GRAVITY_M_PER_S2;
    const pitching = weight * massAhead - this.forwardForce * this.massHeight;
    const skidLoad = skidAhead === 0 ? 0 : Math.max(0, Math.min(0.9 * weight, pitching / skidAhead));
    const tyreLoad = (weight - skidLoad + robot.downforceNewtons) / 2;
    const shift = Math.max(-1, Math.min(1, (this.leftwardForce * this.massHeight) / (2 * halfTrack * tyreLoad)));

    leftPlay.slip = left.rimSpeed - forward + yawRate * halfTrack;
    rightPlay.slip = right.rimSpeed - forward - yawRate * halfTrack;
    leftPlay.takeUp();
    rightPlay.takeUp();

    // As in the plain chassis, except that a sideways push now also turns the robot about its centre of mass.
    const compliance =
      Math.max(Math.abs(forward), CREEP_SPEED_M_PER_S) / (robot.tyreSlipStiffness * tyreLoad * tickSeconds);
    const yawMobility = compliance + this.yawMobility;
    const swayMobility = compliance + this.swayMobility + 2 * massAhead * massAhead * inverseInertia;
    const coupling = 2 * halfTrack * massAhead * inverseInertia;
    const determinant = yawMobility * swayMobility - coupling * coupling;
    const yawSlip = (rightPlay.slip - leftPlay.slip) / 2;
    const surge = (rightPlay.slip + leftPlay.slip) / 2 / (compliance + this.surgeMobility);
    const yaw = (yawSlip * swayMobility - sideways * coupling) / determinant;
    const sway = (yawSlip * coupling - sideways * yawMobility) / determinant;

    // Gears push and never pull. Each tyre takes the sideways force in proportion to its load.
    let leftPush = this.hasPlay && (surge - yaw) * leftPlay.slip <= 0 ? 0 : surge - yaw;
    let rightPush = this.hasPlay && (surge + yaw) * rightPlay.slip <= 0 ? 0 : surge + yaw;
    const leftShare = 1 - shift;
    const rightShare = 1 + shift;
    const grip = robot.tyreGrip * tyreLoad * tickSeconds;
    const leftHold = Math.min(1, (grip * leftShare) / (Math.sqrt(leftPush ** 2 + (sway * leftShare) ** 2) + 1e-30));
    const rightHold = Math.min(1, (grip * rightShare) / (Math.sqrt(rightPush ** 2 + (sway * rightShare) ** 2) + 1e-30));
    leftPush *= leftHold;
    rightPush *= rightHold;
    left.rimSpeed -= leftPush * this.inverseRimMass;
    right.rimSpeed -= rightPush * this.inverseRimMass;
    const tyreSway = sway * (leftShare * leftHold + rightShare * rightHold);

    // Friction can at most stop the skid within the tick.
    const skidArm = skidAhead - massAhead;
    const skidSideways = sideways + yawRate * skidAhead;
    const skidSpeed = Math.sqrt(forward * forward + skidSideways * skidSideways) + 1e-30;
    const drag = Math.min(
      (robot.skidFriction * skidLoad * tickSeconds) / skidSpeed,
      1 / (inverseMass + skidArm * skidArm * inverseInertia),
    );

    const forwardImpulse = leftPush + rightPush - drag * forward;
    const leftwardImpulse = tyreSway - drag * skidSideways;
    const turningImpulse = (rightPush - leftPush) * halfTrack - tyreSway * massAhead - drag * skidSideways * skidArm;
    this.forwardForce = forwardImpulse / tickSeconds;
    this.leftwardForce = leftwardImpulse / tickSeconds;

    // Newton's laws hold for the centre of mass, and the chassis shows the axle.
    const massVelocityX = this.velocityX - yawRate * massAhead * sin;
    const massVelocityY = this.velocityY + yawRate * massAhead * cos;
    const changeX = (forwardImpulse * cos - leftwardImpulse * sin) * inverseMass;
    const changeY = (forwardImpulse * sin + leftwardImpulse * cos) * inverseMass;
    this.yawRate += turningImpulse * inverseInertia;
    this.turnRadians = ((yawRate + this.yawRate) * tickSeconds) / 2;
    this.turn();
    this.x += (massVelocityX + changeX / 2) * tickSeconds - massAhead * (this.cos - cos);
    this.y += (massVelocityY + changeY / 2) * tickSeconds - massAhead * (this.sin - sin);
    this.velocityX = massVelocityX + changeX + this.yawRate * massAhead * this.sin;
    this.velocityY = massVelocityY + changeY - this.yawRate * massAhead * this.cos;
  }
}
