import type { Motor } from './motor.js';
import type { Robot } from '../robot/robot.js';

/** A voltage behind a resistance, so that it sags under load. */
export class Battery {
  volts: number;
  /** What is left after the driver's own drop. */
  motorVolts: number;
  private readonly dropVolts: number;
  private readonly openVolts: number;
  private readonly ohms: number;

  constructor(robot: Robot) {
    this.volts = this.openVolts = robot.batteryVolts;
    this.ohms = robot.batteryOhms;
    this.dropVolts = Math.min(robot.driverDropVolts, robot.batteryVolts);
    this.motorVolts = this.volts - this.dropVolts;
  }

  supply(left: Motor, right: Motor): void {
    this.volts = this.openVolts - this.ohms * (left.supplyAmps + right.supplyAmps);
    this.motorVolts = this.volts - this.dropVolts;
  }
}
