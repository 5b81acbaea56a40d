import { MICROS_PER_SECOND } from '../numbers.js';
import { motorFigures } from '../robot/motor-figures.js';
import type { Faults, Robot } from '../robot/robot.js';
import type { Wiring } from '../robot/wiring.js';
import type { Surface } from '../track/surface.js';
import { Battery } from './battery.js';
import { Chassis } from './chassis.js';
import { HBridge, type TickClock } from './h-bridge.js';
import { LoadedChassis, needsLoadedChassis } from './loaded-chassis.js';
import { Motor } from './motor.js';
import { Optics } from './optics.js';

/** Half a period of the motors' PWM, over which a phase-correct wave averages to exactly its duty. */
export const DEFAULT_TICK_MICROS = 1020;

export interface WorldSpec {
  robot: Robot;
  wiring: Wiring;
  faults: Faults;
  seed: number;
  tickMicros: number;
}

/** Everything outside the chip. A board drives its clock, and it moves in fixed ticks behind that. */
export class World implements TickClock {
  nowMicros = 0;
  /** The current tick. The chassis shows its pose at the start of it. */
  poseMicros = 0;
  tickEndMicros = 0;
  readonly tickMicros: number;
  /** Its index in the wiring, or -1. */
  pressedButton = -1;
  /** Bytes that the operator has typed, on their way to the serial port. */
  readonly typed: number[] = [];
  isLedOn = false;
  /** In the operator's hand the robot goes where it is put. */
  isHeld = true;
  readonly leftBridge: HBridge;
  readonly rightBridge: HBridge;
  readonly leftMotor: Motor;
  readonly rightMotor: Motor;
  readonly battery: Battery;
  readonly chassis: Chassis;
  readonly optics: Optics;

  constructor(spec: WorldSpec, surface: Surface) {
    const { robot, faults, tickMicros } = spec;
    const figures = motorFigures(robot);
    this.tickMicros = this.tickEndMicros = tickMicros;
    this.leftBridge = new HBridge(this, robot.driver);
    this.rightBridge = new HBridge(this, robot.driver);
    this.leftMotor = new Motor(this.leftBridge, figures, faults.leftMotorStrength, tickMicros);
    this.rightMotor = new Motor(this.rightBridge, figures, faults.rightMotorStrength, tickMicros);
    this.battery = new Battery(robot);
    this.chassis = new (needsLoadedChassis(robot) ? LoadedChassis : Chassis)(
      robot,
      this.leftMotor,
      this.rightMotor,
      tickMicros / MICROS_PER_SECOND,
    );
    this.optics = new Optics(this.chassis, surface, spec);
  }

  advanceTo(micros: number): void {
    this.nowMicros = micros;
    if (micros >= this.tickEndMicros) this.runTicks();
  }

  readSensor(sensor: number, delayMicros: number): number {
    return this.optics.read(sensor, this.nowMicros + delayMicros - this.poseMicros);
  }

  wasDrivenSince(micros: number): boolean {
    return this.leftBridge.wasDrivenSince(micros) || this.rightBridge.wasDrivenSince(micros);
  }

  private runTicks(): void {
    do {
      if (this.isHeld) {
        this.tickEndMicros = this.nowMicros - (this.nowMicros % this.tickMicros);
      } else {
        this.battery.prepare(this.leftMotor, this.rightMotor);
        this.leftMotor.spin(this.battery);
        this.rightMotor.spin(this.battery);
        this.battery.supply(this.leftMotor, this.rightMotor);
        this.chassis.tick();
      }
      this.leftBridge.startTick();
      this.rightBridge.startTick();
      this.poseMicros = this.tickEndMicros;
      this.tickEndMicros += this.tickMicros;
    } while (this.nowMicros >= this.tickEndMicros);
  }
}
