import { MICROS_PER_SECOND, round } from '../numbers.js';
import type { Battery } from '../physics/battery.js';
import type { World } from '../physics/world.js';
import type { Robot } from '../robot/robot.js';
import type { RunResult } from './result.js';

/** Pololu's advice for brushed gearmotors in continuous use. */
const SAFE_SHARE_OF_STALL = 0.25;

export function rmsAmps({ leftMotor, rightMotor, tickMicros }: World, seconds: number): RunResult['motorRmsAmps'] {
  const ticks = Math.max(1, (seconds * MICROS_PER_SECOND) / tickMicros);
  const [left, right] = [leftMotor, rightMotor].map(({ squaredAmpsSum }) =>
    round(Math.sqrt(squaredAmpsSum / ticks), 3),
  );
  return { left, right };
}

export function currentWarnings({ left, right }: RunResult['motorRmsAmps'], robot: Robot): string[] {
  const [amps, safeAmps] = [Math.max(left, right), SAFE_SHARE_OF_STALL * robot.motorStallCurrentAmps];
  if (amps <= safeAmps) return [];
  return [
    `A motor draws ${amps.toFixed(2)} A RMS, above a quarter of its stall current (${safeAmps.toFixed(2)} A), and may overheat.`,
  ];
}

export function sagWarnings({ lowestVolts }: Battery, { logicVolts, batteryVolts }: Robot): string[] {
  if (lowestVolts >= Math.min(logicVolts, batteryVolts / 2)) return [];
  return [
    `Under load the battery sagged to ${lowestVolts.toFixed(1)} V, which slows the motors, and would reset a chip that it also powers. Such a reset is not simulated.`,
  ];
}
