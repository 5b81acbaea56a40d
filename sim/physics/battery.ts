import type { Motor } from './motor.js';
import type { Robot } from '../robot/robot.js';
import { motorFigures } from '../robot/motor-figures.js';

/** A voltage behind a resistance, so that it sags under load. */
export class Battery {
  volts: number;
  /** What is left after the driver's own drop. */
  motorVolts: number;
  lowestVolts: number;
  private readonly isWeak: boolean;
  private readonly dropVolts: number;
  private readonly openVolts: number;
  private readonly ohms: number;

  constructor(robot: Robot) {
    this.volts = this.lowestVolts = this.openVolts = robot.batteryVolts;
    this.ohms = robot.batteryOhms;
    this.isWeak = 2 * this.ohms >= motorFigures(robot).ohms;
    this.dropVolts = Math.min(robot.driverDropVolts, robot.batteryVolts);
    this.motorVolts = this.volts - this.dropVolts;
  }

  /**
   * Call before the motors spin. A sound battery's sag may follow the current by a tick. A weak one's would swing
   * wider each time, so it is solved for: each motor's draw is a straight line in its voltage.
   */
  prepare(left: Motor, right: Motor): void {
    if (!this.isWeak) return;
    const idleAmps = left.supplyAmpsAt(0) + right.supplyAmpsAt(0);
    const siemens = left.supplyAmpsAt(1) + right.supplyAmpsAt(1) - idleAmps;
    this.motorVolts = (this.openVolts - this.dropVolts - this.ohms * idleAmps) / (1 + this.ohms * siemens);
  }

  supply(left: Motor, right: Motor): void {
    this.volts = this.openVolts - this.ohms * (left.supplyAmps + right.supplyAmps);
    this.motorVolts = this.volts - this.dropVolts;
    if (this.volts < this.lowestVolts) this.lowestVolts = this.volts;
  }
}
