import { MM_PER_M } from '../../numbers.js';
import type { World } from '../../physics/world.js';
import type { Robot } from '../../robot/robot.js';
import { SIDES, type Wiring } from '../../robot/wiring.js';
import type { Chip } from '../avr/chip.js';
import { Encoder } from './encoder.js';
import { MotorDriver } from './motor-driver.js';
import type { Part } from './part.js';
import { Servo } from './servo.js';
import { ShiftRegister } from './shift-register.js';
import { Sonar } from './sonar.js';

/** The parts that a robot has, each after any that it reads, and what its motors' inputs are taken from. */
export function assembleParts(
  chip: Chip,
  world: World,
  robot: Robot,
  { motors, standby, shiftRegister, encoders, sonars = [] }: Wiring,
): { parts: Part[]; motorInputs: { readonly raised: number } } {
  const { clockMHz } = robot;
  const register = shiftRegister && new ShiftRegister(chip.ports, shiftRegister);
  const motorInputs = register ?? chip.ports;
  const motorTurnsPerMetre = (robot.gearRatio * MM_PER_M) / (Math.PI * robot.wheelDiameterMm);
  const parts = [
    register,
    ...SIDES.map((side) =>
      robot.driver === 'servo'
        ? new Servo(chip, world[`${side}Bridge`], motors[side], clockMHz)
        : new MotorDriver(world[`${side}Bridge`], motors[side], standby, motorInputs, clockMHz),
    ),
    ...SIDES.map(
      (side) =>
        encoders &&
        new Encoder(
          chip,
          world[`${side}Motor`],
          encoders[side],
          encoders.countsPerMotorTurn * motorTurnsPerMetre,
          world.tickMicros,
          world.tickMicros * clockMHz,
        ),
    ),
    ...sonars.map((sonar) => new Sonar(chip, sonar, clockMHz)),
  ];
  return { parts: parts.filter((part) => part !== undefined), motorInputs };
}
